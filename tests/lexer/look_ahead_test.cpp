// Plain rules with lazy repeats, look-ahead, & and ~.
#include <re2/re2.h>

#include <nlohmann/json.hpp>

#include "tests/support/lexers.hpp"
#include "tests/support/patterns.hpp"
#include "tests/support/readings.hpp"

namespace nerode::test {
namespace {

bool has_lazy_repeat(const Pattern& pattern) {
  return (pattern.kind == Pattern::kRepeat && pattern.turned) ||
         std::ranges::any_of(pattern.parts, has_lazy_repeat);
}

// There the engines differ on which match is first.
bool repeats_what_may_be_empty(const Pattern& pattern) {
  const std::function<bool(const Pattern&)> may_be_empty = [&](const Pattern& own) {
    if (own.kind == Pattern::kSequence) return std::ranges::all_of(own.parts, may_be_empty);
    if (own.kind == Pattern::kChoice || own.kind == Pattern::kAtomic)
      return std::ranges::any_of(own.parts, may_be_empty);
    return own.kind == Pattern::kRepeat ? own.least == 0 || may_be_empty(own.parts[0])
                                        : own.kind != Pattern::kSet;
  };
  return (pattern.kind == Pattern::kRepeat && may_be_empty(pattern.parts[0])) ||
         std::ranges::any_of(pattern.parts, repeats_what_may_be_empty);
}

// Null if the rules look at what comes before a token.
std::optional<Lexer> lexer_unless_refused(const LexRules& rules) {
  try {
    return Lexer(rules);
  } catch (const ParseError& error) {
    EXPECT_THAT(error.what(), HasSubstr("before its token"));
    return std::nullopt;
  }
}

TEST(LazyRules, EndWhereRe2sFirstMatchDoes) {
  Random random(146);
  int tried = 0;
  for (int round = 0; round < scaled(3000); ++round) {
    const Pattern pattern = random_pattern(random, Dialect::re2, 3);
    const std::optional<Lexer> lexer =
        has_lazy_repeat(pattern) ? lexer_unless_refused({{{pattern.text}}}) : std::nullopt;
    if (!lexer) continue;
    const RE2 peer(pattern.text);
    for (const std::string& text : pattern_texts(4)) {
      if (text.empty()) continue;
      re2::StringPiece rest(text);
      const std::size_t expected = RE2::Consume(&rest, peer) ? text.size() - rest.size() : 0;
      const Token token = Scanner(*lexer, text).next().value();
      ASSERT_EQ(token.rule == 0 ? 0 : token.text.size(), expected) << pattern.text << " on " << text;
    }
    ++tried;
  }
  EXPECT_GT(tried, scaled(3000) / 10);
}

std::string expected_tokens(const std::vector<Pattern>& patterns, const std::string& text) {
  std::string lines;
  for (std::size_t start = 0; start < text.size();) {
    std::size_t winner = 0;
    std::size_t longest = start;
    for (std::size_t rule = 0; rule < patterns.size(); ++rule) {
      for_matches(patterns[rule], text, start, [&](std::size_t end) {
        if (end > longest) std::tie(winner, longest) = std::pair(rule + 1, end);
        return has_lazy_repeat(patterns[rule]);
      });
    }
    longest = std::max(longest, start + 1);
    lines += fmt::format("{}\t{}\t{}\n", winner, start, longest - start);
    start = longest;
  }
  return lines;
}

TEST(LookAheadRules, GiveTheLongestMatchThatHolds) {
  Random random(147);
  int with_questions = 0;
  for (int round = 0; round < scaled(400); ++round) {
    LexRules rules{.rules = {}, .syntax = round % 3 == 0 ? LexSyntax::extended : LexSyntax::standard};
    std::vector<Pattern> patterns;
    while (patterns.size() < 3) {
      const Pattern pattern = random_pattern(random, round % 3 == 0 ? Dialect::boolean : Dialect::nerode, 3);
      if ((has_lazy_repeat(pattern) && (round % 3 == 0 || repeats_what_may_be_empty(pattern))) ||
          !lexer_unless_refused({.rules = {{pattern.text}}, .syntax = rules.syntax}))
        continue;
      rules.rules.push_back({patterns.emplace_back(pattern).text});
    }
    const Lexer lexer(rules);
    with_questions += lexer.tables().look_ahead.next.empty() ? 0 : 1;
    for (int trial = 0; trial < 20; ++trial) {
      const std::string text = random_text(random, "aaabb \n", 8);
      Scanner whole(lexer, text);
      Scanner stream(lexer);
      std::string streamed;
      for (const char byte : text) {
        stream.feed({&byte, 1});
        streamed += drained(stream);
      }
      stream.finish();
      const std::string expected = expected_tokens(patterns, text);
      ASSERT_EQ(drained(whole), expected) << patterns[0].text << '\n'
                                          << patterns[1].text << '\n'
                                          << patterns[2].text << '\n'
                                          << text;
      ASSERT_EQ(streamed + drained(stream), expected);
    }
  }
  EXPECT_GT(with_questions, scaled(400) / 4);
}

TEST(LookAheadRules, Examples) {
  EXPECT_EQ(scanned(parse_lex_rules("S \".*?\"\nC /\\*(?s:.*?)\\*/\nO .\n"), "\"a\"\"b\"/*x*/y*/"),
            "1:\"a\" 1:\"b\" 2:/*x*/ 3:y 3:* 3:/ ");
  // What a rule looks at does not count towards its length.
  EXPECT_EQ(scanned(parse_lex_rules("A a(?=bc)\nB ab\n"), "abc"), "2:ab 0:c ");
  EXPECT_EQ(scanned(parse_lex_rules("N [0-9]+(?![a-zé])\n"), "12é34"), "1:1 0:2 0:\xc3 0:\xa9 1:34 ");
  LexRules rules = parse_lex_rules("C /\\*~((?s:.*)\\*/(?s:.*))\\*/\nW [a-z]+&~(if)\n");
  rules.syntax = LexSyntax::extended;
  EXPECT_EQ(scanned(rules, "/*é*/if*/"), "1:/*é*/ 2:i 2:f 0:* 0:/ ");
  EXPECT_THAT(scanned(rules, "/*\xff*/"), StartsWith("0:/ "));
  EXPECT_THAT(thrown<ParseError>([] { Lexer({.rules = {{"a.*?b&.*"}}, .syntax = LexSyntax::extended}); }),
              HasSubstr("lazy repeat"));
  EXPECT_THAT(thrown<ParseError>([] { Lexer({{{"#.*$"}}}); }), HasSubstr("write (?m:$)"));
  EXPECT_THAT(thrown<ParseError>([] {
                Lexer({.rules = {{"[α-ω]"}}, .syntax = LexSyntax::standard, .encoding = LexEncoding::bytes});
              }),
              HasSubstr("beyond ASCII"));
  for (const char* rule : {"A ^a", "A a(?<!ba)", "A (a|)(?=b\\B|\\B)c*", "A \\ba", "A a?(?<!b)c"})
    EXPECT_THAT(thrown<ParseError>([&] { Lexer(parse_lex_rules(rule)); }),
                AllOf(StartsWith("<text>:1: rule 1 (A)"), HasSubstr("before its token")));
}

TEST(LookAheadRules, AreChecked) {
  std::vector<LexFinding> findings;
  const LexRules rules = parse_lex_rules("A a+(?=b)\nB a+(?!b)\nC aa\nD b(?=a)\nE [^ab]\n");
  EXPECT_THAT(remarks_of([&](const Context& context) { findings = check_lexer(rules, context); }),
              says("quadratic scanning was not sought"));
  ASSERT_EQ(findings.size(), 2);
  EXPECT_EQ(findings[0].rule, 3);
  EXPECT_THAT(findings[0].shadowed_by, testing::ElementsAre(1, 2));
  EXPECT_EQ(findings[1].example, "b");
}

TEST(LookAheadRules, OnlyTheirTablesAreOfTheSecondVersion) {
  const auto tables_of = [](const char* rules) {
    std::ostringstream out;
    write(Lexer(parse_lex_rules(rules)), out, {LexFormat::json});
    return nlohmann::json::parse(out.str());
  };
  EXPECT_EQ(tables_of("A \".*?\"\nB a(?=a)a\n")["version"], 1);
  const nlohmann::json tables = tables_of("A a(?=b)\n");
  EXPECT_EQ(tables["version"], 2);
  // As docs/lexers.md says to read them.
  const std::size_t state = tables["next"][tables["conditions"][0]["entry"].get<std::size_t>() *
                                               tables["class_count"].get<std::size_t>() +
                                           tables["classes"]['a'].get<std::size_t>()];
  const std::size_t width = tables["question_class_count"].get<std::size_t>() + 1;
  const std::size_t row = (tables["accepts"][state].get<std::size_t>() - tables["rules"].size()) * width;
  EXPECT_EQ(tables["questions"][row + tables["question_classes"]['b'].get<std::size_t>()], 1);
  EXPECT_EQ(tables["questions"][row + tables["question_classes"]['a'].get<std::size_t>()], 0);
  EXPECT_EQ(tables["questions"][row + width - 1], 0);
}

}  // namespace
}  // namespace nerode::test
