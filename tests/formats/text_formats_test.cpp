#include "formats/spelling.hpp"
#include "tests/support/files.hpp"
#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

using namespace std::string_literals;

// The minimal DFA, on one line.
std::string language_of(const std::string& text, Format format = Format::automatic) {
  std::string result = to_string(minimize(parse_nfa(text, {format})));
  result.erase(0, result.find("%Final"));
  std::ranges::replace(result, '\n', ';');
  return result;
}

std::string parse_error(const std::string& text, Format format = Format::automatic) {
  return thrown<ParseError>([&] { parse_nfa(text, {format}); });
}

testing::Matcher<std::string> at_line(int line, const std::string& cause) {
  return AllOf(StartsWith("<text>:" + std::to_string(line) + ": "), HasSubstr(cause));
}

TEST(Mata, ReadsTheWholeSyntax) {
  EXPECT_EQ(language_of("# a comment\n@nfa-EXPLICIT\n%States-auto\n\n%initial p | \\\n r\n%Final s\n%Final "
                        "t\n p 0 s # why\nr\t\"0 0\"  t"),
            "%Final q1;q0 0 q1;q0 \"0 0\" q1;");
  EXPECT_EQ(language_of("@NFA\np e r\nr 00 s\n%Epsilon e\n%Initial p\n%Final !p&!r\n"),
            "%Final q1;q0 00 q1;");
  EXPECT_EQ(language_of("@NFA\n%Initial p\n%Final \\true\np a r\n"), "%Final q0 q1;q0 a q1;");
  EXPECT_EQ(language_of("@NFA\n%Initial p\np a r\n"), "%Final;");
  EXPECT_EQ(parse_nfa("@NFA\n%Initial q1\n%Final q01\nq1 0 q01\nq1 00 r1\n").state_count(), 3);
}

TEST(Mata, NamesTheLineAndTheCause) {
  const std::string head = "@NFA-explicit\n%Initial q0\n%Final q1\n";
  EXPECT_THAT(parse_error(head + "q0 a q1\nq1 a\n"), at_line(5, "source symbol target"));
  EXPECT_THAT(parse_error(head + "q0 a q1 q2\n"), at_line(4, "'q2' follows"));
  EXPECT_THAT(parse_error(head + "q0 \"a q1\n"), at_line(4, "no closing quote"));
  EXPECT_THAT(parse_error(head + "q0 \"\\u{d800}\" q1\n"), at_line(4, "no character"));
  EXPECT_THAT(parse_error(head + head), at_line(4, "second automaton"));
  EXPECT_THAT(parse_error(head + "%Tracks x\n"), at_line(4, "'%Tracks' is unknown"));
  EXPECT_THAT(parse_error(head + "q0 a q1\nq0 b q1\n%Alphabet-enum a\n"),
              at_line(5, "'b' is not in the declared"));
  EXPECT_THAT(parse_error(head + "%States-enum q0 q1\nq0 a q1\n\nq1 a q1\nq1 a q2\n"),
              at_line(8, "'q2' is not among"));
  EXPECT_THAT(parse_error(head + "%States-enum q0\n"), at_line(3, "'q1' is not among"));
  EXPECT_THAT(parse_error(head + "%Final q0 | !q1\n"), at_line(4, "formula"));
  EXPECT_THAT(parse_error(head + "%Tag 1 q0\n%Tag 2 q0\n"), at_line(5, "two tags"));
  EXPECT_THAT(parse_error(head + "q0 a \\\n"), at_line(4, "truncated"));
  EXPECT_THAT(parse_error("@NFA-explicit\n%Initial q0\n"), at_line(2, "no %Final"));
  EXPECT_THAT(parse_error("@AFA-bits\n"), at_line(1, "'@AFA-bits'"));
  EXPECT_THAT(parse_error("%Initial q0\n"), at_line(1, "begins with @NFA-explicit"));
}

TEST(Mata, CountsLinesThroughParallelScans) {
  const std::string text = to_string(generate(Family::random, {.states = 100'000})) + "q1 0\n";
  EXPECT_THAT(thrown<ParseError>([&] { Rig({.threads = 4, .grain = 64}).parse(text); }),
              at_line(200'005, "'q1 0'"));
}

TEST(Ba, FollowsTheFormatsDefaults) {
  EXPECT_EQ(language_of("[p]\n[r]\na,[p]->[s]\nb , [r] -> [s]\n[s]\n"), "%Final q1;q0 a q1;q0 b q1;");
  EXPECT_EQ(language_of("a,5->1\nb,1->2\n2\n"), "%Final q2;q0 a q1;q1 b q2;");
  EXPECT_EQ(language_of("0\na,0->1\n"), "%Final q0 q1;q0 a q1;");
  EXPECT_EQ(language_of("[1, 0][0]\na,[1, 0][0]->[x->y]\n[x->y]\n"), "%Final q1;q0 a q1;");
  EXPECT_EQ(language_of("p\np\n"), "%Final q0;");
  EXPECT_EQ(language_of("p\nr\n", Format::ba), "%Final;");
}

TEST(Ba, NamesTheLineAndTheCause) {
  EXPECT_THAT(parse_error("0\na,0->1\na,1-\n"), at_line(3, "'a,1-'"));
  EXPECT_THAT(parse_error("0\na,0->1\n0->1\n"), at_line(3, "symbol,source->target"));
  EXPECT_THAT(parse_error("0\na,0->1\n,0->1\n"), at_line(3, "symbol,source->target"));
  EXPECT_THAT(parse_error("0\na,0->1\na,0->\n"), at_line(3, "symbol,source->target"));
  EXPECT_THAT(parse_error("0\na,[0]->[1\n"), at_line(2, "brackets"));
  EXPECT_THAT(parse_error("0\na,0->1\n1\n0\na,0->1\n"), at_line(5, "second automaton"));
}

TEST(Att, TellsTheDialects) {
  EXPECT_EQ(language_of("7 1 0\n1 2 5\n2\n"), "%Final q1;q0 5 q1;");
  EXPECT_EQ(language_of("0 1 5\n1 2 6 0\n2 0.0\n3 Infinity\n"), "%Final q2;q0 5 q1;q1 6 q2;");
  EXPECT_EQ(language_of("0\t1\t0\t0\n1\t2\t@0@\t@0@\n2\n"), "%Final q1;q0 0 q1;");
  EXPECT_EQ(language_of("0\t1\t0\t0\n1\t2\t \t \n2\n"), "%Final q2;q0 0 q1;q1 \" \" q2;");
  EXPECT_EQ(language_of("0\t1\t0\t0\t0.000000\n1\t0.000000\n"), "%Final q1;q0 0 q1;");
  EXPECT_EQ(language_of("3 1 <eps> <eps>\n1 0 a a\n0\n"), "%Final q1;q0 a q1;");
  EXPECT_EQ(language_of("0 1 5 5\n1\n"), "%Final q1;q0 5 q1;");
  EXPECT_EQ(language_of("0\n"), "%Final q0;");
  EXPECT_EQ(language_of("", Format::att), "%Final;");
}

TEST(Att, AsksWhereTheDialectsDiffer) {
  const std::string zero = "0 1 1 1\n1 2 0 0\n2\n";
  EXPECT_THAT(parse_error(zero), at_line(2, "ReadOptions::format"));
  EXPECT_EQ(language_of(zero, Format::att_openfst), "%Final q1;q0 1 q1;");
  EXPECT_EQ(language_of(zero, Format::att_foma), "%Final q2;q0 1 q1;q1 0 q2;");
  const std::string start = "1 2 5 5\n0 1 4 4\n2\n";
  EXPECT_THAT(parse_error(start), at_line(1, "ReadOptions::format"));
  EXPECT_EQ(language_of(start, Format::att_openfst), "%Final q1;q0 5 q1;");
  EXPECT_EQ(language_of(start, Format::att_foma), "%Final q2;q0 4 q1;q1 5 q2;");
}

TEST(Att, RefusesTransducersAndWeights) {
  EXPECT_THAT(parse_error("0 1 a a\n1 2 a b\n"), at_line(2, "transducer"));
  EXPECT_THAT(parse_error("0 1 5 0\n"), at_line(1, "transducer"));
  EXPECT_THAT(parse_error("0 1 a a 0.5\n"), at_line(1, "weight 0.5"));
  EXPECT_THAT(parse_error("0 1 5\n1 2 5 5\n"), at_line(2, "weight 5"));
  EXPECT_THAT(parse_error("0 1 5\n1 2.5\n"), at_line(2, "weight 2.5"));
  EXPECT_THAT(parse_error("0 1 a a\n1 2 a\n"), at_line(2, "cut short"));
  EXPECT_THAT(parse_error("0 1 a a\nx 2 a a\n"), at_line(2, "'x'"));
  EXPECT_THAT(parse_error("0 1 a a\n1\n--\n0\n"), at_line(3, "second automaton"));
  EXPECT_THAT(parse_error("0 1 @_IDENTITY_SYMBOL_@ @_IDENTITY_SYMBOL_@\n"), at_line(1, "every other symbol"));
}

TEST(Att, FomaAndOpenFstReadWhatWeWriteAndTheOtherWayRound) {
  const Scratch scratch;
  if (!scratch.has_tool("foma") || !scratch.has_tool("fstcompile"))
    GTEST_SKIP() << "foma or OpenFst is not installed";
  const Outcome outcome = scratch.run(R"(set -e
    nerode generate random-nfa --states 30 --alphabet 01 --seed 3 -o a.att --lossy
    foma -q -e 'read att a.att' -e 'determinize net' -e 'minimize net' -e 'write att b.att' -s
    cmp <(nerode minimize a.att) <(nerode minimize --from att-foma b.att)
    nerode generate random-nfa --states 30 --alphabet 12 --seed 3 -o c.att --to att-openfst --lossy
    fstcompile --acceptor c.att | fstdeterminize | fstminimize | fstprint --acceptor > d.att
    cmp <(nerode minimize c.att) <(nerode minimize d.att)
    nerode minimize c.att --to att | fstcompile | fstequivalent - <(fstcompile --acceptor d.att))");
  EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
}

TEST(Words, BuildsTheTrieWhateverTheOrder) {
  Random random(16);
  for (const auto& rig : rigs_for(all_settings())) {
    const std::vector<std::string> letters = {"a", "b", "é", "ê", "€", "😀"};
    Plain paths{6, {}, {}};
    std::string list = "\n";
    for (int word = 0; word < 200; ++word) {
      paths.initial.insert(paths.size());
      for (int length = word < 6 ? 1 : 1 + below(random, 7); length > 0; --length) {
        const int letter = word < 6 ? word : below(random, 1 + below(random, 6));
        list += letters[letter];
        paths.states.push_back({std::nullopt, {{letter, {paths.size() + 1}}}});
      }
      paths.states.push_back({0, {}});
      list += word % 9 == 0 ? " \r\n\n" : "\n";
    }
    ASSERT_EQ(plain_of(rig->parse(list, {Format::words})), oracle_determinize(paths)) << rig->name();
  }
  EXPECT_EQ(language_of("", Format::words), "%Final;");
  EXPECT_THAT(parse_error("one\ncaf\xe9\n", Format::words), at_line(2, "ReadOptions::encoding"));
  EXPECT_EQ(parse_nfa("caf\xe9\n", {.format = Format::words, .encoding = "latin1"}),
            parse_nfa("café", {Format::words}));
}

TEST(TextReader, ReadsFilesAsPeopleSaveThem) {
  const Scratch scratch;
  const Nfa nfa = generate(Family::random, {.states = 9000, .alphabet = Alphabet::of_characters("aż")});
  for (const Format format : {Format::mata, Format::ba, Format::att}) {
    scratch.write("clean", to_string(nfa, {format}));
    for (const std::string filter :
         {"sed 's/$/\\r/'", "tr '\\n' '\\r'", "head -c -1", "sed 's/[ \\t]/ \\t /g; s/$/ \\n/'", "gzip",
          "sed '1s/^/\\xef\\xbb\\xbf/'", "iconv -f UTF-8 -t UTF-16",
          "sed '1s/^/\\xef\\xbb\\xbf/' | iconv -f UTF-8 -t UTF-16BE", "iconv -f UTF-8 -t UTF-32 | gzip"}) {
      ASSERT_EQ(scratch.run("cat clean | " + filter + " > saved").status, 0);
      EXPECT_EQ(read_nfa(scratch / "saved"), nfa) << filter << " on " << format_name(format);
    }
  }
  scratch.run("gzip < clean | head -c 2000 > cut");
  EXPECT_THAT(thrown<ParseError>([&] { read_nfa(scratch / "cut"); }), HasSubstr("truncated"));
}

TEST(TextReader, Utf16WithoutItsMarkMustBeNamed) {
  for (const auto& [text, encoding] : {std::pair("4\x04\n\0"s, "UTF-16LE"),
                                       {"\x04"
                                        "4\0\n"s,
                                        "UTF-16BE"}}) {
    EXPECT_THAT(parse_error(text), at_line(1, "UTF-16 without a byte-order mark"));
    EXPECT_TRUE(parse_nfa(text, {.format = Format::words, .encoding = encoding}).accepts_text("д"));
  }
  EXPECT_TRUE(parse_nfa("+/v8\n", {Format::words}).accepts_text("+/v8"));  // the mark of UTF-7
}

TEST(TextReader, RefusesWhatIsNoAutomaton) {
  EXPECT_THAT(parse_error(""), at_line(1, "empty"));
  EXPECT_THAT(parse_error("apple\npear\n"), at_line(1, "ReadOptions::format"));
  EXPECT_THAT(parse_error("@NFA\n%Initial a-long-enough-name\n%Final b\0c\n"s), at_line(3, "NUL"));
  EXPECT_THAT(thrown<InputError>([] { read_nfa("no/such.mata"); }), StartsWith("no/such.mata: cannot open"));
  EXPECT_THAT(thrown<InputError>([] { read_dfa(case_path("two-initial.mata")); }),
              HasSubstr("2 initial states"));
}

TEST(TextWriter, SpellsNumbers) {
  Rig rig({});
  detail::Text text(rig.operation());
  for (std::uint64_t number = 0; number <= detail::kNone; number += 1 + number / 5000) {
    text.clear();
    ASSERT_EQ((text << static_cast<std::uint32_t>(number)).view(), std::to_string(number));
  }
}

TEST(Dot, SharesArrowsAndKeepsNamesAsText) {
  const Nfa nfa = parse_nfa(R"(@NFA
%Epsilon eps
%Initial "a\"b\\"
%Tag 3 "&lt;"
"a\"b\\" a r
"a\"b\\" b r
"a\"b\\" c r
"a\"b\\" d r
"a\"b\\" x r
r eps "&lt;"
)");
  const std::string dot = to_string(nfa, {Format::dot});
  EXPECT_THAT(dot, AllOf(HasSubstr(R"(label="a\"b\\")"), HasSubstr("label=\"a-d, x\""),
                         HasSubstr("label=\"ε\""), HasSubstr("&amp;lt;\\ntag 3\", shape=doublecircle")));
  const Scratch scratch;
  scratch.write("a.dot", dot);
  if (scratch.has_tool("dot")) {
    EXPECT_THAT(scratch.run("dot -Tsvg a.dot").out, HasSubstr(">a&quot;b\\<"));
  }
  EXPECT_THAT(to_string(nfa, {Format::svg}),
              AllOf(StartsWith("<svg xmlns="), HasSubstr(">a&quot;b\\<"), HasSubstr(">a-d, x<"),
                    HasSubstr(">ε<"), HasSubstr(">&amp;lt;<"), HasSubstr(">tag 3<")));
}

TEST(Svg, HasOnlyCharactersThatXmlAndHtmlHold) {
  const Nfa nfa = parse_nfa(R"(@NFA
%Initial "p\u{fffe}\u{fdd0}"
%Final r
"p\u{fffe}\u{fdd0}" "\u{ffff}" r
r "\u{10ffff}\u{1}" r
)");
  for (const std::string& text : {to_string(nfa, {Format::svg}), to_string(nfa, {Format::dot}),
                                  to_html(explain(determinize(nfa)), "\uffff\xff")}) {
    EXPECT_THAT(text, AllOf(HasSubstr("u{ffff}"), HasSubstr("u{10ffff}")));
    for (const char* raw : {"\ufffe", "\uffff", "\ufdd0", "\U0010ffff", "\x01", "\xff"})
      EXPECT_EQ(text.find(raw), std::string::npos) << text;
  }
}

TEST(Svg, DrawsTransducersAndRefusesWhatIsTooLarge) {
  EXPECT_THAT(to_string(parse_transducer("0 1 a x 0.5\n0 1 b <eps>\n1 2\n"), {Format::svg}),
              AllOf(HasSubstr(">a:x/0.5, b:ε<"), HasSubstr(">1/2<")));
  EXPECT_THAT(to_string(Transducer(), {Format::svg}), StartsWith("<svg "));
  EXPECT_THAT(thrown<FormatError>([] { to_string(generate(Family::chain, {.states = 301}), {Format::svg}); }),
              HasSubstr("at most 300 states"));
  EXPECT_THAT(thrown<ParseError>([] { parse_nfa(to_string(Nfa(), {Format::svg})); }), HasSubstr("not read"));
}

}  // namespace
}  // namespace nerode::test
