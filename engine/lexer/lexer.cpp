#include "nerode/lexer.hpp"

#include "lexer/rule_automaton.hpp"
#include "minimize/canonical.hpp"
#include "runtime/text.hpp"

namespace nerode {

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
