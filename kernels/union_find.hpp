// Disjoint sets of the items 0 to size - 1, with path halving and union by rank, in one word for each item.
// An operation takes nearly constant amortized time. Each set is known by one of its items, its *root*.
//
// Threads may call unite_shared() and is_child_of() at the same time. All other members are for one thread at
// a time, even find(), which shortens paths.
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

  // Returns the root of the item's set.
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
    assert(one != other && links_[one] >= kLeastRoot && links_[other] >= kLeastRoot);
    if (links_[one] < links_[other]) std::swap(one, other);
    links_[one] += links_[one] == links_[other] ? 1 : 0;
    return links_[other] = one;
  }

  // Merges the sets of two items. Returns false if they were in one set already.
  bool unite(std::uint32_t one, std::uint32_t other) {
    if (links_[other] == one) return false;
    one = find(one);
    other = find(other);
    if (one != other) join(one, other);
    return one != other;
  }

  // As unite(), while other threads do the same. The lesser root goes under the greater, so that no two
  // threads close a cycle, and ranks are no longer kept.
  bool unite_shared(std::uint32_t one, std::uint32_t other) {
    for (;;) {
      one = find_shared(one);
      other = find_shared(other);
      if (one == other) return false;
      if (one > other) std::swap(one, other);
      std::uint32_t rank = load_relaxed(links_[one]);
      if (rank >= kLeastRoot &&
          std::atomic_ref(links_[one]).compare_exchange_strong(rank, other, std::memory_order_relaxed))
        return true;
    }
  }
  // Whether the item links straight to `parent`. This cheap test finds most pairs that are in one set
  // already.
  bool is_child_of(std::uint32_t item, std::uint32_t parent) const {
    return load_relaxed(links_[item]) == parent;
  }

  UnionFind copy(Runtime& runtime) const {
    return UnionFind(Buffer<std::uint32_t>::copy_of(runtime, links_));
  }
  void prefetch_item(std::uint32_t item) const { prefetch(&links_[item]); }

 private:
  explicit UnionFind(Buffer<std::uint32_t> links) : links_(std::move(links)) {}

  std::uint32_t find_shared(std::uint32_t item) {
    for (std::uint32_t parent = 0; (parent = load_relaxed(links_[item])) < kLeastRoot;) {
      const std::uint32_t grandparent = load_relaxed(links_[parent]);
      if (grandparent >= kLeastRoot) return parent;
      store_relaxed(links_[item], grandparent);
      item = grandparent;
    }
    return item;
  }

  static constexpr std::uint32_t kLeastRoot = 0xffffffff - 32;
  Buffer<std::uint32_t> links_;  // by item: its parent, or for a root kLeastRoot + its rank
};

}  // namespace nerode::kernels
