// merge_columns(): finds the columns that have the same edges in every state.
#include <numeric>

#include "automata/columns.hpp"
#include "kernels/hash.hpp"

namespace nerode::detail {
namespace {

struct Summary {
  std::uint64_t hash = 0;
  std::uint64_t edges = 0;

  auto operator<=>(const Summary&) const = default;
};

using Summaries = kernels::ShortList<Summary>;  // by column

// Of the first `states` rows. Equal columns have equal summaries.
Summaries summarize(Operation& operation, const TransitionTable& table, std::size_t states) {
  Summaries totals(table.columns);
  operation.for_chunks(operation.split_coarsely(states, table.row_weight()), [&](Chunk chunk) {
    Summaries own(std::size_t{table.columns} + 1);  // ε-moves wrap to the first
    with_rows(table, [&](auto rows) {
      for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
        const std::uint64_t source = kernels::mix(state + 1) | 1;
        rows.for_edges(state, [&](ColumnId column, std::uint32_t target) {
          own[column + 1].hash += kernels::fold(source * (target + 1));
          ++own[column + 1].edges;
        });
      }
    });
    for (std::size_t column = 0; column < table.columns; ++column) {
      kernels::add_relaxed(totals[column].hash, own[column + 1].hash);
      kernels::add_relaxed(totals[column].edges, own[column + 1].edges);
    }
  });
  for (Summary& total : totals) total.hash &= operation.hash_mask();
  return totals;
}

// Makes the first of the candidates with each summary the leader of the others. Says whether any has a
// follower.
bool propose(ByColumn candidates, const Summaries& summaries, ByColumn& leaders) {
  std::ranges::sort(kernels::span_of(candidates), {},
                    [&](std::uint32_t column) { return std::pair(summaries[column], column); });
  bool any = false;
  for (std::size_t at = 0; at < candidates.size(); ++at) {
    const bool follows = at > 0 && summaries[candidates[at]] == summaries[candidates[at - 1]];
    leaders[candidates[at]] = follows ? leaders[candidates[at - 1]] : candidates[at];
    any |= follows;
  }
  return any;
}

// The columns with an edge that their leader lacks. Each has as many edges as its leader, so the rest are
// equal.
Bitset refute(Operation& operation, const TransitionTable& table, const ByColumn& leaders) {
  Bitset differing(operation, table.columns);
  operation.for_chunks(operation.split_coarsely(table.states, table.row_weight()), [&](Chunk chunk) {
    if (table.layout == Layout::dense) {
      const DenseRows rows(table);
      for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
        rows.for_edges(state, [&](ColumnId column, std::uint32_t target) {
          if (rows.next(state, ColumnId{leaders[column]}) != target) differing.set_shared(column);
        });
      }
      return;
    }
    // Where each column's edges began when it last had any.
    kernels::ShortList<std::uint64_t> starts(table.columns);
    const Edge* edges = table.edges.data();
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
      const std::uint64_t begin = table.offsets[state];
      const std::uint64_t end = table.offsets[state + 1];
      for (std::uint64_t at = begin; at < end && edges[at].column != kEpsilon; ++at) {
        const ColumnId column = edges[at].column;
        if (at == begin || edges[at - 1].column != column) starts[column] = at;
        const ColumnId leader{leaders[column]};
        const std::uint64_t twin = starts[leader] + (at - starts[column]);
        if (starts[leader] < begin || edges[twin] != Edge{leader, edges[at].target})
          differing.set_shared(column);
      }
    }
  });
  return differing;
}

}  // namespace

ByColumn equal_columns(Operation& operation, const TransitionTable& table) {
  ByColumn candidates(table.columns);
  std::iota(candidates.begin(), candidates.end(), 0);
  ByColumn leaders = candidates;
  if (table.columns < 2) return leaders;

  // The first rows of a large automaton usually tell all columns apart.
  constexpr std::size_t kSampleOneIn = 16;  // at most, or it would not be much cheaper than all rows
  const std::size_t sample = operation.split(table.states, table.row_weight()).step / 4 + 1;
  if (sample < table.states / kSampleOneIn &&
      !propose(candidates, summarize(operation, table, sample), leaders))
    return leaders;

  const Summaries summaries = summarize(operation, table, table.states);
  while (propose(candidates, summaries, leaders)) {
    const Buffer<std::uint32_t> differing = refute(operation, table, leaders).members(operation);
    candidates.assign(differing.begin(), differing.end());
  }
  return leaders;
}

SharedTable Narrowed::widened(Operation& operation, const SharedTable& other) const {
  return select_columns(operation, other, kernels::span_of(classes));
}

Narrowed narrowed(Operation& operation, const SharedTable& table) {
  ByColumn classes = equal_columns(operation, *table);
  ByColumn sources;
  for (ColumnId column{0}; column < classes.size(); ++column) {
    if (classes[column] == column) {
      classes[column] = static_cast<std::uint32_t>(sources.size());
      sources.push_back(column);
    } else {
      classes[column] = classes[classes[column]];
    }
  }
  return {select_columns(operation, table, kernels::span_of(sources)), std::move(classes)};
}

AutomatonData merge_columns(Operation& operation, const AutomatonData& automaton) {
  const Narrowed narrow = narrowed(operation, automaton.table);
  if (narrow.table == automaton.table) return automaton;
  return {automaton.alphabet, share(automaton.columns->merged(kernels::span_of(narrow.classes))),
          narrow.table, automaton.names};
}

AutomatonData without_idle_columns(Operation& operation, AutomatonData result) {
  // So few cost less to keep than to compare.
  constexpr std::uint32_t kFewColumns = 8;
  if (result.table->columns <= kFewColumns) return result;
  return merge_columns(operation, result);
}

}  // namespace nerode::detail
