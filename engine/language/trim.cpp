#include "language/operands.hpp"
#include "minimize/canonical.hpp"
#include "nerode/operations.hpp"

namespace nerode {

Nfa trim(const Automaton& automaton, const Context& context) {
  detail::Operation operation(context);
  const detail::AutomatonData& data = operand(operation, automaton);
  operation.begin_phase("trim");
  const detail::SharedTable useful = trimmed(operation, data.table);
  if (useful->states == 0) return make_nfa(data.with(empty_language(operation, useful->columns)));
  return make_nfa(result_of(operation, data, numbered(operation, useful)));
}

Dfa trim(const Dfa& dfa, const Context& context) {
  return make_dfa(detail::data_of(trim(static_cast<const Automaton&>(dfa), context)));
}

}  // namespace nerode
