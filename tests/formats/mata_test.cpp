// Mata and .vtf as their own parsers and specifications have them.
#include "tests/support/files.hpp"
#include "tests/support/readings.hpp"

namespace nerode::test {
namespace {

std::string explicit_file(const std::string& lines) { return "@NFA-explicit\n%Initial q0\n" + lines; }
// Its words of one symbol show which states accept: q1, q2 and q3 are reached by a, b and c.
std::string with_final(const std::string& formula) {
  return explicit_file("%Final " + formula + "\nq0 a q1\nq0 b q2\nq0 c q3\n");
}

TEST(MataComments, EndAnyLineOutsideQuotes) {
  expect_readings({
      {with_final("q1 # q2"), "a"},
      {with_final("q1#q2"), "a", "3: '#q2' is read as a comment"},
      {with_final("q1\n%Alphabet-enum a b c #"), "a", "4: # begins a comment"},
      {with_final("\"q1\"# \"q2"), "a"},
      {with_final("q1 # more \\\n# nothing\n\nq2"), "a|b"},
      {"@NFA-explicit# kind\n%Alphabet-auto # why\n%Alphabet-enum a # not b\n%Epsilon e # not "
       "a\n%States-enum p r # "
       "s\n"
       "%Initial p # r\n%Final r\np a r# \\ no\n",
       "a"},
      {explicit_file("%Final \"q#\"\nq0 \"#\" \"q#\" # q0 b q0\n"), "#"},
      {explicit_file("%Alphabet-enum a # b#c\n%Final q1\nq0 # q1 # why\nq1 b#c q1\n"), "#\\N{<b#c>}*",
       "5: '#' is read as a symbol"},
      {"@NFA-intervals\n%Initial p\n%Final r\np [!-#] | [#] r # [a]\n", "[!-#]"},
  });
  expect_refusals({{explicit_file("%Final q1\nq0 a # q1\n"), "4: a move is"},
                   {explicit_file("%Final q1\nq#0 a q1\n"), "# comment"}});
}

TEST(MataStates, FormulasMayHaveBrackets) {
  expect_readings({
      {with_final("(q1)"), "a"},
      {with_final("((q1|q2))"), "a|b"},
      {with_final("(\"q1\" | q3)"), "a|c"},
      {with_final("(q1) (q2)"), "a|b"},
      {with_final("!(q0 | q1)"), "b|c"},
      {with_final("(!q0 & (!q1 & !q2))"), "c"},
      {with_final("q1\n%Finals q2"), "a|b", "'%Finals' is read as %Final"},
      {with_final("!(!q1 & !q2)"), "a|b"},
      {with_final("(\\true)"), "|a|b|c"},
      {with_final("!\\true"), "[^\\s\\S]"},
      {with_final("q1 & q2"), "a|b", "as the list"},
      {with_final("true"), "|a|b|c"},
      {with_final("true\nq1 b true"), "ab"},
      {"@NFA-explicit\n%Initial(q0|q1)\n%Final q2\nq0 a q1\nq1 b q2\n", "a?b"},
      {"@NFA\n%Initial (p,0)\n%Final (r) f(x)\n(p,0) a (r)\n(p,0) b r\n(r) c f(x)\n", "ac?"},
  });
  expect_refusals({{with_final("(q1"), "3: a '(' has no ')'"},
                   {with_final("!q0 !q1"), "3: nothing joins"},
                   {with_final("q1)"), "3: this formula"},
                   {with_final("!(q1 & q2)"), "3: this formula"},
                   {with_final("!q1 | !q2"), "3: this formula"}});
}

TEST(MataMoves, TakeAnOperatorBeforeTheTargetAndBracketsForEpsilon) {
  expect_readings({
      {explicit_file("%Final q4\nq0 a & q1\nq1 b&q2\nq2 c &q3\nq3 d& q4\nq4 & q4\n"), "abcd&*"},
      {explicit_file("%Final q3\nq0 \"()\" q1\nq1 () q2\nq2 ( ) q3\n"), "\\N{<()>}"},
      {explicit_file("%Epsilon e | f\n%Final q2\nq0 e q1\nq1 f q2\nq2 a q2\n"), "a*"},
      {"@NFA-bits\n%Initial q0\n%Final q3\nq0 (a1)q1\nq1 !a1&q2\nq2 (a1 | !a1) & q3 # any\n",
       "\\N{<a1>}\\N{<!a1>}(\\N{<a1>}|\\N{<!a1>})"},
      {"@NFA-bits\n%Epsilon e\n%Initial q0\n%Final q2\nq0 e q1\nq1 a1 q2\n", "\\N{<a1>}"},
  });
  const std::string bits = "@NFA-bits\n%Initial q0\n%Final q1\n";
  expect_refusals({{bits + "%Epsilon a1&a2\nq0 a1 q1\n", "4: %Epsilon is read only"},
                   {bits + "%Epsilon a1\nq0 a1 | a2 q1\n", "5: 'a1' stands for ε"},
                   {"@NFA-intervals\n%Epsilon e\n%Initial p\n%Final p\np [a-z] p\n", "5: 'e' stands for ε"}});
}

TEST(MataKeys, AreIgnoredWhereMataIgnoresThemAndNothingIsMissing) {
  expect_readings({
      {with_final("q1\n%Author me\n%Attribute q1 red\n%Nodes-marked"), "a",
       "4: the key '%Author' is unknown"},
      {"@NFA-explicit\n%Initial-states q0\n%Finals q1\nq0 a q1\n", "a", "2: the key '%Initial-states'"},
      {explicit_file("q0 a q1\n"), "[^\\s\\S]", "no %Final"},
      {"@NFA-explicit\n%Alphabet-auto\n", "[^\\s\\S]", "no %Initial"},
      {with_final("q1") + "@STATE-REL\n%Type direct-sim\nq1 q2\nq0 a q2\n", "a",
       "'@STATE-REL' is no automaton"},
  });
  expect_refusals({{explicit_file("%Accepting q1\nq0 a q1\n"),
                    "3: the key '%Accepting' is unknown, and there is no %Final"},
                   {"@NTA\n%Root q\n", "tree automaton"}});
}

TEST(MataIntervals, MayBeOverNumbers) {
  const auto file = [](const std::string& keys, const std::string& label) {
    return "@NFA-intervals\n%Initial p\n%Final r\np " + label + " r\n" + keys;
  };
  const std::string numbers = "%Alphabet-numbers\n";
  const std::string few = numbers + "%Alphabet-enum [7-12] 1a\n";
  expect_readings({
      {file(numbers, "[8-11]"), "8|9|\\N{<10>}|\\N{<11>}"},
      {file(numbers, "([99-100] | [3, 20]) | 255"), "\\N{<99>}|\\N{<100>}|3|\\N{<20>}|\\N{<255>}"},
      {file(numbers, "[\\min-1]"), "0|1"},
      {file(numbers, "[4000000000-4000000001]"), "\\N{<4000000000>}|\\N{<4000000001>}"},
      {file(few, "[11-\\max]"), "\\N{<11>}|\\N{<12>}"},
      {file(few, "[^8-11]"), "7|\\N{<12>}|\\N{<1a>}"},
      {file("%Alphabet-chars\n", "[10-55]"), "[0-5]"},
      {file("%Alphabet-utf\n", "[0-19]"), "[019]"},
      {file("", "[0-3] | [56] | [8-9,]"), "[0-35689,]"},
  });
  for (const char* label : {"[10-55]", "[97-122]", "[1,3]", "[10-20, 30-40]", "[^0-255]", "[97-\\max]"})
    expect_refusals({{file("", label), "add the line %Alphabet-numbers or %Alphabet-chars"}});
  expect_refusals({{file(numbers, "[5-\\max]"), "4: there is no end"},
                   {file(numbers, "[^5]"), "4: there is no end"},
                   {file(numbers, "[12-11]"), "4: an interval is backwards"},
                   {file(numbers, "[0-18446744073709551614]"), "more than 2,097,152 numbers"}});
}

TEST(Vtf, RanksAndBitVectors) {
  const std::string ends = "%Initial p\n%Final r\n";
  const std::string zeros(16, '0');
  EXPECT_EQ(parse_nfa("@NFA\n%Alphabet a:1 b:1 x:0\n%States p:0 r:0\n" + ends + "p a r\n").alphabet(),
            Alphabet::of_characters("ab"));
  EXPECT_EQ(parse_nfa("@NFA\n%Symbol-Vars 2\n" + ends + "p 01 r\n").alphabet(),
            Alphabet::of_names({"00", "01", "10", "11"}));
  expect_readings({
      {"@NFA\n%Alphabet a:1 b:1\n%States p r s:0\n" + ends + "p a:1 s:0\ns:0 a:1 r\n", "\\N{<a:1>}{2}"},
      {"@NFA-BDD\n%Symbol-Vars 3\n" + ends + "p 0x1 r\nr () p\n", "(\\N{<001>}|\\N{<011>})+"},
      {"@NFA-BDD-FULL\n%State-Vars 2\n%Symbol-Vars 1\n%Initial 00\n%Final 1x\n0x 0 01\n01 1 1x\n11 x 10\n",
       "0+1[01]?"},
      {"@NFA\n%Symbol-Vars 2\n" + ends + "p a r\n", "a"},
      {"@NFA\n%Symbol-Vars 17\n%Alphabet-auto\n" + ends + "p x" + zeros + " r\n",
       "\\N{<0" + zeros + ">}|\\N{<1" + zeros + ">}"},
  });
  expect_refusals(
      {{"@NFA-BDD\n%Symbol-Vars 3\n" + ends + "p 01 r\n", "5: '01' is not a vector of 3"},
       {"@NFA\n%Symbol-Vars 2\n" + ends + "p 0x r\np 011 r\n", "6: '011' is not a vector of 2"},
       {"@NFA\n%Symbol-Vars 17\n" + ends + "p 1" + zeros + " r\n", "add %Alphabet-auto"},
       {"@NFA-BDD\n%Symbol-Vars 17\n%Alphabet-auto\n" + ends + "p " + std::string(17, 'x') + " r\n",
        "6: 'xxxxxxxxxxxxxxxxx' has more than 16"}});
}

TEST(MataWriter, ListsTheStatesThatHaveNoMarker) {
  EXPECT_EQ(to_string(parse_nfa("@NFA\n%Initial p\n%Final q\np \"\\\\\" q\n")),
            "@NFA-explicit\n%Alphabet-auto\n%States-enum p q\n%Initial p\n%Final q\np \\ q\n");
}

// Mata's parser throws at an @ that does not begin a line.
TEST(MataWriter, StopsMatasParserWhereItWouldMisread) {
  for (const auto& [move, need] : std::map<std::string, std::string>{{"p \"a b\" \"r s\"", ""},
                                                                     {"p \"\\\"\" p", ""},
                                                                     {"p () p", "@epsilon"},
                                                                     {"p \"&\" p", "@quoted-operators"},
                                                                     {"p \"\\u{a}\" p", "@escapes"},
                                                                     {"p a \"!r\"", "@quoted-operators"}}) {
    const Nfa nfa = parse_nfa("@NFA\n%Initial p\n%Final p\n" + move);
    const std::string text = to_string(nfa);
    EXPECT_THAT(text,
                StartsWith("@NFA-explicit\n" + (need.empty() ? "%Alphabet" : "%Requires " + need + "\n")));
    EXPECT_EQ(remarks_of([&](const Context& context) { EXPECT_EQ(parse_nfa(text, {}, context), nfa); }), "");
    EXPECT_EQ(to_string(nfa, {Format::mata, true}) == text, need != "@escapes");
  }
  EXPECT_THAT(to_string(minimize(re("."))), HasSubstr("%Requires @intervals\n"));
  expect_refusals({{with_final("q1\n%Requires @weights"), "4: this file requires '@weights'"}});
}

TEST(Remarks, GoToStandardErrorAndTheReport) {
  const Scratch scratch;
  scratch.write("a.mata", with_final("q1 & q2"));
  const Outcome outcome = scratch.run("nerode equal a.mata a.mata --json");
  EXPECT_THAT(outcome.err, testing::MatchesRegex("nerode: a.mata:3: [^\n]*\n"));
  EXPECT_THAT(outcome.out, HasSubstr("\"remarks\":[\"a.mata:3: "));
  EXPECT_EQ(scratch.run("nerode info a.mata --quiet").err, "");
}

}  // namespace
}  // namespace nerode::test
