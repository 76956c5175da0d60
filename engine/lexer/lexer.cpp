#include "nerode/lexer.hpp"

#include "lexer/rule_automaton.hpp"
#include "minimize/canonical.hpp"
#include "runtime/text.hpp"

namespace nerode {

std::vector<bool> LexTables::rules_reached(std::span<const std::uint32_t> states) const {
  std::vector<bool> reached(rules.size());
  std::vector<bool> entered(accepts.size());
  std::vector<std::uint32_t> pending;
  for (;; states = row(pending.back()), pending.pop_back()) {
    for (const std::uint32_t state : states) {
      if (entered[state]) continue;
      entered[state] = true;
      pending.push_back(state);
      if (!is_question(accepts[state])) reached[accepts[state]] = true;
      if (runners_up.empty()) continue;
      for (const std::uint32_t rule : runners_up[state]) reached[rule] = true;
    }
    if (pending.empty()) return reached;
  }
}

// The empty word is no match, so the search begins one byte past the entries. After a rejection a shorter
// match gets its turn too, but such a match also wins where the text ends.
std::vector<bool> LexTables::winning_rules() const {
  std::vector<std::uint32_t> after_a_byte;
  for (const Condition& condition : conditions) {
    for (const std::uint32_t entry : {condition.entry, condition.line_entry})
      std::ranges::copy(row(entry), std::back_inserter(after_a_byte));
  }
  std::vector<bool> wins = rules_reached(after_a_byte);
  for (const Condition& condition : conditions) wins[condition.end_rule] = true;
  for (const std::uint32_t answer : look_ahead.next) {
    if (!is_question(answer)) wins[answer] = true;
  }
  return wins;
}

Lexer::Lexer(const LexRules& rules, const Context& context) {
  detail::Operation operation(context);
  const detail::CompiledRules compiled(operation, rules);
  tables_ = std::make_shared<const LexTables>(
      detail::RuleAutomaton(operation, compiled, detail::RuleAutomaton::kNeeded).tables());
}

std::size_t Lexer::condition(std::string_view name) const {
  std::string known;
  for (std::size_t number = 0; number < tables_->conditions.size(); ++number) {
    if (tables_->conditions[number].name == name) return number;
    known.append(number == 0 ? "" : ", ").append(detail::escaped(tables_->conditions[number].name));
  }
  throw InputError("there is no condition " + detail::quote(name) + "; the rules have " + known);
}

Dfa Lexer::automaton(std::size_t condition, const Context& context) const {
  const LexTables& own = *tables_;
  if (condition >= own.conditions.size())
    throw InputError("there is no condition " + std::to_string(condition));
  detail::Operation operation(context);
  std::vector<detail::ColumnMap::Span> spans;
  for (std::uint32_t byte = 0; byte < 256; ++byte) spans.push_back({byte, ColumnId{own.classes[byte]}});
  detail::TransitionTable table =
      blank_dfa(operation, own.accepts.size(), static_cast<std::uint32_t>(own.class_count), Layout::dense);
  table.initial[0] = own.conditions[condition].line_entry;
  table.cells = detail::Buffer<std::uint32_t>::copy_of(operation, own.next);
  std::ranges::replace(table.cells, 0U, detail::kNone);
  table.acceptance = detail::Acceptance::from(operation, table.states, true, [&](std::size_t state) {
    const std::uint32_t accepted = own.accepts[state];
    const std::uint32_t rule = own.is_question(accepted) ? own.ask(accepted, std::nullopt) : accepted;
    return rule == 0 ? 0 : rule + 1;
  });
  return detail::make_dfa({Alphabet::bytes(), share(detail::ColumnMap(spans, 256)),
                           canonical(operation, share(std::move(table))).table});
}

}  // namespace nerode
