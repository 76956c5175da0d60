// OpenFst's binary files, Aldebaran, JFLAP, JSON and tables.
#include "tests/support/files.hpp"
#include "tests/support/languages.hpp"

namespace nerode::test {
namespace {

void expect_language(const std::string& text, const std::string& pattern, Format format = Format::automatic) {
  EXPECT_EQ(find_difference(parse_nfa(text, {format}), re(pattern)), std::nullopt) << text;
}

void expect_faults(Format format, const std::vector<std::tuple<std::string, int, std::string>>& cases) {
  for (const auto& [text, line, cause] : cases) {
    EXPECT_THAT(thrown<ParseError>([format, content = text] { parse_nfa(content, {format}); }),
                AllOf(StartsWith("<text>:" + std::to_string(line) + ": "), HasSubstr(cause)))
        << text;
  }
}

constexpr const char* kFstFiles = R"sh(set -e
  printf '<eps> 0\nstop 7\ngo 2\nidle 40\n' > syms
  printf '0 1 go\n0 2 go\n1 3 stop\n2 3 stop\n2 2 go\n0 4 stop\n3\n' > named.txt
  fstcompile --acceptor --isymbols=syms named.txt plain.fst
  fstcompile --acceptor --isymbols=syms --keep_isymbols named.txt named.fst
)sh";

TEST(Fst, StandsInForOpenFstsOwnCommands) {
  const Outcome outcome = Scratch().run(kFstFiles + std::string(R"sh(
    fstconvert --fst_type=const named.fst const.fst
    fstconvert --fst_type=const --fst_align named.fst aligned.fst
    for in in plain named const aligned; do
      nerode minimize $in.fst -o ours.fst
      fstdeterminize $in.fst | fstminimize | fstequivalent - ours.fst
    done
    fstprint --acceptor ours.fst
    fstcompile --acceptor --isymbols=syms --arc_type=log64 <(fstprint --acceptor ours.fst) wide.fst
    fstconvert --fst_type=const wide.fst | nerode equal - plain.fst
    nerode equal --symbols-from syms plain.fst 're:\N{<go>}+\N{<stop>}'
    nerode equal --symbols-from syms named.txt named.fst
    nerode convert named.fst --to att-openfst --symbols-to again -o labels.txt
    fstcompile --acceptor labels.txt | nerode minimize - --to fst | fstequivalent - ours.fst
    sort again | cmp - <(tr ' ' '\t' < syms | sort)
    nerode equal --symbols-from again labels.txt named.fst
    nerode convert $cases/epsilon-cycle.mata -o epsilon.fst
    fstrmepsilon epsilon.fst | nerode equal - $cases/epsilon-cycle.mata
    fstcompile < /dev/null | nerode empty -)sh"));
  EXPECT_EQ(outcome.out, "0\t1\tgo\n1\t1\tgo\n1\t2\tstop\n2\nyes\nyes\nyes\nyes\nyes\nyes\n") << outcome.err;
}

TEST(Fst, LossyWritingLeavesUnusedSymbolsOut) {
  EXPECT_EQ(parse_nfa(to_string(minimize(re("ab*")), {Format::fst, true})).alphabet(),
            Alphabet::of_characters("ab"));
}

TEST(Fst, RefusesWhatIsNoPlainAcceptorOrIsCutShort) {
  const Scratch scratch;
  ASSERT_EQ(scratch.run(kFstFiles).status, 0);
  const auto refusal = [&](const std::string& lines) {
    return scratch.run("printf '" + lines + "' | fstcompile | nerode reverse -").err;
  };
  EXPECT_THAT(refusal("0 1 1 2\\n1\\n"), HasSubstr("transducer"));
  EXPECT_THAT(refusal("0 1 1 1 0.5\\n1\\n"), HasSubstr("weight 0.5"));
  EXPECT_THAT(refusal("0 1 1 1\\n1 2\\n"), HasSubstr("weight 2"));
  const std::string bytes = scratch.read("named.fst");
  for (std::size_t size = 0; size < bytes.size(); ++size)
    EXPECT_THROW(parse_nfa(bytes.substr(0, size), {Format::fst}), ParseError) << size;
  EXPECT_THAT(thrown<ParseError>([&] { parse_nfa(bytes + bytes); }), HasSubstr("file of its own"));
  EXPECT_THAT(scratch.run("echo 'go 2' > few; nerode info plain.fst --symbols-from few").err,
              HasSubstr("label 7"));
  EXPECT_THAT(scratch.run("nerode info named.txt --symbols-from few").err,
              StartsWith("named.txt:3: the symbol 'stop'"));
}

TEST(Aldebaran, EveryStateAccepts) {
  expect_language("DES (0, 3, 3)\n(0, \"a\", 1)\n( 1 , b , 0 )\n\n(1,\"s(1,\"2\")\",2)",
                  "(ab)*(a|a\\N{<s(1,\"2\")>})?");
  EXPECT_EQ(parse_nfa("des (0,1,4000000001)\n(0,a,4000000000)\n", {}, {.max_memory = 1 << 20}).state_count(),
            2);
  const Nfa prefixes = parse_nfa("des (1,2,3)\n(0,\"a b\",1)\n(1,\"c\",0)\n");
  EXPECT_EQ(parse_nfa(to_string(prefixes, {Format::aut})), prefixes);
  EXPECT_THAT(thrown<FormatError>([] {
                to_string(minimize(re("ab")), {Format::aut, true});
              }),
              HasSubstr("rejecting state"));
  expect_faults(Format::aut, {{"des (0,2,2)\n(0,\"a\",1)\n", 2, "truncated"},
                              {"des (0,2,2)\n(0,\"a\",1)\n(0,\"a\",2)\n", 3, "state 2"},
                              {"des (0,1,2)\n(0,\"a\",1", 2, "cut short"},
                              {"des (0,0,1)\ndes (0,0,1)\n", 2, "second automaton"},
                              {"(0,a,1)\n", 1, "first line"}});
}

TEST(Jflap, ReadsStringsRangesAndOldFiles) {
  const std::string states =
      "<state id='0' name='p'><x>1.0</x><initial/></state>\n<state id='7' name='p'><final/></state>\n";
  const auto move = [](const std::string& read) {
    return "<transition><from>0</from><to>7</to>" + read + "</transition>\n";
  };
  const auto file = [&](const std::string& body) {
    return "<structure><type>fa</type>\n<automaton>" + body + "</automaton></structure>\n";
  };
  expect_language(file(states + move("<read>a&lt;c</read>") + move("<read/>") + move("<read> </read>") +
                       move("<read>[1-3]</read>")),
                  "a<c|| |[1-3]");
  expect_language("<?xml version='1.0' encoding='ISO-8859-1'?><!--old--><structure>&#13;\n<type>fa</type>" +
                      states + move("<read>\xe9</read>") + "</structure>",
                  "é");
  expect_faults(Format::jflap, {{file(states + "<transition><from>0</from><to>1</to></transition>"), 4,
                                 "'1' in <to> is not declared"},
                                {file(states + states), 4, "that of another"},
                                {file(states) + file(states), 5, "second automaton"},
                                {file(states).substr(0, 70), 2, "cut short"},
                                {"<structure><type>pda</type></structure>", 1, "'pda'"}});
}

TEST(Json, TakesKeysInAnyOrderAndRanges) {
  expect_language(
      R"({"transitions": [[0, "a", 1], [1, null, 0], [1, [98, 100], 4000000000]], "comment": {"x": [[[1]]]},
                      "accepting": [4000000000], "initial": 0.0})",
      "a+[b-d]");
  const Dfa wide = minimize(re("[^x]\\N{<\\x{ff}>}\\N{<name>}"));
  const std::string text = to_string(wide, {Format::json});
  EXPECT_LT(text.size(), 5000);
  EXPECT_EQ(parse_nfa(text), wide);
  const std::string head = "{\"initial\": [\"p\"], \"accepting\": [],\n";
  expect_faults(
      Format::json,
      {{head + "\"transitions\": [], \"weights\": []}", 2, "'weights' is not known"},
       {head + "\"transitions\": [\n[\"p\", \"a\", \"r\"]\n], \"states\": [\"p\"]}", 3, "'r' is not among"},
       {head + "\"alphabet\": [\"b\"], \"transitions\": [\n[\"p\", \"a\", \"p\"]]}", 3, "'a' is not in"},
       {head + "\"transitions\": [[\"p\", \"a\"]]}", 2, "a transition is"},
       {head + "\"transitions\": [[\"p\", \"a\",\n", 2, "truncated"},
       {head + "\"transitions\": []}\n{}", 3, "second automaton"},
       {head + "\"initial\": []}", 2, "twice"},
       {head + "\"version\": 2}", 2, "newer"},
       {head + "\"name\": \"x\"}", 2, "\"transitions\" is missing"}});
}

TEST(Json, TheFormatMayComeLastAndMustFitTheKeys) {
  const std::string sections =
      R"({"sections": [{"arcs": [[0, 1, 1, 2, 0.5]], "name": [{}], "final": [[1]], "initial": 0, "states": 2}])";
  const auto refusal = [](const std::string& text) { return thrown<ParseError>([&] { parse_nfa(text); }); };
  EXPECT_EQ(parse_transducer(sections + R"(, "format": "nerode-transducer"})").state_count(), 2);
  EXPECT_THAT(refusal(sections + "}"), HasSubstr(R"('sections' needs "format": "nerode-transducer")"));
  EXPECT_THAT(refusal(sections + R"(, "tags": {}, "format": "nerode-transducer"})"),
              HasSubstr(R"('tags' needs "format": "nerode-automaton")"));
  expect_language(
      R"({"name": {"format": "nerode-transducer"}, "initial": 0, "accepting": [1], "transitions": [[0, "a", 1]]})",
      "a");
}

TEST(Table, ReadsWhatPeopleType) {
  for (const std::string text :
       {",a,b\n->p,\"{p,r}\",p\n*r,,\n", "state;a;b\n-> p;p,r;p\n* r;-;∅", "\ta\tb\n→p\tp r\tp\n*r\n",
        "Words that end in a,,\n,,\nδ,a,b\n\n->p,{p, r},p\nr*,{},\n", "sep=|\nq|b|a\n*r||\n'->p|p|p;r\n",
        ",,a,b,EPS\n->,p,s,p,\n,s,,,\"p,r\"\n*,r,,,\n",
        "Table 1, an NFA\nstate , a , b\n->0,\"0,1\",0\n*1,-,-\n",
        ",a,b\n->{p},\"{p,r}\",{p}\n\"*{p,r}\",\"{p,r}\",{p}\n"}) {
    expect_language(text, "[ab]*a", Format::csv);
  }
  expect_faults(Format::csv, {{",a\n->p,r\n", 2, "'r' has no row"},
                              {",a\n->p,p\n\np,p\n", 4, "second row"},
                              {",a\n->p,p,p\n", 2, "column 3"},
                              {",a,a\n->p,p,p\n", 1, "two columns"},
                              {",a\n*p,p\n", 1, "marked as the start"},
                              {",a,b\n->p,p,r\n*r,p", 3, "cut short"},
                              {",a\n->p,\"{p,\n", 2, "closing quote"},
                              {",a\n->p,p\n,a\n->r,r\n", 3, "second table"},
                              {"name,age\nx,1\n", 1, "no transition table"}});
}

TEST(Table, NoCellIsAFormula) {
  const std::string text =
      to_string(parse_nfa("@NFA\n%Initial p\n%Final \"=x\"\np +1 \"=x\"\n\"=x\" \"@a\" p\n"), {Format::csv});
  EXPECT_THAT(text, testing::Not(testing::ContainsRegex("(^|[,\n])\"?[=+@]")));
}

}  // namespace
}  // namespace nerode::test
