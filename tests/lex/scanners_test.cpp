// nerode-lex's command line, and programs built from what it writes. Each expected text is known by itself.
#include "tests/support/lexers.hpp"

namespace nerode::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

// Runs the script beside the file `s.l`. $CC and $CXX allow no warning, and have the sanitizers.
Outcome with_rules(const std::string& rules, const std::string& script) {
  const Scratch scratch;
  scratch.write("s.l", rules);
  return scratch.run(R"sh(set -e -o pipefail
    strict='-Wall -Wextra -Wpedantic -Wshadow -Werror -fsanitize=address,undefined -fno-sanitize-recover=all'
    CC="cc -std=c99 $strict" CXX="c++ $strict"
    )sh" + script);
}

// What the program prints for the input, which is a shell command.
std::string printed(const std::string& rules, const std::string& input) {
  const Outcome outcome = with_rules(rules, "nerode-lex s.l; $CC lex.yy.c; " + input + " | ./a.out");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  return outcome.out;
}

TEST(NerodeLex, MakeBuildsABisonCalculator) {
  const Outcome outcome =
      with_rules(R"l(%option reentrant bison-bridge bison-locations noyywrap yylineno nodefault
%option prefix="calc" header-file="s.h" extra-type="int *"
%top{
#include "p.h"
}
%{
#define YY_USER_ACTION yylloc->first_line = yylineno; ++*yyextra;
%}
%%
[0-9]+ { *yylval = atoi(yytext); return NUMBER; }
[ \n]  ;
.      return *yytext;
)l",
                 R"sh(cat > p.y <<'end'
%define api.pure full
%locations
%param {void *scanner}
%code {
#include "s.h"
#define yylex calclex
static void yyerror(YYLTYPE *at, void *scanner, const char *message) { printf("%d: %s", at->first_line, message); (void)scanner; }
}
%token NUMBER
%left '+'
%left '*'
%%
all: | all sum ';' { printf("%d ", $2); };
sum: NUMBER | sum '+' sum { $$ = $1 + $3; } | sum '*' sum { $$ = $1 * $3; };
%%
int main(void) {
  yyscan_t scanner;
  int tokens = 0;
  calclex_init_extra(&tokens, &scanner);
  yyparse(scanner);
  printf(" after %d", tokens);
  return calclex_destroy(scanner);
}
end
    bison -d -o p.c p.y; make -s LEX=nerode-lex s.c; $CC s.c p.c; printf '1+2*3;\n\n*' | ./a.out)sh");
  EXPECT_EQ(outcome.out, "7 3: syntax error after 9") << outcome.err;
}

TEST(NerodeLex, ATokenMayHaveAnyLengthAndAnyByte) {
  EXPECT_EQ(
      printed("%option main\n%%\n[^x]+ { printf(\"%d \", yyleng); if (yyleng > 2999999) REJECT; }\nx ;\n",
              "{ head -c 3000000 /dev/zero; printf xab; }"),
      "3000000 2999999 1 2 ");
}

TEST(NerodeLex, AnyAmountCanBePutBack) {
  EXPECT_EQ(printed("%option main\n%%\nx { int n; for (n = 0; n < 100000; ++n) unput('y'); }\n"
                    "y+ printf(\"%d\", yyleng);\n",
                    "printf xyz"),
            "100001z");
}

TEST(NerodeLex, ItHasWhatFlexLacks) {
  EXPECT_EQ(printed("%option main utf8\n%%\n\\p{Greek}+ printf(\"<%s>\", yytext);\n. putchar('.');\n",
                    "printf 'éαβ€'"),
            ".<αβ>.");
  EXPECT_EQ(printed("%option main\n%%\nzx*/xy* printf(\"<%s>\", yytext);\n", "printf zxxxy"), "<zxx>xy");
  std::string rules = "%option main\n%%\n";
  for (int rule = 0; rule < 9000; ++rule) rules += fmt::format("k{} |\n", rule * 7);
  EXPECT_EQ(with_rules(rules + "last printf(\"%d\", yy_act);\n",
                       "nerode-lex s.l; cc lex.yy.c; printf k62993 | ./a.out")
                .out,
            "9000");
}

TEST(NerodeLex, KeywordsAreToldFromNamesInEveryCaseAndPlace) {
  const std::string rules =
      "%option main\n%x B\n%%\nif|else|a_very_long_keyword_indeed putchar('K');\n(?i:select|from) "
      "putchar('Q');\n"
      "If putchar('I');\n! BEGIN(B);\n<B>else putchar('E');\n<*>[A-Za-z_]+ putchar('n');\n<*>[ ] ;\n";
  EXPECT_EQ(
      printed(rules,
              "printf 'if If IF iff i SeLeCt fromm a_very_long_keyword_indeed a_very_long_keyword_indeeD "
              "else !else if                      '"),
      "KInnnQnKnKEn");
}

TEST(NerodeLex, AnInteractiveScannerAnswersEachLineAtOnce) {
  const Outcome outcome = with_rules(
      "%option main always-interactive\n%%\n[a-z]+ printf(\"%d\", yyleng);\n\\n ECHO; fflush(stdout);\n",
      R"sh(nerode-lex s.l; $CC lex.yy.c; coproc ./a.out
      for word in abc hello; do echo $word >&${COPROC[1]}; read -t 60 -u ${COPROC[0]} line; echo $line; done)sh");
  EXPECT_EQ(outcome.out, "3\n5\n") << outcome.err;
}

TEST(NerodeLex, YywrapAndBuffersInMemoryGoOnToOtherInputs) {
  EXPECT_EQ(printed(R"l(%%
^a printf("^");
%%
static char last[] = "ac\0";
static int round_;
int yywrap(void) {
  YY_BUFFER_STATE old = YY_CURRENT_BUFFER;
  if (++round_ == 1) yy_scan_bytes("aab", 2);
  if (round_ == 2) yy_scan_buffer(last, sizeof last);
  if (round_ <= 2) yy_delete_buffer(old);
  return round_ > 2;
}
int main(void) { yylex(); return yylex_destroy(); }
)l",
                    "printf ba"),
            "ba^a^c");
}

TEST(NerodeLex, YywrapMayPopTheLastBuffer) {
  EXPECT_EQ(printed(R"l(%option reentrant
%%
i { yypush_buffer_state(yy_create_buffer(fopen("s.l", "r"), 8, yyscanner), yyscanner); input(yyscanner); }
o { fclose(yyin); yypop_buffer_state(yyscanner); }
%%
int yywrap(yyscan_t scanner) { yypop_buffer_state(scanner); return 1; }
int main(void) { yyscan_t scanner; yylex_init(&scanner); yylex(scanner); return yylex_destroy(scanner); }
)l",
                    "printf aib"),
            "ab");
}

TEST(NerodeLex, AClassWorksWithItsOwnHeaderAndWithTheSystemOne) {
  const Outcome outcome = with_rules(
      R"l(%option c++ noyywrap yylineno yyclass="Words"
%{
#include <sstream>
struct Words : yyFlexLexer { using yyFlexLexer::yyFlexLexer; using FlexLexer::yylex; int yylex() override; };
%}
%%
[a-z]+ return 1;
\n ;
%%
int main() {
  std::istringstream text("ab\nc1");
  Words words(text, std::cout);
  while (words.yylex() != 0) std::cout << words.YYText() << words.lineno() << ' ';
}
)l",
      fmt::format("nerode-lex s.l; for flag in -I. -I'{}'; do $CXX \"$flag\" lex.yy.cc; ./a.out; done",
                  source_path("engine/lex/include").string()));
  EXPECT_EQ(outcome.out, "ab1 c2 1ab1 c2 1") << outcome.err;
}

TEST(NerodeLex, AClassLeavesTheRestOfItsStream) {
  const Outcome outcome = with_rules(
      "%option c++ noyywrap\n%%\n; return 1;\n%%\n"
      "int main() { yyFlexLexer().yylex(); std::cout << '[' << std::cin.rdbuf(); }\n",
      "nerode-lex s.l; $CXX lex.yy.cc; printf 'a; b' | ./a.out");
  EXPECT_EQ(outcome.out, "a[ b") << outcome.err;
}

TEST(NerodeLex, YymoreKeepsWhatYytextPointsAtEvenToTheEnd) {
  EXPECT_EQ(printed("%option main\n%%\nab ++yytext; yymore();\nc ECHO;\n", "printf abc"), "bc");
  EXPECT_EQ(printed("%option noyywrap\n%%\n. yymore();\n<<EOF>> { fputs(yytext, stdout); return 0; }\n%%\n"
                    "int main(void) { yy_scan_string(\"open\"); yylex(); return yylex_destroy(); }\n",
                    "true"),
            "open");
}

TEST(NerodeLex, AHookFromAmongTheRulesRunsForAnEmptyAction) {
  EXPECT_EQ(
      printed("%option main\n%%\n%{\n#undef YY_USER_ACTION\n#define YY_USER_ACTION putchar('!');\n%}\na ;\n",
              "printf aa"),
      "!!");
}

TEST(NerodeLex, AProgramMayPeekAtTheUnreadBytesEvenInC89) {
  const Outcome outcome = with_rules(
      "%option main\n%%\nab printf(\"%d\", (flex_int32_t)(yy_n_chars - (yy_c_buf_p - "
      "YY_CURRENT_BUFFER->yy_ch_buf)));\n",
      "nerode-lex s.l; cc -std=c89 lex.yy.c; printf abcde | ./a.out");
  EXPECT_EQ(outcome.out, "3cde") << outcome.err;
}

TEST(NerodeLex, TheBackupReportHasOneLineOnlyIfNothingBacksUp) {
  const std::string script = "nerode-lex -b s.l; cat lex.backup";
  EXPECT_EQ(with_rules("%%\nab ;\n[a-z]+ ;\n", script).out, "No backing up.\n");
  EXPECT_EQ(
      with_rules("%%\na+b ;\n", script).out,
      "No rule matches \"aa\" in INITIAL, though one matches a longer text.\nStates that back up: 1.\n");
}

TEST(NerodeLex, ACompilerNamesTheLineOfTheRuleFile) {
  const Outcome outcome = with_rules("%%\na {\n  misspelt;\n}\n", R"sh(nerode-lex -o o.c s.l
    awk '/^#line .*"o.c"/ { n++; if ($2 != NR + 1) exit 1 } END { if (!n) exit 1 }' o.c
    nerode-lex -L -t s.l | grep -c '^#line' || cc -c o.c)sh");
  EXPECT_EQ(outcome.out, "0\n");
  EXPECT_THAT(outcome.err, HasSubstr("s.l:3:"));
}

TEST(NerodeLex, ItTakesTheFlagsOfFlex) {
  const Outcome outcome = with_rules("%%\nab putchar('!');\n", R"sh(nerode-lex --version
    nerode-lex -Cfa -8iPzz --main --outf=x.c s.l; $CC x.c; echo aB | ./a.out; nm a.out | grep -c 'T zzlex$'
    nerode-lex -Pzz < s.l; ls lex.*)sh");
  EXPECT_EQ(outcome.out, "nerode-lex 2.6.4\n!\n1\nlex.zz.c\n") << outcome.err;
}

TEST(NerodeLex, FlagsMayFollowFilesAndBeCutShort) {
  const Outcome outcome = with_rules("%%\nab putchar(MARK);\n", R"sh(cp s.l ./-t
    POSIXLY_CORRECT=1 nerode-lex s.l --case -D MARK=33 --main -cn --outfile x.c; $CC x.c; echo aB | ./a.out
    nerode-lex --caseful --noyywrap -- -t; ls lex.*; nerode-lex '-?' | grep -c Usage
    for flag in --he -z -o; do nerode-lex s.l $flag 2>&1 | cut -d';' -f1 || true; done)sh");
  EXPECT_EQ(outcome.out,
            "!\nlex.yy.c\n1\nnerode-lex: there is no option --he\nnerode-lex: there is no option -z\n"
            "nerode-lex: -o needs a value\n")
      << outcome.err;
}

TEST(NerodeLex, ARefusalNamesItsPlaceAndWritesNothing) {
  const auto refusal = [](const std::string& rules, const std::string& flags = "") {
    const Outcome outcome = with_rules(rules, "nerode-lex " + flags + " s.l || echo $?; ls lex.* || true");
    EXPECT_EQ(outcome.out, "1\n") << rules;
    return outcome.err;
  };
  EXPECT_THAT(refusal("\n%option case-insensitve\n%%\n"),
              AllOf(HasSubstr("s.l:2"), HasSubstr("case-insensitve")));
  EXPECT_THAT(refusal("%option tables-file=\"t\"\n%%\n"), HasSubstr("serialized tables"));
  EXPECT_THAT(refusal("%%\n", "--tables-verify"), HasSubstr("serialized tables"));
  EXPECT_THAT(refusal("%%\n", "--quick"), HasSubstr("there is no option --quick"));
  EXPECT_THAT(refusal("%%\na ;\n<X>b ;\n"), HasSubstr("s.l:3"));
  EXPECT_THAT(refusal("%%\na { if (x) {\n}\n"), HasSubstr("s.l:2"));
  EXPECT_THAT(refusal("%%\n", "-+ -R"), HasSubstr("C++ scanner cannot"));
  EXPECT_THAT(refusal("%%\n", "-o none/x.c"), HasSubstr("none/x.c: cannot write it"));
}

TEST(NerodeLex, EveryFaultIsReportedInTheOrderOfTheFile) {
  const Outcome outcome =
      with_rules("%option quick slow\nD\n%union\n%%\n{U} ;\n<X>a ;\n[z-a] ;\n}\nb ;\n(c ;\n",
                 "nerode-lex s.l 2>&1 | cut -d: -f2 | xargs || true\n"
                 "printf '%%%%\\n{U} ;\\na ;\\n(c ;\\n' | nerode-lex 2>&1 | cut -d: -f2 | xargs");
  EXPECT_EQ(outcome.out, "1 1 2 3 5 6 7 8 10\n2 4\n");
}

TEST(NerodeLex, EachOfSeveralFilesIsNamedWithItsOwnLines) {
  const Outcome outcome =
      with_rules("%option noyywrap\n%{\n#define HERE printf(\"%s:%d \", __FILE__, __LINE__);\n",
                 R"sh(printf 'static void first(void) { HERE }\n%%}\n%%%%\na HERE' > t.l
    printf '\nb HERE\nb ;\n%%%%\nstatic void last(void) { HERE }\n' > u.l
    printf 'int main(void) { first(); yylex(); last(); HERE return yylex_destroy(); }\n' > v.l
    nerode-lex s.l t.l u.l v.l; $CC lex.yy.c; printf ab | ./a.out
    echo '(c ;' | nerode-lex s.l t.l - || true)sh");
  EXPECT_EQ(outcome.out, "t.l:1 t.l:4 u.l:2 u.l:5 v.l:1 ");
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("u.l:3: warning"), HasSubstr("<stdin>:1: rule 2")));
}

// Flex itself overwrites the first of those bytes with the next one.
TEST(NerodeLex, YylessAndRejectGiveBackWhatInputHasTaken) {
  for (const std::string kind : {"pointer", "array"}) {
    const Outcome outcome = with_rules("%option main yylineno " + kind + R"l(
%%
ab { input(); input(); input(); yyless(1); printf("%s%d", yytext, yylineno); }
xy { input(); input(); REJECT; }
z  { input(); input(); yyless(2); printf("<%s>", yytext); }
)l",
                                       R"sh(nerode-lex s.l; for size in 1 99; do
      $CC -DYY_BUF_SIZE=$size lex.yy.c; printf 'abc\ndexy12z34ab.' | ./a.out; done)sh");
    EXPECT_EQ(outcome.out, "a1bc\ndexy12<z3>4a1b.a1bc\ndexy12<z3>4a1b.") << kind << outcome.err;
  }
}

TEST(NerodeLex, ItWarnsOfARuleThatCannotMatch) {
  EXPECT_THAT(with_rules("%%\n[a-z]+ ;\nif ;\n", "nerode-lex s.l").err,
              HasSubstr("s.l:3: warning, rule cannot be matched"));
  EXPECT_THAT(with_rules("%%\n[a-z]+ REJECT;\nif ;\n", "nerode-lex s.l").err, Not(HasSubstr("warning")));
}

}  // namespace
}  // namespace nerode::test
