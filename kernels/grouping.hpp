// Finds the equal values in a large array of hashes, on all cores and in expected linear time. Each hash gets
// a *leader*, the first place that holds its value, so the result does not depend on the number of threads.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "kernels/buffer.hpp"

namespace nerode::kernels {

// Estimates how many distinct hashes it was shown, to about 2% (HyperLogLog, Flajolet et al. 2007).
// Any number of threads may add at once; after the first few thousand hashes they hardly ever write.
class DistinctCounter {
 public:
  // `most` bounds the number of distinct hashes. A small bound takes fewer registers, and so is less exact.
  explicit DistinctCounter(std::size_t most);
  void add(std::span<const std::uint32_t> hashes);
  void add(std::span<const std::uint64_t> hashes);
  double estimate() const;
  // To merge counters that have the same bound, take the least value of each register.
  std::span<std::uint32_t> registers() { return std::span(least_).first(std::size_t{1} << bits_); }

 private:
  static constexpr unsigned kMostBits = 12;
  unsigned bits_;
  std::array<std::uint32_t, std::size_t{1} << kMostBits> least_;  // the least hash in each of 2^bits_ classes
};

// Sets leaders[i] to the least index that holds the same value as hashes[i]. `distinct` is a guess at the
// number of distinct values; it chooses the method, and never changes the result.
void group_equal(Runtime& runtime, std::span<const std::uint32_t> hashes, double distinct,
                 std::span<std::uint32_t> leaders);
// As above for 64-bit hashes, of which only the high 32 bits and some of the low ones are compared. So equal
// values have one leader, and different values share one very seldom. The call may sort a copy that takes 8
// bytes a hash, divided by `least_passes`.
void group_equal(Runtime& runtime, std::span<const std::uint64_t> hashes, double distinct,
                 std::span<std::uint32_t> leaders, std::size_t least_passes = 1);

}  // namespace nerode::kernels
