#include "minimize/dirty_states.hpp"

#include "kernels/vector_lookups.hpp"
#include "minimize/row_sums.hpp"

namespace nerode::detail {
namespace {

// Counts each row's marked targets in vector registers. The hash of a count is zero only if the count is.
void scan_dense_rows(Operation& operation, const TransitionTable& table, const Bitset& marked, Chunks chunks,
                     std::uint64_t* words) {
  const Buffer<std::uint32_t> bits = bits_by_node(operation, marked);
  const auto ones = Buffer<std::uint32_t>::filled(operation, table.columns, 1);
  operation.for_chunks(chunks, [&](Chunk chunk) {
    const std::size_t first = 64 * chunk.begin;
    const std::size_t count = std::min<std::size_t>(64 * chunk.end, table.states) - first;
    Buffer<std::uint32_t> room(operation, 2 * count);  // the hashes, and then zeros for them to start from
    std::ranges::fill(room, 0);
    kernels::hash_rows(kernels::BitValues{bits}, {DenseRows(table).row(first).data(), table.columns, count},
                       ones, &room[count], room.data());
    for (std::size_t at = 0; at < count; at += 64) {
      words[(first + at) / 64] =
          kernels::word_where(std::min<std::size_t>(64, count - at),
                              [own = &room[at]](std::size_t bit) { return own[bit] != 0; });
    }
  });
}

// One loop goes over the edges of 64 states, since a loop for each row would mostly wait for its mispredicted
// end.
void scan_compressed_rows(Operation& operation, const TransitionTable& table, const Bitset& marked,
                          Chunks chunks, std::uint64_t* words) {
  operation.for_chunks(chunks, [&, offsets = table.offsets.data(), edges = table.edges.data()](Chunk chunk) {
    for (std::size_t word = chunk.begin; word < chunk.end; ++word) {
      std::size_t state = 64 * word;
      const std::uint64_t end = offsets[std::min<std::size_t>(state + 64, table.states)];
      std::uint64_t bits = 0;
      for (std::uint64_t edge = offsets[state]; edge < end; ++edge) {
        if (!marked.test(edges[edge].target)) continue;
        while (offsets[state + 1] <= edge) ++state;
        bits |= std::uint64_t{1} << state % 64;
      }
      words[word] = bits;
    }
  });
}

}  // namespace

Buffer<std::uint64_t> scan_for_sources(Operation& operation, const TransitionTable& table,
                                       std::size_t targets, std::span<const std::uint32_t> moved) {
  assert(targets >= table.states);
  Bitset marked(operation, targets);
  operation.for_each(moved.size(), [&](std::size_t at) { marked.set_shared(moved[at]); });
  Buffer<std::uint64_t> words(operation, Bitset::words_for(table.states));
  const Chunks chunks = operation.split(words.size(), 64 * std::max<std::size_t>(table.scan_weight(), 1));
  const auto scan = table.layout == Layout::dense ? scan_dense_rows : scan_compressed_rows;
  scan(operation, table, marked, chunks, words.data());
  return words;
}

}  // namespace nerode::detail
