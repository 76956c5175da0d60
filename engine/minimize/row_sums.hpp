// A row's sum has a term for each move: its target's hash times a random factor for the column. A target with
// hash 0 adds nothing, so dead states can keep hash 0 for ever, like the sink.
#pragma once

#include "automata/transition_table.hpp"
#include "kernels/hash.hpp"

namespace nerode::detail {

// Returns an odd random factor for each column.
template <class Hash>
Buffer<Hash> column_factors(Operation& operation, const TransitionTable& table) {
  Buffer<Hash> factors(operation, table.columns);
  for (std::size_t column = 0; column < table.columns; ++column)
    factors[column] = static_cast<Hash>(kernels::mix(column + 1) | 1);
  return factors;
}

// Returns a set of states as the words of kernels::BitValues, in which state s is bit s + 1.
inline Buffer<std::uint32_t> bits_by_node(Operation& operation, const Bitset& states) {
  const Buffer<std::uint64_t>& words = states.words();
  Buffer<std::uint32_t> bits(operation, 2 * words.size() + 2);
  operation.for_each(words.size() + 1, [&](std::size_t at) {
    const std::uint64_t word = (at < words.size() ? words[at] << 1 : 0) | (at > 0 ? words[at - 1] >> 63 : 0);
    std::memcpy(&bits[2 * at], &word, sizeof word);
  });
  return bits;
}

// Calls take(state, sum) for some compressed rows. `hashes` is by node. One loop adds up all edges, and a
// row's sum is the difference of two totals: a loop for each row would mostly wait for its mispredicted end.
template <class Hash, class Take>
void for_compressed_sums(Operation& operation, const TransitionTable& table, Chunk chunk, const Hash* factors,
                         const Hash* hashes, const Take& take) {
  const std::uint64_t* offsets = table.offsets.data();
  const std::uint64_t first = offsets[chunk.begin];
  const std::span edges(table.edges.data() + first, offsets[chunk.end] - first);
  Buffer<Hash> room(operation, edges.size() + 1);
  Hash* totals = room.data();
  Hash total = totals[0] = 0;
  for (std::size_t at = 0; at < edges.size(); ++at)
    totals[at + 1] = total += hashes[edges[at].target + 1] * factors[edges[at].column];
  for (std::size_t state = chunk.begin; state < chunk.end; ++state)
    take(state, static_cast<Hash>(totals[offsets[state + 1] - first] - totals[offsets[state] - first]));
}

}  // namespace nerode::detail
