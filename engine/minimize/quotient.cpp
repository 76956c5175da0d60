#include "minimize/partition.hpp"

namespace nerode::detail {

Buffer<std::uint32_t> least_members(Run& run, const Partition& partition) {
  auto least = Buffer<std::uint32_t>::filled(run, partition.bound, kNone);
  run.for_chunks(run.split(partition.blocks.size()),
                 [out = least.data(), blocks = partition.blocks.data()](Chunk chunk) {
                   for (std::size_t node = chunk.begin; node < chunk.end; ++node) {
                     if (node + kernels::kLookAhead < chunk.end)
                       kernels::prefetch(out + blocks[node + kernels::kLookAhead]);
                     kernels::lower_to(out[blocks[node]], static_cast<std::uint32_t>(node));
                   }
                 });
  return least;
}

Renamed quotient(Run& run, const SharedGraph& graph, Partition partition) {
  run.begin_phase("quotient");
  if (partition.discrete) return {graph, {}};
  std::uint32_t* blocks = partition.blocks.data();
  if (blocks[1] == kSinkBlock) {
    partition.blocks.fill(run, kNone);
    return {share(empty_language(run, graph->columns)), {std::move(partition.blocks)}};
  }

  Buffer<std::uint32_t> least = least_members(run, partition);
  const Buffer<std::uint32_t> kept =
      Bitset::where(run, graph->states, 1, [blocks, first = least.data()](std::size_t state) {
        return first[blocks[state + 1]] == state + 1;
      }).members(run);
  if (kept.size() == graph->states) return {graph, {}};

  std::uint32_t* numbers = least.data();
  numbers[kSinkBlock] = kNone;
  run.for_each(kept.size(), [=, states = kept.data()](std::size_t at) {
    numbers[blocks[states[at] + 1]] = static_cast<std::uint32_t>(at);
  });
  run.for_each(partition.blocks.size(), [=](std::size_t node) { blocks[node] = numbers[blocks[node]]; });
  least.release();
  Renaming renaming{std::move(partition.blocks)};
  return {share(restricted(run, *graph, kept, renaming)), std::move(renaming)};
}

}  // namespace nerode::detail
