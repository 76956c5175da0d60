// Anchors, look-around and atomic groups, whole and searched for, against RE2, Python and the slow matcher.
#include <re2/re2.h>

#include "tests/support/files.hpp"
#include "tests/support/languages.hpp"
#include "tests/support/patterns.hpp"
#include "tests/support/readings.hpp"

namespace nerode::test {
namespace {

const std::vector<std::string>& short_texts() {
  static const std::vector<std::string> texts = pattern_texts(4);
  return texts;
}

// A digit for each short text.
template <class Holds>
std::string answers(const Holds& holds) {
  std::string digits;
  for (const std::string& text : short_texts()) digits += holds(text) ? '1' : '0';
  return digits;
}

std::string own_answers(const std::string& pattern, const RegexOptions& options) {
  Matcher matcher(minimize(compile_regex(pattern, options)));
  return answers([&](const std::string& text) { return matcher.accepts_text(text); });
}

bool is_mixed(const std::string& digits) {
  return digits.find('0') != std::string::npos && digits.find('1') != std::string::npos;
}

TEST(LookAround, AgreesWithRe2) {
  Random random(140);
  int mixed = 0;
  for (int round = 0; round < scaled(1200); ++round) {
    const std::string pattern = random_pattern(random, Dialect::re2, 4).text;
    const RE2 peer(pattern);
    ASSERT_EQ(own_answers(pattern, {}),
              answers([&](const std::string& text) { return RE2::FullMatch(text, peer); }))
        << pattern;
    const std::string found = answers([&](const std::string& text) { return RE2::PartialMatch(text, peer); });
    ASSERT_EQ(own_answers(pattern, {.search = true}), found) << pattern;
    mixed += is_mixed(found) ? 1 : 0;
  }
  EXPECT_GT(mixed, scaled(1200) / 4);
}

// Before 3.11.5, Python's possessive repeats are faulty, so it gets them as atomic groups.
std::string for_python(const Pattern& pattern) {
  if (pattern.kind == Pattern::kAnchor && pattern.text == "\\z") return "\\Z";
  // Its \B fails on the empty text, where RE2's and Perl's hold.
  if (pattern.kind == Pattern::kAnchor && pattern.text == "\\B") return "(?!\\b)";
  if (pattern.kind == Pattern::kAtomic) return "(?>" + for_python(pattern.parts[0]) + ")";
  std::string text = pattern.text;
  std::size_t from = pattern.kind == Pattern::kBehind ? 4 : 3;  // past the opening
  for (const Pattern& part : pattern.parts) {
    const std::string own = for_python(part);
    from = text.find(part.text, from);
    text.replace(from, part.text.size(), own);
    from += own.size();
  }
  return text;
}

TEST(LookAround, AgreesWithPython) {
  const Scratch scratch;
  if (scratch.run("python3 -c 'import re; re.compile(\"(?>a)\")'").status != 0)
    GTEST_SKIP() << "Python 3.11 is not installed";
  Random random(141);
  std::vector<Pattern> patterns;
  std::string lines;
  for (int round = 0; round < scaled(1200); ++round)
    lines += for_python(patterns.emplace_back(random_pattern(random, Dialect::python, 4))) + "\n";
  scratch.write("patterns", lines);
  scratch.write("peer.py", R"(import itertools, re
texts = ["".join(letters) for length in range(5) for letters in itertools.product("ab \n", repeat=length)]
for line in open("patterns"):
    pattern = re.compile(line.rstrip("\n"))
    for test in pattern.fullmatch, pattern.search:
        print("".join("01"[bool(test(text))] for text in texts))
)");
  std::istringstream peer(scratch.run("python3 peer.py").out);
  for (const Pattern& pattern : patterns) {
    for (const bool search : {false, true}) {
      std::string expected;
      peer >> expected;
      ASSERT_EQ(own_answers(pattern.text, {.search = search}), expected) << pattern.text << search;
    }
  }
}

TEST(LookAround, AgreesWithTheDefinitions) {
  Random random(142);
  detail::Tuning tiny;
  tiny.kernels.grain = 16;
  for (int round = 0; round < scaled(400); ++round) {
    const Dialect dialect = round % 2 == 0 ? Dialect::nerode : Dialect::boolean;
    const Pattern pattern = random_pattern(random, dialect, 4);
    RegexOptions options{dialect == Dialect::boolean ? Syntax::extended : Syntax::standard};
    if (round % 3 == 0) options.alphabet = Alphabet::of_characters(kPatternLetters);
    ASSERT_EQ(own_answers(pattern.text, options),
              answers([&](const std::string& text) { return matches_whole(pattern, text); }))
        << pattern.text;
    options.search = true;
    ASSERT_EQ(own_answers(pattern.text, options),
              answers([&](const std::string& text) { return matches_somewhere(pattern, text); }))
        << pattern.text;
    if (round % 40 > 1) continue;
    ASSERT_EQ(compile_regex(pattern.text, options, detail::tuned(tiny, {.threads = 3})),
              compile_regex(pattern.text, options, {.threads = 1}))
        << pattern.text;
  }
}

TEST(LookAround, ARuleSetGivesTheFirstPatternThatMatches) {
  Random random(143);
  for (int round = 0; round < scaled(150); ++round) {
    std::vector<Pattern> patterns;
    std::vector<std::string> texts;
    for (int count = below(random, 5); count > 0; --count)
      texts.push_back(patterns.emplace_back(random_pattern(random, Dialect::nerode, 3)).text);
    const bool search = round % 2 == 0;
    Matcher matcher(minimize(compile_regexes(texts, {.search = search})));
    for (const std::string& text : short_texts()) {
      const auto first = std::ranges::find_if(patterns, [&](const Pattern& pattern) {
        return search ? matches_somewhere(pattern, text) : matches_whole(pattern, text);
      });
      ASSERT_EQ(matcher.run_text(text).value_or(patterns.size()), first - patterns.begin())
          << testing::PrintToString(texts) << text;
    }
  }
  EXPECT_EQ(thrown<RegexError>([] {
              compile_regexes({"a", "b("});
            }),
            "column 2: in patterns[1], this '(' has no ')'");
}

TEST(LookAround, TheRarerEscapesAndGroups) {
  expect_readings(
      {{R"(\h\H\V\N{2})", R"([\t\p{Zs}\x{180e}][^\t\p{Zs}\x{180e}][^\n-\r\x85\x{2028}\x{2029}]..)"},
       {R"(\R\n)", R"((\r\n|[\n\v\f\x85\x{2028}\x{2029}])\n)"},
       {R"(\cM\cj\o{101}\N{DIGIT ONE}\N{U+e9})", R"(\r\nA1é)"},
       {R"(\Ga\Kb)", "ab"},
       {"a(*FAIL)|(?i)(?^)b", "b"},
       {R"((?|a|b)(?'name'c)(?n)(?J))", "[ab]c"},
       {R"((?U)(?>a+)a)", "aa"},
       {R"((?u)é\b.|(?a:a\b)é)", R"((?u)é[^\w\n]|aé)"},
       {R"((?(?=a)ab)c)", "(ab)?c"},
       {R"((?<!a)\N{<go>}(?<=\N{<go>})(?>b))", R"(\N{<go>}b)"}},
      {Format::regex});
  const Nfa cluster = re("\\X");
  for (const char* text : {"e\u0301", "\r\n", "🇨🇿", "👩\u200d💻", "\u1100\u1161\u11a8"})
    EXPECT_TRUE(cluster.accepts_text(text)) << text;
  for (const char* text : {"", "ab", "\n\u0301", "🇨🇿🇫"}) EXPECT_FALSE(cluster.accepts_text(text)) << text;
}

}  // namespace
}  // namespace nerode::test
