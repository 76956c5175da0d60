#include "determinize/subsets.hpp"

#include "automata/columns.hpp"
#include "determinize/subset_expander.hpp"
#include "minimize/canonical.hpp"

namespace nerode {
namespace detail {

Machine determinize(Run& run, const Machine& machine) {
  if (machine.graph->deterministic) return machine.with(canonical(run, machine.graph).graph);
  if (machine.graph->initial.empty()) return machine.with(empty_language(run, machine.graph->columns));

  run.begin_phase("determinize");
  const Machine merged = merge_columns(run, machine);
  const SubsetNfa nfa(run, *merged.graph);
  return merged.with(
      Explorer(run, *subset_expander(run, nfa), nfa.graph.columns, nfa.graph.acceptance.tagged()).finish());
}

}  // namespace detail

Dfa determinize(const Automaton& automaton, const Context& context) {
  detail::Run run(context);
  run.hold(automaton);
  return make_dfa(detail::determinize(run, detail::machine_of(automaton)));
}

}  // namespace nerode
