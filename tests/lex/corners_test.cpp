// Files at the corners of flex's syntax and of its skeleton. Each program prints what is expected of it, and
// so does flex's, where flex is installed.
#include "tests/support/lexers.hpp"

namespace nerode::test {
namespace {

using namespace std::string_literals;

struct Corner {
  std::string name;
  std::string rules;  // after a line of options, and one that defines P(text)
  std::string input;
  std::string expected;
  std::string options = "main";
  std::string compiler = "cc";

  friend std::ostream& operator<<(std::ostream& stream, const Corner& corner) {
    return stream << corner.name;
  }
};

std::vector<Corner> corners_of_syntax() {
  return {
      {"ListOverLines", "%s A\n%%\n<\n A,\n\n INITIAL\n>a P(1);\n", "a", "1"},
      {"RuleBelowItsList", "%%\n<INITIAL> /* c */\n  ^a P(1);\n", "aa", "1a"},
      {"IndentedEndOfBlock", "%{\n/*\n %} */\n%}\n%%\n%{\n/*\n %} */\n%}\na P(1);\n", "a", "1"},
      {"NestedBlocks", "%%\n%{ P(1);\n%{\nP(2);\n%} P(3);\nP(4);\n%}\n", "", "1234"},
      {"EndOfBlockInAComment", "%%\na %{ /* %} */ P(1);\n P(2); %} dropped\n", "a", "12"},
      {"LineDirectives", "#  LINE\t7 \"x\" 40\n%%\na printf(\"%s%d\", __FILE__, __LINE__);\n", "a", "x41"},
      {"LineIsAPatternAmongRules", "%%\n#line P(1);\n", "#line", "1"},
      {"WordsHaveNoCase", "%X A\n%OPTION CASELESS\n%%\n(?-I:a) P(1);\nb P(2);\n<*><<eof>> P(3); return 0;\n",
       "AaB", "A123"},
      {"Escapes", "%%\n\\xg P(1);\n\\X41 P(2);\n[\\x] P(3);\n", "xg\0gX\0"s, "xg123"},
      {"LoneReturn", "%%\r\n[\r]a\rb P(1);\r\n", "\ra\rb", "1"},
      {"BraceBelowARuleOpensAScope", "%%\na\n  {\nb P(1);\n  }\n", "ab", "1"},
      {"RuleOnTheLineOfItsScope", "%%\n<*>{a P(1);\n} // c\n<*>{^b P(2);\n}<c> P(3);\n", "ba^b<c>", "b123"},
      {"BracesCountInLineComments", "%%\na P(1); // {\n  P(2); // }\n", "a", "12"},
      {"PercentMayBeRepeated", "%%\n<*>%{2} P(1);\n", "%%%", "1%"},
      {"CaretAfterAComment", "%%\n(?#c)^a P(1);\n", "a^a", "a1"},
      {"CommentInABareDefinition", "D ^a$  /* c */\n%%\n{D} P(1);\n", "a\na", "1\na"},
      {"TopCountsEveryBrace", "%top{\n// {\n#define N 1 // }\n}\n%%\na printf(\"%d\", N);\n", "a", "1"},
      {"PatternSharesTheEnd", " #define YY_USER_ACTION P(1);\n%%\na |\n<<EOF>> P(2); return 0;\n", "a", "12"},
      {"FirstEndRuleCounts", "%%\n<<EOF>> P(1); return 0;\n<INITIAL><<EOF>> P(2); return 0;\n", "", "1"},
  };
}

std::vector<Corner> corners_of_skeleton() {
  const std::string run = "yyscan_t s; yylex_init(&s); yylex(s); return yylex_destroy(s); }\n";
  return {
      {"UsersNames",
       "%top{\n#define p 1\n#define end 2\n#define rule 3\n#define unused 5\n}\n"
       " static int yy_end, yy_entry, yy_token, yy_more_len, yy_start_stack, YY_TAKE;\n%%\n"
       ". ++yy_end, ++yy_entry, ++yy_token, ++yy_more_len, ++yy_start_stack, ++YY_TAKE;\n"
       "\\n printf(\"%d\", yy_end + yy_entry + yy_token + yy_more_len + yy_start_stack + YY_TAKE + end);\n",
       "ab\n", "14"},
      {"InitGlobals",
       "%%\na BEGIN(1); return 1;\n%%\nint main(void) { yy_scan_string(\"ab\"); yylex(); yy_init_globals();\n"
       "printf(\"%d\", yy_start); return yylex(); }\n",
       "c", "0c", "noyywrap"},
      {"TypedHandle",
       "%top{\n#define YY_TYPEDEF_YY_SCANNER_T\ntypedef struct yyguts_t *yyscan_t;\n}\n%%\n"
       "a P(1); fputs(yyg->yytext_ptr, stdout); (void)yy_current_state;\n%%\nint main() { " +
           run,
       "a", "1a", "noyywrap reentrant", "c++ -x c++"},
      {"FirstAllocationHasNoScanner",
       "%%\n%%\nvoid *yyalloc(size_t size, yyscan_t s) { if (!s) P(1); return malloc(size); }\nint main() "
       "{ " +
           run,
       "a", "1a", "noyywrap reentrant noyyalloc"},
      {"ClassHeadersAndMacros",
       " #define yywrap() 1\n%%\na std::printf(\"%d\", std::abs((int)std::strlen(yytext)));\n%%\n"
       "int main() { return yyFlexLexer().yylex(); }\n",
       "a", "1", "noyywrap c++", "c++ -x c++"},
      {"ArrayHelpers",
       " static char copy[YYLMAX];\n%%\na yymore();\n"
       "b yy_flex_strncpy(copy, yytext, yy_flex_strlen(yytext)); printf(\"%s%c\", copy, *yytext_ptr);\n",
       "ab", "abb", "main array"},
      {"OwnYyless",
       "%{\n#undef yyless\n#define yyless(n) P(1); YY_LESS_LINENO(n); *yy_cp = yy_hold_char; \\\n"
       "  YY_RESTORE_YY_MORE_OFFSET yy_cp = yy_bp + n; YY_DO_BEFORE_ACTION\n%}\n%%\nab yyless(1)\n",
       "ab", "1b", "main yylineno"},
      {"YylessMovesTheEnd", "%%\nabc yyless(1); printf(\"%d\", (int)(yy_cp - yy_bp));\n", "abc", "1bc"},
      {"YylessInTheLastSection",
       " static void less(void);\n%%\nab less();\n%%\nstatic void less(void) { yyless(1); }\n", "ab", "b"},
      {"PeekThenYyless", "%%\nab { int c = input(); unput(c); yyless(1); }\n", "abcd", "bcd"},
      {"InputKeepsYytext", "%%\nab { unput(input()); input(); input(); fputs(yytext, stdout); }\n", "abcde",
       "abe"},
      {"YymoreAfterInput", "%%\na input(); input(); yymore();\nd ECHO;\n", "abcd", "a\0\0d"s},
      {"StaticsTakeThePrefix", "%%\na zzensure_buffer_stack(); P(1);\n", "a", "1", "main prefix=\"zz\""},
      {"OwnUnput", "%{\n#define YY_NO_UNPUT\nstatic int yyunput;\n%}\n%%\na P(1);\n", "a", "1"},
  };
}

class LexCorners : public testing::TestWithParam<Corner> {};

TEST_P(LexCorners, MeanWhatTheyDoToFlex) {
  const Corner& corner = GetParam();
  const Scratch scratch;
  scratch.write("s.l", fmt::format("%option {}\n #define P(text) fputs(#text, stdout)\n{}", corner.options,
                                   corner.rules));
  scratch.write("input", corner.input);
  for (const std::string tool : {"nerode-lex", "flex"}) {
    if (!scratch.has_tool(tool)) continue;
    const Outcome outcome =
        scratch.run(fmt::format("{} -o s.c s.l && {} -w s.c && ./a.out < input", tool, corner.compiler));
    EXPECT_EQ(outcome.out, corner.expected) << tool << '\n' << outcome.err;
  }
}

const auto name_of_corner = [](const auto& given) { return given.param.name; };
INSTANTIATE_TEST_SUITE_P(Syntax, LexCorners, testing::ValuesIn(corners_of_syntax()), name_of_corner);
INSTANTIATE_TEST_SUITE_P(Skeleton, LexCorners, testing::ValuesIn(corners_of_skeleton()), name_of_corner);

}  // namespace
}  // namespace nerode::test
