// Numbers the set bits of a bitset 0, 1, 2, ... It keeps one count for each 64-bit word, and not one for each
// bit, so it doubles the bitset's memory and answers in constant time. It is immutable once built, and any
// number of threads may ask.
#pragma once

#include "kernels/bitset.hpp"

namespace nerode::kernels {

class BitRanks {
 public:
  BitRanks() = default;
  // Takes the bitset over, and counts its words in parallel.
  BitRanks(Runtime& runtime, Bitset bits)
      : bits_(std::move(bits)), before_(offsets_of(runtime, bits_.words().size(), 1, [&](std::size_t word) {
          return std::popcount(bits_.words()[word]);
        })) {}

  const Bitset& bits() const { return bits_; }
  // Returns how many bits are set before position `bit`.
  std::uint64_t rank(std::uint64_t bit) const {
    const std::uint64_t lower = (std::uint64_t{1} << bit % 64) - 1;
    return before_[bit / 64] + std::popcount(bits_.words()[bit / 64] & lower);
  }
  // Returns how many bits are set in all.
  std::uint64_t total() const { return before_.back(); }

  // Fetches the memory that rank(bit) will read.
  void prefetch_rank(std::uint64_t bit) const {
    prefetch(bits_.words().data() + bit / 64);
    prefetch(before_.data() + bit / 64);
  }

 private:
  Bitset bits_;
  Buffer<std::uint64_t> before_;  // for each word, the set bits before it; and then the total
};

}  // namespace nerode::kernels
