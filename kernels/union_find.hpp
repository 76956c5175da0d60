// Disjoint sets, with path halving and union by rank, in one word for each item. Sequential.
#pragma once

#include <cstdint>

#include "kernels/buffer.hpp"

namespace nerode::kernels {

class UnionFind {
 public:
  UnionFind(Runtime& runtime, std::size_t size)
      : links_(Buffer<std::uint32_t>::filled(runtime, size, kLeastRoot)) {
    if (size > kLeastRoot) runtime.refuse_ids(size);
  }

  std::uint32_t find(std::uint32_t item) {
    while (links_[item] < kLeastRoot) {
      const std::uint32_t parent = links_[item];
      if (links_[parent] >= kLeastRoot) return parent;
      item = links_[item] = links_[parent];
    }
    return item;
  }

  // Joins two different roots, and returns the one that remains.
  std::uint32_t join(std::uint32_t one, std::uint32_t other) {
    if (links_[one] < links_[other]) std::swap(one, other);
    links_[one] += links_[one] == links_[other] ? 1 : 0;
    return links_[other] = one;
  }

  // Returns false if they were in one set already.
  bool unite(std::uint32_t one, std::uint32_t other) {
    if (links_[other] == one) return false;
    one = find(one);
    other = find(other);
    if (one != other) join(one, other);
    return one != other;
  }

  void prefetch_item(std::uint32_t item) const { prefetch(&links_[item]); }

 private:
  static constexpr std::uint32_t kLeastRoot = 0xffffffff - 32;
  Buffer<std::uint32_t> links_;  // a parent, or else kLeastRoot + the rank
};

}  // namespace nerode::kernels
