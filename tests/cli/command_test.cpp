#include <nlohmann/json.hpp>

#include "tests/support/files.hpp"
#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

class Command : public testing::Test {
 protected:
  std::string out(const std::string& script) {
    const Outcome outcome = scratch_.run(script);
    EXPECT_EQ(outcome.status, 0) << script << '\n' << outcome.err;
    EXPECT_EQ(outcome.err, "") << script;
    return outcome.out;
  }

  std::string failure(int status, const std::string& script) {
    const Outcome outcome = scratch_.run(script);
    EXPECT_EQ(outcome.status, status) << script << '\n' << outcome.err;
    EXPECT_EQ(outcome.out, "") << script;
    return outcome.err;
  }

  Scratch scratch_;
};

TEST_F(Command, MinimizesToStandardOutput) {
  EXPECT_EQ(out("nerode minimize $cases/epsilon-cycle.mata"),
            "@NFA-explicit\n%Alphabet-auto\n%Initial q0\n%Final q1\nq0 a q1\nq0 b q0\n");
  EXPECT_EQ(out("nerode minimize - --to ba < $cases/epsilon-cycle.mata"), "q0\na,q0->q1\nb,q0->q0\nq1\n");
}

TEST_F(Command, CommandsPipe) {
  EXPECT_THAT(out("nerode generate nth-from-end --states 11 | nerode determinize - --to nrd | nerode "
                  "minimize - --to att | nerode info -"),
              AllOf(HasSubstr("states         1,024\n"), HasSubstr("complete       yes\n"),
                    HasSubstr("alphabet       0, 1\n")));
}

TEST_F(Command, JsonTakesThePlaceOfTheAutomaton) {
  const auto report =
      nlohmann::json::parse(out("nerode --threads 3 minimize $cases/eight-states.mata --json -o a.nrd"));
  EXPECT_EQ(report["states"], 5);
  EXPECT_EQ(report["transitions"], 10);
  EXPECT_EQ(report["symbols"], 2);
  EXPECT_GT(report["peak_bytes"], 1 << 20);
  for (const char* step : {"read", "compute", "write"}) EXPECT_GT(report["seconds"][step], 0);
  EXPECT_EQ(nlohmann::json::parse(out("nerode info a.nrd --json"))["states"], 5);
  EXPECT_EQ(nlohmann::json::parse(out("nerode generate chain --states 1.5k --json"))["states"], 1500);
  EXPECT_EQ(nlohmann::json::parse(scratch_.run("nerode info none --json").out)["status"], 2);
}

TEST_F(Command, EveryAlgorithmAndThreadCountWritesTheSameBytes) {
  EXPECT_EQ(out(R"(nerode generate redundant --states 60 --classes 20 -o a.mata
    for algorithm in auto parallel-hopcroft hopcroft moore table-filling table-filling-naive; do
      for threads in 1 8; do nerode minimize a.mata --algorithm $algorithm --strategy forward --threads $threads --to nrd | cksum; done
    done | uniq -c | awk '{print $1}')"),
            "12\n");
}

TEST_F(Command, CompleteUsesTheStatedAlphabet) {
  EXPECT_THAT(out("nerode minimize $cases/all-final.mata --complete"), HasSubstr("%Final q0\nq0 a q0\n"));
  EXPECT_THAT(out("nerode minimize $cases/all-final.mata --complete --alphabet a,stop"),
              HasSubstr("q0 a q0\nq0 stop q1\nq1 a q1\nq1 stop q1\n"));
  EXPECT_THAT(failure(2, "nerode minimize $cases/all-final.mata --alphabet 01"), HasSubstr("'a'"));
}

TEST_F(Command, MapNamesWhatEachStateBecame) {
  out("nerode minimize $cases/eight-states.mata --map map.tsv");
  EXPECT_EQ(out("sort map.tsv | tr '\\t\\n' '= '"), "qA=q0 qB=q1 qC=q4 qD=- qE=q0 qF=q2 qG=q3 qH=q1 ");
  EXPECT_THAT(failure(2, "nerode minimize $cases/epsilon-cycle.mata --map other.tsv"),
              HasSubstr("needs a DFA"));
}

TEST_F(Command, BadInputAndUsageExitWithTwo) {
  scratch_.write("bad.mata", "@NFA-explicit\n%Initial q0\nq0 a\n");
  EXPECT_THAT(failure(2, "nerode minimize bad.mata"), StartsWith("bad.mata:3: "));
  EXPECT_THAT(failure(2, "nerode minimize none.mata"), HasSubstr("none.mata: cannot open"));
  EXPECT_THAT(failure(2, "nerode minimise bad.mata"), HasSubstr("did you mean 'minimize'?"));
  EXPECT_THAT(failure(2, "nerode minimize bad.mata --complet"), HasSubstr("did you mean '--complete'?"));
  EXPECT_THAT(failure(2, "nerode minimize bad.mata --algorithm best"), HasSubstr("parallel-hopcroft"));
  EXPECT_THAT(failure(2, "nerode minimize bad.mata -o a.xyz"), HasSubstr("--to"));
  EXPECT_THAT(failure(2, "nerode minimize bad.mata -o none/a.mata"), HasSubstr("none/a.mata: cannot write"));
  EXPECT_THAT(failure(2, "nerode minimize bad.mata --max-memory lots"), HasSubstr("--max-memory takes"));
  EXPECT_THAT(failure(2, "nerode minimize bad.mata --threads 0"), HasSubstr("--threads takes"));
  EXPECT_THAT(failure(2, "nerode minimize bad.mata bad.mata"), HasSubstr("too many"));
  EXPECT_THAT(failure(2, "nerode generate random --states -3"), HasSubstr("--states"));
  EXPECT_THAT(failure(2, "nerode minimize"), HasSubstr("IN is required"));
  EXPECT_THAT(failure(2, "nerode"), HasSubstr("minimize"));
}

TEST_F(Command, ExhaustedBudgetsExitWithThree) {
  out("nerode generate nth-from-end --states 50 -o huge.mata; nerode generate chain --states 3M -o "
      "chain.nrd");
  EXPECT_THAT(failure(3, "nerode determinize huge.mata --max-memory 30M"), HasSubstr("30.0 MB"));
  EXPECT_THAT(failure(3, "nerode determinize huge.mata --timeout 0.1"), HasSubstr("time ran out"));
  EXPECT_THAT(failure(3, "mkfifo idle; nerode info idle --timeout 0.1"), HasSubstr("time ran out"));
  EXPECT_THAT(failure(3, "nerode minimize chain.nrd --algorithm table-filling --max-memory 8G"),
              HasSubstr("524 GB"));
}

// The input has 65 MB, and keeping it to the end would take some 240.
TEST_F(Command, AttTextHasOneLabelALineOnlyIfTheResultStemsFromSuchText) {
  scratch_.write("two.att", "0\t1\t1\t1\n1\n");
  scratch_.write("one.att", "0\t1\ta\n1\n");
  const auto fields_of = [&](const std::string& command) {
    return out("nerode " + command + " -q -o x.att && awk 'NR == 1 {print NF}' x.att");
  };
  EXPECT_EQ(fields_of("minimize one.att"), "3\n");
  EXPECT_GE(std::stoi(fields_of("minimize two.att --from att-openfst")), 4);
  EXPECT_EQ(fields_of("union re:a one.att --alphabet a --lossy"), "4\n");
}

TEST_F(Command, SearchIsRefusedWhereNoInputIsAPattern) {
  const std::string examples = source_path("datasets/examples").string();
  for (const char* rest :
       {"accepts '{}/third-from-end.2dfa' ab", "info '{}/plural.att'", "empty '{}/addition.mata'"})
    EXPECT_THAT(failure(2, "nerode --quiet " + fmt::format(fmt::runtime(rest), examples) + " --search"),
                HasSubstr("--search is for patterns"));
}

TEST_F(Command, MinimizeFreesItsInputOnceItIsNumbered) {
  if (kSanitized) GTEST_SKIP() << "arrays are rounded otherwise here, and the job is slow";
  out("nerode generate random --states 8M -o a.nrd");
  out("nerode minimize a.nrd -o b.nrd --max-memory 172M --threads 2 && nerode equal a.nrd b.nrd");
}

TEST_F(Command, AWordListIsMinimizedAsItsTrieWouldBe) {
  scratch_.write("a.words", "tops\ntap\ntop\ntaps\n");
  for (const std::string options : {"", " --complete", " --alphabet aopstz --complete"}) {
    const std::string command = "nerode minimize a.words" + options;
    EXPECT_EQ(out(command), out(command + " --algorithm hopcroft"));
    EXPECT_EQ(nlohmann::json::parse(out(command + " --json"))["input_states"], 8);
  }
}

TEST_F(Command, AFailedWriteLeavesTheOldFileWhole) {
  scratch_.write("a.ba", "old");
  EXPECT_THAT(failure(2, "nerode convert $cases/epsilon-cycle.mata -o a.ba"), HasSubstr("cannot hold"));
  EXPECT_THAT(failure(4, "ulimit -f 10; nerode generate random --states 100k -o a.ba"),
              HasSubstr("a.ba: cannot write"));
  EXPECT_EQ(scratch_.read("a.ba"), "old");
  EXPECT_THAT(scratch_.names(), testing::ElementsAre("a.ba"));
  EXPECT_THAT(failure(4, "nerode generate chain -o /dev/full"), HasSubstr("No space"));
  EXPECT_THAT(failure(4, "nerode generate chain --states 3 > /dev/full"), HasSubstr("No space"));
}

TEST_F(Command, PipesAndLinksAreWrittenThrough) {
  const std::string expected = out("nerode generate chain --states 3");
  EXPECT_EQ(out("mkfifo pipe; cat pipe & nerode generate chain --states 3 -o pipe; wait; test -p pipe"),
            expected);
  EXPECT_EQ(out("echo > real; chmod 600 real; ln -s real link; nerode generate chain --states 3 -o link; cat "
                "real; stat -c %a real"),
            expected + "600\n");
}

TEST_F(Command, ATerminalGetsATableOrASummary) {
  if (!scratch_.has_tool("script")) GTEST_SKIP() << "script(1) is not installed";
  const auto on_terminal = [&](const std::string& line) {
    return out("script -qec \"" + line + "\" /dev/null | tr -d '\\r'");
  };
  EXPECT_EQ(on_terminal("nerode minimize $cases/epsilon-cycle.mata --quiet"),
            "       a   b\n-> q0  q1  q0\n  *q1  -   -\n");
  EXPECT_THAT(on_terminal("nerode generate chain --states 5000"),
              AllOf(HasSubstr("5,000 states"), HasSubstr("-o FILE")));
  EXPECT_EQ(on_terminal("nerode generate chain -o a.nrd --quiet"), "");
  // This job would take days, and is ended once it has shown its progress.
  out(R"sh(nerode generate chain --states 20000 -o chain.nrd
    script -qfc 'echo $$ > pid; exec nerode minimize chain.nrd --algorithm table-filling-naive' log > shown &
    until grep -qs 'refine: ' log; do kill -0 $! || exit; sleep 0.05; done
    kill "$(cat pid)"; wait)sh");
}

TEST_F(Command, QuestionsAnswerWithTheirStatusAndAWitness) {
  const auto no = [&](const std::string& line) {
    const Outcome outcome = scratch_.run("nerode " + line);
    EXPECT_EQ(outcome.status, 1) << line << outcome.err;
    return outcome.out;
  };
  EXPECT_EQ(out("nerode equal --syntax textbook 're:(L+M)*' 're:(L*M*)*'"), "yes\n");
  EXPECT_EQ(no("included re:ab re:a"), "no: 'ab' is in the first but not in the second\n");
  EXPECT_EQ(no("equal 're:a+' 're:a*'"), "no: the empty word is only in the second\n");
  EXPECT_EQ(no("universal 're:\\<go>*' --alphabet go,stop"), "no: 'stop' is rejected\n");
  EXPECT_EQ(no("minimize 're:ab*c' | nerode finite -"),
            "no: x y* z is accepted, where x is 'a', y is 'b' and z is 'c'\n");
  EXPECT_THAT(no("disjoint 're:a.' 're:.b' --json"), StartsWith(R"({"answer":false,"witness":["a","b"],)"));
  EXPECT_THAT(no("verify $cases/six-cycle.mata $cases/six-cycle.mata"), HasSubstr("are equivalent"));
  EXPECT_EQ(no("accepts 're:\\[a,b\\]|-?' '[a,b]' '' x -- - -x"),
            "yes\t[a,b]\nyes\tε\nno\tx\nyes\t-\nno\t-x\n");
  scratch_.write("loop.2dfa", "@2DFA\n%Initial p\n%Accept t\np ⊢ p R\np a p L\np ⊣ t L\n");
  EXPECT_EQ(no("accepts loop.2dfa '' a"), "yes\tε\nno\ta\t(it loops)\n");
  EXPECT_THAT(failure(2, "nerode empty 're:a(?R)'"), HasSubstr("column 2: a call of a group"));
}

TEST_F(Command, PatternsMayBeSearchedForAndComeInSets) {
  EXPECT_EQ(
      out(R"(printf 'cat\\b\n\n^dog\n' > rules.re; nerode accepts rules.re --search --tags dogs 'dog cat' cats; true)"),
      "yes\tdogs\t1\nyes\tdog cat\t0\nno\tcats\n");
  EXPECT_THAT(out("nerode accepts rules.re --tags --json dog cow; true"), HasSubstr(R"("tags":[1,null])"));
  EXPECT_EQ(out("nerode minimize rules.re --untagged --to nrd | cksum"),
            out("nerode minimize 're:cat|dog' --to nrd | cksum"));
  EXPECT_THAT(failure(2, "nerode info --search $cases/six-cycle.mata"),
              HasSubstr("--search is for patterns"));
  EXPECT_THAT(out("nerode included --syntax extended 're:[ab]*' 're:.{0,20}&~(.*b.*)'; true"),
              StartsWith("no: 'b' "));
  // A complement is over its own alphabet, which lacks the other's name.
  EXPECT_EQ(out(R"(nerode disjoint --syntax extended 're:~a' 're:\<go>')"), "yes\n");
  EXPECT_EQ(out("nerode regex 're:a{2,2500}'"), "a{2,1000}a{0,1000}a{0,500}\n");
  EXPECT_EQ(out("nerode regex 're:a{2,2500}' --max-count 9999"), "a{2,2500}\n");
  EXPECT_EQ(out("printf ifs > text; echo 'W [a-z]+&~(ifs)' | nerode lex scan - text --syntax extended"),
            "1\t0\t2\n1\t2\t1\n");
}

TEST_F(Command, OperationsTakeManyOperandsAndPipe) {
  EXPECT_EQ(out("nerode union re:a re:b re:c re:dd re:e | nerode difference - re:b re:c | nerode words -"),
            "a\ne\ndd\n");
  EXPECT_EQ(
      out("nerode concat re:a re:b re:c re:d re:e | nerode reverse - | nerode power - 2 | nerode regex -"),
      "edcbaedcba\n");
  EXPECT_EQ(out("nerode complement 're:a.*' | nerode intersect - 're:[ab]{3}' | nerode count -"), "4\n");
  EXPECT_EQ(out("nerode map --inverse --syntax textbook 're:(00+1)*' a=01 b=10 | nerode minimize - | nerode "
                "regex -"),
            "(ba)*\n");
  EXPECT_EQ(out("nerode words 're:(a|bb)*' -n 9 | nerode accepts 're:(bb|a)*' --words - | grep -c yes"),
            "9\n");
  EXPECT_EQ(nlohmann::json::parse(out("nerode count 're:a*' --json"))["count"], "infinite");
  EXPECT_THAT(failure(2, "nerode union re:a"), HasSubstr("two inputs"));
}

TEST_F(Command, ExplainHasThreeViews) {
  EXPECT_THAT(out("nerode explain $cases/eight-states.mata"),
              AllOf(HasSubstr("Unreachable states: qD"), HasSubstr("2: 01"), HasSubstr("{qA,qE}")));
  const auto json = nlohmann::json::parse(out("nerode explain $cases/eight-states.mata --json"));
  EXPECT_EQ(json["pairs"].size(), 21);
  EXPECT_EQ(json["states"], 5);
  scratch_.write("a.ba", "<b>\n&,<b>->\"\n\"\n");
  out("nerode explain a.ba -o a.html");
  EXPECT_THAT(scratch_.read("a.html"),
              AllOf(HasSubstr("<svg"), HasSubstr("&lt;b&gt;"), testing::Not(HasSubstr("<b>")),
                    testing::Not(HasSubstr("http"))));
}

TEST_F(Command, HelpHasAnExample) {
  EXPECT_EQ(out("nerode --version"), "nerode " + std::string(version()) + "\n");
  EXPECT_THAT(out("nerode minimize --help"),
              AllOf(HasSubstr("Example:\n  nerode minimize"), HasSubstr("--max-memory")));
}

TEST_F(Command, HelpIsWrappedAndBeginsWithTheExampleAndTheOutput) {
  EXPECT_EQ(out("nerode minimize --help | grep -E '^[A-Z].*:$|^  -o,' | cut -c1-13"),
            "Example:\nOperands:\nOutput:\n  -o,--output\nOptions:\nInput:\nOptions of ev\n");
  EXPECT_THAT(
      out("nerode minimize --help | tr -s ' \\n' ' '"),
      HasSubstr("words, timbuk, grammar, re or 2dfa; by default, told from its content --encoding NAME"));
  EXPECT_EQ(out("(nerode --help; nerode minimize -h; nerode lex scan --help) | awk 'length > 100'"), "");
  if (!scratch_.has_tool("script")) GTEST_SKIP() << "script(1) is not installed";
  EXPECT_EQ(out(R"(script -qc 'stty cols 64; nerode minimize --help' screen | tr -d '\r' |
                   awk 'length > 64 || /^Example/')"),
            "Example:\n");
}

}  // namespace
}  // namespace nerode::test
