#include "minimize/lone_states.hpp"

#include <numeric>

#include "automata/walks.hpp"
#include "minimize/canonical.hpp"

namespace nerode::detail {
namespace {

// A pass is worth its time if it shows so many of the remaining states to be lone.
constexpr std::size_t kGoodShareOneIn = 8;

// How many moves enter each node on each column: 0, 1, or more. The counts of a column lie in a *plane* of
// their own, so that threads can fill several at once. Columns beyond the planes share them, which can only
// hide a move that could have been followed.
struct EntryCounts {
  static constexpr std::uint32_t kMostPlanes = 16;

  // The ε-column wraps to plane 0.
  std::uint8_t& at(ColumnId column, std::uint32_t target) const {
    return counts[(column + 1) % kMostPlanes * nodes + (target + 1)];
  }

  // A loop does not count, since its state is known to have no equivalent by the time that the count is used.
  void add(std::size_t state, ColumnId column, std::uint32_t target) const {
    if (target != state && target != kNone)
      at(column, target) = static_cast<std::uint8_t>(2 * at(column, target) + 1);
  }

  std::uint8_t* counts;
  std::size_t nodes;
};

template <class Rows>
void count_entries(Operation& operation, const TransitionTable& table, Rows rows, EntryCounts entries) {
  const bool is_shared_out = Rows::kDense && table.states > operation.grain();
  const std::uint32_t shares = is_shared_out && table.columns < EntryCounts::kMostPlanes
                                   ? std::min(table.columns, operation.threads())
                                   : 1;
  operation.for_tasks(shares, [&](std::size_t share) {
    const auto first = static_cast<std::uint32_t>(table.columns * share / shares);
    const auto end = static_cast<std::uint32_t>(table.columns * (share + 1) / shares);
    for_states_in_turn(operation, table, /*ascending=*/true, [=](std::size_t state) {
      if constexpr (Rows::kDense) {
        for (ColumnId column{first}; column < end; ++column)
          entries.add(state, column, rows.next(state, column));
      } else {
        for (const auto [column, target] : rows.row(state)) entries.add(state, column, target);
      }
    });
  });
}

Edge edge_at(std::span<const Edge> row, std::size_t at) { return row[at]; }
Edge edge_at(std::span<const std::uint32_t> row, std::size_t at) {
  return {static_cast<ColumnId>(at), row[at]};
}

// Adds states to `lone`, which is by node, and returns how many it then has.
template <class Rows>
std::size_t spread_in_passes(Operation& operation, const TransitionTable& table, Rows rows,
                             EntryCounts entries, std::uint8_t* lone, bool ascending) {
  // Passes go up and down in turns, for as long as they settle a good share of what is left. In a deep table
  // the first may only lead to where the second can start.
  std::size_t count = 0;
  for (int idle_passes = moves_stay_close(table) ? -1 : 0; count < table.states && idle_passes < 1;
       ascending = !ascending) {
    for_states_in_turn(operation, table, ascending, [=](std::size_t state) {
      if (lone[state + 1] != 0) return;
      const auto row = rows.row(state);
      for (std::size_t at = 0; at < row.size(); ++at) {
        const auto [column, target] = edge_at(row, at);
        if (lone[target + 1] == 0 || entries.at(column, target) != 1) continue;
        lone[state + 1] = 1;
        return;
      }
    });
    operation.count_work(table.entries());
    const std::size_t before = std::exchange(count, std::accumulate(lone, lone + entries.nodes, 0U));
    idle_passes = (count - before) * kGoodShareOneIn > table.states - before ? -1 : idle_passes + 1;
  }
  return count;
}

}  // namespace

LoneStates spread_loneliness(Operation& operation, const TransitionTable& table,
                             std::span<const std::uint32_t> seeds) {
  const std::size_t nodes = std::size_t{table.states} + 1;
  const std::size_t planes = std::min(table.columns + 1, EntryCounts::kMostPlanes);
  if (!operation.fits(static_cast<double>((planes + 1) * nodes))) return {};
  auto counts = Buffer<std::uint8_t>::zeros(operation, planes * nodes);
  LoneStates lone{Buffer<std::uint8_t>::zeros(operation, nodes)};
  for (const std::uint32_t state : seeds) lone.flags[state + 1] = 1;
  lone.count = with_rows(table, [&](auto rows) {
    count_entries(operation, table, rows, {counts.data(), nodes});
    return spread_in_passes(operation, table, rows, {counts.data(), nodes}, lone.flags.data(),
                            /*ascending=*/seeds[0] < table.states / 2);
  });
  return lone.count * kGoodShareOneIn > table.states ? std::move(lone) : LoneStates();
}

}  // namespace nerode::detail
