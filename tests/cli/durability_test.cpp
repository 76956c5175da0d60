// What a power cut or a refusal leaves of the files that a command writes.
#include <fmt/core.h>
#include <unistd.h>

#include "tests/support/files.hpp"
#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

using testing::ElementsAre;

TEST(Durability, FilesAreSyncedBeforeTheyGetTheirNamesAndTheFolderAfter) {
  const Scratch scratch;
  if (!scratch.can_trace()) GTEST_SKIP() << "strace does not work here";
  for (const auto& [command, files] : std::map<std::string, int>{
           {"minimize $cases/six-cycle.mata -o a.nrd.gz", 1},
           {"minimize $cases/six-cycle.mata -o a.fst --symbols-to a.syms --map a.map", 3},
           {"regex re:a -o a.re", 1},
           {"lex build $cases/../examples/json.l -o a.c", 1}}) {
    const Outcome calls =
        scratch.run("ASAN_OPTIONS=detect_leaks=0 strace -qq -o calls -e 'trace=/sync$|^rename' nerode " +
                    command + " && grep -oE '^(fsync|rename)' calls");
    std::string expected;
    for (const char* call : {"fsync\n", "rename\n"}) {
      for (int file = 0; file < files; ++file) expected += call;
    }
    EXPECT_EQ(calls.out, expected + "fsync\n") << command << calls.err;
  }
}

TEST(Durability, AFailedSyncLeavesTheOldFile) {
  const Scratch scratch;
  if (!scratch.can_trace()) GTEST_SKIP() << "strace does not work here";
  scratch.write("a.nrd", "old");
  const Outcome outcome = scratch.run(
      "ASAN_OPTIONS=detect_leaks=0 strace -qq -o calls -e inject=fsync:error=EIO nerode minimize re:a -o "
      "a.nrd");
  EXPECT_EQ(outcome.status, 4);
  EXPECT_THAT(outcome.err, HasSubstr("a.nrd: cannot write it"));
  EXPECT_EQ(scratch.read("a.nrd"), "old");
  EXPECT_THAT(scratch.names(), ElementsAre("a.nrd", "calls"));
}

TEST(Durability, SeveralOutputsAreReplacedAllOrNone) {
  const Scratch scratch;
  if (!scratch.can_trace()) GTEST_SKIP() << "strace does not work here";
  scratch.write("a.l", "%%\na ;\n");
  for (const std::string command :
       {"nerode minimize $cases/six-cycle.mata --to fst -o a --symbols-to b --map c",
        "nerode reduce $cases/six-cycle.mata -o a --symbols-to b --map c",
        "nerode invert $cases/../examples/plural.att -o a --symbols-to b --output-symbols-to c",
        "nerode-lex -o a --header-file=b -b a.l"}) {
    for (const char* failure : {"fsync:error=ENOSPC", "/^rename:error=EIO"}) {
      for (const int call : {1, 2, 3}) {
        scratch.write("a", "old");
        scratch.write("b", "old");
        const std::string traced =
            fmt::format("ASAN_OPTIONS=detect_leaks=0 strace -qq -o calls -e inject={}:when={} {}", failure,
                        call, command);
        EXPECT_THAT(scratch.run(traced).err, HasSubstr("cannot write it")) << traced;
        EXPECT_EQ(scratch.read("a") + scratch.read("b"), "oldold") << traced;
        EXPECT_THAT(scratch.names(), ElementsAre("a", "a.l", "b", "calls")) << traced;
      }
    }
  }
}

TEST(Durability, NoOutputDestroysAnInputOrAnotherOutput) {
  const Scratch scratch;
  const std::string files =
      R"sh(rm -f ./*; cp $cases/six-cycle.mata x; cp $cases/../examples/plural.att t; ln -s x link; ln -s new dangling
    printf 'a\n' > words; printf '<eps> 0\na 1\n' > syms; printf '%%%%\na ;\n' > l; echo a > p.re; echo '0 1 a 1 0' > u
    before=$(cat x t words syms l p.re; ls))sh";
  for (const std::string command : {"nerode reduce x --map x -o y",
                                    "nerode minimize x --map link",
                                    "nerode minimize - --map x < x",
                                    "nerode minimize x --symbols-to ./x",
                                    "nerode apply t cat -o t",
                                    "nerode apply t --words words -o words",
                                    "nerode regex x -o x",
                                    "nerode words x -o link",
                                    "nerode explain x -o x",
                                    "nerode convert x --to dot -o x",
                                    "nerode minimize words --from words -o words",
                                    "nerode minimize p.re --to mata -o p.re",
                                    "nerode convert x --symbols-from syms -o syms",
                                    "nerode invert u --symbols-from syms --symbols-to syms",
                                    "nerode lex build l -o l",
                                    "nerode lex scan l words -o words",
                                    "nerode minimize x --map new --symbols-to dangling",
                                    "nerode invert t --symbols-to new --output-symbols-to new",
                                    "nerode minimize x --map words >> words",
                                    "nerode-lex -o l l",
                                    "nerode-lex -o l < l",
                                    "nerode-lex --header-file=l l",
                                    "nerode-lex -o new --header-file=new l"}) {
    const Outcome outcome = scratch.run(
        fmt::format("{}\n! {} && [ \"$before\" = \"$(cat x t words syms l p.re; ls)\" ]", files, command));
    EXPECT_EQ(outcome.status, 0) << command;
    EXPECT_THAT(outcome.err, testing::ContainsRegex("would replace|a file of its own")) << command;
  }
}

TEST(Durability, AResultMayReplaceItsOperandAndKeepsItsFormat) {
  const Outcome outcome = Scratch().run(R"sh(set -e
    for format in mata nrd att fst json; do
      nerode convert $cases/six-cycle.mata --to $format -o x
      nerode minimize x -o x
      nerode minimize $cases/six-cycle.mata --to $format | nerode convert - --to $format | cmp - x
    done
    printf '<eps> 0\nother 1\n' > syms
    nerode convert $cases/six-cycle.mata --symbols-from syms --symbols-to syms -o y.fst
    head -2 syms)sh");
  EXPECT_EQ(outcome.out, "<eps>\t0\nother\t1\n") << outcome.err;
}

TEST(Durability, AReplacedFileKeepsItsOwner) {
  if (geteuid() != 0) GTEST_SKIP() << "only root may give a file away";
  EXPECT_EQ(Scratch()
                .run("touch a.nrd; chown 123:456 a.nrd; chmod 640 a.nrd; ln -s a.nrd link.nrd;"
                     "nerode minimize re:a -o link.nrd; stat -c '%u:%g %a' a.nrd; nerode count a.nrd")
                .out,
            "123:456 640\n1\n");
}

TEST(Durability, ARefusalLeavesNeitherTheResultNorItsSymbols) {
  const Scratch scratch;
  EXPECT_EQ(scratch.run("nerode convert $cases/two-initial.mata -o a.fst --symbols-to a.syms").status, 2);
  EXPECT_THAT(scratch.run("nerode convert $cases/six-cycle.mata -o a.fst --symbols-to ./a.fst").err,
              HasSubstr("both name"));
  EXPECT_EQ(scratch.run("nerode minimize 're:a b' --alphabet 'ab ' -o a.fst --symbols-to a.syms").status, 2);
  EXPECT_THAT(scratch.names(), ElementsAre());
  scratch.write("a.syms", "old");
  EXPECT_EQ(scratch.run("nerode convert $cases/two-initial.mata --to fst --symbols-to a.syms").status, 2);
  EXPECT_EQ(scratch.read("a.syms"), "old");
}

}  // namespace
}  // namespace nerode::test
