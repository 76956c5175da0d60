// With one column, a canonical table is the path 0, 1, 2, ... whose last state may lead back into it. Its
// language is an ultimately periodic sequence of labels, so minimizing means finding the shortest period and
// the earliest place where it starts. That takes linear time, where refinement needs up to n rounds.
#include "minimize/partition.hpp"

namespace nerode::detail {
namespace {

// Whether the labels of [begin, end) repeat after `shift`.
bool repeats(Operation& operation, const TransitionTable& table, std::size_t begin, std::size_t end,
             std::size_t shift) {
  return kernels::all_chunks(operation, operation.split(end - begin - shift), [&](Chunk chunk) {
    std::size_t state = begin + chunk.begin;
    while (state < begin + chunk.end && table.label(state) == table.label(state + shift)) ++state;
    operation.count_work(state - begin - chunk.begin);
    return state == begin + chunk.end;
  });
}

// Returns the shortest period of the labels on the cycle from `begin` to the last state. The periods that
// divide the cycle's length are the multiples of the shortest, so prime factors can be taken out one by one.
std::size_t least_period(Operation& operation, const TransitionTable& table, std::size_t begin) {
  std::size_t period = table.states - begin;
  std::size_t unfactored = period;
  for (std::size_t factor = 2; unfactored > 1; ++factor) {
    if (factor * factor > unfactored) factor = unfactored;
    if (unfactored % factor != 0) continue;
    while (unfactored % factor == 0) unfactored /= factor;
    while (period % factor == 0 && repeats(operation, table, begin, begin + period, period / factor))
      period /= factor;
  }
  return period;
}

}  // namespace

Partition unary_classes(Operation& operation, const TransitionTable& table) {
  assert(table.columns == 1);
  const std::uint32_t back =
      with_rows(table, [&](auto rows) { return rows.next(table.states - 1, ColumnId{0}); });
  std::size_t start = back == kNone ? table.states : back;
  const std::size_t period = back == kNone ? 1 : least_period(operation, table, start);
  const bool dies = back == kNone || (period == 1 && table.label(start) == 0);
  while (start > 0 && table.label(start - 1) == (dies ? 0 : table.label(start - 1 + period))) --start;

  const std::size_t classes = dies ? start : start + period;
  if (classes == table.states) return {.blocks = {}, .discrete = true};
  Partition partition{Buffer<std::uint32_t>(operation, std::size_t{table.states} + 1), classes + 1};
  partition.blocks[0] = kSinkBlock;
  operation.for_each(table.states, [&](std::size_t state) {
    const std::size_t twin = state < start ? state : start + (state - start) % period;
    partition.blocks[state + 1] = twin < classes ? static_cast<std::uint32_t>(twin + 1) : kSinkBlock;
  });
  return partition;
}

}  // namespace nerode::detail
