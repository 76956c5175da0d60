#include <re2/re2.h>

#include "runtime/text.hpp"
#include "tests/support/lexers.hpp"

namespace nerode::test {
namespace {

TEST(Scanning, TheLongestMatchWinsAndThenTheEarliestRule) {
  EXPECT_EQ(scanned({{{"a"}, {"abc"}, {"b"}}}, "ab"), "1:a 3:b ");
  EXPECT_EQ(scanned({{{"if"}, {"[a-z]+"}}}, "if iffy"), "1:if 0:  2:iffy ");
  EXPECT_EQ(scanned({{{"a*"}}}, "baa"), "0:b 1:aa ");
  EXPECT_EQ(scanned({}, "x"), "0:x ");
  EXPECT_EQ(scanned({.rules = {{"if"}}, .ignore_case = true}, "iF"), "1:iF ");
}

TEST(Scanning, TablesAreMinimalAndKeepRulesApart) {
  const Lexer two({{{"a", 7}, {"b", 7}}});
  EXPECT_EQ(two.tables().accepts, (std::vector<std::uint32_t>{0, 0, 1, 2}));
  EXPECT_EQ(two.tables().class_count, 3);
  EXPECT_EQ(Scanner(two, "b").next()->token, 7);
  const Lexer shared(flex_rules("<*>(a|b)c\n<B>ac\n", "%x B\n"));
  EXPECT_EQ(shared.tables().accepts.size(), 4);
  EXPECT_EQ(shared.tables().class_count, 3);
  EXPECT_EQ(shared.tables().conditions[0].entry, shared.tables().conditions[1].line_entry);
  Random random(50);
  for (int round = 0; round < scaled(200); ++round) {
    LexRules rules;
    for (int rule = 0; rule < 4; ++rule)
      rules.rules.push_back({random_flex_pattern(random, {"a", "b", "[a-c]", "é"}, 3)});
    const Lexer lexer(rules);
    ASSERT_EQ(minimize(lexer.automaton()), lexer.automaton());
    const LexTables& tables = lexer.tables();
    ASSERT_EQ(lexer.automaton().state_count() + 1, tables.accepts.size());
    const CompressedLexTables packed = lexer.compressed_tables();
    for (std::size_t cell = 0; cell < tables.next.size(); ++cell)
      ASSERT_EQ(packed.step(cell / tables.class_count, cell % tables.class_count), tables.next[cell]);
  }
}

TEST(Scanning, KeywordsGiveTheTablesThatSubsetsWould) {
  Random random(54);
  for (int round = 0; round < scaled(400); ++round) {
    std::array<std::string, 2> lines;
    for (int rule = 0; rule < 8; ++rule) {
      constexpr const char* kPlaces[] = {"", "", "^", "<A>", "<B>", "<*>"};
      const std::string place = kPlaces[below(random, 6)];
      const std::string pattern = below(random, 4) == 0 ? random_flex_pattern(random, {"a", "b", "[a-c]"}, 2)
                                                        : random_text(random, "abc", 1 + below(random, 3));
      lines[0] += place + pattern + "\n";
      lines[1] += place + pattern + "{1}\n";
    }
    const Lexer direct(flex_rules(lines[0], "%s A\n%x B\n"));
    const Lexer general(flex_rules(lines[1], "%s A\n%x B\n"));
    ASSERT_EQ(direct.tables().next, general.tables().next) << lines[0];
    ASSERT_EQ(direct.tables().accepts, general.tables().accepts) << lines[0];
  }
}

TEST(Scanning, Utf8IsMatchedByCharacterAndInvalidBytesAreUnmatched) {
  EXPECT_EQ(scanned({{{"."}}}, "é"), "1:é ");
  EXPECT_EQ(scanned({.rules = {{"."}}, .encoding = LexEncoding::bytes}, "é"), "1:\xc3 1:\xa9 ");
  EXPECT_EQ(scanned({.rules = {{"é"}, {"\\xff"}}, .encoding = LexEncoding::bytes}, "é\xff"), "1:é 2:\xff ");
  for (const std::string invalid : {"\xc0\x80", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xe2\x82", "\xff"}) {
    std::string expected;
    for (const char byte : invalid) expected += fmt::format("0:{} ", byte);
    EXPECT_EQ(scanned({{{"(?s:.)"}}}, invalid), expected);
  }
  LexRules flex = flex_rules("\\p{Greek}{-}[α]\n(?i:é)\n[\\u{1f600}-\\u{1f602}]\n.\n");
  flex.encoding = LexEncoding::utf8;
  EXPECT_EQ(scanned(flex, "αβÉ😁"), "4:α 1:β 2:É 3:😁 ");
}

TEST(Scanning, UnicodeClassesAgreeWithRe2) {
  const std::vector<std::string> patterns = {"[\\x{7e}-\\x{801}]", "\\p{Ogham}", "[\\x{d700}-\\x{10040}]",
                                             "[^\\x{3ffff}-\\x{40fc1}]"};
  for (const std::string& pattern : patterns) {
    const Lexer lexer({{{pattern}}});
    const RE2 peer(pattern);
    for (char32_t character = 0; character <= 0x10ffff; character += character < 0x2000 ? 1 : 63) {
      if (character >= 0xd800 && character <= 0xdfff) continue;
      const std::string text = detail::character_name(character);
      ASSERT_EQ(Scanner(lexer, text).next()->rule == 1, RE2::FullMatch(text, peer)) << pattern << text;
    }
  }
}

TEST(Scanning, TrailingContextIsExact) {
  EXPECT_EQ(scanned(flex_rules("zx*/xy*\n"), "zxxy"), "1:zx 0:x 0:y ");  // flex calls this dangerous
  EXPECT_EQ(scanned(flex_rules("a+/(aab)+\n"), "aaaab"), "1:aa 0:a 0:a 0:b ");
  EXPECT_EQ(scanned(flex_rules("a*/b\n"), "abb"), "1:a 1: 0:b 1: 0:b ");
  // A new match of the head for each place would take hours here.
  const std::string line = "x:" + std::string(2'000'000, 'x') + '\n';
  const Lexer keys(flex_rules("[^\\n]+/:[^\\n]*\\n\n:.*\\n\n"));
  Scanner scanner(keys, line);
  EXPECT_EQ(drained(scanner), "1\t0\t1\n2\t1\t2000002\n");
}

TEST(Scanning, AStreamGivesTheSameTokensInAnyChunks) {
  const Lexer lexer(flex_rules("^a+\nab*c\nb+/c+\na$\n"));
  Random random(51);
  for (int round = 0; round < scaled(300); ++round) {
    const std::string text = random_text(random, "aabbbc\n", 40);
    Scanner whole(lexer, text);
    Scanner stream(lexer);
    std::string tokens;
    for (std::size_t at = 0, size = 0; at < text.size(); at += size) {
      stream.feed(text.substr(at, size = below(random, 5)));
      tokens += drained(stream);
    }
    stream.finish();
    ASSERT_EQ(tokens + drained(stream), drained(whole));
  }
  Scanner prompt(lexer);
  prompt.feed("abc");
  EXPECT_EQ(drained(prompt), "2\t0\t3\n");
  EXPECT_THROW(prompt.set_condition(1), InputError);
}

TEST(Scanning, ManyKeywordsKeepTheirNumbers) {
  LexRules rules;
  const int count = scaled(30'000);
  for (int number = 0; number < count; ++number) rules.rules.push_back({fmt::format("k{:x}", number * 7919)});
  rules.rules.push_back({"[a-z][a-z0-9]*"});
  EXPECT_EQ(scanned(rules, "k3dde k3dd"), fmt::format("3:k3dde 0:  {}:k3dd ", count + 1));
  EXPECT_LT(Lexer(rules).compressed_tables().next.size(), 10 * count);
}

TEST(Scanning, ALargeDfaIsBlamedOnItsRules) {
  const std::string alone = thrown<BudgetError>(
      [] { Lexer(flex_rules("if\n[ab]*a[ab]{30}\n[a-z]+\n"), {.max_memory = 32 << 20}); });
  EXPECT_THAT(alone,
              AllOf(HasSubstr("<text>:3: rule 2 ("), Not(HasSubstr("rule 1")), Not(HasSubstr("rule 3"))));
  const std::string together = thrown<BudgetError>(
      [] { Lexer(flex_rules("(a{199})*b\nx\n(a{211})*c\n(a{223})*d\n"), {.max_memory = 8 << 20}); });
  EXPECT_THAT(together, AllOf(HasSubstr("rule 1 ("), HasSubstr("rule 3 ("), HasSubstr("together"),
                              Not(HasSubstr("rule 2"))));
  // Its subsets explode too, but another route finds its small DFA.
  EXPECT_EQ(scanned(flex_rules("[xy]{0,30}x[xy]{0,30}\n"), "yxy"), "1:yxy ");
}

}  // namespace
}  // namespace nerode::test
