// What the labels of an AT&T text mean, and the texts that leave it in doubt.
#include <fmt/core.h>

#include "tests/support/files.hpp"
#include "tests/support/readings.hpp"

namespace nerode::test {
namespace {

// The names along the one path of a transducer, such as "a:x b:", and its weight.
std::string only_path(const std::string& text, const ReadOptions& options = {}) {
  const Transducer transducer = parse_transducer(text, options);
  const auto name = [&](Side side, std::uint32_t label) -> std::string {
    if (label == 0) return "";
    return transducer.symbols(side) != nullptr ? transducer.symbols(side)->at(label)
                                               : "#" + std::to_string(label);
  };
  std::string path;
  float weight = 0;
  for (auto arcs = transducer.arcs(*transducer.initial_state()); !arcs.empty();
       arcs = transducer.arcs(State{arcs[0].target})) {
    path += name(Side::input, arcs[0].input) + ":" + name(Side::output, arcs[0].output) + " ";
    weight += arcs[0].weight;
  }
  return path + testing::PrintToString(weight);
}

std::string doubt_about(const std::string& text, const ReadOptions& options = {}) {
  return thrown<ParseError>([&] { parse_transducer(text, options); });
}

TEST(AttDialects, ANameThatMayBeEpsilonIsSettledByAnOption) {
  for (const auto& [text, name] : std::vector<std::pair<std::string, std::string>>{
           {"0 1 ε\n1\n", "ε"},
           {"0\t1\tε\tε\n1\n", "ε"},
           {"0\t1\tε\tε\t0,000000\n1\t0,000000\n", "ε"},
           {"0 1 eps\n1\n", "eps"},
           {"0 1 Epsilon Epsilon\n1\n", "Epsilon"},
           {"0\t1\t<epsilon>\t<epsilon>\t0.000000\n1\n", "<epsilon>"}}) {
    EXPECT_THAT(doubt_about(text), HasSubstr(":1: '" + name + "' may be the empty word or a symbol")) << text;
    EXPECT_EQ(only_path(text, {.epsilon = name}), ": 0");
    EXPECT_EQ(only_path(text, {.epsilon = "@0@"}), fmt::format("{0}:{0} 0", name));
    EXPECT_TRUE(parse_nfa(text, {.epsilon = name}).accepts_text(""));
  }
  EXPECT_THAT(doubt_about("0 1 <eps> @0@\n1\n"), HasSubstr("'<eps>' may be"));
  EXPECT_THAT(doubt_about("0\t1\tα\tε\t0.000000\t\n1\t0.000000\n"), HasSubstr("'ε' may be"));
  EXPECT_EQ(only_path("0\t1\ta\tε\t0.000000\t\n1\t0.000000\n"), "a: 0");
  EXPECT_EQ(only_path("0\t1\tα\tε\n1\n"), "α:ε 0");
  EXPECT_EQ(only_path("0 1 a <epsilon>\n1\n"), "a: 0");
}

TEST(AttDialects, EachSideHasNumbersOrNamesOnItsOwn) {
  const std::string text = "0\t1\t7\tyes\n1\t2\t0\tno\t0.5\n2\n";
  const SymbolTable words{{0, "<eps>"}, {1, "yes"}, {2, "no"}};
  EXPECT_EQ(only_path(text, {Format::att_openfst}), "#7:yes :no 0.5");
  EXPECT_EQ(only_path(text, {.output_symbols = words}), "#7:yes :no 0.5");
  EXPECT_EQ(only_path(text, {.epsilon = "<eps>"}), "7:yes 0:no 0.5");
  EXPECT_EQ(only_path(text, {Format::att_foma}), "7:yes 0:no 0.5");
  EXPECT_THAT(doubt_about(text), HasSubstr(":2: one side has only digits"));
  EXPECT_EQ(only_path("0 1 yes 0\n1 2 no 7\n2\n", {.format = Format::att_openfst, .symbols = words}),
            "yes: no:#7 0");
  EXPECT_EQ(only_path("0 1 17 <eps>\n1 2 0 no\n2\n"), "#17: :no 0");
  EXPECT_EQ(only_path("0 1 yes no\n1\n", {.symbols = words}), "yes:no 0");
  EXPECT_EQ(parse_transducer("0 1 1 yes\n1\n", {Format::att_openfst}).as_nfa(), std::nullopt);
  EXPECT_THAT(doubt_about("0 1 5 0 0.500000\n1\n"), HasSubstr("ε to OpenFst but a symbol to foma"));
  for (const char* label : {"2147483648", "-1", "007"})
    EXPECT_THAT(doubt_about(std::string("0 1 ") + label + " 1 0.5\n1 2 0 0\n2\n"),
                HasSubstr("not a plain number"));
}

TEST(AttDialects, AGivenTableMeansNames) {
  const SymbolTable digits{{0, "<eps>"}, {1, "0"}, {2, "1"}, {3, "2"}};
  const ReadOptions both{.symbols = digits, .output_symbols = digits};
  EXPECT_EQ(only_path("0 1 1 2\n1 2 0 <eps>\n2\n", both), "1:2 0: 0");
  EXPECT_TRUE(parse_nfa("0 1 0\n1 2 2\n2\n", {.symbols = digits}).accepts_text("02"));
  EXPECT_THAT(doubt_about("0 1 1 1\n1 2 3 1\n2\n", both),
              HasSubstr(":2: '3' is no name in the symbol table"));
  EXPECT_EQ(*parse_transducer("0\t1\t1\t2\n1\n", {.format = Format::att_foma, .symbols = digits})
                 .symbols(Side::output),
            digits);
  // No reading as names is possible here.
  EXPECT_EQ(only_path("0 1 1\n1 2 0\n2\n", {.symbols = SymbolTable{{0, "<eps>"}, {1, "go"}}}), "go:go : 0");
}

TEST(AttDialects, AFourthFieldThatMayBeAWeightIsSettledByAnOption) {
  for (const std::string fourth : {"3", "0.5", "0"}) {
    const std::string text = "0\t1\ta\t" + fourth + "\n1\n";
    EXPECT_THAT(doubt_about(text), HasSubstr(":1: the fourth fields may be weights or outputs"));
    EXPECT_EQ(only_path(text, {.acceptor = true}), "a:a " + fourth);
    EXPECT_EQ(only_path(text, {Format::att_foma}), "a:" + fourth + " 0");
  }
  EXPECT_THAT(doubt_about("0 1 a 3\n1\n", {.symbols = SymbolTable{{1, "a"}}}),
              HasSubstr("may be weights or outputs"));
  EXPECT_EQ(only_path("0 1 a Infinity\n0 1 b 0.5\n1\n"), "b:b 0.5");
  EXPECT_EQ(only_path("0 1 a 3\n1\n", {Format::att_openfst}), "a:#3 0");
  EXPECT_THAT(doubt_about("0 1 a 0\n1\n", {Format::att_openfst}), HasSubstr("as a fifth field"));
  EXPECT_EQ(only_path("0\t1\ta\t0.5\n1\t2\tb\n2\n"), "a:a b:b 0.5");
  EXPECT_EQ(only_path("0 1 5 infinity\n1 2 6 nan\n2\n"), "5:infinity 6:nan 0");
  EXPECT_EQ(only_path("0 1 1 2 +1.5\n1\n"), "#1:#2 1.5");
}

TEST(AttDialects, SixDecimalsAloneDoNotMoveTheStart) {
  EXPECT_THAT(doubt_about("1 0 a b 0.500000\n0\n"),
              HasSubstr("the initial state is 1 to OpenFst but 0 to foma"));
  EXPECT_EQ(only_path("1 2 a b 0.500000\n2\n"), "a:b 0.5");
}

TEST(AttDialects, SixDecimalsAloneChangeNoLabel) {
  for (const char* text : {"0 1 7 9 0.000000\n1\n", "0\t1\t7\t9\t0.000000\n1\n"})
    EXPECT_EQ(parse_transducer(text).arcs(State{0})[0], (TransducerArc{7, 9, 0, 1})) << text;
}

TEST(AttDialects, AnAcceptorsTextGoesBackWithOneLabel) {
  EXPECT_EQ(Scratch()
                .run(R"sh(for name in a.att a.txt; do
                  printf '0 1 0\n1 2 5\n2\n' > $name; nerode convert $name -o $name; cat $name
                done)sh")
                .out,
            "0\t1\t0\n1\t2\t5\n2\n0\t1\t0\n1\t2\t5\n2\n");
}

TEST(AttDialects, AutomataOverDoubtfulNamesReadBack) {
  for (const std::vector<std::string>& names : std::vector<std::vector<std::string>>{
           {"ε"}, {"ε", "α"}, {"eps", "a"}, {"<epsilon>"}, {"0", "00"}, {"0", "-1"}, {"0", "a"}}) {
    const Dfa dfa =
        generate(Family::chain, {.states = 3, .alphabet = Alphabet::of_names(names)}).as_dfa().value();
    for (const Format format : {Format::att, Format::att_foma, Format::att_openfst})
      EXPECT_EQ(parse_nfa(to_string(dfa, {format})), dfa) << to_string(dfa, {format});
  }
}

TEST(AttDialects, TheToolsPassOverTheMarkForEpsilon) {
  const Scratch scratch;
  if (!scratch.has_tool("foma") || !scratch.has_tool("hfst-txt2fst") || !scratch.has_tool("fstcompile"))
    GTEST_SKIP() << "foma, HFST or OpenFst is not installed";
  const Outcome outcome = scratch.run(R"sh(set -e -o pipefail; export LC_ALL=C.UTF-8
    nerode minimize re:bεd --lossy -o a.att
    grep -c @0@ a.att
    hfst-txt2fst a.att | hfst-fst2strings
    foma -q -e 'read att a.att' -e 'print words' -s | tail -1
    printf '<eps> 0\nb 1\nε 2\nd 3\n' > syms
    nerode convert a.att --to att-openfst | fstcompile --acceptor --isymbols=syms | fstconnect | fstprint | wc -l)sh");
  EXPECT_EQ(outcome.out, "1\nbεd\nbεd\n4\n") << outcome.err;
}

TEST(AttDialects, TextFromFomaKeepsItsBlanks) {
  const std::string text = "0\t1\ta b\ta b\n1\n";
  EXPECT_EQ(to_string(minimize(parse_nfa(text)), {Format::att}), text);
}

}  // namespace
}  // namespace nerode::test
