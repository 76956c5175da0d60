// Moore's rounds with no hash table: each state looks for an earlier one like itself. That is cubic at
// worst, but for a dozen states it ends before the other algorithms have allocated their arrays.
#include <array>

#include "minimize/signature.hpp"

namespace nerode::detail {

Partition tiny_classes(Operation& operation, const TransitionTable& table) {
  assert(table.states <= kTinyStates);
  const std::size_t nodes = std::size_t{table.states} + 1;
  std::array<std::uint32_t, kTinyStates + 1> blocks{};
  std::array<std::uint32_t, kTinyStates + 1> refined{};
  std::size_t count = 1;
  with_rows(table, [&](auto rows) {
    // A block is numbered by its first node, its leader.
    const auto belongs_with = [&](std::uint32_t node, std::uint32_t leader) {
      return refined[leader] == leader && blocks[leader] == blocks[node] &&
             same_signature(table, rows, node, leader, blocks.data());
    };
    for (std::size_t before = 0; count != before && count != nodes; blocks = refined) {
      before = std::exchange(count, 1);
      for (std::uint32_t node = 1; node < nodes; ++node) {
        std::uint32_t leader = blocks[node];
        while (leader < node && !belongs_with(node, leader)) ++leader;
        refined[node] = leader;
        count += leader == node ? 1 : 0;
      }
      operation.count_work(table.entries());
    }
  });
  if (count == nodes) return {.blocks = {}, .discrete = true};
  return {Buffer<std::uint32_t>::copy_of(operation, std::span(blocks).first(nodes)), nodes};
}

}  // namespace nerode::detail
