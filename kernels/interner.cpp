#include "kernels/interner.hpp"

#include <cstring>
#include <stdexcept>

#include "kernels/hash.hpp"

namespace nerode::kernels {
namespace {

constexpr std::uint32_t kAbsent = 0xffffffff;
constexpr std::size_t kMostKeys = 0xfffffffd;

constexpr std::uint64_t entry_of(std::uint32_t hash, std::size_t id) {
  return std::uint64_t{hash} << 32 | (id + 1);
}
constexpr std::uint32_t hash_in(std::uint64_t entry) { return static_cast<std::uint32_t>(entry >> 32); }
constexpr std::uint32_t id_in(std::uint64_t entry) { return static_cast<std::uint32_t>(entry) - 1; }

// Calls body(std::integral_constant<width>).
template <std::size_t Index = 0, class Body>
auto with_width(std::size_t width, const Body& body) {
  if constexpr (Index == std::size(Interner::kWidths)) {
    return body(std::integral_constant<std::size_t, Interner::kVaryingWidth>{});
  } else {
    constexpr std::size_t kWidth = Interner::kWidths[Index];
    if (width == kWidth) return body(std::integral_constant<std::size_t, kWidth>{});
    return with_width<Index + 1>(width, body);
  }
}

}  // namespace

template <std::size_t Width>
struct Interner::Loops {
  static Key key_in(const KeyBatch& batch, std::size_t index) {
    if constexpr (Width != kVaryingWidth) return {batch.words.data() + index * Width, Width};
    return {batch.words.data() + (index == 0 ? 0 : batch.ends[index - 1]),
            batch.words.data() + batch.ends[index]};
  }

  static Key stored(const Interner& self, std::size_t id) {
    if constexpr (Width != kVaryingWidth) return {self.words_.data() + id * Width, Width};
    return {self.words_.data() + self.offsets_[id], self.words_.data() + self.offsets_[id + 1]};
  }

  static bool equal(Key left, Key right) {
    if constexpr (Width != kVaryingWidth) return std::memcmp(left.data(), right.data(), Width * 4) == 0;
    return std::ranges::equal(left, right);
  }

  static std::uint32_t hash(Key key, std::uint64_t mask) {
    return fold(hash_bytes(key.data(), Width != kVaryingWidth ? Width * 4 : key.size_bytes()) & mask);
  }

  // The slot that holds the key, or the empty one where it belongs.
  static std::size_t probe(const Interner& self, Key key, std::uint32_t hash) {
    const std::size_t last = self.slots_.size() - 1;
    for (std::size_t slot = slot_of(hash, last + 1);; slot = (slot + 1) & last) {
      const std::uint64_t entry = self.slots_[slot];
      if (entry == 0 || (hash_in(entry) == hash && equal(key, stored(self, id_in(entry))))) return slot;
    }
  }

  // Each step is a loop of its own, so that its cache misses overlap.
  static void look_up(const Interner& self, KeyBatch& batch) {
    const std::size_t count =
        Width != kVaryingWidth ? batch.words.size() / std::max<std::size_t>(Width, 1) : batch.ends.size();
    batch.ids.resize(count);
    batch.hashes_.resize(count + kLookAhead);
    batch.misses_.resize(count);
    std::uint32_t* ids = batch.ids.data();
    std::uint32_t* hashes = batch.hashes_.data();
    const std::uint64_t* slots = self.slots_.data();
    const std::size_t size = self.slots_.size();
    const std::uint64_t mask = self.runtime_.hash_mask();

    for (std::size_t i = 0; i < count; ++i) hashes[i] = hash(key_in(batch, i), mask);
    std::fill_n(hashes + count, kLookAhead, 0);

    for (std::size_t i = 0; i < count; ++i) {
      prefetch(slots + slot_of(hashes[i + kLookAhead], size));
      std::size_t slot = slot_of(hashes[i], size);
      while (slots[slot] != 0 && hash_in(slots[slot]) != hashes[i]) slot = (slot + 1) & (size - 1);
      ids[i] = id_in(slots[slot]);
    }

    std::size_t misses = 0;
    for (std::size_t i = 0; i < count; ++i) {
      if constexpr (Width == kVaryingWidth) {
        if (i + 2 * kLookAhead < count) prefetch(self.offsets_.data() + (ids[i + 2 * kLookAhead] + 1));
      }
      if (i + kLookAhead < count && ids[i + kLookAhead] != kAbsent) {
        const Key ahead = stored(self, ids[i + kLookAhead]);
        prefetch(ahead.data());
        if constexpr (Width == kVaryingWidth || Width > 4) prefetch(ahead.data() + ahead.size());
      }
      if (ids[i] != kAbsent && !equal(key_in(batch, i), stored(self, ids[i]))) [[unlikely]] {
        ids[i] = id_in(slots[probe(self, key_in(batch, i), hashes[i])]);
      }
      batch.misses_[misses] = static_cast<std::uint32_t>(i);
      misses += ids[i] == kAbsent ? 1 : 0;
    }
    batch.misses_.resize(misses);
  }

  static std::uint32_t intern(Interner& self, Key key, std::uint32_t hash) {
    std::uint64_t& entry = self.slots_[probe(self, key, hash)];
    if (entry == 0) {
      self.words_.append(key);
      if constexpr (Width == kVaryingWidth) self.offsets_.push_back(self.words_.size());
      entry = entry_of(hash, self.size_++);
    }
    return id_in(entry);
  }

  static void prefetch_miss(const Interner& self, const KeyBatch& batch, std::size_t miss) {
    if (miss >= batch.misses_.size()) return;
    prefetch(self.slots_.data() + slot_of(batch.hashes_[batch.misses_[miss]], self.slots_.size()));
  }

  static void admit_in_order(Interner& self, KeyBatch& batch) {
    for (std::size_t miss = 0; miss < batch.misses_.size(); ++miss) {
      prefetch_miss(self, batch, miss + kLookAhead);
      const std::size_t i = batch.misses_[miss];
      batch.ids[i] = intern(self, key_in(batch, i), batch.hashes_[i]);
    }
  }

  // Finds the slot of the key, and leaves the lesser of its own entry and an equal key's in it.
  static std::size_t claim_slot(Interner& self, Key key, std::uint64_t own) {
    const std::size_t last = self.slots_.size() - 1;
    for (std::size_t slot = slot_of(hash_in(own), last + 1);; slot = (slot + 1) & last) {
      const std::atomic_ref place(self.slots_[slot]);
      std::uint64_t entry = place.load(std::memory_order_acquire);
      if (entry == 0 && place.compare_exchange_strong(entry, own, std::memory_order_acq_rel)) return slot;
      // look_up() has ruled out every key from an earlier round.
      if (hash_in(entry) != hash_in(own) || id_in(entry) < self.size_) continue;
      const Claim& rival = self.claims_[id_in(entry) - self.size_];
      if (!equal(key, {rival.key, rival.width})) continue;
      while (own < entry && !place.compare_exchange_weak(entry, own, std::memory_order_acq_rel)) {
      }
      return slot;
    }
  }

  static void claim(Interner& self, KeyBatch& batch, std::size_t batch_index) {
    for (std::size_t miss = 0; miss < batch.misses_.size(); ++miss) {
      prefetch_miss(self, batch, miss + kLookAhead);
      const std::size_t i = batch.misses_[miss];
      const Key key = key_in(batch, i);
      Claim& own = self.claims_[batch.first_claim_ + miss];
      own.key = key.data();
      own.width = static_cast<std::uint32_t>(key.size());
      own.batch = static_cast<std::uint32_t>(batch_index);
      own.slot = claim_slot(self, key, entry_of(batch.hashes_[i], self.size_ + batch.first_claim_ + miss));
    }
  }

  // Leaves the number of winners in first_id_, and of their words in first_word_.
  static void rank(Interner& self, KeyBatch& batch) {
    std::size_t winners = 0;
    std::size_t words = 0;
    const std::size_t end = batch.first_claim_ + batch.misses_.size();
    for (std::size_t index = batch.first_claim_; index < end; ++index) {
      if (index + kLookAhead < end) prefetch(&self.slots_[self.claims_[index + kLookAhead].slot]);
      Claim& own = self.claims_[index];
      own.winner = static_cast<std::uint32_t>(id_in(self.slots_[own.slot]) - self.size_);
      own.rank = static_cast<std::uint32_t>(winners);
      winners += own.winner == index ? 1 : 0;
      words += own.winner == index ? own.width : 0;
    }
    batch.first_id_ = winners;
    batch.first_word_ = words;
  }

  static void commit(Interner& self, std::span<KeyBatch> batches, KeyBatch& batch) {
    std::size_t word = batch.first_word_;
    for (std::size_t miss = 0; miss < batch.misses_.size(); ++miss) {
      const Claim& own = self.claims_[batch.first_claim_ + miss];
      const Claim& winner = self.claims_[own.winner];
      const std::size_t id = batches[winner.batch].first_id_ + winner.rank;
      batch.ids[batch.misses_[miss]] = static_cast<std::uint32_t>(id);
      if (&winner != &own) continue;
      self.slots_[own.slot] = entry_of(batch.hashes_[batch.misses_[miss]], id);
      std::copy_n(own.key, Width != kVaryingWidth ? Width : own.width, self.words_.data() + word);
      word += own.width;
      if constexpr (Width == kVaryingWidth) self.offsets_[id + 1] = word;
    }
  }

  static void admit(Interner& self, std::span<KeyBatch> batches, std::size_t claims) {
    Runtime& runtime = self.runtime_;
    if (batches.size() == 1 || claims <= runtime.grain() / 64 || runtime.threads() == 1) {
      for (KeyBatch& batch : batches) admit_in_order(self, batch);
      return;
    }
    self.claims_.resize(claims);
    runtime.for_tasks(batches.size(), [&](std::size_t index) { claim(self, batches[index], index); });
    runtime.for_tasks(batches.size(), [&](std::size_t index) { rank(self, batches[index]); });
    std::size_t ids = self.size_;
    std::size_t words = self.words_.size();
    for (KeyBatch& batch : batches) {
      ids += std::exchange(batch.first_id_, ids);
      words += std::exchange(batch.first_word_, words);
    }
    self.words_.resize(words);
    if constexpr (Width == kVaryingWidth) self.offsets_.resize(ids + 1);
    runtime.for_tasks(batches.size(), [&](std::size_t index) { commit(self, batches, batches[index]); });
    self.size_ = ids;
  }
};

Interner::Interner(Runtime& runtime, std::size_t width)
    : runtime_(runtime),
      width_(width),
      words_(runtime),
      offsets_(runtime),
      slots_(Buffer<std::uint64_t>::zeros(runtime, 64)),
      claims_(runtime) {
  if (width == kVaryingWidth) {
    offsets_.push_back(0);
  } else if (std::ranges::find(kWidths, width) == std::end(kWidths)) {
    throw std::logic_error("Interner: no loops for this width");
  }
}

void Interner::look_up(KeyBatch& batch) const {
  with_width(width_, [&](auto width) { Loops<width>::look_up(*this, batch); });
}

void Interner::admit(std::span<KeyBatch> batches) {
  std::size_t claims = 0;
  for (KeyBatch& batch : batches) {
    batch.first_claim_ = claims;
    claims += batch.misses_.size();
  }
  if (claims == 0) return;
  make_room(size_ + claims);
  with_width(width_, [&](auto width) { Loops<width>::admit(*this, batches, claims); });
}

std::uint32_t Interner::intern(Key key) {
  make_room(size_ + 1);
  return with_width(width_, [&](auto width) {
    return Loops<width>::intern(*this, key, Loops<width>::hash(key, runtime_.hash_mask()));
  });
}

// Slots are in hash order, so growing streams through both tables and needs no key.
void Interner::make_room(std::size_t keys) {
  if (keys > kMostKeys) runtime_.refuse_ids(keys);
  if (keys <= slots_.size() / 2) return;
  const std::size_t size =
      std::max(std::bit_ceil(2 * keys), slots_.size() * (slots_.size() < (1 << 16) ? 4 : 2));
  auto grown = Buffer<std::uint64_t>::zeros(runtime_, size);

  // A task takes whole runs of occupied slots, the one at the table's end aside. Runs map to disjoint parts
  // of the larger table, so no two tasks write to the same slot.
  const auto reinsert = [&](std::uint64_t entry) {
    std::size_t slot = slot_of(hash_in(entry), size);
    while (grown[slot] != 0) slot = (slot + 1) & (size - 1);
    grown[slot] = entry;
  };
  const auto next_gap = [&](std::size_t slot) {
    while (slot < slots_.size() && slots_[slot] != 0) ++slot;
    return slot;
  };
  const std::size_t first_gap = next_gap(0);
  std::size_t last_gap = slots_.size() - 1;
  while (slots_[last_gap] != 0) --last_gap;
  runtime_.for_chunks({slots_.size(), runtime_.grain() * 2}, [&](Chunk chunk) {
    const std::size_t end = std::min(next_gap(chunk.end), last_gap);
    for (std::size_t slot = next_gap(chunk.begin); slot < end; ++slot) {
      if (slots_[slot] != 0) reinsert(slots_[slot]);
    }
  });
  for (std::size_t slot = last_gap + 1; slot < slots_.size(); ++slot) reinsert(slots_[slot]);
  for (std::size_t slot = 0; slot < first_gap; ++slot) reinsert(slots_[slot]);
  slots_ = std::move(grown);
}

}  // namespace nerode::kernels
