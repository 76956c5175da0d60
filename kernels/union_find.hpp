// Disjoint sets, with path halving and union by rank. Sequential.
#pragma once

#include <cstdint>

#include "kernels/buffer.hpp"

namespace nerode::kernels {

class UnionFind {
 public:
  UnionFind(Runtime& runtime, std::size_t size)
      : parents_(runtime, size), ranks_(Buffer<std::uint8_t>::zeros(runtime, size)) {
    runtime.for_each(size, [parents = parents_.data()](std::size_t item) {
      parents[item] = static_cast<std::uint32_t>(item);
    });
  }

  std::uint32_t find(std::uint32_t item) {
    while (parents_[item] != item) item = parents_[item] = parents_[parents_[item]];
    return item;
  }

  // Joins two different roots, and returns the one that remains.
  std::uint32_t join(std::uint32_t one, std::uint32_t other) {
    if (ranks_[one] < ranks_[other]) std::swap(one, other);
    ranks_[one] += ranks_[one] == ranks_[other] ? 1 : 0;
    return parents_[other] = one;
  }

  void prefetch_item(std::uint32_t item) const { prefetch(&parents_[item]); }

 private:
  Buffer<std::uint32_t> parents_;
  Buffer<std::uint8_t> ranks_;
};

}  // namespace nerode::kernels
