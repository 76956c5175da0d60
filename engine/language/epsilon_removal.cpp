#include "language/operands.hpp"
#include "language/state_set.hpp"
#include "nerode/operations.hpp"

namespace nerode {

// A state takes over the moves and the tag of its closure. Only the states that are then reachable are
// closed.
Nfa remove_epsilon(const Automaton& automaton, const Context& context) {
  detail::Run run(context);
  const detail::Machine& machine = operand(run, automaton);
  const detail::Graph& graph = *machine.graph;
  if (!has_epsilon_moves(graph)) return result_of(run, machine, sketch_of(run, graph));

  run.begin_phase("remove ε");
  detail::Sketch sketch(run);
  sketch.states = graph.states;
  sketch.columns = graph.columns;
  add_initial(sketch, graph, 0);
  detail::Bitset seen(run, graph.states);
  auto pending = detail::Buffer<std::uint32_t>::copy_of(run, graph.initial);
  for (const std::uint32_t state : pending) seen.set(state);
  detail::StateSet closure(run, graph);
  kernels::Pacer pacer(run);
  while (!pending.empty()) {
    const std::uint32_t state = pending.pop_back();
    closure.start({&state, 1});
    if (closure.label() != 0) sketch.accepting.push_back({state, closure.label() - 1});
    for (const std::uint32_t member : closure.members()) {
      for (const auto [column, target] : detail::CompressedRows(graph).row(member)) {
        if (column == detail::kEpsilon) break;
        sketch.arcs.push_back({state, column, target});
        if (seen.insert(target)) pending.push_back(target);
      }
    }
    pacer.advance(closure.members().size());
  }
  return result_of(run, machine, std::move(sketch));
}

}  // namespace nerode
