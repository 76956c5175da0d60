// Random numbers that are looked up by position, using integer arithmetic only.
#pragma once

#include <bit>
#include <cstdint>
#include <utility>

#include "kernels/hash.hpp"

namespace nerode::detail {

// SplitMix64 (Steele, Lea and Flood 2014). Each stream of a seed starts at an unrelated point.
class RandomStream {
 public:
  RandomStream(std::uint64_t seed, std::uint64_t stream)
      : start_(kernels::mix(kernels::mix(seed + kernels::kGoldenRatio) + stream)) {}

  std::uint64_t bits(std::uint64_t position) const {
    return kernels::mix(start_ + position * kernels::kGoldenRatio);
  }
  std::uint64_t below(std::uint64_t position, std::uint64_t bound) const {
    return static_cast<std::uint64_t>((static_cast<__uint128_t>(bits(position)) * bound) >> 64);
  }
  bool chance(std::uint64_t position, double probability) const {
    return static_cast<double>(bits(position) >> 11) < probability * 0x1p53;
  }

 private:
  std::uint64_t start_;
};

// A permutation of [0, size): a Feistel network on a power of four, applied until the value is in range. Its
// first k values are a sample without repeats.
class RandomOrder {
 public:
  RandomOrder(RandomStream stream, std::uint64_t size)
      : stream_(stream), size_(size), half_bits_((static_cast<unsigned>(std::bit_width(size)) + 1) / 2) {}

  std::uint64_t operator[](std::uint64_t value) const {
    constexpr std::uint64_t kRounds = 8;
    const std::uint64_t mask = (std::uint64_t{1} << half_bits_) - 1;
    do {
      std::uint64_t high = value >> half_bits_;
      std::uint64_t low = value & mask;
      for (std::uint64_t round = 0; round < kRounds; ++round) {
        high = std::exchange(low, high ^ (stream_.bits(low * kRounds + round) & mask));
      }
      value = high << half_bits_ | low;
    } while (value >= size_);
    return value;
  }

 private:
  RandomStream stream_;
  std::uint64_t size_;
  unsigned half_bits_;
};

}  // namespace nerode::detail
