#include "routes/minimize.hpp"

#include "automata/columns.hpp"
#include "minimize/pipeline.hpp"
#include "routes/scheduler.hpp"

namespace nerode {
namespace detail {

AutomatonData minimize(Operation& operation, AutomatonData automaton, const MinimizeOptions& options) {
  const auto finished = [&](const SharedTable& minimal_dfa) {
    return options.complete ? completed(operation, minimal_dfa).table : minimal_dfa;
  };
  const SharedTable& table = automaton.table;
  if (table->initial.empty())
    return automaton.with(finished(share(empty_language(operation, table->columns))));

  // A DFA needs no route, unless the caller asks for one.
  const bool goes_forward = options.strategy == Strategy::automatic || options.strategy == Strategy::forward;
  if (table->deterministic && goes_forward)
    return automaton.with(finished(minimal(operation, std::move(automaton.table), options.algorithm)));

  const AutomatonData nfa = merge_columns(operation, automaton);
  return nfa.with(finished(minimal_by_routes(operation, nfa.table, options)));
}

SharedTable minimal_table(Operation& operation, const SharedTable& table) {
  if (table->initial.empty()) return share(empty_language(operation, table->columns));
  if (table->deterministic) return minimal(operation, table);
  const Narrowed narrow = narrowed(operation, table);
  return narrow.widened(operation, minimal_by_routes(operation, narrow.table, {}));
}

}  // namespace detail

Dfa minimize_and_free(Automaton&& automaton, const MinimizeOptions& options, const Context& context) {
  detail::Operation operation(context);
  detail::AutomatonData result = minimize(operation, take_operand(operation, std::move(automaton)), options);
  return make_dfa(without_idle_columns(operation, std::move(result)));
}

Dfa minimize(const Automaton& automaton, const MinimizeOptions& options, const Context& context) {
  detail::Operation operation(context);
  operation.hold(automaton);
  return make_dfa(
      without_idle_columns(operation, detail::minimize(operation, detail::data_of(automaton), options)));
}

}  // namespace nerode
