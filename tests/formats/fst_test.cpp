// What comes in as .fst goes back to OpenFst as its own tools would have left it.
#include <fmt/core.h>

#include "tests/formats/tool_test.hpp"
#include "tests/support/readings.hpp"

namespace nerode::test {
namespace {

class FstFiles : public ToolTest {
 protected:
  void SetUp() override {
    if (!scratch_.has_tool("fstcompile")) GTEST_SKIP() << "OpenFst is not installed";
    // The labels are not in the order of their names, and 3 leads nowhere.
    scratch_.write("syms", "<eps> 0\nyes 1\nno 2\nmaybe 3\n");
    scratch_.write("names.txt", "0 1 yes\n0 2 no\n0 3 maybe\n1 2 no\n2\n");
    scratch_.write("labels.txt", "0 1 1\n0 2 2\n0 3 3\n1 2 2\n2\n");
  }
};

TEST_F(FstFiles, EveryCommandKeepsTheArcTypeTheOrderAndTheTables) {
  EXPECT_EQ(output_of(R"sh(
    fstcompile --acceptor labels.txt bare.fst
    fstcompile --acceptor --isymbols=syms --keep_isymbols names.txt input.fst
    fstsymbols --osymbols=syms bare.fst output.fst
    fstsymbols --osymbols=syms input.fst both.fst
    fstmap --map_type=to_log both.fst log.fst
    fstmap --map_type=to_log64 input.fst log64.fst
    kind() { fstinfo "$1" | grep -E '^(arc type|(in|out)put symbol table|input label sorted)'; }
    for in in bare input output both log log64; do
      for command in minimize determinize convert remove-epsilon reverse star complement reduce "union $in.fst" \
                     "intersect $in.fst" "concat $in.fst" "minimize -o -"; do
        nerode $command - < $in.fst | cat > result
        cmp <(kind $in.fst) <(kind result) || echo "$in $command"
      done
      nerode map --inverse $in.fst 1= | fstinfo | grep "^arc type" | cmp - <(kind $in.fst | head -1)
      nerode minimize $in.fst -o result
      fstconnect $in.fst | fstequivalent - result
    done)sh"),
            "");
}

TEST_F(FstFiles, TheLibraryKeepsTheLabelsToo) {
  output_of(
      "fstcompile --acceptor --isymbols=syms --keep_isymbols names.txt a.fst; fstcompile --acceptor "
      "labels.txt b.fst");
  write(minimize(read_nfa(scratch_ / "a.fst")), scratch_ / "named.fst");
  write(minimize(read_nfa(scratch_ / "b.fst")), scratch_ / "bare.fst");
  write(Transducer::from_automaton(minimize(read_nfa(scratch_ / "a.fst"))), scratch_ / "mapped.fst");
  EXPECT_EQ(output_of("fstprint --numeric named.fst"), "0\t2\t1\t1\n0\t1\t2\t2\n1\n2\t1\t2\t2\n");
  EXPECT_EQ(output_of("fstprint --numeric mapped.fst"), output_of("fstprint --numeric named.fst"));
  EXPECT_EQ(output_of("fstinfo bare.fst | grep -c 'symbol table *none'"), "2\n");
}

TEST_F(FstFiles, TheNativeFormatKeepsTheLabels) {
  EXPECT_EQ(output_of(R"sh(
    fstcompile --acceptor --isymbols=syms --keep_isymbols names.txt a.fst
    nerode minimize a.fst -o a.nrd
    nerode convert a.nrd --to fst | fstequal - <(nerode minimize a.fst))sh"),
            "");
  EXPECT_EQ(read_nfa(scratch_ / "a.nrd"), minimize(read_nfa(scratch_ / "a.fst")));
}

TEST_F(FstFiles, BareLabelsMeetThoseOfATable) {
  EXPECT_EQ(output_of(R"sh(
    fstcompile --acceptor --isymbols=syms --keep_isymbols names.txt named.fst
    fstcompile --acceptor labels.txt bare.fst
    nerode equal named.fst bare.fst
    nerode intersect bare.fst named.fst | nerode words -)sh"),
            "yes\nno\nyes,no\n");
}

TEST_F(FstFiles, ANewSymbolJoinsTheTable) {
  EXPECT_EQ(output_of(R"sh(
    fstcompile --acceptor --isymbols=syms --keep_isymbols names.txt a.fst
    nerode union a.fst re:z | nerode minimize - | fstprint --save_isymbols=grown > printed
    cat grown)sh"),
            "<eps>\t0\nyes\t1\nno\t2\nmaybe\t3\nz\t4\n");
}

TEST_F(FstFiles, TablesThatOpenFstTakesComeBackAsTheyWere) {
  EXPECT_EQ(output_of(R"sh(
    printf '<eps> 0\n<unk> 1\n<UNK> 1\nfar 7\nfar 8\n' > aliases
    printf '0 1 <UNK>\n1 2 far\n2\n' > a.txt
    fstcompile --acceptor --isymbols=aliases --keep_isymbols a.txt a.fst
    fstprint --acceptor a.fst | cmp - <(nerode convert a.txt --symbols-from aliases --to att-openfst)
    nerode convert a.txt --symbols-from aliases --to fst | fstcompose - a.fst | fstprint --numeric | wc -l
    printf '0 1 5\n1\n' | fstcompile --acceptor | fstsymbols --isymbols=syms --osymbols=syms > outside.fst
    nerode accepts outside.fst 5
    for in in a outside; do
      nerode minimize $in.fst | fstsymbols --save_isymbols=ours > result
      fstsymbols --save_isymbols=theirs $in.fst | fstequal - result
      cmp ours theirs
    done)sh"),
            "3\nyes\t5\n");
}

TEST_F(FstFiles, ALogFileCountsItsPathsEvenWithoutWeights) {
  output_of(R"sh(
    printf '0 1 1\n0 2 1\n1\n2\n' | fstcompile --acceptor --arc_type=log > two.fst
    printf '0 1 1\n1\n' | fstcompile --acceptor --arc_type=log > one.fst
    nerode determinize two.fst | fstequivalent --delta=0.01 - <(fstdeterminize two.fst)
    nerode union one.fst one.fst | fstrmepsilon | fstdeterminize | fstequivalent --delta=0.01 - <(fstdeterminize two.fst)
    nerode accepts two.fst 1
    nerode equal one.fst re:1)sh");
  for (const char* command : {"equal two.fst one.fst", "reverse two.fst"})
    EXPECT_THAT(scratch_.run(std::string("nerode ") + command).err, HasSubstr("add up to a weight"));
  EXPECT_THAT(
      scratch_.run("fstcompile --acceptor --arc_type=log <<< $'0 1 1\\n0 1 2\\n1' | nerode map - 2=1").err,
      HasSubstr("this joins moves"));
  EXPECT_EQ(Transducer::from_automaton(read_nfa(scratch_ / "one.fst")).semiring(), Semiring::log);
  EXPECT_THAT(thrown<ParseError>([&] { read_nfa(scratch_ / "two.fst"); }), HasSubstr("log semiring"));
}

TEST_F(FstFiles, WeightsOf64BitsStayExactOrNeedLossy) {
  EXPECT_EQ(output_of(R"sh(
    printf '0 1 1 2 0.5\n1 0.25\n' | fstcompile --arc_type=log64 > exact.fst
    printf '0 1 1 2 0.1\n1\n' | fstcompile --arc_type=log64 > inexact.fst
    nerode invert exact.fst | fstequal --delta=0 - <(fstinvert exact.fst)
    nerode project exact.fst --side input | fstequal --delta=0 - <(fstproject exact.fst)
    nerode invert inexact.fst --lossy | fstinfo | grep -c 'arc type *log64'
    nerode project inexact.fst --side input --unweighted | fstinfo | grep -c 'arc type *standard')sh"),
            "1\n1\n");
  for (const char* command : {"convert inexact.fst", "convert inexact.fst --to json", "invert inexact.fst",
                              "minimize exact.fst", "compose exact.fst <(fstinvert exact.fst)"}) {
    const Outcome outcome = scratch_.run(std::string("nerode ") + command);
    EXPECT_EQ(outcome.status, 2) << command;
    EXPECT_THAT(outcome.err, HasSubstr("--lossy"));
  }
}

TEST_F(FstFiles, FlagsAndWildcardsKeepTheirMeaningInEveryFormat) {
  scratch_.write("flags.att", "0\t1\t@P.C.A@\t@P.C.A@\n1\t2\ta\tx\n1\t3\t@D.C@\t@D.C@\n3\t2\tb\ty\n2\n");
  scratch_.write("any.att", "0\t1\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n1\n");
  for (const std::string name : {"p.att", "p.fst", "p.nrd", "p.json", "p.mata"}) {
    EXPECT_EQ(output_of(fmt::format("nerode project flags.att --side input -o {0}; nerode words {0}", name)),
              "a\n");
    EXPECT_EQ(scratch_.run(fmt::format("nerode convert any.att -o {0} && nerode accepts {0} z", name)).status,
              2);
  }
  EXPECT_EQ(
      output_of("nerode project flags.att --side input --to fst | nerode minimize - | fstprint | grep -c @"),
      "2\n");
  EXPECT_EQ(
      find_difference(*transducers::project(read_transducer(scratch_ / "flags.att"), Side::input).as_nfa(),
                      re("a")),
      std::nullopt);

  scratch_.write("plain.mata", "@NFA-explicit\n%Initial p\n%Final r\np \"@P.C.A@\" r\n");
  for (const std::string format : {"att", "att-openfst", "fst"}) {
    EXPECT_THAT(scratch_.run("nerode convert plain.mata --to " + format).err,
                HasSubstr("--flag-diacritics keep"));
    EXPECT_EQ(output_of("nerode convert plain.mata --flag-diacritics keep --to " + format +
                        " | nerode accepts - ''"),
              "yes\tε\n");
  }
}

}  // namespace
}  // namespace nerode::test
