// Moore's algorithm (1956). After round r, two states share a block unless a word shorter than r tells them
// apart. Every round looks at every state, as in the textbook, so this does not use rounds.hpp.
#include "minimize/signature.hpp"

namespace nerode::detail {

Partition moore(Operation& operation, const TransitionTable& table) {
  Partition partition = Partition::coarsest(operation, table);
  auto refined = Buffer<std::uint32_t>::zeros(operation, partition.blocks.size());
  for (;;) {
    const std::size_t count = number_signatures(
        operation, table, std::span(refined).subspan(1),
        [&table, blocks = partition.blocks.data()](auto rows, std::size_t state, std::size_t /*end*/,
                                                   Buffer<std::uint32_t>& words) {
          append_signature(rows, state, table.label(state), blocks, words);
        });
    operation.count_work(table.entries());
    operation.reached(count);
    if (count == partition.bound) return partition;
    std::swap(partition.blocks, refined);
    partition.bound = count;
    if (partition.bound == partition.blocks.size()) return partition;
  }
}

}  // namespace nerode::detail
