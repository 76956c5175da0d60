// The *packed* form of a bitset of `set_words` 32-bit words, which leaves out the zero words. If the bitset
// has c non-zero words, and a mask with a bit for each word would take m words, the packed form is
//   the c indices of the non-zero words, ascending, and then those words, if c < m; or else
//   the mask of the non-zero words, and then those words.
// So a set has just one packed form, whose size tells which kind it is, and equal sets are equal strings of
// words. SetBuilder (set_builder.hpp) and pack_and_clear() (vector_ops.hpp) write it.
#pragma once

#include <bit>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <span>

namespace nerode::kernels {

constexpr std::size_t mask_words(std::size_t set_words) { return (set_words + 31) / 32; }

// Calls visit(index, word) for each non-zero word of the set, in ascending order of the indices.
template <class Visit>
void for_packed_words(std::span<const std::uint32_t> packed, std::size_t set_words, const Visit& visit) {
  const std::size_t header = mask_words(set_words);
  if (packed.size() < 2 * header) {
    assert(packed.size() % 2 == 0);
    const std::size_t count = packed.size() / 2;
    for (std::size_t at = 0; at < count; ++at) visit(std::size_t{packed[at]}, packed[count + at]);
    return;
  }
  const std::uint32_t* word = packed.data() + header;
  for (std::size_t group = 0; group < header; ++group) {
    for (std::uint32_t mask = packed[group]; mask != 0; mask &= mask - 1)
      visit(32 * group + std::countr_zero(mask), *word++);
  }
}

// Returns the number of the set's members.
inline std::size_t count_packed(std::span<const std::uint32_t> packed, std::size_t set_words) {
  const std::size_t header = mask_words(set_words);
  std::size_t members = 0;
  for (const std::uint32_t word : packed.subspan(packed.size() < 2 * header ? packed.size() / 2 : header))
    members += std::popcount(word);
  return members;
}

// Calls visit(member) for each member of the set, in ascending order.
template <class Visit>
void for_packed_members(std::span<const std::uint32_t> packed, std::size_t set_words, const Visit& visit) {
  for_packed_words(packed, set_words, [&](std::size_t index, std::uint32_t word) {
    for (; word != 0; word &= word - 1)
      visit(static_cast<std::uint32_t>(32 * index + std::countr_zero(word)));
  });
}

}  // namespace nerode::kernels
