// Loops that look many indices up in one array, in vector registers. See vector_ops.hpp for the dispatch. All
// are sequential, allocate nothing and take linear time, so tasks may call them.
//
// Index i stands for values[i + 1]. So the greatest 32-bit index, which means "none", wraps to values[0] and
// needs no branch.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace nerode::kernels {

using Values = std::span<const std::uint32_t>;

// Writes the value of each index to `out`, which may be the indices themselves.
void look_up(Values values, std::span<const std::uint32_t> indices, std::uint32_t* out);

// An index that look_up_and_list() has replaced, and its position among the indices.
struct Listed {
  std::uint32_t place;
  std::uint32_t index;
};
// Replaces each index by its value, while other threads may store values. Lists the indices, other than
// "none", whose values are not below `bound`, and returns their number. `listed` needs room for all indices.
std::size_t look_up_and_list(Values values, std::span<std::uint32_t> indices, std::uint32_t bound,
                             Listed* listed);

// Lowers floors[hash % floors.size()] to each hash, while other threads do too. The number of floors is a
// power of two.
void lower_floors(std::span<std::uint32_t> floors, std::span<const std::uint32_t> hashes);

// Rows of indices that lie end to end.
struct IndexRows {
  const std::uint32_t* indices;
  std::size_t width;
  std::size_t count;
};

// Hashes each row: out[row] = mix32(own[row] + the sum over the columns of factors[column] times the value of
// the row's index there). If there are fewer factors than columns, the last columns are left out.
void hash_rows(Values values, IndexRows rows, std::span<const std::uint32_t> factors,
               const std::uint32_t* own, std::uint32_t* out);

// Values of one bit each, 32 to a word, of which far more stay in the cache.
struct BitValues {
  Values words;
};
// As above, where each value is one bit.
void hash_rows(BitValues values, IndexRows rows, std::span<const std::uint32_t> factors,
               const std::uint32_t* own, std::uint32_t* out);

// Compares row ones[i] with row others[i] by the values of their indices, for each i. Writes each i at which
// they differ to `places`, which needs room for all, and returns how many it wrote.
std::size_t differing_rows(Values values, IndexRows rows, std::span<const std::uint32_t> ones,
                           const std::uint32_t* others, std::uint32_t* places);

// A part of a block of 64 sets (cover_index.hpp): some elements, and for each a word that says which of the
// sets have it.
struct Strip {
  static constexpr std::size_t kElements = 16;

  std::array<std::uint32_t, kElements> elements;
  std::array<std::uint64_t, kElements> sets;
};
// Returns a bit for each of the 64 sets that may lie within the bitset `bits`. The caller must check those:
// the loop may stop early once a single set is left, since that set probably lies within the bitset and is
// quicker to check by itself.
std::uint64_t sets_within(std::span<const Strip> strips, const std::uint32_t* bits);

// What a run of indices has shown so far. If no index jumps, each new index is the least that has not
// occurred, as the targets in a breadth-first numbering are.
struct Ascent {
  std::uint32_t bound = 0;         // the greatest index + 1
  std::uint32_t highest_jump = 0;  // the greatest index that was above the bound before it, or 0
};
// Updates `ascent` with the next indices of the run. "None" changes nothing.
void ascend(Ascent& ascent, std::span<const std::uint32_t> indices);

}  // namespace nerode::kernels
