#include "tests/support/lexers.hpp"

namespace nerode::test {
namespace {

TEST(RuleFiles, CodeAndCommentsAreSkipped) {
  const LexRules rules =
      parse_lex_rules(
          R"flex(%top{
  struct s { int x; };
}
/* a comment
%% in it */
%{
NOT a definition
%}
  int indented;
%option noyywrap outfile="a caseless b" nocaseful
%x STR
%Start ONE TWO
%e 1019
D-1  [0-9]
%%
    int local;
{D-1}+     { if (x) { puts("}"); c = '}'; } /* } */
             // don't }
           }
"a b"      |
[ \]]      %{ if (y) {
           %}
<STR,ONE>{
  /* within */
  x        REJECT;
  <TWO>y   puts("REJECT");
  <<EOF>>  return 0;
}
(?x: p q  /* ) */
     r )
%{ /* on one line */ %}
<<EOF>>    return 1;
%%
int main() { return '}'; }
)flex" + std::string("/* \xe9 */\n"));
  ASSERT_EQ(rules.rules.size(), 8);
  EXPECT_EQ(rules.rules[3].line, 25);
  EXPECT_THAT(rules.remarks, testing::ElementsAre(AllOf(StartsWith("<text>:25:"), HasSubstr("REJECT"))));
  EXPECT_EQ(scanned(rules, "12A b]xPqr"), "1:12 2:A b 3:] 0:x 7:Pqr ");
  EXPECT_EQ(scanned(rules, "xy1", "STR"), "4:x 5:y 0:1 ");
  EXPECT_EQ(scanned(rules, "xy1", "TWO"), "0:x 5:y 1:1 ");
  const Lexer lexer(rules);
  EXPECT_EQ(lexer.tables().conditions[lexer.condition("STR")].end_rule, 6);
  EXPECT_EQ(lexer.tables().conditions[lexer.condition("TWO")].end_rule, 8);
}

TEST(RuleFiles, LexCompatibilityChangesRepeatsAndDefinitions) {
  const std::string rules = "ab{2}\n{X}+\n";
  EXPECT_EQ(scanned(flex_rules(rules, "X xy\n"), "abbxyxy"), "1:abb 2:xyxy ");
  EXPECT_EQ(scanned(flex_rules(rules, "X xy\n%option posix-compat\n"), "ababxyxy"), "1:abab 2:xyxy ");
  EXPECT_EQ(scanned(flex_rules(rules, "X xy\n%option lex-compat\n"), "ababxyy"), "1:abab 2:xyy ");
}

TEST(RuleFiles, APlainFileHasANameAndAPatternOnEachLine) {
  const LexRules rules =
      parse_lex_rules("\xef\xbb\xbf# tokens\r\nSTR \"[^\"]*\"\r\n\r\nGAP\t\\ \r\nSTR  'a b'  ");
  EXPECT_EQ(scanned(rules, "\"é\" 'a b'"), "1:\"é\" 2:  3:'a b' ");
  EXPECT_EQ(rules.rules[2].token, 1);
  EXPECT_EQ(rules.rules[2].line, 5);
}

TEST(RuleFiles, FaultsAreNamedWithTheirLines) {
  for (const auto& [text, line, cause] : std::vector<std::tuple<std::string, int, std::string>>{
           {"%%\na\n{X}\n", 3, "no definition 'X'"},
           {"X a{X}\n%%\n{X}\n", 3, "uses itself"},
           {"X a\nX b\n%%\n", 2, "defined twice"},
           {"%%\n<S>a\n", 2, "not declared"},
           {"%x S\n%%\n<S>{\na\n", 3, "has no '}'"},
           {"%%\na {\nb\n", 2, "has no '}'"},
           {"%{\n%%\n", 1, "has no '%}'"},
           {"%%\n(a\n", 2, "has no ')'"},
           {"%%\n[a\n", 2, "has no ']'"},
           {"%%\n\"a\n", 2, "closing quote"},
           {"%%\na/b$\n", 2, "only once"},
           {"%%\n(a/b)\n", 2, "in brackets"},
           {"%%\na||b\n", 2, "operand is missing"},
           {"%%\na{3,2}\n", 2, "wrong order"},
           {"%%\n[z-a]\n", 2, "range"},
           {"%%\n[[:alfa:]]\n", 2, "no class"},
           {"%union\n%%\n", 1, "no directive"},
           {"%option noyywrap\nD [0-9]\n", 1, "no line begins with %%"},
           {"A a\nB\n", 2, "has no pattern"},
           {"A a\nB ^b\n", 2, "anchor"},
           {"A (a\n", 1, "column 1"},
           {"", 1, "no rules"}}) {
    EXPECT_THAT(thrown<ParseError>([content = text] { Lexer(parse_lex_rules(content)); }),
                AllOf(StartsWith(fmt::format("<text>:{}: ", line)), HasSubstr(cause)))
        << text;
  }
}

TEST(RuleFiles, EveryExampleOfFlexIsRead) {
  const fs::path folder = "/usr/share/doc/flex/examples";
  if (!fs::exists(folder)) GTEST_SKIP() << "flex's examples are not installed";
  int read = 0;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.path().extension() != ".l" && entry.path().extension() != ".lex") continue;
    EXPECT_NO_THROW(check_lexer(read_lex_rules(entry.path()))) << entry.path();
    ++read;
  }
  EXPECT_GT(read, 20);
}

}  // namespace
}  // namespace nerode::test
