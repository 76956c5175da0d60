// The names that %option takes, and what they do to the rules.
#include "nerode/flex_file.hpp"

namespace nerode {
namespace {

// The name of each %option, between blanks.
constexpr std::string_view kOptionNames =
    " 7bit 8bit align always-interactive ansi-definitions ansi-prototypes array backup batch bison-bridge"
    " bison-locations c++ case-insensitive case-sensitive caseful caseless debug default ecs extra-type fast"
    " full header header-file input interactive lex-compat line main meta-ecs never-interactive outfile"
    " perf-report pointer posix posix-compat prefix read reentrant reject stack stdinit stdout tables-file"
    " tables-verify unistd unput utf8 verbose warn yy_pop_state yy_push_state yy_scan_buffer yy_scan_bytes"
    " yy_scan_string yy_top_state yyalloc yyclass yyfree yyget_column yyget_debug yyget_extra yyget_in"
    " yyget_leng yyget_lineno yyget_lloc yyget_lval yyget_out yyget_text yylineno yymore yyrealloc"
    " yyset_column yyset_debug yyset_extra yyset_in yyset_lineno yyset_lloc yyset_lval yyset_out yywrap ";

}  // namespace

bool is_flex_option(std::string_view name) {
  return name.find(' ') == std::string_view::npos &&
         kOptionNames.find(std::string(" ").append(name).append(" ")) != std::string_view::npos;
}

void apply_flex_option(const FlexOption& option, LexRules& rules) {
  const std::string& name = option.name;
  if (name == "caseless" || name == "case-insensitive") rules.ignore_case = option.on;
  if (name == "caseful" || name == "case-sensitive") rules.ignore_case = !option.on;
  if (name == "utf8") rules.encoding = option.on ? LexEncoding::utf8 : LexEncoding::bytes;
  if (name == "lex-compat" && (option.on || rules.syntax == LexSyntax::att_lex))
    rules.syntax = option.on ? LexSyntax::att_lex : LexSyntax::flex;
  if ((name == "posix-compat" || name == "posix") && rules.syntax != LexSyntax::att_lex)
    rules.syntax = option.on ? LexSyntax::posix_lex : LexSyntax::flex;
  if (name != "reject") return;
  for (LexRule& rule : rules.rules) rule.may_reject = option.on;
}

}  // namespace nerode
