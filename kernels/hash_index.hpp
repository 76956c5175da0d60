// The sequential hash table: an index from 32-bit hashes to ids, for keys that the caller keeps.
//
// The index never sees a key. It stores each id beside its hash, and asks the caller whether an id with the
// wanted hash is the wanted key, so a weak hash costs time and never gives a wrong answer. Collisions are
// resolved by linear probing from the hash's low bits. A look-up takes expected constant time and about one
// cache miss, and an id takes 16 to 32 bytes. Nothing is ever removed, except by reset().
//
// Any number of threads may call find() while none adds. No member starts a parallel loop, so a task may use
// an index of its own. To number keys on all cores at once, use the Interner (interner.hpp).
#pragma once

#include <bit>
#include <cstdint>

#include "kernels/buffer.hpp"

namespace nerode::kernels {

// Linear probing: returns the first slot for which stops(slot) holds, going round from the one that the
// hash's low bits name. The number of slots is a power of two, and some slot must stop the search.
// A loop whose speed depends on a smaller slot than HashIndex has calls this directly.
template <class Slots, class Stops>
auto& probe_slots(Slots& slots, std::size_t hash, const Stops& stops) {
  assert(std::has_single_bit(slots.size()));
  const std::size_t last = slots.size() - 1;
  std::size_t at = hash & last;
  while (!stops(slots[at])) at = (at + 1) & last;
  return slots[at];
}

class HashIndex {
 public:
  static constexpr std::uint32_t kAbsent = 0xffffffff;
  // The test to pass where the hash is the whole key.
  static constexpr auto kHashIsKey = [](std::uint32_t /*id*/) { return true; };

  // An empty index, which takes `expected` ids before it has to grow.
  explicit HashIndex(const Runtime& runtime, std::size_t expected = 0) : runtime_(runtime), slots_(runtime) {
    reset(expected);
  }

  std::size_t size() const { return size_; }

  // Empties the index and makes room for `expected` ids, in time linear in that number.
  void reset(std::size_t expected) {
    slots_.resize(std::bit_ceil(slots_for(expected)));
    std::memset(slots_.data(), 0, slots_.size() * sizeof(Slot));
    size_ = 0;
  }

  // Returns the id that has this hash and for which is_key(id) holds, or kAbsent.
  template <class IsKey>
  std::uint32_t find(std::uint32_t hash, const IsKey& is_key) const {
    return probe_slots(slots_, hash, stops_at(hash, is_key)).id_after - 1;
  }

  // As find(), but an absent key is added with the id that add() returns. add() is where the caller stores
  // the key; it must not use the index. If add() throws, the index is as it was.
  template <class IsKey, class Add>
  std::uint32_t find_or_add(std::uint32_t hash, const IsKey& is_key, const Add& add) {
    Slot* slot = &probe_slots(slots_, hash, stops_at(hash, is_key));
    if (slot->id_after != 0) return slot->id_after - 1;
    if (slots_for(size_ + 1) > slots_.size()) [[unlikely]] {
      grow();
      slot = &probe_slots(slots_, hash, is_empty);
    }
    const auto id = static_cast<std::uint32_t>(add());
    assert(id != kAbsent);
    *slot = {hash, id + 1};
    ++size_;
    return id;
  }

 private:
  struct Slot {
    std::uint32_t hash;
    std::uint32_t id_after;  // the id + 1, or 0 if the slot is empty
  };

  // How many slots so many ids need. A large table is at most half full. A table that fits in the cache is
  // kept emptier, since its cost is not the memory but the mispredicted branch of each collision.
  static std::size_t slots_for(std::size_t ids) {
    constexpr std::size_t kMostSpareSlots = 1 << 14;
    return 2 * ids + std::min(6 * ids, kMostSpareSlots);
  }

  // The test that ends a probe at the key's slot, or else at the empty slot where the key belongs.
  template <class IsKey>
  static auto stops_at(std::uint32_t hash, const IsKey& is_key) {
    return [hash, &is_key](Slot slot) {
      return slot.id_after == 0 || (slot.hash == hash && is_key(slot.id_after - 1));
    };
  }
  static bool is_empty(Slot slot) { return slot.id_after == 0; }

  [[gnu::noinline]] void grow() {
    HashIndex larger(runtime_, size_ + 1);
    for (const Slot slot : slots_) {
      if (!is_empty(slot)) probe_slots(larger.slots_, slot.hash, is_empty) = slot;
    }
    slots_ = std::move(larger.slots_);
  }

  const Runtime& runtime_;
  Buffer<Slot> slots_;  // a power of two, with at least one empty
  std::size_t size_ = 0;
};

}  // namespace nerode::kernels
