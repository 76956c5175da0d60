#include "bisimulation/reduce.hpp"

#include "language/operands.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace detail {
namespace {

// A system's labels are only those that it has moves on, and its files can hold no others. An automaton keeps
// its alphabet, since its complement depends on that.
bool has_only_labels(Operation& operation, const AutomatonData& automaton) {
  const TransitionTable& table = *automaton.table;
  return table.acceptance.accepting.count() == table.states &&
         used_columns(operation, table).count() == table.columns;
}

}  // namespace

ReducedSystem reduce_system(Operation& operation, AutomatonData automaton, const RelationOptions& options,
                            const TableReducer& reducer) {
  if (options.by == Relation::trace || options.by == Relation::weak_trace)
    throw InputError(
        detail::say("traces are compared, and not reduced by; {nerode::minimize()} gives their minimal DFA"));
  const SilentLabels labels = find_silent_labels(operation, {&automaton, 1}, options)[0];
  report_silence({&labels, 1}, options);
  System system = system_of(operation, std::move(automaton), labels);
  const bool drops_labels = has_only_labels(operation, system.automaton);
  SharedTable& table = system.automaton.table;
  Reduction reduction = reducer ? reducer(std::move(table))
                                : reduce_table(operation, std::move(table), system.silent, options.by);
  AutomatonData result = system.automaton.with(std::move(reduction.table));
  if (drops_labels) result = without_unused_symbols(operation, result);
  return {std::move(result), std::move(reduction.class_of)};
}

MappedNfa with_map(Operation& operation, const ReducedSystem& reduced) {
  operation.hold(reduced.class_of.size() * sizeof(std::optional<State>));
  MappedNfa result{make_nfa(reduced.automaton), std::vector<std::optional<State>>(reduced.class_of.size())};
  operation.for_each(result.map.size(), [&](std::size_t state) {
    if (reduced.class_of[state] != kNone) result.map[state] = State{reduced.class_of[state]};
  });
  return result;
}

}  // namespace detail

Nfa reduce(const Automaton& system, const RelationOptions& options, const Context& context) {
  detail::Operation operation(context);
  return make_nfa(reduce_system(operation, operand(operation, system), options).automaton);
}

Nfa reduce_and_free(Automaton&& system, const RelationOptions& options, const Context& context) {
  detail::Operation operation(context);
  return make_nfa(reduce_system(operation, take_operand(operation, std::move(system)), options).automaton);
}

MappedNfa reduce_with_map(const Automaton& system, const RelationOptions& options, const Context& context) {
  detail::Operation operation(context);
  return with_map(operation, reduce_system(operation, operand(operation, system), options));
}

Nfa rename_silent_i(const Automaton& system, const Context& context) {
  if (!system.alphabet().has_silent_i()) return system;
  detail::Operation operation(context);
  const detail::SilentLabels labels{std::string(detail::kTauLabel),
                                    {{std::string(detail::kCadpSilentLabel), ""}}};
  return make_nfa(system_of(operation, operand(operation, system), labels).automaton);
}

}  // namespace nerode
