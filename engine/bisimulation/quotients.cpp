#include <cstring>

#include "automata/walks.hpp"
#include "bisimulation/reductions.hpp"
#include "determinize/move_lists.hpp"

namespace nerode::detail {
namespace {

// A model checker numbers a state when it finds it, so each but the first has a move from an earlier one.
bool is_in_order_of_discovery(Operation& operation, const TransitionTable& table) {
  if (table.initial.empty() || table.initial[0] != 0) return table.states == 0;
  auto found = Buffer<std::uint8_t>::zeros(operation, table.states);
  for (const std::uint32_t state : table.initial) found[state] = 1;
  operation.for_chunks(
      operation.split(table.states, table.scan_weight()), [&, flags = found.data()](Chunk chunk) {
        const CompressedRows rows(table);
        for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
          // A move to an earlier state marks state 0, which spares a branch.
          for (const Edge edge : rows.row(state)) {
            std::uint8_t& flag = flags[edge.target > state ? edge.target : 0];
            if (kernels::load_relaxed(flag) == 0) kernels::store_relaxed(flag, 1);
          }
        }
      });
  return std::memchr(found.data(), 0, found.size()) == nullptr;
}

// Returns a flag for each state that can be reached. It goes through the rows in order, which is several
// times as fast as a search, and searches only from the states that it has passed.
Buffer<std::uint8_t> reached_in_one_pass(Operation& operation, const TransitionTable& table) {
  auto reached = Buffer<std::uint8_t>::zeros(operation, table.states);
  for (const std::uint32_t state : table.initial) reached[state] = 1;
  const bool ascending = table.initial.empty() || table.initial[0] < table.states / 2;
  Buffer<std::uint32_t> passed(operation);
  for_states_in_turn(
      operation, table, ascending,
      [&, rows = CompressedRows(table), flags = reached.data()](std::size_t state) {
        if (flags[state] == 0) return;
        for (std::size_t source = state;; source = passed.pop_back()) {
          for (const Edge edge : rows.row(source)) {
            if (std::exchange(flags[edge.target], 1) == 0 && (edge.target < state) == ascending)
              passed.push_back(edge.target);
          }
          if (passed.empty()) return;
        }
      });
  return reached;
}

// Uses up the table's rows.
kernels::Buckets<Edge> rows_in_place(Operation& operation, TransitionTable& table,
                                     const StateClasses& classes) {
  kernels::Buckets<Edge> rows{std::move(table.edges), std::move(table.offsets)};
  Buffer<std::uint64_t> lengths(operation, classes.leaders.size());
  operation.for_chunks(operation.split(lengths.size(), rows.items.size() / table.states + 1),
                       [&](Chunk chunk) {
                         for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
                           const std::span<Edge> row = rows[classes.leaders[at]];
                           for (Edge& edge : row) edge.target = classes.class_of[edge.target];
                           lengths[at] = sort_unique(row);
                         }
                       });
  // No class has a higher number than its leader, so nothing is overwritten before it is read.
  std::uint64_t end = 0;
  kernels::Pacer pacer(operation);
  for (std::size_t at = 0; at < lengths.size(); ++at, pacer.advance()) {
    const Edge* row = rows.items.data() + rows.offsets[classes.leaders[at]];
    std::memmove(rows.items.data() + end, row, lengths[at] * sizeof(Edge));
    rows.offsets[at] = end;
    end += lengths[at];
  }
  rows.offsets.resize(lengths.size() + 1);
  rows.offsets.back() = end;
  rows.items.resize(end);
  rows.offsets.shrink();
  rows.items.shrink();
  return rows;
}

}  // namespace

std::optional<Bitset> reachable_part(Operation& operation, const TransitionTable& table) {
  operation.begin_phase("reach");
  if (is_in_order_of_discovery(operation, table)) return std::nullopt;
  const Buffer<std::uint8_t> reached = reached_in_one_pass(operation, table);
  if (std::memchr(reached.data(), 0, reached.size()) == nullptr) return std::nullopt;
  return Bitset::where(operation, table.states, 1, [&](std::size_t state) { return reached[state] != 0; });
}

Reduction quotient_with(Operation& operation, const TransitionTable& table, StateClasses classes,
                        kernels::Buckets<Edge> rows) {
  TransitionTable result = table_of_rows(operation, std::move(rows), table.columns);
  for (const std::uint32_t state : table.initial) {
    if (classes.class_of[state] != kNone) result.initial.push_back(classes.class_of[state]);
  }
  result.acceptance = Acceptance::from(operation, result.states, table.acceptance.tagged(),
                                       [&](std::size_t at) { return table.label(classes.leaders[at]); });
  return {share(put_in_order(operation, std::move(result))), std::move(classes.class_of)};
}

Reduction quotient_by_leaders(Operation& operation, SharedTable table, StateClasses classes) {
  operation.begin_phase("quotient");
  if (classes.leaders.size() == table->states) return {std::move(table), std::move(classes.class_of)};
  const auto list_moves = [&](std::uint32_t at, Buffer<Edge>& moves) {
    append_moves(CompressedRows(*table).row(classes.leaders[at]), classes.class_of.data(), moves);
  };
  TransitionTable* own = is_huge(operation, table->edges.size()) ? sole_access(table) : nullptr;
  kernels::Buckets<Edge> rows =
      own != nullptr ? rows_in_place(operation, *own, classes)
                     : gather_rows(operation, classes.leaders.size(), table->row_weight(), list_moves);
  return quotient_with(operation, *table, std::move(classes), std::move(rows));
}

Reduction in_sequence(Operation& operation, Reduction first, Reduction second) {
  operation.for_each(first.class_of.size(), [&](std::size_t state) {
    if (std::uint32_t& image = first.class_of[state]; image != kNone) image = second.class_of[image];
  });
  return {std::move(second.table), std::move(first.class_of)};
}

}  // namespace nerode::detail
