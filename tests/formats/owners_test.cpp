// BA, Timbuk, Aldebaran and JFLAP as RABIT, libvata, mCRL2, CADP and JFLAP 7 and 8 have them.
#include <fmt/core.h>

#include "tests/support/readings.hpp"

namespace nerode::test {
namespace {

Nfa one_move(const std::string& symbol, const std::string& target = "r") {
  return parse_nfa(fmt::format("@NFA\n%Initial p\n%Final \\true\np \"{}\" \"{}\"\n", symbol, target));
}

TEST(Rabit, CommentsBracketsAndInitialStates) {
  expect_readings({
      {"% S -> a\n[0]\n%note\na,[0]->[1]\n% a,[1]->[0]\n%,[1]->[0]\n[1]\n%[0]\n", "a"},
      {"0\n[a],0->1\na,1->2\n ,2->2\n2\n", "\\N{<[a]>}a[ ]*"},
      {"0\n[a,b],0->1\n1\n", "\\N{<a,b>}"},
      {"0\na,0->[1 2]\nb,[1 2]->0\n0\n", "(ab)*"},
      {"x->y,[0]->[1]\n[1]\n", "\\N{<x-\\>y>}"},
      {"0\n1\na,0->1\n1\n", "a?"},
  });
  expect_refusals({{"0\na,[0]->[1]\nb,[1]->[1]\n[1]\n", "2: '0' stands both with brackets and without"}});
}

TEST(Rabit, GetsOnlyWhatItReadsRightly) {
  for (const std::string symbol : {"a b", "[a]", " ", "#", "["})
    EXPECT_EQ(to_string(one_move(symbol, "r s"), {Format::ba}), "p\n" + symbol + ",p->[r s]\np\n[r s]\n");
  for (const char* symbol : {"a,b", "-", ">", "%", "a "})
    EXPECT_THROW(to_string(one_move(symbol), {Format::ba, true}), FormatError) << symbol;
  EXPECT_THAT(thrown<FormatError>([] { to_string(one_move("a", "-1"), {Format::ba}); }), HasSubstr("'-1'"));
  EXPECT_EQ(to_string(one_move("a", "-1"), {Format::ba, true}), "q0\na,q0->q1\nq0\nq1\n");
  const Nfa two_starts = reverse(one_move("a"));
  EXPECT_THAT(thrown<FormatError>([&] { to_string(two_starts, {Format::ba}); }),
              HasSubstr("2 initial states"));
  EXPECT_EQ(to_string(two_starts, {Format::ba, true}), "q2\na,q1->q0\na,q2->q0\nq0\nq2\n");
}

TEST(Libvata, SectionsInAnyOrderAndSymbolsWithoutRanks) {
  const std::string head = "Ops a:1 b:1 x:0 y:0 f:2\nAutomaton A\nStates p r\nFinal States r\nTransitions\n";
  expect_readings({
      {"Automaton states\nFinal States transitions\nStates p transitions\nOps a x\nTransitions\nx -> p\na(p) "
       "-> transitions\n",
       "a"},
      {"Ops a:1 x:0 automaton A states p r final states r transitions x -> p a(p) -> r", "a"},
      {head + "x -> p a(p) -> r  b(r)->r\n", "ab*"},
      {"Ops a: 1 b :1 c : 1 d:-1 x:0\nStates p : 0 r\nFinal States r: 0\nTransitions\nx -> p\na(p) -> r\n"
       "b(r) -> r\nc(r) -> r\nd(r) -> r\n",
       "a[bcd]*"},
      {head + "x -> p\np -> r\n", ""},
      {head + "a(p) -> r\n", "[^\\s\\S]", "initial"},
  });
  expect_refusals({{head + "x -> p\ny -> r\na(p) -> r\n", "7: trees that end in 'x' differ"}});
}

TEST(Mcrl2, LabelsWithBlanksQuotesAndSeveralActions) {
  expect_readings({
      {"des (0,2,3)\n(0, SEND !1 ,1)\n(1,\"SEND !1\",2)\n\x04\n", "(\\N{<SEND!1>}\\N{<SEND !1>}?)?",
       "2: blanks count only in quotes"},
      {"des (0,1,2)\n(0,\"a(y|x)|b\",1)\n", "\\N{<a(y|x)|b>}?"},
      {"des (0,1,2)\n(0,\"b|a\",1)\n", "\\N{<a|b>}?"},
  });
  expect_refusals({{"des (0,1,2)\n(0,\"a\",1 1/2 0)\n", "probabilistic"}});
  EXPECT_THAT(thrown<FormatError>([] {
                to_string(one_move("a\\\"b"), {Format::aut, true});
              }),
              HasSubstr("first quote"));
  EXPECT_THAT(remarks_on_writing(one_move("f(a, b)"), Format::aut), says(""));
  for (const char* label : {")", "|"})
    EXPECT_THAT(thrown<FormatError>([&] { to_string(one_move(label), {Format::aut}); }),
                HasSubstr("mCRL2 refuses"));
}

std::string jflap_7(const std::string& label, const std::string& marks = "<final/>") {
  return fmt::format(
      "<structure><type>fa</type><automaton><state id='10'><initial/></state><state id='9'>{}</state>\n"
      "<transition><from>010</from><to>9</to><read>{}</read></transition></automaton></structure>",
      marks, label);
}

TEST(Jflap7, RangesAndInitialStates) {
  expect_readings({
      {jflap_7("[а-в]"), "[а-в]"},
      {jflap_7("[[-[]"), "\\["},
      {jflap_7("x[a-c]y"), "[a-c]", "2: the label 'x[a-c]y' is the range from 'a' to 'c'"},
      {jflap_7("[a,d]"), "[a-d]", "is the range"},
      {jflap_7("[z-a]"), "[^\\s\\S]", "empty range"},
      {jflap_7("[a]"), "\\[a\\]", "JFLAP 7 fails"},
      {jflap_7("0,1"), "0,1", "commas included"},
      {jflap_7("λ"), "λ", "leave it empty"},
      {jflap_7("a", "<initial/><final/>"), "a", "only 'q10' is"},
  });
  EXPECT_THAT(to_string(one_move("["), {Format::jflap}), HasSubstr("<read>[[-[]</read>"));
  EXPECT_THAT(remarks_on_writing(one_move("["), Format::jflap), says(""));
  EXPECT_THAT(thrown<FormatError>([] { to_string(one_move("go"), {Format::jflap}); }), HasSubstr("'go'"));
  EXPECT_EQ(parse_nfa(to_string(one_move("go"), {Format::jflap, true})), one_move("go"));
  EXPECT_THROW(to_string(one_move("[go]"), {Format::jflap, true}), FormatError);
}

std::string jflap_8(const std::string& label, const std::string& type = "fsa") {
  return fmt::format(R"(<structure mode="Default mode" type="{1}">
    <structure type="transition_set"><fsa_trans><input>{0}</input><from>{2}</from><to>{3}</to></fsa_trans></structure>
    <structure type="start_state"><state>{2}</state></structure>
    <structure type="final_states"><state>{3}</state></structure>
    <structure type="state_set"><state>{2}</state><state>{3}</state></structure>
    <structure type="input_alph"><symbol>a</symbol><symbol>ab</symbol><symbol>bcd</symbol><symbol>é</symbol></structure>
    </structure>)",
                     label, type, "<name>p</name><id>0</id>", "<name>r</name><id>1</id>");
}

TEST(Jflap8, LabelsAreCutIntoTheAlphabetsSymbols) {
  const std::string saved =
      "<?xml version='1.0'?><structure type='editor_panel'><structure type='transition_graph'>" +
      jflap_8("a") + "<state_point_map/></structure><note_map/></structure>";
  EXPECT_EQ(parse_nfa(saved).alphabet().size(), 4);
  expect_readings({{saved, "a"},
                   {jflap_8(""), ""},
                   {jflap_8("abéa"), "\\N{<ab>}éa"},
                   {jflap_8("abcd"), "a\\N{<bcd>}"},
                   {jflap_8("a b"), "ab"},
                   {jflap_8("[x-z]"), "\\[x-z\\]"}});
  expect_refusals({{jflap_8("a", "pda"), "1: its type is 'pda'"}});
}

}  // namespace
}  // namespace nerode::test
