#include "tidy/samples.hpp"

#include "kernels/hash.hpp"

namespace nerode::detail {

void prepend_columns(Operation& operation, const TransitionTable& nfa, const std::uint64_t* lanes,
                     const std::uint64_t* after, std::uint64_t* before) {
  assert(nfa.layout == Layout::compressed);
  operation.for_chunks(operation.split(nfa.states, nfa.row_weight()),
                       [=, rows = CompressedRows(nfa), columns = nfa.columns](Chunk chunk) {
                         for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
                           std::uint64_t accepted = 0;
                           for (const auto [column, target] : rows.row(state))
                             accepted |= lanes[std::min<std::uint32_t>(column, columns)] & after[target];
                           before[state] = accepted;
                         }
                       });
}

// Keeps 64 words, which grow at the front by the column of a random edge, and records them at four depths. A
// word that no state accepts starts again as the empty word. Word 0 gets no column, and so is always empty.
Buffer<Sample> sample_languages(Operation& operation, const TransitionTable& nfa) {
  // Short words tell many states apart, and long ones the rest.
  constexpr std::size_t kDepths[] = {2, 5, 10, 18};
  Buffer<Sample> samples(operation, nfa.states);
  auto accepted = Buffer<std::uint64_t>::zeros(operation, nfa.states);
  Buffer<std::uint64_t> longer(operation, nfa.states);
  Buffer<std::uint64_t> lanes(operation, nfa.columns + std::size_t{1});
  std::uint64_t draws = 0;
  for (std::size_t depth = 0, part = 0;; ++depth, operation.poll()) {
    std::uint64_t alive = 0;
    for (const std::uint64_t words : accepted) alive |= words;
    nfa.acceptance.accepting.for_each([&](std::uint32_t state) { accepted[state] |= ~alive; });
    if (depth == kDepths[part]) {
      for (std::size_t state = 0; state < nfa.states; ++state) samples[state][part] = accepted[state];
      if (++part == std::size(kDepths)) return samples;
    }
    std::ranges::fill(lanes, 0);
    for (int lane = 1; lane < 64 && !nfa.edges.empty(); ++lane) {
      const ColumnId column = nfa.edges[kernels::mix(++draws) % nfa.edges.size()].column;
      lanes[std::min<std::uint32_t>(column, nfa.columns)] |= std::uint64_t{1} << lane;
    }
    prepend_columns(operation, nfa, lanes.data(), accepted.data(), longer.data());
    std::swap(accepted, longer);
  }
}

}  // namespace nerode::detail
