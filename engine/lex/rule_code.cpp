#include "lex/rule_code.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "nerode/lexer_io.hpp"

namespace nerode::lex {
namespace {

using Trail = LexTables::Trail;

constexpr std::string_view kHelpers = R"c(
%if yylineno
static `MAYBE_UNUSED `INLINE int `count_lines(const char *`from, const char *`to) {
  int `count = 0;
  if (`to - `from <= 8) {
    while (`from < `to) `count += *`from++ == '\n';
    return `count;
  }
  while ((`from = (const char *)memchr(`from, '\n', (size_t)(`to - `from))) != NULL) ++`count, ++`from;
  return `count;
}
%end
%if variable-trails
/* How long the longest start of the text is that the state accepts; -1 if there is none. */
static ptrdiff_t `longest_start(uint32_t `state, const char *`text, ptrdiff_t `length) {
  ptrdiff_t `at = 0, `longest = -1;
  for (; `state != 0; `state = `dfa_step(`state, (unsigned char)`text[`at++])) {
    if (`dfa_accepts[`state] != 0) `longest = `at;
    if (`at == `length) break;
  }
  return `longest;
}
/* The length of the longest head that leaves a tail. A head is matched from the start, so each one that fails is
   followed by a longer search for a place at which a tail begins. */
static ptrdiff_t `head_length(uint32_t `head, uint32_t `tail, const char *`text, ptrdiff_t `length) {
  ptrdiff_t `cut = `longest_start(`head, `text, `length), `leap = 1, `tried;
  for (; `cut > 0; `leap += `leap < `length ? `leap : 0) {
    for (`tried = 0; `tried < `leap && `cut > 0; ++`tried, --`cut) {
      if (`longest_start(`tail, `text + `cut, `length - `cut) == `length - `cut) break;
    }
    if (`tried == 0) break;
    `cut = `longest_start(`head, `text, `cut);
  }
  return `cut > 0 ? `cut : 0;
}
%end
%if rejects
/* The next rule that matches where that one has, or 0. */
static int `runner_up(int `state, int `rule) {
  size_t `at = `runners_begin[`state];
  while (`at < `runners_begin[`state + 1] && (int)`runners[`at] <= `rule) ++`at;
  return `at < `runners_begin[`state + 1] ? (int)`runners[`at] : 0;
}
%end
%if debug
static void `trace(int `rule, const char *`text, int `condition) {
  if (`rule < YY_NUM_RULES) fprintf(stderr, "--accepting rule at line %ld (\"%s\")\n", (long)yy_rule_linenum[`rule], `text);
  if (`rule == YY_NUM_RULES) fprintf(stderr, "--accepting default rule (\"%s\")\n", `text);
  if (`rule > YY_NUM_RULES) fprintf(stderr, "--EOF (start condition %d)\n", `condition);
}
%end
)c";

bool is_end_rule(const LexRule& rule) { return rule.pattern == "<<EOF>>"; }

LexRules without_end_rules(LexRules rules) {
  std::erase_if(rules.rules, is_end_rule);
  return rules;
}

// Whether the code is only blanks, braces, semicolons and comments.
bool does_nothing(std::string_view code) {
  while (!(code = code.substr(std::min(code.find_first_not_of(" \t\r\n{};"), code.size()))).empty()) {
    const std::size_t end = code.starts_with("/*") ? code.find("*/", 2) + 1 : code.find('\n');
    if (!(code.starts_with("/*") || code.starts_with("//")) || end == 0 || end >= code.size()) return false;
    code.remove_prefix(end + 1);
  }
  return true;
}

// Returns how many more branches of the DFA may be code: more, the longer the actions take to compile anyway.
std::size_t affordable_branches(const FlexFile& file) {
  constexpr std::size_t kBytesForEach = 25;
  constexpr std::size_t kMost = 2500;
  std::size_t bytes = 0;
  for (const FlexAction& action : file.actions) bytes += action.code.text.size();
  return std::min(kMost, bytes / kBytesForEach);
}

// Whether code among the rules could redefine YY_USER_ACTION or the like, which even an empty action runs.
bool may_change_hooks(const FlexFile& file) {
  const auto has_directive = [](const FlexCode& code) {
    return code.text.find("define") != std::string::npos || code.text.find("include") != std::string::npos;
  };
  return std::ranges::any_of(file.prologue, has_directive) ||
         std::ranges::any_of(file.actions, [&](const FlexAction& action) {
           return action.code.text.find("YY_USER_ACTION") != std::string::npos ||
                  std::ranges::any_of(action.after, has_directive);
         });
}

}  // namespace

RuleCode::RuleCode(const FlexFile& file, Settings& settings)
    : file_(file),
      settings_(settings),
      lexer_(without_end_rules(file.rules)),
      numbers_(file.rules.rules.size()) {
  for (std::size_t index = 0; index < numbers_.size(); ++index) {
    if (is_end_rule(file.rules.rules[index])) continue;
    indexes_.push_back(index);
    numbers_[index] = static_cast<std::uint32_t>(indexes_.size());
  }
  std::vector<std::uint32_t> after_line_feed;
  for (std::uint32_t state = 0; state < tables().accepts.size(); ++state)
    after_line_feed.push_back(tables().step(state, '\n'));
  takes_lines_ = tables().rules_reached(after_line_feed);
  assign_end_rules();
  settings.set("rejects", std::ranges::any_of(file.rules.rules, &LexRule::may_reject));
  // Even a ^ that changes no match makes flex keep YY_AT_BOL().
  settings.set(
      "lines-begin",
      std::ranges::any_of(tables().conditions, [](const auto& one) { return one.entry != one.line_entry; }) ||
          std::ranges::any_of(file.rules.rules,
                              [](const LexRule& rule) { return rule.pattern.starts_with('^'); }));
  settings.set("variable-trails",
               std::ranges::count(tables().rules, Trail::variable, &LexTables::Rule::trail) != 0);
  settings.set("idle-rules", !may_change_hooks(file) && std::ranges::any_of(indexes_, [&](std::size_t index) {
                 return is_idle(index);
               }));
}

// Gives each condition its <<EOF>> rule. One that names no conditions serves all that have none so far.
void RuleCode::assign_end_rules() {
  ends_.resize(tables().conditions.size());
  for (std::size_t index = 0; index < numbers_.size(); ++index) {
    const LexRule& rule = file_.rules.rules[index];
    for (std::size_t condition = 0; numbers_[index] == 0 && condition < ends_.size(); ++condition) {
      const std::string& name = tables().conditions[condition].name;
      const bool is_named =
          std::ranges::count(rule.conditions, name) + std::ranges::count(rule.conditions, "*") != 0;
      if (is_named && ends_[condition])
        end_warnings_.push_back(fmt::format(
            "{}:{}: warning, the condition {} has an <<EOF>> rule already, on line {}",
            file_.rules.file_of(rule), rule.line, name, file_.rules.rules[*ends_[condition]].line));
      if (!ends_[condition] && (is_named || rule.conditions.empty())) ends_[condition] = index;
    }
  }
}

// Whether nothing can see the rule's token, so that the scanner may go straight on to the next.
bool RuleCode::is_idle(std::size_t index) const {
  if (settings_.is_on("debug") || tables().rules[numbers_[index]].trail != Trail::none) return false;
  for (; index < file_.actions.size() && file_.actions[index].is_that_of_next; ++index) {
    if (!file_.actions[index].after.empty()) return false;
  }
  return index < file_.actions.size() && numbers_[index] != 0 && does_nothing(file_.actions[index].code.text);
}

std::vector<std::string> RuleCode::warnings() const {
  std::vector<std::string> warnings = end_warnings_;
  bool has_gap = false;
  for (const LexTables::Condition& condition : tables().conditions) {
    for (const std::uint32_t target : tables().row(condition.entry)) has_gap |= tables().accepts[target] == 0;
  }
  const std::vector<bool> wins = tables().winning_rules();
  // Some builds fail on any warning, so there is none where flex cannot tell.
  const bool flex_can_tell = !settings_.is_on("rejects") && !settings_.is_on("variable-trails");
  for (std::size_t number = 1; number < wins.size() && flex_can_tell; ++number) {
    const LexRule& rule = file_.rules.rules[indexes_[number - 1]];
    if (!wins[number])
      warnings.push_back(fmt::format("{}:{}: warning, rule cannot be matched; nerode lex check says why",
                                     file_.rules.file_of(rule), rule.line));
  }
  if (has_gap && !settings_.is_on("default") && file_.rules.encoding == LexEncoding::bytes)
    warnings.push_back(
        file_.rules.file +
        ": warning, -s option given but default rule can be matched; nerode lex check says where");
  return warnings;
}

void RuleCode::add_tables(SourceText& text) const {
  text.add(matcher_code(
      lexer_, {.prefix = "yy_nerode_dfa", .terminated = true, .more_branches = affordable_branches(file_)}));
  if (entry().starts_with("yy_nerode_entries")) {
    std::vector<std::uint32_t> entries{tables().conditions[0].entry};  // yy_start is 1 + 2 * the condition
    for (const LexTables::Condition& condition : tables().conditions)
      entries.insert(entries.end(), {condition.entry, condition.line_entry});
    text.add(table_code("yy_nerode_entries", entries));
  }
  if (settings_.is_on("idle-rules")) {
    std::vector<std::uint32_t> idle{0};
    for (const std::size_t index : indexes_)
      idle.push_back(is_idle(index) ? 1 + (takes_lines_[numbers_[index]] ? 1 : 0) : 0);
    text.add(
        "/* By rule: 1 if its action does nothing, and 2 if it may match a line feed too. "
        "*/\nYY_NERODE_MAYBE_UNUSED " +
        table_code("yy_nerode_is_idle", idle));
  }
  if (settings_.is_on("rejects")) {
    std::vector<std::uint32_t> begins{0};
    std::vector<std::uint32_t> rules;
    for (const std::vector<std::uint32_t>& own : tables().runners_up) {
      rules.insert(rules.end(), own.begin(), own.end());
      begins.push_back(static_cast<std::uint32_t>(rules.size()));
    }
    begins.resize(tables().accepts.size() + 1);
    rules.push_back(0);  // C has no empty array
    text.add(table_code("yy_nerode_runners_begin", begins) + table_code("yy_nerode_runners", rules));
  }
  if (settings_.is_on("debug")) {
    std::vector<std::uint32_t> lines;
    for (const LexTables::Rule& rule : tables().rules) lines.push_back(static_cast<std::uint32_t>(rule.line));
    text.add(table_code("yy_rule_linenum", lines));
  }
  text.add_template(kHelpers);
}

std::string RuleCode::entry() const {
  const std::string start = settings_.is_on("reentrant") ? "yyg->yy_start" : "yy_start";
  if (settings_.is_on("lines-begin")) return fmt::format("yy_nerode_entries[{} + YY_AT_BOL()]", start);
  return tables().conditions.size() == 1 ? std::to_string(tables().conditions[0].entry)
                                         : fmt::format("yy_nerode_entries[{}]", start);
}

// What a match needs before its action: its trailing context cut off, and its lines counted.
std::string RuleCode::preparation(std::size_t index) const {
  const LexTables::Rule& rule = tables().rules[numbers_[index]];
  std::string code;
  if (rule.trail == Trail::fixed_head) code = fmt::format("yy_bp + {}", rule.length);
  if (rule.trail == Trail::fixed_tail) code = fmt::format("yy_cp - {}", rule.length);
  if (rule.trail == Trail::variable)
    code = fmt::format("yy_bp + yy_nerode_head_length({}, {}, yy_bp, yy_cp - yy_bp)", rule.head, rule.tail);
  if (!code.empty()) code = fmt::format("      yy_cp = {};\n      YY_NERODE_RETAKE(yy_cp);\n", code);
  if (settings_.is_on("yylineno") && takes_lines_[numbers_[index]])
    code += "      yylineno += yy_nerode_count_lines(yy_bp, yy_cp);\n";
  return code;
}

void RuleCode::add_actions(SourceText& text) const {
  const auto end_cases = [&](std::optional<std::size_t> index) {
    std::string cases;
    for (std::size_t condition = 0; condition < ends_.size(); ++condition) {
      if (ends_[condition] == index) cases += fmt::format("    case YY_STATE_EOF({}):\n", condition);
    }
    return cases.empty() ? cases : cases + "      yyleng = YY_NERODE_END_LENGTH;\n";
  };
  bool is_shared = false;  // whether the next action also serves rules before its own
  std::size_t labels = 0;
  const auto begin_action = [&] {
    if (std::exchange(is_shared, false)) text.add(fmt::format("    yy_nerode_action{}:;\n", labels++));
  };
  for (std::size_t index = 0; index < numbers_.size(); ++index) {
    const FlexAction& action = file_.actions[index];
    const bool is_end = numbers_[index] == 0;
    // Patterns that share the action of an <<EOF>> rule still run YY_USER_ACTION.
    if (is_end && is_shared && numbers_[index - 1] != 0) {
      begin_action();
      text.add(fmt::format("      YY_RULE_SETUP\n      goto yy_nerode_action{};\n", labels));
      is_shared = true;
    }
    text.add(is_end ? end_cases(index)
                    : fmt::format("    case {}:\n{}", numbers_[index], preparation(index)));
    if (action.is_that_of_next) {
      text.add_code(action.after);
      text.add(fmt::format("      goto yy_nerode_action{};\n", labels));
      is_shared = true;
      continue;
    }
    begin_action();
    if (!is_end) text.add("      YY_RULE_SETUP\n");
    text.add_code({&action.code, 1});
    text.add("      YY_BREAK\n");
    text.add_code(action.after);
  }
  text.add("    case YY_NUM_RULES:\n");  // as in flex, this one counts no line
  begin_action();
  text.add(fmt::format("      YY_RULE_SETUP\n      {};\n      YY_BREAK\n",
                       settings_.is_on("default") ? "ECHO" : "YY_FATAL_ERROR(\"flex scanner jammed\")"));
  if (const std::string cases = end_cases(std::nullopt); !cases.empty())
    text.add(cases + "      yyterminate();\n      break;\n");
  text.add("    default:\n      YY_FATAL_ERROR(\"no action found, or no such start condition\");\n");
}

}  // namespace nerode::lex
