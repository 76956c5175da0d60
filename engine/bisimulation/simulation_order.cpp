// Reduction by simulation (Bustan and Grumberg 2003), from the preorder on the strong quotient.
#include "automata/assemble.hpp"
#include "bisimulation/reductions.hpp"
#include "tidy/simulation.hpp"

namespace nerode::detail {
namespace {

Reduction without_unreachable(Operation& operation, SharedTable table) {
  const std::optional<Bitset> reachable = reachable_part(operation, *table);
  Buffer<std::uint32_t> names(operation, table->states);
  operation.for_each(names.size(), [&](std::size_t state) {
    names[state] = !reachable || reachable->test(state) ? static_cast<std::uint32_t>(state) : kNone;
  });
  StateClasses classes = classes_by_least_state(operation, std::move(names), table->states);
  return quotient_by_leaders(operation, std::move(table), std::move(classes));
}

// Merges the states that simulate each other, and drops a move if one with its label leads to a greater
// state.
Reduction by_order(Operation& operation, const TransitionTable& table) {
  operation.begin_phase("simulate");
  Simulation simulation(operation, table);
  simulation.finish();
  Buffer<std::uint32_t> delegates = simulation.delegates();
  SharedTable pruned = share(put_in_order(operation, simulation.pruned(delegates)));
  return quotient_by_leaders(operation, std::move(pruned),
                             classes_by_least_state(operation, std::move(delegates), table.states));
}

}  // namespace

Reduction reduce_by_simulation(Operation& operation, SharedTable table) {
  Reduction strong = reduce_strongly(operation, std::move(table));
  // Without choices, states that simulate each other are bisimilar, and no move is needless.
  if (strong.table->deterministic) return strong;
  Reduction merged = by_order(operation, *strong.table);
  Reduction reachable = without_unreachable(operation, merged.table);
  return in_sequence(operation, std::move(strong),
                     in_sequence(operation, std::move(merged), std::move(reachable)));
}

}  // namespace nerode::detail
