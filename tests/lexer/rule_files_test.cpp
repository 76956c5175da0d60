#include <sstream>

#include "tests/support/lexers.hpp"

namespace nerode::test {
namespace {

TEST(RuleFiles, CodeAndCommentsAreSkipped) {
  LexRules rules =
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
  EXPECT_EQ(std::ranges::count_if(rules.rules, &LexRule::may_reject), 1);
  EXPECT_TRUE(std::exchange(rules.rules[3].may_reject, false));
  EXPECT_EQ(scanned(rules, "12A b]xPqr"), "1:12 2:A b 3:] 0:x 7:Pqr ");
  EXPECT_EQ(scanned(rules, "xy1", "STR"), "4:x 5:y 0:1 ");
  EXPECT_EQ(scanned(rules, "xy1", "TWO"), "0:x 5:y 1:1 ");
  const Lexer lexer(rules);
  EXPECT_EQ(lexer.tables().conditions[lexer.condition("STR")].end_rule, 6);
  EXPECT_EQ(lexer.tables().conditions[lexer.condition("TWO")].end_rule, 8);
}

TEST(RuleFiles, TheFirstEndRuleCountsAsInFlex) {
  const Lexer lexer(flex_rules("<<EOF>>\n<A><<EOF>>\n", "%x A\n"));
  EXPECT_EQ(lexer.tables().conditions[1].end_rule, 1);
}

TEST(RuleFiles, WhatRunsNoActionsRefusesThoseThatChangeTokens) {
  const Lexer lexer(flex_rules("ab REJECT;\n"));
  std::ostringstream stream;
  EXPECT_THROW(Scanner(lexer, "ab"), InputError);
  EXPECT_THROW(write(lexer, stream), InputError);

  const Scratch scratch;
  scratch.write("s.l", "%%\na input = 1; /* yyless(0); */\nb |\nc BEGIN 0;\nd yyless (0);\ne REJECT;\n");
  const Outcome outcome = scratch.run(R"sh(scan() { printf $1 | nerode lex scan s.l - $2 > out; printf $?; }
    for text in a b d e; do scan $text; scan $text --condition=INITIAL; scan $text --skip-actions; echo; done
    nerode lex build s.l -o s.c; printf $?; nerode lex build s.l -o s.c --skip-actions; printf $?)sh");
  EXPECT_EQ(outcome.out, "000\n200\n220\n220\n20");
  EXPECT_THAT(outcome.err, HasSubstr("s.l:3: rule 2 (b): its action may use BEGIN"));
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
           {"%opton caseless\n%%\n", 1, "no directive"},
           {"%option caseles\n%%\n", 1, "no option 'caseles'"},
           {"/* c */ %option caseless\n%%\n", 1, "cannot follow a comment"},
           {"%x A,B\n%%\n", 1, "blanks between"},
           {"%x A\n%s A\n%%\n", 2, "inclusive and as exclusive"},
           {"%x A A\n%%\n<A>a\n", 3, "declared twice"},
           {"%%\n<INITIAL> a ECHO;\n", 2, "remove the blank"},
           {"%%\n<*>{ a ECHO;\n}\n", 2, "remove the blank"},
           {"%%\na { // }\n}\n", 3, "closes no scope"},
           {"%%\n<*>\n<INITIAL>a\n", 2, "no pattern or"},
           {"%%\n<*>\n%%\n", 2, "no pattern or"},
           {"%%\n<<EOF>>;\n", 2, "a whole pattern"},
           {"%%\n(?x: a$ )\n", 2, "for a dollar"},
           {"%%\n<a ;\n", 2, "write \\<"},
           {"%%\n[^a]{+}[b]\n", 2, "drops the ^"},
           {"%%\n[0-[:alpha:]]\n", 2, "cannot end in a class"},
           {"D ^a\n%%\nb{D}\n", 3, "begins with ^"},
           {"%option utf8\n%%\n\\u00e9\n", 3, "\\u{e9}"},
           {"%option utf8\n%%\n\\x{41}\n", 3, "\\u{e9}"},
           {"%option utf8\n%%\n\\pL\n", 3, "\\p{L}"},
           {"A (a\nB b\nC [c\n", 1, "\n<text>:3: "},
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

TEST(RuleFiles, EveryExampleThatFlexTakesIsRead) {
  const fs::path folder = "/usr/share/doc/flex/examples";
  if (!fs::exists(folder)) GTEST_SKIP() << "flex's examples are not installed";
  const Scratch scratch;
  int read = 0;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.path().extension() != ".l" && entry.path().extension() != ".lex") continue;
    // Some are only sketches.
    if (scratch.run(fmt::format("flex -o out.c '{}'", entry.path().string())).status != 0) continue;
    EXPECT_NO_THROW(check_lexer(read_lex_rules(entry.path()))) << entry.path();
    ++read;
  }
  EXPECT_GT(read, 20);
}

}  // namespace
}  // namespace nerode::test
