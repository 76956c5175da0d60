// The rules of a flex file, and the whole of it. Where flex's scanner and its manual differ, this follows the
// scanner.
#include "lexer/read/flex_reading.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

class FlexRuleReader {
 public:
  explicit FlexRuleReader(FlexReading& reading)
      : reading_(reading), text_(reading.text), file_(reading.file) {}

  void read() && {
    reading_.read_lines([&] { return read_prologue_line(); });
    reading_.read_lines([&] { return read_rule_line(); });
    for (const Scope& scope : scopes_)
      reading_.note(scope.place.fault("this scope's '{' has no '}'; is the file cut short?"));
  }

 private:
  struct Scope {
    std::size_t outer;  // how many conditions the scopes around it have
    FlexText place;
  };

  // Code before the first rule is indented, or between lines that begin with %{ and %}, which may nest.
  bool read_prologue_line() {
    FlexText start = text_;
    if (text_.at_end()) {
      if (!blocks_.empty()) reading_.note(blocks_[0].fault("this '%{' has no '%}' at the start of a line"));
      return false;
    }
    if (text_.skip("%{")) {
      blocks_.push_back(std::exchange(start, text_));
    } else if (text_.skip("%}")) {
      if (!blocks_.empty()) blocks_.pop_back();
      start = text_;
    } else if (blocks_.empty() && text_.skip("/*")) {
      text_.take_until("*/", "comment");
    } else if (blocks_.empty() && !text_.skip_blanks() && !text_.sees("\n")) {
      return false;
    }
    text_.take_line();
    reading_.add_code(start, file_.prologue);
    return true;
  }

  // Gives false at the end of the section.
  bool read_rule_line() {
    const bool begins_line = text_.at_line_start();
    if (text_.at_end() || (begins_line && text_.sees("%%"))) return false;
    if (skip_gap("a scope's brace")) return true;
    if (text_.sees("}")) {
      close_scope();
      return true;
    }
    std::vector<std::string> conditions = in_scope_;
    const bool has_list = begins_line && take_conditions(conditions);
    if (has_list && !skip_to_listed()) return true;
    if (opens_scope()) {
      scopes_.push_back({in_scope_.size(), text_});
      in_scope_ = std::move(conditions);
      text_.skip("{");
    } else {
      read_rule(std::move(conditions), /*may_anchor=*/begins_line);
    }
    return true;
  }

  // Takes blanks, and the rest of their line if it is no rule. Says whether the line has ended.
  bool skip_gap(const std::string& after) {
    const bool begins_line = text_.at_line_start();
    // Within a line, flex takes all that follows a blank for code, which never runs.
    const bool is_code = text_.skip_blanks() && !begins_line;
    if (text_.skip("\n")) return true;
    if (!is_code && !text_.sees("/*") && !text_.sees("//") && !(begins_line && text_.sees("%{")))
      return false;
    if (FlexText ahead = text_; is_code && !ahead.sees("%{")) {
      ahead.take_while_among(";");
      ahead.skip_blanks_and_comments();
      if (!ahead.sees("\n")) {
        reading_.note(text_.fault("to flex, what follows a blank after " + after +
                                  " is code and no rule; remove the blank, or make it a comment"));
        return false;
      }
    }
    (file_.actions.empty() ? file_.prologue : file_.actions.back().after).push_back(take_code());
    return true;
  }

  // What a list of conditions is for may stand on a later line. Says whether anything does.
  bool skip_to_listed() {
    const FlexText list_end = text_;
    FlexText line_start = text_;
    while (!text_.at_end() && skip_gap("a list of conditions")) line_start = text_;
    FlexText ahead = text_;
    const bool begins_other = line_start.at_line_start() &&
                              (line_start.sees("%%") || (ahead.sees("<") && !ahead.skip_word("<<EOF>>")));
    if (!text_.at_end() && !begins_other) return true;
    reading_.note(list_end.fault("no pattern or '{' follows this list of conditions"));
    text_ = line_start;
    return false;
  }

  void close_scope() {
    text_.skip("}");
    if (scopes_.empty())
      throw text_.fault(
          "this '}' closes no scope; write \\} for a brace, or see whether the action before it ends early");
    in_scope_.resize(scopes_.back().outer);
    scopes_.pop_back();
  }

  // Says whether there is a list.
  bool take_conditions(std::vector<std::string>& names) {
    if (FlexText ahead = text_; ahead.skip_word("<<EOF>>") || !text_.skip("<")) return false;
    do {
      text_.take_while_among(" \t\n");
      const std::string name(text_.skip("*") ? "*" : text_.take_name());
      if (name.empty()) break;
      check_condition(name);
      names.push_back(name);
      text_.take_while_among(" \t\n");
      if (text_.skip(">")) return true;
    } while (text_.skip(","));
    reading_.note(
        text_.fault("a list of conditions is as <A,B>; write \\< for a pattern that begins with <"));
    return false;
  }

  void check_condition(const std::string& name) {
    const auto known = reading_.conditions.find(name);
    if (known == reading_.conditions.end()) {
      if (name != "*") reading_.note(text_.fault(undeclared_condition(name)));
    } else if (std::exchange(known->second, false)) {
      reading_.note(text_.fault("the condition " + quote(name) +
                                " is declared twice, so in flex BEGIN would not lead to this rule; " +
                                (name == "INITIAL" ? "it needs no declaration" : "remove one")));
    }
  }

  // A brace also begins {NAME} and {3}.
  bool opens_scope() const {
    FlexText ahead = text_;
    if (!ahead.skip("{") || !ahead.take_while_among("0123456789").empty()) return false;
    return ahead.take_name().empty() || !ahead.sees("}");
  }

  void read_rule(std::vector<std::string> conditions, bool may_anchor) {
    const FlexText start = text_;
    std::string pattern(text_.take_pattern());
    if (equal_ignoring_case(pattern, "<<EOF>>")) pattern = "<<EOF>>";
    if (!may_anchor && pattern.starts_with('^')) pattern.insert(0, 1, '\\');
    LexRules& rules = file_.rules;
    rules.rules.push_back({pattern, static_cast<std::uint32_t>(rules.rules.size() + 1), std::move(conditions),
                           pattern, start.line(), false,
                           std::string(start.file() == rules.file ? "" : start.file())});
    FlexAction& action = file_.actions.emplace_back();
    text_.skip_blanks();
    action.is_that_of_next = text_.sees("|");
    if (action.is_that_of_next) {
      text_.take_line();
    } else {
      action.code = take_code();
    }
  }

  FlexCode take_code() {
    const bool is_block = text_.skip("%{");
    const FlexText start = text_;
    is_block ? text_.skip_to_block_end() : text_.skip_action();
    FlexCode code{std::string(start.rest().substr(0, start.rest().size() - text_.rest().size())),
                  std::string(start.file()), start.line()};
    if (!is_block) return code;
    if (text_.at_end()) throw start.fault("this '%{' has no '%}'; is the file cut short?");
    code.text += '\n';
    text_.take_line();
    return code;
  }

  FlexReading& reading_;
  FlexText& text_;
  FlexFile& file_;
  std::vector<FlexText> blocks_;  // the open ones of the prologue
  std::vector<Scope> scopes_;
  std::vector<std::string> in_scope_;
};

void read_flex_epilogue(FlexText& text, FlexFile& file) {
  if (!text.at_end()) text.take_line();
  const FlexText start = text;
  text.take(text.rest().size());
  file.later_files = start.code_until(text);
  if (file.later_files.empty()) return;
  file.epilogue = std::move(file.later_files[0]);
  file.later_files.erase(file.later_files.begin());
}

// A REJECT outside the actions is in a macro, which any of them may use.
void find_special_actions(FlexFile& file) {
  const auto rejects = [&](const FlexCode& code) {
    bool found = false;
    for_identifiers(code.text, [&](std::string_view name) {
      found = found || name == "REJECT";
      file.mentions_yymore = file.mentions_yymore || name == "yymore";
    });
    return found;
  };
  std::ptrdiff_t in_macros =
      std::ranges::count_if(file.declarations, rejects) + std::ranges::count_if(file.prologue, rejects);
  for (const FlexAction& action : file.actions) in_macros += std::ranges::count_if(action.after, rejects);
  bool in_action = false;
  for (std::size_t rule = file.actions.size(); rule-- > 0;) {
    if (!file.actions[rule].is_that_of_next) in_action = rejects(file.actions[rule].code);
    file.rules.rules[rule].may_reject = in_action || in_macros != 0;
  }
}

// No Lexer will see the patterns of a faulty file, so they are compiled here, to report their faults too.
void throw_flex_faults(Operation& operation, LexRules rules, RuleFaults faults) {
  for (LexRule& rule : rules.rules) rule.conditions.clear();  // the reader has noted the undeclared ones
  const CompiledRules throws(operation, rules, std::move(faults));
}

}  // namespace

FlexFile parse_flex_text(Operation& operation, std::string_view text, std::span<const FlexFileStart> files,
                         std::vector<FlexOption> options) {
  FlexReading reading{.text = FlexText(text, files),
                      .file = {.rules = {.rules = {},
                                         .syntax = LexSyntax::flex,
                                         .encoding = LexEncoding::bytes,
                                         .file = files[0].name},
                               .options = std::move(options)},
                      .pacer = kernels::Pacer(operation)};
  read_flex_declarations(reading);
  if (reading.text.skip("%%")) {
    reading.text.take_line();
    FlexRuleReader(reading).read();
    read_flex_epilogue(reading.text, reading.file);
  } else if (reading.faults.empty()) {
    reading.note(reading.text.fault("there is no %% outside the code, so the file has no rules"));
  }
  find_special_actions(reading.file);
  for (const FlexOption& option : reading.file.options) apply_flex_option(option, reading.file.rules);
  if (!reading.faults.empty()) throw_flex_faults(operation, reading.file.rules, reading.faults);
  return std::move(reading.file);
}

}  // namespace nerode::detail
