#include "minimize/canonical.hpp"

#include "kernels/vector_lookups.hpp"

namespace nerode::detail {
namespace {

// Shows the ascent all targets of the rows of [begin, end).
void ascend_rows(kernels::Ascent& ascent, const TransitionTable& table, std::size_t begin, std::size_t end) {
  if (table.layout == Layout::dense)
    return ascend(ascent, {table.cells.data() + begin * table.columns, (end - begin) * table.columns});
  std::array<std::uint32_t, 1024> targets;
  for (std::size_t first = table.offsets[begin]; first < table.offsets[end]; first += targets.size()) {
    const std::size_t count = std::min<std::size_t>(targets.size(), table.offsets[end] - first);
    for (std::size_t at = 0; at < count; ++at) targets[at] = table.edges[first + at].target;
    ascend(ascent, {targets.data(), count});
  }
}

// In a canonical table, each target is at most one past all targets before it, and each state has been a
// target before its row begins.
struct Demand {
  std::uint32_t before;  // how many states must have been found before some rows
  std::uint32_t after;   // how many then have after them, at least
};

template <class Rows>
Demand demand_of(const TransitionTable& table, Rows rows, Chunk chunk) {
  // The states that are known to have been found are taken together, if that is worth a call.
  constexpr std::size_t kManyRows = 32;
  kernels::Ascent ascent;
  std::uint32_t before = 0;
  for (std::size_t state = chunk.begin; state < chunk.end;) {
    if (const std::size_t end = std::min<std::size_t>(ascent.bound, chunk.end); end >= state + kManyRows) {
      ascend_rows(ascent, table, std::exchange(state, end), end);
      continue;
    }
    std::uint32_t found = ascent.bound;
    for (const std::size_t end = std::min(state + kManyRows, chunk.end); state < end; ++state) {
      if (found <= state) before = std::max(before, static_cast<std::uint32_t>(state + 1));
      rows.for_entries(state, [&](ColumnId, std::uint32_t target) {
        if (target + 1 > found + 1) [[unlikely]] {
          before = std::max(before, target);
        }
        found = std::max(found, target + 1);
      });
    }
    ascent.bound = found;
  }
  return {std::max(before, ascent.highest_jump), ascent.bound};
}

template <class Rows>
bool is_canonical(Operation& operation, const TransitionTable& table, Rows rows) {
  constexpr std::size_t kFirstLook = 64;  // rows; most tables that are not canonical show it in these
  if (table.initial[0] != 0 ||
      demand_of(table, rows, {0, 0, std::min<std::size_t>(table.states, kFirstLook)}).before > 1)
    return false;
  if (table.states <= kFirstLook) return true;
  const Chunks chunks = operation.split(table.states, table.scan_weight());
  kernels::ByChunk<Demand> demands(chunks.count());
  operation.for_chunks(chunks, [&](Chunk chunk) { demands[chunk.index] = demand_of(table, rows, chunk); });
  std::uint32_t found = 1;
  for (const Demand demand : demands) {
    if (demand.before > found) return false;
    found = std::max(found, demand.after);
  }
  return true;
}

}  // namespace

bool is_canonical(const TransitionTable& table) {
  if (!table.deterministic || table.initial[0] != 0) return false;
  std::size_t found = 1;
  bool in_order = true;
  for (std::size_t state = 0; state < found && in_order; ++state) {
    for_edges(table, state, [&](ColumnId, std::uint32_t target) {
      in_order &= target <= found;
      found += target == found ? 1 : 0;
    });
  }
  return in_order && found == table.states;
}

bool moves_stay_close(const TransitionTable& table, std::size_t least_levels) {
  constexpr std::size_t kSamples = 32;
  std::uint64_t ahead = 0;
  for (std::size_t sample = 0; sample < kSamples; ++sample) {
    const std::size_t state = table.states * sample / kSamples;
    std::size_t furthest = state;
    for_edges(table, state,
              [&](ColumnId, std::uint32_t target) { furthest = std::max<std::size_t>(furthest, target); });
    ahead += furthest - state;
  }
  return ahead / kSamples * least_levels <= table.states;
}

Renamed canonical(Operation& operation, const SharedTable& shared) {
  operation.begin_phase("number");
  const TransitionTable& table = *shared;
  if (with_rows(table, [&](auto rows) { return is_canonical(operation, table, rows); })) return {shared, {}};
  return numbered_breadth_first(operation, table);
}

}  // namespace nerode::detail
