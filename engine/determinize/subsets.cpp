#include "determinize/subsets.hpp"

#include "automata/columns.hpp"
#include "determinize/subset_expander.hpp"
#include "minimize/canonical.hpp"

namespace nerode {
namespace detail {

std::optional<Machine> determinize_within(Run& run, const Machine& machine, std::size_t most) {
  if (machine.graph->initial.empty()) return machine.with(empty_language(run, machine.graph->columns));
  if (machine.graph->deterministic) {
    const SharedGraph reachable = canonical(run, machine.graph).graph;
    return reachable->states <= most ? std::optional(machine.with(reachable)) : std::nullopt;
  }
  run.begin_phase("determinize");
  const Machine merged = merge_columns(run, machine);
  const SubsetNfa nfa(run, *merged.graph);
  const std::unique_ptr<Expander> expander = subset_expander(run, nfa);
  Explorer explorer(run, *expander, {nfa.graph.columns, nfa.graph.acceptance.tagged()});
  while (!explorer.done() && explorer.found() <= most) explorer.step();
  return explorer.found() <= most ? std::optional(merged.with(std::move(explorer).finish())) : std::nullopt;
}

Machine determinize(Run& run, const Machine& machine) {
  return determinize_within(run, machine, kMaxStates).value();
}

}  // namespace detail

Dfa determinize(const Automaton& automaton, const Context& context) {
  detail::Run run(context);
  run.hold(automaton);
  return make_dfa(detail::determinize(run, detail::machine_of(automaton)));
}

}  // namespace nerode
