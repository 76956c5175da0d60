// Weak bisimilarity is strong bisimilarity of the saturated system. That may have a move for every pair of
// states, so it is made from the branching quotient, which is finer and usually far smaller than the input.
#include "bisimulation/reductions.hpp"
#include "determinize/move_lists.hpp"
#include "kernels/scratch_pool.hpp"

namespace nerode::detail {
namespace {

// Lists saturated rows. It keeps scratch space, so there is one for each thread.
class Saturator {
 public:
  Saturator(Operation& operation, const TransitionTable& table, ColumnId silent)
      : rows_(table),
        silent_(silent),
        is_listed_(operation, table.states),
        visible_(operation),
        pacer_(operation) {}

  void list(std::uint32_t state, Buffer<Edge>& moves) {
    const std::size_t first = moves.size();
    add_closure(std::array{Edge{silent_, state}}, moves);
    visible_.clear();
    for (std::size_t at = first; at < moves.size(); ++at) {
      for (const Edge edge : rows_.row(moves[at].target)) {
        if (edge.column != silent_) visible_.push_back(edge);
      }
    }
    sort_unique_from(visible_, 0);
    for (std::size_t begin = 0, end = 0; begin < visible_.size(); begin = end) {
      while (end < visible_.size() && visible_[end].column == visible_[begin].column) ++end;
      add_closure(std::span(visible_).subspan(begin, end - begin), moves);
    }
  }

 private:
  // The seeds are distinct, and have one column.
  void add_closure(std::span<const Edge> seeds, Buffer<Edge>& moves) {
    const std::size_t first = moves.size();
    moves.append(seeds);
    for (const Edge seed : seeds) is_listed_.set(seed.target);
    for (std::size_t at = first; at < moves.size(); ++at, pacer_.advance()) {
      for (const Edge edge : rows_.on(moves[at].target, silent_)) {
        if (is_listed_.insert(edge.target)) moves.push_back({seeds[0].column, edge.target});
      }
    }
    for (std::size_t at = first; at < moves.size(); ++at) is_listed_.reset(moves[at].target);
  }

  CompressedRows rows_;
  ColumnId silent_;
  Bitset is_listed_;  // clear between calls
  Buffer<Edge> visible_;
  kernels::Pacer pacer_;
};

bool has_edge(const TransitionTable& table, std::uint32_t state, Edge edge) {
  return std::ranges::binary_search(CompressedRows(table).row(state), packed(edge), {}, packed);
}

// The moves of all the members of each class, but for the silent loops.
kernels::Buckets<Edge> united_rows(Operation& operation, const TransitionTable& table, ColumnId silent,
                                   const StateClasses& classes) {
  const auto members = kernels::sort_by_key<std::uint32_t>(
      operation, operation.split_coarsely(table.states), classes.leaders.size(), [&](Chunk chunk, auto emit) {
        for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state)
          emit(classes.class_of[state], state);
      });
  return gather_rows(
      operation, classes.leaders.size(), table.row_weight(), [&](std::uint32_t at, Buffer<Edge>& moves) {
        for (const std::uint32_t state : members[at]) {
          for (const Edge edge : CompressedRows(table).row(state)) {
            if (const Edge move{edge.column, classes.class_of[edge.target]}; move != Edge{silent, at})
              moves.push_back(move);
          }
        }
      });
}

// A move is needless if a path with a further silent move does the same. Two moves could then stand for each
// other if that one lay on a silent cycle, which is possible between states that differ in acceptance.
kernels::Buckets<Edge> needed_rows(Operation& operation, const kernels::Buckets<Edge>& rows,
                                   const TransitionTable& paths, ColumnId silent) {
  const auto is_below = [&](std::uint32_t lower, std::uint32_t upper) {
    return has_edge(paths, upper, {silent, lower}) && !has_edge(paths, lower, {silent, upper});
  };
  return gather_rows(
      operation, paths.states, paths.row_weight(), [&](std::uint32_t state, Buffer<Edge>& moves) {
        for (const Edge move : rows[state]) {
          const auto replaces = [&](Edge first) {
            if (first.column == silent && move.column != silent)
              return has_edge(paths, first.target, move) && is_below(first.target, state);
            return first.column == move.column && is_below(move.target, first.target) &&
                   (move.column != silent || is_below(first.target, state));
          };
          const auto any_replaces = [&](ColumnId column) {
            return std::any_of(std::ranges::lower_bound(rows[state], column, {}, &Edge::column),
                               std::ranges::upper_bound(rows[state], column, {}, &Edge::column), replaces);
          };
          if (!any_replaces(move.column) && !any_replaces(silent)) moves.push_back(move);
        }
      });
}

}  // namespace

TransitionTable saturated(Operation& operation, const TransitionTable& table, ColumnId silent) {
  operation.begin_phase("saturate");
  kernels::ScratchPool<Saturator> saturators;
  constexpr std::size_t kGrowth = 16;  // a guess at how much longer a row becomes
  kernels::Buckets<Edge> rows = gather_rows(
      operation, table.states, kGrowth * table.row_weight(), [&](std::uint32_t state, Buffer<Edge>& moves) {
        saturators.borrow([&] { return Saturator(operation, table, silent); },
                          [&](Saturator& saturator) { saturator.list(state, moves); });
      });
  TransitionTable result = blank_like(operation, table, table.columns, Layout::compressed);
  result.deterministic = false;
  result.offsets = std::move(rows.offsets);
  result.edges = std::move(rows.items);
  return result;
}

Reduction reduce_weakly(Operation& operation, SharedTable table, ColumnId silent) {
  Reduction finer = reduce_branching(operation, std::move(table), silent, Divergence::ignored);
  Reduction paths = reduce_strongly(operation, share(saturated(operation, *finer.table, silent)));
  StateClasses classes = classes_by_least_state(operation, std::move(paths.class_of), paths.table->states);
  kernels::Buckets<Edge> rows =
      needed_rows(operation, united_rows(operation, *finer.table, silent, classes), *paths.table, silent);
  Reduction coarser = quotient_with(operation, *finer.table, std::move(classes), std::move(rows));
  return in_sequence(operation, std::move(finer), std::move(coarser));
}

}  // namespace nerode::detail
