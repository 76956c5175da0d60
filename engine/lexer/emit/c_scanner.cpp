// A scanner in C99 that is also C++, over a whole text or a stream. c_code.hpp explains the templates.
#include <fmt/core.h>

#include <set>

#include "io/quoting.hpp"
#include "lexer/byte_sets.hpp"
#include "lexer/emit/c_code.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

constexpr std::string_view kCTypes = R"c(#ifndef @_SCANNER_H
#define @_SCANNER_H
#include <stddef.h>
#include <stdint.h>

typedef struct $_scanner {
  const unsigned char *text, *cursor, *end;
  int condition; /* may be set between tokens */
  const unsigned char *emptied; /* where the last empty token was, and in which condition */
  int emptied_condition;
  /* For a stream. */
  int is_open, begins_line; /* more may follow the text; a line begins with it */
  size_t passed;            /* the offset of the text */
  size_t tried;             /* how much of the next token has been read, from which entry, and to which state */
  uint32_t tried_entry, tried_state;
} $_scanner;

typedef struct $_token {
  int rule; /* from 1, or 0 for a byte that no rule matches */
  uint32_t token;
  size_t offset, length;
} $_token;

)c";

// Each function's head, after what it does.
enum CFunction { kInit, kNext, kFeed, kPending, kRuleName, kConditionName };
constexpr std::pair<std::string_view, std::string_view> kCFunctions[] = {
    {"The text is not copied, and needs no terminator.",
     "void $_init($_scanner *scanner, const char *text, size_t length)"},
    {"Returns the token's rule, or -1 at the end; token->rule is then the condition's <<EOF>> rule, or 0.",
     "int $_next($_scanner *scanner, $_token *token)"},
    {"For a stream: call it after $_init(scanner, NULL, 0), and whenever $_next() gives @_NEEDS_MORE. The\n"
     "   text is the last $_pending() bytes of the one before, wherever they have been moved to, and any "
     "more.",
     "void $_feed($_scanner *scanner, const char *text, size_t length, int is_last)"},
    {"How many bytes at the end of the text are in no token yet.",
     "size_t $_pending(const $_scanner *scanner)"},
    {"Null if there is no such rule.", "const char *$_rule_name(int rule)"},
    {"Null if there is no such condition.", "const char *$_condition_name(int condition)"},
};

constexpr std::string_view kCVariableTrail = R"c(
static int $_is_tail(const unsigned char *cut, const unsigned char *end, uint32_t tail) {
  const unsigned char *stop = cut;
  return $_match(cut, end, tail, &stop) != 0 && stop == end;
}

/* The end of the longest head that leaves a tail. A head is matched from the start, so each one that fails is
   followed by a longer search for a place at which a tail begins. */
static const unsigned char *$_split(const unsigned char *start, const unsigned char *end, uint32_t head,
                                    uint32_t tail, int tail_may_be_empty) {
  const unsigned char *most = end, *cut = start;
  size_t leap, tried;
  for (leap = 1; $_match(start, most, head, &cut) != 0; leap *= 2) {
    if (cut == end ? tail_may_be_empty : $_is_tail(cut, end, tail)) return cut;
    for (most = cut - 1, tried = 1; tried < leap && most != start && !$_is_tail(most, end, tail); ++tried) --most;
  }
  return start;
}
)c";

// It takes the number of a row's last entry.
constexpr std::string_view kCLookAhead = R"c(
/* The longest match that look-ahead bears out. Past the rules, $_match returns questions about what follows.
   If the text is open, and a question reaches its end, it gives -1. */
static int $_match_ahead(const unsigned char *start, const unsigned char *end, uint32_t entry,
                         const unsigned char **stop, int is_open) {{
  const unsigned char *most = end, *p;
  int rule;
  for (; (rule = $_match(start, most, entry, stop)) > @_RULES; most = *stop - 1) {{
    for (p = *stop; rule > @_RULES;) {{
      if (p == end && is_open) return -1;
      rule = (int)$_questions[(size_t)(rule - @_RULES - 1) * ({0} + 1) + (p == end ? {0} : $_question_classes[*p++])];
    }}
    if (rule != 0) break;
  }}
  return rule;
}}
)c";

constexpr std::string_view kCTableMatcher = R"c(
{}  while (p != end && (state = $_step(state, *p++)) != 0) {{
    if ($_accepts[state] != 0) {{
      rule = (int)$_accepts[state];
      mark = p;
    }}
  }}
  *stop = mark;
  return rule;
}}
)c";

constexpr std::string_view kCStream = R"c(
/* Whether a match from the cursor may go on past the end of the text. A long token is read only once here. */
static int $_runs_on($_scanner *scanner, uint32_t entry) {
  const int resumes = scanner->tried != 0 && scanner->tried_entry == entry;
  const unsigned char *p = scanner->cursor + (resumes ? scanner->tried : 0);
  uint32_t state = resumes ? scanner->tried_state : entry;
  (void)$_accepts; /* which one style has no other use for */
  while (state != 0 && p != scanner->end) state = $_step(state, *p++);
  scanner->tried = $_is_last(state) ? 0 : (size_t)(p - scanner->cursor);
  scanner->tried_entry = entry;
  scanner->tried_state = state;
  return scanner->tried != 0;
}
)c";

constexpr std::string_view kCEmptyGuard =
    R"c(  if (rule != 0 && stop == start) { /* a second empty token here would repeat for ever */
    if (scanner->emptied == start && scanner->emptied_condition == scanner->condition) rule = 0;
    scanner->emptied = start;
    scanner->emptied_condition = scanner->condition;
  }
)c";

constexpr std::string_view kCFunctionBodies = R"c(
{init} {{
  scanner->text = scanner->cursor = (const unsigned char *)text;
  scanner->end = length == 0 ? scanner->text : scanner->text + length;
  scanner->condition = scanner->emptied_condition = scanner->is_open = 0;
  scanner->emptied = NULL;
  scanner->passed = scanner->tried = 0;
  scanner->tried_entry = scanner->tried_state = 0;
  scanner->begins_line = 1;
}}

{pending} {{
  return (size_t)(scanner->end - scanner->cursor);
}}

{feed} {{
  const unsigned char *const first = (const unsigned char *)text;
  scanner->passed += (size_t)(scanner->cursor - scanner->text);
  scanner->emptied = scanner->emptied != NULL && scanner->emptied == scanner->cursor ? first : NULL;
  scanner->text = scanner->cursor = first;
  scanner->end = length == 0 ? first : first + length;
  scanner->is_open = !is_last;
  if (is_last) scanner->tried = 0;
}}

{next} {{
  const unsigned char *start = scanner->cursor, *stop = start;
  uint32_t entry;
  int rule;
  token->offset = scanner->passed + (size_t)(start - scanner->text);
  if (start == scanner->end) {{
    if (scanner->is_open) goto more;
    token->rule = (int)$_end_rules[scanner->condition];
    token->token = $_tokens[token->rule];
    token->length = 0;
    return -1;
  }}
  entry = {entry};
  rule = {quick};
  if (rule == 0 || rule > @_RULES) {{
    if (scanner->is_open && $_runs_on(scanner, entry)) goto more;
    rule = {match};
    if (rule < 0) goto more;
  }}
{cut}  if (rule == 0) stop = start + 1;
  scanner->cursor = stop;
  token->rule = rule;
  token->token = $_tokens[rule];
  token->length = (size_t)(stop - start);
  return rule;
more:
  if (start != scanner->text) scanner->begins_line = start[-1] == '\n';
  token->rule = 0;
  token->token = 0;
  token->length = 0;
  return @_NEEDS_MORE;
}}
)c";

std::string c_string(std::string_view text) {
  std::string result = "\"";
  for (const char byte : text) {
    if (byte == '"' || byte == '\\' || byte == '?') result += '\\';
    if (byte >= ' ' && byte <= '~') {
      result += byte;
    } else {
      result += fmt::format("\\{:03o}", static_cast<unsigned char>(byte));
    }
  }
  return result + '"';
}

class CScannerWriter {
 public:
  CScannerWriter(Operation& operation, const Lexer& lexer, Output& output, const LexWriteOptions& options)
      : lexer_(lexer),
        tables_(lexer.tables()),
        output_(output),
        options_(options),
        code_(operation, output, options.prefix) {
    // Up to here, a label for each state is the quickest, and compiles in a fraction of a second.
    constexpr std::size_t kMostDirectStates = 250;
    if (options.style == LexStyle::automatic && tables_.accepts.size() <= kMostDirectStates)
      options_.style = LexStyle::direct;
  }

  void write() {
    put("/* A scanner generated by Nerode: the longest match wins, and then the earliest rule. It keeps no "
        "global state.");
    put(is_header() ? " */\n"
                    : "\n   Define @_DECLARATIONS_ONLY to include this file as its own header. */\n");
    write_declarations();
    if (!is_header()) put("#endif\n\n#ifndef @_DECLARATIONS_ONLY\n");
    write_matcher();
    write_functions();
    put("#endif\n");
  }

 private:
  bool is_header() const { return options_.format == LexFormat::h; }
  std::string_view linkage() const { return is_header() ? "static inline @_MAYBE_UNUSED " : ""; }

  std::string head_of(CFunction function) const {
    return std::string(linkage()).append(kCFunctions[function].second);
  }

  void put(std::string_view pattern) { code_.put(pattern); }

  template <class Items, class Value>
  void put_column(std::string_view name, const Items& items, Value value) {
    std::vector<std::uint32_t> values;
    values.reserve(items.size());
    for (const auto& item : items) values.push_back(item.*value);
    code_.put_table(name, values);
  }

  void write_declarations() {
    put(kCTypes);
    std::string text = "enum {\n";
    for (std::size_t at = 0; at < tables_.conditions.size(); ++at) {
      if (is_identifier(tables_.conditions[at].name))
        text += fmt::format("  {}_CONDITION_{} = {},\n", code_.capitals(), tables_.conditions[at].name, at);
    }
    std::set<std::string_view> named;
    for (const LexTables::Rule& rule : tables_.rules) {
      if (is_identifier(rule.name) && rule.token <= 0x7fffffff && named.insert(rule.name).second)
        text += fmt::format("  {}_TOKEN_{} = {},\n", code_.capitals(), rule.name, rule.token);
    }
    output_.write(text);
    put(fmt::format("  @_NEEDS_MORE = -2,\n  @_CONDITIONS = {},\n  @_RULES = {}\n}};\n\n",
                    tables_.conditions.size(), tables_.rules.size() - 1));
    put(is_header() ? "#ifdef __GNUC__\n#define @_MAYBE_UNUSED __attribute__((unused))\n#else\n#define "
                      "@_MAYBE_UNUSED\n#endif\n"
                    : "#ifdef __cplusplus\nextern \"C\" {\n#endif\n");
    for (const auto& [comment, head] : kCFunctions)
      put(fmt::format("/* {} */\n{}{};\n", comment, linkage(), head));
    put(is_header() ? "\n" : "#ifdef __cplusplus\n}\n#endif\n");
  }

  void write_matcher() {
    code_.put_dfa(lexer_, options_.style);
    if (options_.style == LexStyle::automatic) put_quick_matcher(code_, tables_, {});
    if (options_.style != LexStyle::direct) return put(fmt::format(kCTableMatcher, kMatcherHead));
    std::set<std::uint32_t> entries;
    for (const LexTables::Condition& condition : tables_.conditions)
      entries.insert({condition.entry, condition.line_entry});
    for (const LexTables::Rule& rule : tables_.rules) {
      if (rule.trail == LexTables::Trail::variable) entries.insert({rule.head, rule.tail});
    }
    put_direct_matcher(code_, tables_, std::vector(entries.begin(), entries.end()));
  }

  // The cases that cut trailing context off a match.
  std::string trail_cases() const {
    std::string cases;
    for (std::size_t number = 0; number < tables_.rules.size(); ++number) {
      const LexTables::Rule& rule = tables_.rules[number];
      if (rule.trail == LexTables::Trail::none) continue;
      const std::string cut =
          rule.trail == LexTables::Trail::variable
              ? fmt::format("$_split(start, stop, {}, {}, {:d})", rule.head, rule.tail,
                            tables_.accepts[rule.tail] != 0)
              : fmt::format("{} {}", rule.trail == LexTables::Trail::fixed_head ? "start +" : "stop -",
                            rule.length);
      cases += fmt::format("    case {}: stop = {}; break;\n", number, cut);
    }
    return cases;
  }

  std::string entry_expression() {
    const auto& conditions = tables_.conditions;
    const bool lines = has_line_entries(tables_);
    if (!lines && conditions.size() == 1) return std::to_string(conditions[0].entry);
    put_column("$_entries", conditions, &LexTables::Condition::entry);
    if (!lines) return "$_entries[scanner->condition]";
    put_column("$_line_entries", conditions, &LexTables::Condition::line_entry);
    return "(start == scanner->text ? scanner->begins_line : start[-1] == '\\n') ? "
           "(uint32_t)$_line_entries[scanner->condition]\n"
           "                   : (uint32_t)$_entries[scanner->condition]";
  }

  template <class Items>
  void write_names(CFunction function, const Items& items, std::string_view argument) {
    put(fmt::format("\n{} {{\n  static const char *const names[] = {{\n", head_of(function)));
    std::string text;
    for (const auto& item : items) text.append("    ").append(c_string(item.name)).append(",\n");
    output_.write(text);
    put(fmt::format("  }};\n  return {0} >= 0 && {0} < {1} ? names[{0}] : NULL;\n}}\n", argument,
                    items.size()));
  }

  void write_functions() {
    const std::string cases = trail_cases();
    if (cases.find("$_split") != std::string::npos) put(kCVariableTrail);
    put("\n");
    const LexTables::LookAhead& ahead = tables_.look_ahead;
    if (!ahead.next.empty()) {
      code_.put_table("$_question_classes",
                      std::vector<std::uint32_t>(ahead.classes.begin(), ahead.classes.end()));
      code_.put_table("$_questions", ahead.next, ahead.class_count + 1);
      put(fmt::format(kCLookAhead, ahead.class_count));
    }
    put_column("$_tokens", tables_.rules, &LexTables::Rule::token);
    put_column("$_end_rules", tables_.conditions, &LexTables::Condition::end_rule);
    const std::string entry = entry_expression();
    put(kCStream);
    const bool is_quick = options_.style == LexStyle::automatic;
    put(fmt::format(
        kCFunctionBodies, fmt::arg("init", head_of(kInit)), fmt::arg("next", head_of(kNext)),
        fmt::arg("feed", head_of(kFeed)), fmt::arg("pending", head_of(kPending)), fmt::arg("entry", entry),
        fmt::arg("quick",
                 is_quick ? "scanner->tried != 0 ? 0 : $_quick(start, scanner->end, entry, &stop)" : "0"),
        fmt::arg("match", ahead.next.empty()
                              ? "$_match(start, scanner->end, entry, &stop)"
                              : "$_match_ahead(start, scanner->end, entry, &stop, scanner->is_open)"),
        fmt::arg("cut", cases.empty() ? ""
                                      : fmt::format("  switch (rule) {{\n{}    default: break;\n  }}\n{}",
                                                    cases, kCEmptyGuard))));
    write_names(kRuleName, tables_.rules, "rule");
    write_names(kConditionName, tables_.conditions, "condition");
  }

  const Lexer& lexer_;
  const LexTables& tables_;
  Output& output_;
  LexWriteOptions options_;
  CCode code_;
};

}  // namespace

void write_c_scanner(Operation& operation, const Lexer& lexer, Output& output,
                     const LexWriteOptions& options) {
  CScannerWriter(operation, lexer, output, options).write();
}

}  // namespace nerode::detail
