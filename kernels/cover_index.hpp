// Families of sets, each of which can be asked whether one of its sets lies within a given set. The searches
// that keep only minimal subsets ask this of every subset that they meet.
//
// Each 64 sets of a family form a *block*, which is transposed into one word for each element, saying which
// of the sets have it. An element that the given set lacks then rules out all those sets at once. The
// elements that split a block most evenly come first, so a block is usually ruled out after a few dozen
// words. A question costs that for each block of the family, and a comparison for each of the fewer than 64
// *loose* sets that are in no block yet.
//
// Any number of threads may ask while none adds.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "kernels/buffer.hpp"
#include "kernels/vector_lookups.hpp"

namespace nerode::kernels {

class CoverIndex {
 public:
  // Makes so many empty families, for sets that as bitsets have `set_words` 32-bit words.
  CoverIndex(Runtime& runtime, std::size_t families, std::size_t set_words);

  // The number of sets in all families. Sets are numbered in the order in which they were added.
  std::size_t size() const { return sets_.size(); }
  // Adds a set, in the form of packed_set.hpp, to a family.
  void add(std::size_t family, std::span<const std::uint32_t> packed);
  // Returns the number of a set of the family that lies within `bits`, which is a whole bitset and not
  // packed. Sets whose numbers are below `since` may be passed over.
  std::optional<std::uint32_t> find_subset_of(std::size_t family, const std::uint32_t* bits,
                                              std::size_t since = 0) const;
  bool has_subset_of(std::size_t family, const std::uint32_t* bits) const {
    return find_subset_of(family, bits).has_value();
  }
  // Whether the family has a set whose number is `since` or more.
  bool has_grown(std::size_t family, std::size_t since) const;

 private:
  static constexpr std::uint32_t kEnd = 0xffffffff;  // ends a list of sets or of blocks

  struct Family {
    std::uint32_t loose = kEnd;  // the newest set that is in no block
    std::uint32_t loose_count = 0;
    std::uint32_t first_block = kEnd;
    std::uint32_t last_block = kEnd;
  };
  // A non-zero word of a set's bitset.
  struct Word {
    std::uint32_t index;
    std::uint32_t bits;
  };
  struct Set {
    std::uint64_t begin;  // into words_
    std::uint32_t words;
    std::uint32_t older;  // the loose set that its family had before it
  };
  struct Block {
    std::uint64_t begin;  // into strips_
    std::uint32_t strips;
    std::uint32_t next;    // block of the same family
    std::uint32_t newest;  // the greatest number of its sets
  };

  void seal(Family& family);
  bool lies_within(std::uint32_t set, const std::uint32_t* bits) const;

  std::size_t set_words_;
  Buffer<Family> families_;
  Buffer<Set> sets_;
  Buffer<Word> words_;
  Buffer<Block> blocks_;
  Buffer<std::array<std::uint32_t, 64>> lanes_;  // for each block, the set that each bit stands for
  Buffer<Strip> strips_;
  Buffer<std::uint64_t> holders_;  // scratch for seal(), by element; zero between calls
};

}  // namespace nerode::kernels
