// Limits, signals and failing systems.
#include "tests/support/files.hpp"
#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

TEST(Faults, WhatCanBeNoAutomatonIsRefusedEarly) {
  const Scratch scratch;
  EXPECT_THAT(scratch.run("nerode info /dev/zero --from mata --max-memory 20M").err, HasSubstr("NUL"));
  if (kSanitized) return;
  EXPECT_THAT(scratch.run("tr '\\0' a < /dev/zero | nerode info - --from words --max-memory 1G").err,
              HasSubstr("at most 256 MB"));
  const Outcome bomb = scratch.run(
      "head -c 30M /dev/zero | tr '\\0' ' ' | fold -w 100000 | gzip > one.gz; { echo @NFA | gzip; for _ in "
      "$(seq 100); do cat one.gz; done; } > many.gz;"
      "nerode info many.gz");
  EXPECT_EQ(bomb.status, 3);
  EXPECT_THAT(bomb.err, HasSubstr("inflates over 200 times"));
}

TEST(Faults, TheWholeProcessKeepsToItsBudget) {
  if (kSanitized) GTEST_SKIP() << "the sanitizer's memory would count";
  const Scratch scratch;
  ASSERT_EQ(
      scratch
          .run("nerode generate random --states 300k -o a.json; nerode convert a.json -o a.jff; nerode "
               "convert a.json -o a.csv;"
               "seq 600000 | sed 's/.*/K& k&x/' > many.rules; seq 900000 | sed 's/.*/s&,p->p/' > symbols.ba")
          .status,
      0);
  // The library stops each of these itself, so their peaks do not depend on when the watchdog looks.
  for (const std::string command :
       {"minimize 're:[ab]*a[ab]{40}'", "info a.jff", "info a.json", "info a.csv", "lex build many.rules",
        "info symbols.ba", "complement 're:[ab]*a[ab]{40}'", "count 're:.{9000}.*' --length 90000000",
        "regex a.json", "power 're:a+b' 90000000", "generate random --states 90M",
        "sample re:a+ --length 900000000"}) {
    const Outcome outcome = scratch.run("/usr/bin/time -o peak -qf %M nerode " + command +
                                        " --max-memory 40M --timeout 1 > /dev/null");
    EXPECT_THAT(outcome.status, testing::AnyOf(0, 3)) << command << outcome.err;
    EXPECT_LE(std::stoi(scratch.read("peak")), (44 + 32) << 10) << command;
  }
  // This report is not charged to the budget, and grows until the watchdog looks, whenever that is. The two
  // ulimits only protect the machine, and would give other messages.
  const Outcome watched = scratch.run(
      "ulimit -v 4000000 -f 100000; nerode words 're:[ab]{30}' --json --threads 1 --max-memory 40M > report");
  EXPECT_EQ(watched.status, 3);
  EXPECT_THAT(watched.err, HasSubstr("memory budget of 40.0 MB ran out"));
}

TEST(Faults, ASignalOrAFailedAllocationLeavesTheOldFileWhole) {
  const Scratch scratch;
  scratch.write("a.mata", "old");
  // The signal comes as the command writes for the second time.
  const std::string script =
      "strace -qq -e trace=write -e status=none -e inject=write:when=2:signal=$signal nerode generate random "
      "--states 1M -o a.mata; exit $?";
  if (scratch.can_trace()) {
    EXPECT_EQ(scratch.run("signal=KILL; " + script).status, 128 + 9);
    EXPECT_NE(scratch.run("signal=INT; " + script).status, 0);
  }
  if (!kSanitized) {
    EXPECT_THAT(
        scratch.run("ulimit -v 400000; nerode generate random --states 200M --threads 1 -o a.mata").err,
        HasSubstr("no more memory"));
  }
  EXPECT_THAT(scratch.run("trap '' PIPE; nerode generate random --states 100k | true").err,
              HasSubstr("Broken pipe"));
  EXPECT_EQ(scratch.read("a.mata"), "old");
  EXPECT_THAT(scratch.names(), testing::ElementsAre("a.mata"));
}

TEST(Manual, ThePageAndTheCompletionsKnowTheCommands) {
  const Scratch scratch;
  const Outcome page = scratch.run("nerode --manual | groff -ww -man -Tutf8 -P-cbou");
  EXPECT_EQ(page.err, "");
  EXPECT_THAT(page.out,
              AllOf(HasSubstr("lex check RULES"), HasSubstr("--max-memory SIZE"), HasSubstr("ε-moves")));
  const Outcome words = scratch.run(R"sh(source <(nerode --completion bash)
    complete_line() { COMP_WORDS=(nerode "$@"); COMP_CWORD=$#; _nerode; echo "${COMPREPLY[*]}"; }
    complete_line mini; complete_line lex b; complete_line lex scan --cond; complete_line convert a --to js
    complete_line generate fib; complete_line info a)sh");
  EXPECT_EQ(words.out, "minimize\nbuild\n--condition\njson\nfibonacci fibonacci-path fibonacci-loops\n\n")
      << words.err;
}

}  // namespace
}  // namespace nerode::test
