// check_lexer(): rules that never win or match the empty word, and input that none matches.
// check_lexer(): rules that never win, gaps between the rules, and quadratic scanning.
#include <fmt/core.h>

#include <boost/container/flat_set.hpp>

#include "automata/trail.hpp"
#include "automata/transforms.hpp"
#include "kernels/interner.hpp"
#include "lexer/fallback.hpp"
#include "lexer/look_ahead.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace detail {
namespace {

// The text as a string literal of C.
std::string shown_text(std::string_view text) {
  constexpr std::string_view kControls = "\n\t\r";
  std::string result = "\"";
  while (!text.empty()) {
    const std::size_t plain = std::min(text.find_first_of(kControls), text.size());
    result += escaped(text.substr(0, plain), "\"\\");
    if (plain < text.size()) result += {'\\', "ntr"[kControls.find(text[plain])]};
    text.remove_prefix(std::min(plain + 1, text.size()));
  }
  return result + '"';
}

// How good an example a character makes.
int legibility_of(char32_t character) {
  if (character > ' ' && character <= '~') return 2;
  return character == '\n' || character == ' ' ? 1 : 0;
}

LexRules without_rejects(LexRules rules) {
  for (LexRule& rule : rules.rules) rule.may_reject = false;
  return rules;
}

class RuleChecker {
 public:
  RuleChecker(Operation& operation, const LexRules& source, LexReport& report)
      : operation_(operation),
        report_(report),
        source_(source),
        plain_(without_rejects(source)),
        rules_(operation, plain_),
        automaton_(operation, rules_, RuleAutomaton::kAll),
        tables_(automaton_.tables()) {
    std::array<std::uint8_t, 256> columns{};
    for (std::uint32_t byte = 0; byte < 256; ++byte)
      columns[byte] = static_cast<std::uint8_t>(rules_.sets.columns->column_of(Symbol{byte}));
    for (const unsigned char byte : class_examples(columns)) examples_[columns[byte]] = byte;
  }

  void check(const std::vector<LexFinding::Kind>& kinds) && {
    operation_.begin_phase("check");
    const auto is_sought = [&](Kind kind) { return std::ranges::count(kinds, kind) != 0; };
    const std::vector<bool> wins = is_sought(Kind::never_wins) ? winning_rules() : std::vector<bool>();
    for (std::uint32_t rule = 0; rule < rules_.all.size(); ++rule) {
      if (is_sought(Kind::matches_empty) && rules_.matches_empty_word(rule)) report_empty(rule);
      if (is_sought(Kind::never_wins) && !wins[rule + 1]) report_loser(rule);
    }
    for (std::size_t condition = 0; condition < tables_.conditions.size(); ++condition) {
      if (is_sought(Kind::unmatched_input)) check_coverage(condition);
    }
    if (tables_.look_ahead.next.empty()) {
      if (is_sought(Kind::quadratic)) check_scanning_time();
    } else if (is_sought(Kind::quadratic) || is_sought(Kind::unmatched_input)) {
      remark_on_look_ahead();
    }
    std::ranges::stable_sort(report_.findings, {}, &LexFinding::line);
  }

 private:
  using Kind = LexFinding::Kind;

  // `place` is the rule on whose line it stands, if it has no rule of its own.
  void add(LexFinding finding, const std::string& text, const LexRule* place = nullptr) {
    if (finding.rule != 0) place = &source_.rules[finding.rule - 1];
    if (place != nullptr) finding.line = place->line;
    const std::string subject = finding.rule == 0 ? "" : rules_.describe(finding.rule - 1) + " ";
    finding.message =
        ParseError(place != nullptr ? source_.file_of(*place) : source_.file, finding.line, subject + text)
            .what();
    operation_.hold(sizeof finding + finding.message.size() + finding.example.size());
    report_.findings.push_back(std::move(finding));
  }

  std::string where(const std::string& condition) const {
    return tables_.conditions.size() == 1 ? "" : " in the condition " + escaped(condition);
  }

  void check_scanning_time() {
    LexReport found = find_quadratic_rules(operation_, rules_, automaton_, tables_);
    for (LexFinding& finding : found.findings) report_quadratic(std::move(finding));
    report_.is_complete = found.is_complete;
    if (!found.is_complete)
      operation_.remark(
          source_.file +
          ": the search for quadratic scanning was cut short, so there may be some that it has not found");
  }

  void remark_on_look_ahead() {
    const auto rule = static_cast<std::size_t>(std::ranges::find_if(rules_.all, &CompiledRule::looks_ahead) -
                                               rules_.all.begin());
    report_.is_complete = false;
    operation_.remark(ParseError(source_.file, source_.rules[rule].line,
                                 rules_.describe(rule) +
                                     " looks ahead, so quadratic scanning was not sought, and "
                                     "unmatched input only at the end of a text")
                          .what());
  }

  // Whether each rule, by number, wins on some text or gets its turn behind a rule that may reject.
  std::vector<bool> winning_rules() const {
    if (std::ranges::none_of(source_.rules, &LexRule::may_reject)) return tables_.winning_rules();
    const CompiledRules rules(operation_, source_);
    return RuleAutomaton(operation_, rules, RuleAutomaton::kNeeded).tables().winning_rules();
  }

  void report_empty(std::uint32_t rule) {
    add({Kind::matches_empty, rule + 1},
        rules_.all[rule].tail.empty()
            ? "matches the empty word \"\", which is never a token; write + for *, or drop a ?"
            : "matches the empty word \"\" before its trailing context, so a scanner may not advance; write "
              "+ for *, or drop a ?");
  }

  // Runs the rule's own NFA beside the DFA, breadth-first, and sees which rules win on its words.
  LexFinding find_shadows(std::uint32_t rule) {
    const SharedTable nfa =
        with_layout(operation_, share(token_nfa(operation_, rules_, rule)), Layout::compressed);
    const CompressedRows rows(*nfa);
    kernels::Interner pairs(operation_, 4);  // both states, and whether a byte was read
    Buffer<Arrival> came_by(operation_);
    Buffer<std::uint32_t> conditions(operation_);  // that each pair was reached from
    // Unlike close_over_epsilon(), this goes depth-first. That order picks the example among the shortest.
    const auto reach = [&](std::uint32_t own, std::uint32_t state, std::uint32_t condition, Arrival by) {
      for (std::vector<std::uint32_t> pending{own}; !pending.empty();) {
        own = pending.back();
        pending.pop_back();
        if (pairs.intern(std::array{own, state, by.parent == kNone ? 0U : 1U, 0U}) < came_by.size()) continue;
        came_by.push_back(by);
        conditions.push_back(condition);
        for (const Edge& edge : rows.epsilon_moves(own)) pending.push_back(edge.target);
      }
    };
    for (std::uint32_t condition = 0; condition < tables_.conditions.size(); ++condition) {
      if (!rules_.is_active(rule, condition)) continue;
      reach(nfa->initial[0], tables_.conditions[condition].line_entry, condition, kAtStart);
      if (!rules_.all[rule].at_line_start)
        reach(nfa->initial[0], tables_.conditions[condition].entry, condition, kAtStart);
    }
    LexFinding finding{Kind::never_wins, rule + 1};
    boost::container::flat_set<std::uint32_t> shadows;
    for (std::uint32_t pair = 0; pair < pairs.size(); ++pair, operation_.poll()) {
      const std::uint32_t own = pairs.key(pair)[0];
      const std::uint32_t state = pairs.key(pair)[1];
      for (const auto [column, target] : rows.row(own)) {
        if (column != kEpsilon)
          reach(target, tables_.step(state, examples_[column]), conditions[pair], {column, pair});
      }
      if (nfa->label(own) == 0 || came_by[pair].parent == kNone) continue;
      for (const std::uint32_t winner : possible_rules(tables_, tables_.accepts[state])) {
        if (winner != 0 && winner <= rule) shadows.insert(winner);
      }
      if (!finding.example.empty()) continue;
      for (const ColumnId column : word_along(pair, came_by))
        finding.example += static_cast<char>(examples_[column]);
      finding.condition = tables_.conditions[conditions[pair]].name;
    }
    finding.shadowed_by.assign(shadows.begin(), shadows.end());
    return finding;
  }

  LexFinding find_end_shadows(std::uint32_t rule) const {
    boost::container::flat_set<std::uint32_t> shadows;
    for (std::size_t condition = 0; condition < tables_.conditions.size(); ++condition) {
      if (rules_.is_active(rule, condition)) shadows.insert(tables_.conditions[condition].end_rule);
    }
    return {.kind = Kind::never_wins, .rule = rule + 1, .shadowed_by = {shadows.begin(), shadows.end()}};
  }

  void report_loser(std::uint32_t rule) {
    const LexFinding finding =
        rules_.all[rule].at_end_of_file() ? find_end_shadows(rule) : find_shadows(rule);
    if (finding.shadowed_by.empty())
      return add(finding, "can never win, since it matches no text; remove it");
    constexpr std::size_t kMostShown = 8;
    std::string others;
    for (std::size_t at = 0; at < std::min(finding.shadowed_by.size(), kMostShown); ++at) {
      others.append(at == 0 ? "" : ", ").append(rules_.describe(finding.shadowed_by[at] - 1));
      if (const std::uint64_t line = tables_.rules[finding.shadowed_by[at]].line; line != 0)
        others += fmt::format(" on line {}", line);
    }
    if (finding.shadowed_by.size() > kMostShown)
      others += fmt::format(" and {} more", finding.shadowed_by.size() - kMostShown);
    add(finding, fmt::format("can never win: it is shadowed by {}{}; move it up, or remove it", others,
                             finding.example.empty() ? "" : ", as on " + shown_text(finding.example)));
  }

  // A text that no rule matches begins with a character that none matches alone, so those are the shortest.
  void check_coverage(std::size_t condition) {
    const std::uint32_t entry = tables_.conditions[condition].entry;
    std::string example;
    std::size_t count = 0;
    int best = -1;
    for (char32_t character = 0; character <= rules_.patterns.last_character(); ++character) {
      if (character >= 0xd800 && character <= 0xdfff) continue;
      const std::string text = rules_.patterns.is_utf8() ? character_name(character)
                                                         : std::string(1, static_cast<char>(character));
      std::uint32_t state = entry;
      for (const char byte : text) state = tables_.step(state, byte);
      const std::uint32_t accepted = tables_.accepts[state];
      if ((tables_.is_question(accepted) ? tables_.ask(accepted, std::nullopt) : accepted) != 0) continue;
      ++count;
      const int legibility = legibility_of(character);
      if (legibility > best) example = text;
      best = std::max(best, legibility);
    }
    operation_.poll();
    if (count == 0) return;
    LexFinding finding{
        .kind = Kind::unmatched_input, .condition = tables_.conditions[condition].name, .example = example};
    // The line is the place for a further rule.
    const LexRule* place = nullptr;
    for (std::size_t rule = 0; rule < rules_.all.size(); ++rule) {
      if (place == nullptr || rules_.is_active(rule, condition)) place = &source_.rules[rule];
    }
    const bool is_exclusive = condition != 0 && rules_.source.conditions[condition - 1].exclusive;
    const std::string scope = is_exclusive ? "<" + escaped(finding.condition) + ">" : "";
    const std::string noun = rules_.patterns.is_utf8() ? "other character" : "other byte";
    add(finding,
        fmt::format("no rule matches {}{}{}{}; add a last rule such as {}.|\\n",
                    example == "\n" ? "a newline, " : "", shown_text(example),
                    count == 1 ? "" : " or " + counted(count - 1, noun), where(finding.condition), scope),
        place);
  }

  void report_quadratic(LexFinding finding) {
    const std::string text = fmt::format(
        "makes scanning quadratic{}: on {}{} repeated{}, each token looks far ahead for it and falls back; "
        "add a rule "
        "for its unfinished form",
        where(finding.condition), finding.example.empty() ? "" : shown_text(finding.example) + " and then ",
        shown_text(finding.repeated),
        finding.ending.empty() ? "" : " and then " + shown_text(finding.ending));
    add(std::move(finding), text);
  }

  Operation& operation_;
  LexReport& report_;
  const LexRules& source_;
  LexRules plain_;  // in which no rule may reject
  CompiledRules rules_;
  RuleAutomaton automaton_;
  LexTables tables_;
  std::array<unsigned char, 256> examples_{};  // by column
};

}  // namespace
}  // namespace detail

std::vector<LexFinding> check_lexer(const LexRules& rules, const Context& context) {
  using Kind = LexFinding::Kind;
  return check_lexer_for(
             rules, {Kind::never_wins, Kind::matches_empty, Kind::unmatched_input, Kind::quadratic}, context)
      .findings;
}

LexReport check_lexer_for(const LexRules& rules, const std::vector<LexFinding::Kind>& kinds,
                          const Context& context) {
  LexReport report;
  check_lexer_into(report, rules, kinds, context);
  return report;
}

void check_lexer_into(LexReport& report, const LexRules& rules, const std::vector<LexFinding::Kind>& kinds,
                      const Context& context) {
  detail::Operation operation(context);
  detail::RuleChecker(operation, rules, report).check(kinds);
}

}  // namespace nerode
