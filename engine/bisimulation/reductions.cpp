#include "bisimulation/reductions.hpp"

#include <numeric>

#include "bisimulation/refine_blocks.hpp"
#include "bisimulation/system_hashes.hpp"
#include "determinize/move_lists.hpp"

namespace nerode::detail {

Reduction reduce_strongly(Operation& operation, SharedTable table) {
  const std::optional<Bitset> reachable = reachable_part(operation, *table);
  std::optional<StateBlocks> blocks = blocks_by_hashing(operation, *table, reachable ? &*reachable : nullptr);
  if (!blocks) {
    Buffer<std::uint32_t> own(operation, table->states);
    std::iota(own.begin(), own.end(), 0);
    return {std::move(table), std::move(own)};
  }
  refine_strongly(operation, *table, *blocks);
  return quotient_by_leaders(operation, std::move(table), classes_of(operation, std::move(*blocks)));
}

Reduction reduce_branching(Operation& operation, SharedTable table, ColumnId silent, Divergence divergence) {
  const std::optional<Bitset> reachable = reachable_part(operation, *table);
  Contraction nodes =
      contract_silent_cycles(operation, *table, silent, divergence, reachable ? &*reachable : nullptr);
  // Only the states' labels are needed from here on.
  const TransitionTable states = blank_like(operation, *table, table->columns, Layout::compressed);
  table.reset();
  StateBlocks blocks(operation, nodes.table, nullptr, /*keeps_origins=*/false);
  refine_branching(operation, nodes.table, nodes.level_ends, blocks);

  operation.begin_phase("quotient");
  // The least node of a class has no inert move, and so it has every move that the class has.
  const StateClasses of_nodes = classes_of(operation, std::move(blocks));
  operation.for_each(states.states, [&](std::size_t state) {
    if (std::uint32_t& node = nodes.node_of[state]; node != kNone) node = of_nodes.class_of[node];
  });
  const auto node_classes = Buffer<std::uint32_t>::copy_of(operation, nodes.node_of);
  StateClasses classes = classes_by_least_state(operation, std::move(nodes.node_of), of_nodes.leaders.size());
  Buffer<std::uint32_t> numbers(operation, classes.leaders.size());  // by class of nodes
  operation.for_each(numbers.size(), [&](std::size_t at) {
    numbers[node_classes[classes.leaders[at]]] = static_cast<std::uint32_t>(at);
  });
  kernels::Buckets<Edge> rows = gather_rows(
      operation, numbers.size(), nodes.table.row_weight(), [&](std::uint32_t at, Buffer<Edge>& moves) {
        const std::uint32_t node = of_nodes.leaders[node_classes[classes.leaders[at]]];
        for (const auto [column, target] : CompressedRows(nodes.table).row(node))
          moves.push_back(
              {is_silent(nodes.table, column) ? silent : column, numbers[of_nodes.class_of[target]]});
      });
  return quotient_with(operation, states, std::move(classes), std::move(rows));
}

Reduction reduce_table(Operation& operation, SharedTable table, std::optional<ColumnId> silent, Relation by) {
  assert(by != Relation::trace && by != Relation::weak_trace);
  if (by == Relation::simulation) return reduce_by_simulation(operation, std::move(table));
  if (by == Relation::strong || !silent) return reduce_strongly(operation, std::move(table));
  if (by == Relation::weak) return reduce_weakly(operation, std::move(table), *silent);
  return reduce_branching(operation, std::move(table), *silent,
                          by == Relation::branching ? Divergence::ignored : Divergence::observed);
}

}  // namespace nerode::detail
