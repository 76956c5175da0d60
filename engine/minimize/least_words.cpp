// StateHashes::add_distances(): how far each state is from the nearest accepting one, or the nearest
// rejecting one if those are the few. That tells the states of a counter, or of a search for a long word,
// apart at once, where sweeps would take one for each.
#include "kernels/hash.hpp"
#include "minimize/state_hashes.hpp"

namespace nerode::detail {
namespace {

// Whether a canonical table has many breadth-first levels. That is estimated from how far ahead the moves of
// a few states lead.
template <class Rows>
bool has_narrow_levels(const TransitionTable& table, Rows rows) {
  constexpr std::size_t kSamples = 32;
  constexpr std::size_t kLeastLevels = 16;
  std::uint64_t ahead = 0;
  for (std::size_t sample = 0; sample < kSamples; ++sample) {
    const std::size_t state = table.states * sample / kSamples;
    std::size_t furthest = state;
    rows.for_edges(
        state, [&](ColumnId, std::uint32_t target) { furthest = std::max<std::size_t>(furthest, target); });
    ahead += furthest - state;
  }
  return ahead / kSamples * kLeastLevels <= table.states;
}

// Finds each node's distance by Bellman and Ford's method, going from the last state to the first. One pass
// is enough unless a shortest path goes back to an earlier state. Returns false if a few passes were not
// enough. A distance of kNone is infinite.
template <class Rows>
bool find_distances(Operation& operation, const TransitionTable& table, Rows rows, bool to_accepting,
                    std::uint32_t* distances) {
  const auto best = [&, rows, distances](std::size_t state) -> std::uint32_t {
    if (table.acceptance.accepting.test(state) == to_accepting) return 0;
    const bool lacks_a_move = rows.row(state).size() < table.columns;
    std::uint32_t least = lacks_a_move ? distances[0] : kNone;
    rows.for_entries(state,
                     [&](ColumnId, std::uint32_t target) { least = std::min(least, distances[target + 1]); });
    return least == kNone ? kNone : least + 1;
  };
  const Chunks chunks = operation.split(table.states, table.scan_weight());
  distances[0] = to_accepting ? kNone : 0;
  operation.for_each(table.states, [distances](std::size_t state) { distances[state + 1] = kNone; });
  constexpr int kMostPasses = 3;
  for (int pass = 0; pass < kMostPasses; ++pass) {
    for (std::size_t index = chunks.count(); index-- > 0; operation.poll()) {
      const Chunk chunk = chunks[index];
      for (std::size_t state = chunk.end; state-- > chunk.begin;) distances[state + 1] = best(state);
    }
    operation.count_work(table.entries());
    const bool settled = kernels::all_chunks(operation, chunks, [&](Chunk chunk) {
      bool same = true;
      for (std::size_t state = chunk.begin; state < chunk.end; ++state)
        same &= distances[state + 1] == best(state);
      return same;
    });
    if (settled) return true;
  }
  return false;
}

}  // namespace

bool StateHashes::is_deep() const {
  return with_rows(table_, [&](auto rows) { return has_narrow_levels(table_, rows); });
}

StateHashes::Gain StateHashes::add_distances() {
  constexpr std::size_t kRareOneIn = 8;
  const std::size_t accepting = table_.acceptance.accepting.count();
  const bool to_accepting = accepting <= table_.states / 2;
  if ((to_accepting ? accepting : table_.states - accepting) > table_.states / kRareOneIn) return kNothing;
  const bool found = with_rows(table_, [&](auto rows) {
    return is_deep() && find_distances(operation_, table_, rows, to_accepting, spare.data());
  });
  // Dead states are as far as the sink, and so keep hash 0.
  const std::uint32_t of_sink = std::exchange(spare[0], 0);
  if (!found) return kNothing;
  return pass(1, [own = hashes.data(), out = spare.data(), of_sink](Chunk chunk) {
    for (std::size_t node = chunk.begin + 1; node <= chunk.end; ++node)
      out[node] = kernels::mix32(own[node] + kernels::mix32(out[node] - of_sink));
  });
}

}  // namespace nerode::detail
