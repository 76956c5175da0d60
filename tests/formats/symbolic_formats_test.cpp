// Timbuk, grammars, two-way DFAs, patterns, and Mata's formulas and intervals.
#include <fmt/core.h>

#include "tests/support/files.hpp"
#include "tests/support/languages.hpp"
#include "tests/support/readings.hpp"

namespace nerode::test {
namespace {

void expect_reads_as(const std::string& text, const std::string& pattern, Format format = Format::automatic) {
  EXPECT_EQ(find_difference(parse_nfa(text, {format}), re(pattern)), std::nullopt) << text;
}

void expect_refusal(const std::string& text, int line, const std::string& cause,
                    Format format = Format::automatic) {
  EXPECT_THAT(thrown<ParseError>([&] { parse_nfa(text, {format}); }),
              AllOf(StartsWith(fmt::format("<text>:{}: ", line)), HasSubstr(cause)));
}

TEST(Timbuk, ReadsWordAutomata) {
  const std::string head = "Ops a:1 b:1 x:0\n\nAutomaton A\nStates p:0 r\nFinal States r\nTransitions\n";
  expect_reads_as(head + "x -> p\na(p) -> r\nb ( r )->r\n", "ab*");
  expect_reads_as(head + "x() -> p\np -> r\nb(p) -> p\n", "b*");
  expect_refusal(head + "x -> p\na(p) -> s\n", 8, "'s' is not among");
  expect_refusal(head + "c(p) -> r\n", 7, "'c' is not declared");
  expect_refusal(head + "a(p,r) -> r\n", 7, "one child");
  expect_refusal(head + "a(p)\n", 7, "no arrow");
  expect_refusal(head + head, 7, "second automaton");
  expect_refusal("Ops f:2\nStates p\nTransitions\nf(p,p) -> p\n", 4, "tree automaton");
  expect_refusal("Ops a:1\nAutomaton A\n", 2, "truncated");
}

TEST(Grammar, ReadsRightLinearRules) {
  expect_reads_as("# why\nS -> a A | b | ε\nA → c d S|B\n  | \"X\" \"|\"\nB ::= ∅\n", "(acd)*(b||aX\\|)");
  expect_refusal("S -> a S b | ε\n", 1, "not right-linear");
  expect_refusal("S -> a\nS -> aS\n", 2, "put spaces");
  expect_refusal("S -> a B\n", 1, "'B' has no rule");
  expect_refusal("S -> a |\n", 1, "write ε");
  expect_refusal("S -> a S | λ\n", 1, "write ε");
  expect_reads_as("S -> λ S | \"λ\"\n", "λ+");
  expect_refusal("S -> a\nS T -> b\n", 2, "one nonterminal");
}

TEST(Grammar, ReadsBackWhatItWrites) {
  Random random(34);
  for (int round = 0; round < scaled(400); ++round) {
    detail::AutomatonData automaton = detail::data_of(build({3, {0}, random_automaton(random, 7, 3).states}));
    automaton.alphabet =
        round % 2 == 0 ? Alphabet::of_names({"|", "ε", "S0"}) : Alphabet::of_names({"#", "a", "->"});
    const Nfa nfa = make_nfa(automaton);
    const Nfa back = parse_nfa(to_string(nfa, {Format::grammar, true}), {.alphabet = nfa.alphabet()});
    ASSERT_EQ(plain_of(back), untagged(plain_of(nfa)));
  }
  EXPECT_EQ(to_string(minimize(re("ab*", Syntax::textbook)), {Format::grammar}),
            "S0 -> a S1\nS1 -> b S1 | ε\n");
}

TEST(Table, AHeadingIsEitherEpsilonOrASymbol) {
  expect_reads_as("state,a,λ\n->p,p,r\n*r,-,-\n", "a*");
  expect_reads_as("state,α,\"\"\"ε\"\"\"\n->p,p,r\n*r,-,-\n", "α*ε");
  for (const std::string headings : {"α,ε", "λ,μ", "a,Λ"})
    expect_refusal("state," + headings + "\n->p,p,r\n*r,-,-\n", 1, "write eps");
}

TEST(TwoWay, RefusalsNameTheLine) {
  const std::string head = "@2DFA\n%Initial p\n%Accept t\n";
  expect_reads_as(head + "p |- p R\np a p R\np -| t L\n", "a*");
  expect_refusal(head + "p ⊢ p L\n", 4, "passes the end marker");
  expect_refusal(head + "p a p R\np a p L\n", 5, "two moves");
  expect_refusal(head + "p a p\n", 4, "L");
  expect_reads_as(head + "%Accept t # not p\np < p R\np \"<\" p R\np > t L\n", "<*");
  expect_refusal(head + "p ⊢ p R\np < t R\n", 5, "same end marker");
  expect_refusal(head + "%Alphabet a <\n", 4, "is an end marker");
  expect_refusal(head + "%Alphabet a # b\n", 4, "may be a symbol or begin a comment");
  expect_refusal(head + "%Alphabet a\np b p R\n", 5, "'b'");
}

TEST(PatternFile, HoldsAPatternOnEachLine) {
  expect_reads_as("\r\na b\\ \r\n \r\n", "a b ", Format::regex);
  EXPECT_EQ(minimize(parse_nfa("a+\n\n[ab]\r\n#\n", {Format::regex})),
            minimize(compile_regexes({"a+", "[ab]", "#"})));
  expect_refusal("a\nb \n", 2, "ends in a blank", Format::regex);
  expect_refusal("a\\\\\t\n", 1, "ends in a blank", Format::regex);
  expect_refusal("a\n\nb(\n", 3, "column 2: this '('", Format::regex);
}

TEST(PatternFile, IsOnePatternOnlyIfItCannotBeASet) {
  expect_readings({{"(?x)\na # one \n\n b\n", "ab"},
                   {"(?ix) # why\n1\n2\n", "12"},
                   {"(?x) (a\n| b) c\n", "[ab]c"},
                   {"(?x) a \n(?x) b\n", "a|b"},
                   {"(?:)(?x) a b \ncd\n", "ab|cd"},
                   {"cd\n(?x) a b\n", "ab|cd"}},
                  {Format::regex});
  expect_refusal("(?x)a b\ncd\n", 2, "begin the first line with (?:)(?x)", Format::regex);
  expect_refusal("\n(?x)\n b(?R)\n", 3, "column 3: a call", Format::regex);
  const ReadOptions textbook{.format = Format::regex, .syntax = Syntax::textbook};
  expect_readings({{"ab\n+ ba \n", "ab|ba"}, {"(ab\nba)\n", "abba"}}, textbook);
  expect_refusals({{"ab\nba\n", "2: this line may go on"}}, textbook);
}

TEST(MataIntervals, CarryUnicodeAutomata) {
  for (const char* pattern :
       {"a", ".*x", "[^\\]\\-^\\\\ \"]+\\N{<go>}", "\\pL[\\x00-\\x{1f}]?", "[^\\s\\S]", ".\\N{<\\x{ff}>}"}) {
    for (const Nfa& nfa : {re(pattern), Nfa(minimize(re(pattern), {.complete = true}))}) {
      const std::string text = to_string(nfa);
      EXPECT_LT(text.size(), 100'000) << pattern;
      EXPECT_EQ(parse_nfa(text), nfa) << text;
    }
  }
  const Nfa greek =
      compile_regex(".+", {.alphabet = Alphabet::of_ranges({{0x370, 0x2000}, {0x3000, 0x3001}})});
  EXPECT_EQ(parse_nfa(to_string(greek)), greek);
  expect_reads_as("@NFA-intervals\n%Initial p\n%Final r\np [a-cx] | [0-1] r\nr y r\n", "[a-cx01]y*");
  expect_refusal("@NFA-intervals\n%Initial p\n%Final r\np [z-a] r\n", 4, "backwards");
}

std::string bits_file(const std::string& moves) { return "@NFA-bits\n%Initial p\n%Final r\n" + moves; }

TEST(MataBits, ASymbolIsAnAssignmentToTheVariablesOfAllOperands) {
  const Scratch scratch;
  const auto files = {scratch.write("one", bits_file("p a1 r\n")),
                      scratch.write("two", bits_file("p (a1 & a2) r\np !(!a1|a2) r\n")),
                      scratch.write("three", bits_file("p a3 ^ \\true r\n"))};
  const std::vector<Nfa> all = read_nfas(files);
  EXPECT_EQ(all[0].alphabet().size(), 8);
  EXPECT_EQ(count_words(all[0]), "4");
  EXPECT_EQ(find_difference(all[0], all[1]), std::nullopt);
  EXPECT_EQ(find_excess(intersect(all[0], all[2]), all[2]), std::nullopt);
  EXPECT_EQ(find_excess(all[0], all[2]), Word{"a1&a2&a3"});
  EXPECT_THAT(
      thrown<InputError>([&] { find_difference(read_nfa(scratch / "one"), read_nfa(scratch / "two")); }),
      HasSubstr("read apart"));
  expect_refusal(bits_file("p a1 r\np (a1 & ) r\n"), 5, "not a formula");
  expect_refusal(bits_file("p a1 a2 r\n"), 4, "not a formula");
  expect_refusal(bits_file("p r\n"), 4, "lacks");
}

TEST(MataBits, ManyVariablesBecomeAFewClasses) {
  std::string all = "a1";
  std::string none = "!a1";
  for (int variable = 2; variable <= 200; ++variable) {
    all += fmt::format(" & a{}", variable);
    none += fmt::format(" | !a{}", variable);
  }
  const Scratch scratch;
  const std::vector<Nfa> two =
      read_nfas({scratch.write("one", bits_file("p " + all + " r\n")),
                 scratch.write("two", bits_file("p !(" + none + ") r\np a7 & !a9 p\n"))});
  EXPECT_EQ(two[0].alphabet().size(), 3);
  EXPECT_EQ(find_excess(two[0], two[1]), std::nullopt);
  const Word witness = find_excess(two[1], two[0]).value_or(Word(2));
  EXPECT_THROW(count_words(two[0]), InputError);
  const std::string word = " '" + witness[0] + "," + witness[1] + "'";
  EXPECT_EQ(scratch.run("nerode accepts two" + word).status, 0);
  EXPECT_EQ(scratch.run("nerode accepts one" + word).status, 1);
}

TEST(MataBits, ClassesWithTheSameLeastAssignmentsAreNotTheSameSymbols) {
  std::string all = "p a1";
  for (int variable = 2; variable <= 14; ++variable) all += fmt::format(" & a{}", variable);
  const std::string one = bits_file(all + " r\np !a1 r\n");
  const Nfa result = parse_nfa(to_string(minimize(parse_nfa(one))));
  EXPECT_EQ(find_difference(result, parse_nfa(one)), std::nullopt);
  const Nfa wider = parse_nfa(bits_file(all + " r\np !a1 | (a14 & !a2) r\n"));
  EXPECT_THAT(thrown<InputError>([&] { find_difference(result, wider); }), HasSubstr("read apart"));
}

}  // namespace
}  // namespace nerode::test
