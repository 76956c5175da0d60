// AT&T text as foma, HFST, lttoolbox and OpenFst write and read it.
#include <fmt/core.h>

#include "tests/formats/tool_test.hpp"
#include "tests/support/readings.hpp"

namespace nerode::test {
namespace {

class AttTools : public ToolTest {
 protected:
  void SetUp() override {
    for (const char* tool : {"foma", "hfst-txt2fst", "lt-print", "fstprint"}) {
      if (!scratch_.has_tool(tool)) GTEST_SKIP() << tool << " is not installed";
    }
  }
};

TEST(AttLabels, BlanksAndOtherNamesForEpsilon) {
  expect_readings({
      {"0\t1\tx@_SPACE_@y@_COLON_@\tx@_SPACE_@y:\n1\t2\t@_TAB_@\t@_TAB_@\n2\n", "\\N{<x y:>}\t"},
      {"0\t1\t \t \t0.000000\t\n1\t2\t\t\t\t\t0.000000\t\n2\t3\tε\tε\t0.000000\t\n3\t0.000000\n", " \t"},
      {"0\t1\tε\tε\t0.000000\n1\t2\t@0@\t@0@\t0.000000\n2\t0.000000\n", "ε"},
      {"0\t1\tα\tα\n1\t2\tε\tε\n2\n", "αε"},
      {"1\t0\t \n0\t2\tNew York\n2\n", " \\N{<New York>}"},
      {"0 1 a\n1 2 <EPS>\n2\n", "a"},
      {"2 1 a a\n1 0 <epsilon> <epsilon>\n0\n", "a"},
      {"0 1 <eps>\n1 2 <epsilon>\n2\n", "\\N{<<epsilon\\>>}"},
      {"\n", "[^\\s\\S]", "blank line"},
  });
  expect_readings({{"0 1 -\n1 2 <eps>\n2\n", "\\N{<<eps\\>>}"}},
                  {.symbols = SymbolTable{{0, "-"}, {1, "<eps>"}}});
  const std::string with_weight_one = "0\t1\ta\t0\n1\t0\n";
  expect_readings({{with_weight_one, "a"}, {"0\t1\tNew York\n1\n", "\\N{<New York>}"}}, {.acceptor = true});
  expect_refusals({{with_weight_one, "ReadOptions::acceptor"},
                   {"0\t1\tNew York\n1\n", "one label with a blank in it, or two labels"},
                   {"0\t1\ta\n1\t2\tRoom 0\n2\n", ":2: 'Room 0' may be one label, or a label and a weight"},
                   {"0\t1\ta\tb 1\n1\n", "'b 1' may be one label, or a label and a weight"},
                   {"0\t1\t \ta\n1\n", "transducer"},
                   {"\n\n", "cannot tell"}});
}

TEST_F(AttTools, EachReadsOurBlanksAndWeReadItsOwn) {
  EXPECT_EQ(output_of(R"sh(
    nerode minimize 're:a b?' --lossy -o a.att
    hfst-txt2fst a.att | hfst-fst2txt | nerode equal - a.att
    lt-comp lr a.att a.bin > log
    lt-print a.bin | nerode equal - a.att
    lt-print -H a.bin | nerode equal - a.att
    nerode convert a.att --to att-foma -o b.att
    foma -q -e 'read att b.att' -e 'write att c.att' -e 'print words' -s | grep -c '^a b\?$'
    nerode equal a.att c.att)sh"),
            "yes\nyes\nyes\n2\nyes\n");
  EXPECT_THAT(remarks_on_writing(re("a b"), Format::att), says("Format::att_foma"));
  EXPECT_THAT(remarks_on_writing(re("a b"), Format::att_foma), says(""));
}

TEST_F(AttTools, EachReadsOurEmptyLanguage) {
  EXPECT_EQ(output_of(R"sh(
    nerode minimize 're:[^\s\S]' --lossy --to att > a.att
    hfst-txt2fst a.att | hfst-summarize | grep -c 'final states: 0'
    foma -q -e 'read att a.att' -e 'print size' -s | grep -c ' 0 paths'
    fstcompile a.att | nerode empty -)sh"),
            "1\n1\nyes\n");
}

TEST_F(AttTools, TheirBinaryFilesAreNamed) {
  output_of(R"sh(
    printf '0\t1\t1\t1\n1\n' > a.att
    fstcompile a.att a.fst; farcreate a.fst a.far; farcreate --far_type=stlist a.fst b.far
    hfst-txt2fst a.att -o a.hfst; lt-comp lr a.att a.bin
    foma -q -e 'read att a.att' -e 'save stack a.foma' -s)sh");
  for (const auto& [file, cure] : std::map<std::string, std::string>{{"a.far", "farextract"},
                                                                     {"b.far", "farextract"},
                                                                     {"a.hfst", "hfst-fst2txt"},
                                                                     {"a.foma", "write att"},
                                                                     {"a.bin", "lt-print"}}) {
    EXPECT_THAT(scratch_.run("nerode info " + file).err, AllOf(StartsWith(file + ": "), HasSubstr(cure)));
    EXPECT_THAT(scratch_.run("nerode info - --from att < " + file).err, HasSubstr(cure));
  }
}

// Layers of parallel moves, so that the words are few. Two features and two values meet in every way.
std::string random_flag_automaton(Random& random, bool hfst) {
  constexpr int kLayers = 6;
  std::string text;
  for (int layer = 0; layer < kLayers; ++layer) {
    for (int move = 0; move < 3; ++move) {
      const char operation = "PNURDCE"[below(random, hfst ? 6 : 7)];
      std::string flag = fmt::format("@{}.{}", operation, "FFG"[below(random, 3)]);
      const bool bare = operation == 'C' || ((operation == 'R' || operation == 'D') && below(random, 3) == 0);
      flag += bare ? "@" : fmt::format(".{}@", (operation == 'E' ? "FG" : "AB")[below(random, 2)]);
      const int middle = kLayers + 1 + 3 * layer + move;
      const std::string weight = hfst ? "\t0.000000" : "";
      text += fmt::format("{0}\t{1}\t{2}\t{2}{3}\n", layer, middle, flag, weight);
      text += fmt::format("{0}\t{1}\t{2}\t{2}{3}\n", middle, layer + 1, "abc"[move], weight);
    }
  }
  return text + fmt::format("{}\n", kLayers);
}

TEST_F(AttTools, FlagDiacriticsAllowTheWordsThatFomaAndHfstAccept) {
  Random random(18);
  std::string words;
  for (const std::string& word : all_texts(3, 6)) words += word.size() == 6 ? word + "\n" : "";
  scratch_.write("words", words);
  std::size_t accepted = 0;
  for (int round = 0; round < scaled(40); ++round) {
    const bool hfst = round % 2 == 0;
    const std::string text = random_flag_automaton(random, hfst);
    scratch_.write("a.att", text);
    const std::string theirs =
        output_of(hfst ? "hfst-txt2fst a.att | hfst-fst2strings -X obey-flags | sort -u"
                       : "foma -q -e 'read att a.att' -e 'save stack a.foma' -s > log; flookup -x a.foma < "
                         "words | sed -n '/^[abc]/p' | sort -u");
    std::string ours;
    list_words(parse_nfa(text, {hfst ? Format::att : Format::att_foma}),
               [&](const Word& word) { return ours += text_of(word) + "\n", true; });
    ASSERT_EQ(ours, theirs) << text;
    accepted += ours.size() / 7;
  }
  EXPECT_GT(accepted, 100);
}

TEST(FlagDiacritics, StaySymbolsOnTheWayBackToTheirTools) {
  const Scratch scratch;
  scratch.write(
      "a.att",
      "0\t1\t@P.F.A@\t@P.F.A@\n1\t2\ta\ta\n1\t3\tb\tb\n2\t4\t@R.F.A@\t@R.F.A@\n3\t4\t@D.F@\t@D.F@\n4\n");
  EXPECT_EQ(scratch.run("nerode minimize a.att --to att").out, scratch.read("a.att"));
  EXPECT_EQ(scratch.run("nerode minimize a.att | nerode words -").out, "a\n");
  EXPECT_EQ(scratch.run("nerode count a.att --flag-diacritics keep").out, "2\n");
  EXPECT_EQ(scratch.run("nerode minimize a.att --to att --lossy --flag-diacritics obey").out,
            "0\t1\ta\ta\n1\n");
  EXPECT_EQ(scratch.run("nerode minimize a.att --alphabet ab --to att").out, scratch.read("a.att"));
  for (const std::string result : {"b.att", "b.mata"})
    EXPECT_EQ(scratch.run(fmt::format("nerode minimize a.att -o {0} && nerode verify a.att {0}", result)).out,
              "yes\n");
}

TEST(FlagDiacritics, DoNotLeakFromOneWordToTheNext) {
  const Scratch scratch;
  scratch.write("a.att", "0\t1\t@D.F@\t@D.F@\n1\t2\ta\ta\n2\t3\t@P.F.A@\t@P.F.A@\n3\n");
  EXPECT_EQ(scratch.run("nerode power a.att 2 --to att --lossy | nerode words -").out, "aa\n");
  const std::string openfst = "0 1 @R.F@\n0 1 a\n1\n";
  expect_readings({{openfst, "a"}});
  expect_readings({{openfst, "a|\\N{<@R.F@>}"}}, {.flag_diacritics = FlagDiacritics::keep});
}

TEST(FlagDiacritics, WhereTheToolsDifferTheTextMustShowItsTool) {
  const std::string plain = "0\t1\t@N.F.A@\t@N.F.A@\n1\t2\t@D.F.B@\t@D.F.B@\n2\n";
  expect_refusals({{plain, "foma and HFST differ"}});
  EXPECT_FALSE(parse_nfa(plain, {Format::att_foma}).accepts_text(""));
  const Nfa of_hfst = parse_nfa(plain.substr(0, plain.size() - 1) + "\t0.000000\n",
                                {.flag_diacritics = FlagDiacritics::keep});
  EXPECT_TRUE(parse_nfa(to_string(minimize(of_hfst), {Format::att})).accepts_text(""));
}

// Forty features are each set and then tested once. Kept to the end, they would make 2^40 states.
TEST(FlagDiacritics, AFeatureIsForgottenAfterItsLastTest) {
  std::string text;
  for (int feature = 0; feature < 40; ++feature) {
    for (const char* value : {"A", "B"})
      text += fmt::format("{0}\t{1}\t@U.{2}.{3}@\t@U.{2}.{3}@\n", feature, feature + 1, feature, value);
  }
  EXPECT_EQ(parse_nfa(text + "40\n", {}, {.max_memory = 1 << 20}).state_count(), 41);
}

}  // namespace
}  // namespace nerode::test
