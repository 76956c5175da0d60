// Random rule sets with random actions do the same under flex and under nerode-lex, however the input is cut.
#include <numeric>

#include "runtime/text.hpp"
#include "tests/support/lexers.hpp"

namespace nerode::test {
namespace {

constexpr int kConditions = 24;  // each is a rule set of its own

// FUEL ends the actions that could go on for ever. @A and @O are a reentrant scanner's further arguments.
constexpr const char* kHead = R"l(%option noyywrap stack yylineno
%{
static const char *text, *inner;
static int size, at, chunk, fuel, depth, buffers, tokens;
#define YY_INPUT(to, count, most) { \
    int wanted = size - at < chunk ? size - at : chunk; \
    if (wanted > (int)(most)) wanted = (int)(most); \
    memcpy(to, text + at, (size_t)wanted); at += wanted; count = wanted; }
#define YY_USER_ACTION ++tokens;
#define FUEL (fuel > 0 && fuel-- > 0)
#define SHOW(rule) printf("\n%d in %d, line %d, %d:", rule, YY_START, yylineno, (int)yyleng); ECHO;
%}
)l";

constexpr const char* kTail = R"l(
<<EOF>> { printf("\nend of %d, %d", buffers, (int)yyleng); if (buffers == 0) yyterminate(); --buffers; yypop_buffer_state(@O); }
%%
static void run(int condition) {
  int token;
#ifdef REENTRANT
  yyscan_t yyscanner;
  struct yyguts_t *yyg;
  yylex_init(&yyscanner);
  yyg = (struct yyguts_t *)yyscanner;
#endif
  at = depth = buffers = tokens = 0;
  fuel = 60;
  yy_switch_to_buffer(yy_create_buffer(stdin, ROOM@A)@A);
  yylineno = 1;
  BEGIN(condition);
  while ((token = yylex(@O)) != 0) printf(" gives %d", token);
  printf("\n%d tokens\n", tokens);
  if (0) { yy_push_state(0@A); yy_pop_state(@O); (void)yy_top_state(@O); (void)input(@O); unput(0); }
  while (buffers-- > 0) yypop_buffer_state(@O);
  yylex_destroy(@O);
}
int main(void) {
  static char bytes[4096];
  int condition;
  size = (int)fread(bytes, 1, sizeof bytes, stdin);
  text = bytes;
  inner = "ab\nc a";
  for (chunk = 1; chunk <= 2 * size; chunk += 1 + chunk / 12 * chunk) {
    for (condition = 1; condition <= CONDITIONS; ++condition) printf("chunk %d", chunk), run(condition);
  }
  return 0;
}
)l";

struct ScannerDialect {
  std::string name;
  bool is_reentrant = false;
  bool has_array = false;
  bool rejects = false;
  bool keeps_text = false;  // with yymore()

  friend std::ostream& operator<<(std::ostream& stream, const ScannerDialect& dialect) {
    return stream << dialect.name;
  }
};

// Flex's manual leaves open what yymore() keeps across unput(), input() or a change of buffer.
std::string random_action(Random& random, const ScannerDialect& dialect) {
  const int other = 1 + below(random, kConditions);
  std::vector<std::string> actions = {
      "",
      "",
      fmt::format("return {};", other),
      fmt::format("if (FUEL) BEGIN(C{});", other),
      fmt::format("if (FUEL) {{ ++depth; yy_push_state(C{}@A); printf(\" on %d\", yy_top_state(@O)); }}",
                  other),
      "if (depth > 0) { --depth; yy_pop_state(@O); }",
      "if (tokens > 150) yyterminate();"};
  if (dialect.rejects) actions.insert(actions.end(), 3, "REJECT;");
  if (dialect.keeps_text) actions.insert(actions.end(), 2, "yymore();");
  if (!dialect.keeps_text || !dialect.has_array) {
    actions.push_back(fmt::format("if (yyleng > {0} && FUEL) {{ yyless({0}); SHOW(0) }}", below(random, 3)));
    actions.emplace_back("if (yyleng > 1 && FUEL) yyless(yyleng - 1);");
  }
  if (!dialect.keeps_text) {  // in a string, flex has no room to put back
    actions.emplace_back("if (buffers == 0 && FUEL) { unput('a'); unput('\\n'); unput('b'); }");
    actions.emplace_back("if (buffers == 0) printf(\" reads %d\", input(@O));");
    actions.emplace_back("if (buffers == 0 && FUEL) { int c = input(@O); if (c > 0) unput(c); }");
  }
  return actions[below(random, static_cast<int>(actions.size()))];
}

std::string random_rule(Random& random, const ScannerDialect& dialect, int number) {
  const std::vector<std::string> atoms = {"a", "b", "c", "\\n", "[ab]", "[^a]", ".", "\\0", "\" \"", "abc"};
  std::string pattern = random_flex_pattern(random, atoms, 1 + below(random, 3));
  // Flex is right about trailing context only where one of the two parts has a fixed length.
  const int form = below(random, 12);
  if (form == 0) pattern = "^" + pattern;
  const bool may_trail = !dialect.has_array || !dialect.keeps_text;
  if (form == 1 && may_trail) pattern = "[ab]" + pattern + "$";
  if (form == 2 && may_trail) pattern = "[bc]" + pattern + "/[ac]";
  if (form == 3) return pattern + " ;";
  return fmt::format("{} {{ SHOW({}) {} }}", pattern, number, random_action(random, dialect));
}

std::string random_scanner(Random& random, const ScannerDialect& dialect) {
  std::string text = kHead;
  if (dialect.is_reentrant) text += "%option reentrant\n%{\n#define REENTRANT\n%}\n";
  if (dialect.has_array) text += "%array\n";
  for (int condition = 1; condition <= kConditions; ++condition) text += fmt::format("%x C{}\n", condition);
  text += "%%\n";
  for (int condition = 1; condition <= kConditions; ++condition) {
    for (int rule = 3 + below(random, 5); rule > 0; --rule)
      text += fmt::format("<C{}>{}\n", condition, random_rule(random, dialect, rule));
    if (condition % 4 == 0 && !dialect.keeps_text)
      text += fmt::format(
          "<C{}>cb if (FUEL) {{ YY_BUFFER_STATE old = YY_CURRENT_BUFFER, made = yy_scan_string(inner@A); "
          "yylineno = 1; yy_switch_to_buffer(old@A); yypush_buffer_state(made@A); ++buffers; }}\n",
          condition);
  }
  text += kTail;
  detail::replace_all(text, "@A", dialect.is_reentrant ? ", yyscanner" : "");
  detail::replace_all(text, "@O", dialect.is_reentrant ? "yyscanner" : "");
  return text;
}

class LexAgainstFlex : public testing::TestWithParam<ScannerDialect> {};

TEST_P(LexAgainstFlex, RandomActionsDoTheSame) {
  const Scratch scratch;
  if (!scratch.has_tool("flex")) GTEST_SKIP() << "flex is not installed";
  Random random(std::accumulate(GetParam().name.begin(), GetParam().name.end(), 0U));
  for (int round = 0; round < scaled(2) && !HasFailure(); ++round) {
    const std::string rules = random_scanner(random, GetParam());
    scratch.write("rules.l", rules);
    scratch.write("text", random_text(random, std::string_view("aaabbbcc \n\0", 11), 90));
    // Flex cannot grow its buffer for unput() or REJECT. Ours begins with one byte in every other round.
    const Outcome outcome = scratch.run(fmt::format(R"sh(set -e
      flex -w -o peer.c rules.l; cc -w -DCONDITIONS={0} -DROOM=16384 peer.c -o peer; ./peer < text > expected
      nerode-lex -w rules.l
      cc -Wall -Wextra -Werror -fsanitize=address,undefined -fno-sanitize-recover=all -DCONDITIONS={0} -DROOM={1} \
        lex.yy.c -o own
      ./own < text > found; test -s found; diff -a -U4 expected found | head -24; cmp expected found)sh",
                                                    kConditions, round % 2 == 0 ? 1 : 16384));
    EXPECT_EQ(outcome.status, 0) << "round " << round << '\n' << outcome.out << outcome.err << rules;
  }
}

// With an array, flex loses what yymore() has kept at a REJECT, a yyless() or trailing context. So those do
// not meet here.
INSTANTIATE_TEST_SUITE_P(
    Dialects, LexAgainstFlex,
    testing::Values(
        ScannerDialect{"Plain"}, ScannerDialect{.name = "Reentrant", .is_reentrant = true},
        ScannerDialect{.name = "WithArray", .has_array = true},
        ScannerDialect{.name = "Reject", .rejects = true}, ScannerDialect{.name = "More", .keeps_text = true},
        ScannerDialect{.name = "MoreAndReject", .rejects = true, .keeps_text = true},
        ScannerDialect{
            .name = "ReentrantMoreWithArray", .is_reentrant = true, .has_array = true, .keeps_text = true},
        ScannerDialect{
            .name = "ReentrantRejectWithArray", .is_reentrant = true, .has_array = true, .rejects = true}),
    [](const auto& given) { return given.param.name; });

}  // namespace
}  // namespace nerode::test
