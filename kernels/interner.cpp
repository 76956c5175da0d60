#include "kernels/interner.hpp"

#include <array>
#include <bit>

namespace nerode::kernels {
namespace {

// Spare words after the arena. The search loads from a key's address even if the key is empty and the last.
constexpr std::size_t kArenaSlack = 1;

// The greatest 32-bit values are reserved, for kRepeat and the like.
constexpr std::size_t kMostKeys = 0xfffffffd;

// As std::ranges::equal(), but keys that differ in their first word cost no call.
bool same_key(Key one, Key other) {
  return one.size() == other.size() && (one.empty() || one[0] == other[0]) &&
         (one.size() == 1 || std::ranges::equal(one, other));
}

// Returns `id`, or `before` if that is kRepeat. It takes no branch, since repeats come in runs whose lengths
// the processor cannot predict.
std::uint32_t unless_repeat(std::uint32_t id, std::uint32_t before) {
  return id + ((before - id) & -static_cast<std::uint32_t>(id == kRepeat));
}

}  // namespace

// Replaces each kRepeat by the id before it.
void KeyBatch::fill_in_repeats() {
  if (!has_repeats_) return;
  assert(ids[0] != kRepeat);
  std::uint32_t last = 0;
  for (std::uint32_t& id : ids) id = last = unless_repeat(id, last);
}

Interner::Interner(Runtime& runtime, std::size_t width)
    : runtime_(runtime),
      width_(width),
      arena_(Buffer<std::uint32_t>::zeros(runtime,
                                          width == kVaryingWidth ? KeyTable::kHeader + kArenaSlack : width)),
      places_(runtime),
      slots_(Buffer<std::uint64_t>::zeros(runtime, 64)),
      place_mask_(KeyTable::kLeastPlaceMask) {}

inline KeyTable Interner::table() const {
  return {slots_.data(),
          slots_.size() - 1,
          std::countl_zero(slots_.size() - 1),
          place_mask_,
          arena_.data(),
          width_,
          direct_,
          static_cast<std::uint32_t>(runtime_.hash_mask())};
}

// Writes the key's record at that word of the arena, and returns the key's place.
inline std::size_t Interner::write_record(std::size_t word, std::size_t id, Key key) {
  std::uint32_t* record = arena_.data() + word;
  if (width_ == kVaryingWidth) {
    *record++ = static_cast<std::uint32_t>(id);
    *record++ = static_cast<std::uint32_t>(key.size());
    places_[id] = word;
    if (key.size() == 1 && !direct_.empty()) direct_[key[0]] = static_cast<std::uint32_t>(id + 1);
  }
  copy_short(key, record);
  return width_ == kVaryingWidth ? word : id + 1;
}

// Returns the id of a key that a search has missed, and adds the key unless the table has it by now. The
// probe goes on from the slot where that search stopped. make_room() must have been called for the key.
inline std::uint32_t Interner::find_or_add(const KeyTable& table, Key key, Miss miss) {
  const std::uint64_t mark = table.mark(miss.hash);
  std::size_t slot = miss.slot;
  for (; table.slots[slot] != 0; slot = (slot + 1) & table.last) {
    const std::uint64_t place = table.slots[slot] ^ mark;
    if (place <= table.place_mask && same_key(table.key_at(place), key)) return table.id_at(place);
  }
  assert(size_ + 1 < slots_.size() && table.arena == arena_.data());
  if (width_ == kVaryingWidth) places_.extend(1);
  slots_[slot] = mark | write_record(arena_.extend(record_words(key)) - table.arena, size_, key);
  return static_cast<std::uint32_t>(size_++);
}

void Interner::look_up(KeyBatch& batch) const {
  assert(width_ == kVaryingWidth || batch.words.size() % width_ == 0);
  const std::size_t count = width_ == kVaryingWidth ? batch.ends.size() : batch.words.size() / width_;
  batch.ids.resize(count);
  batch.misses_.resize(count);
  const SearchCounts counts = search_keys(table(), {batch.words.data(), batch.ends.data(), count},
                                          batch.ids.data(), batch.misses_.data());
  batch.misses_.resize(counts.misses);
  batch.has_repeats_ = counts.repeats != 0;
  batch.rehashes_ = rehashes_;
  std::size_t words = batch.misses_.size() * width_;
  if (width_ == kVaryingWidth) {
    for (const Miss& miss : batch.misses_) words += record_words(batch.key(miss.index));
  }
  batch.missed_words_ = words;
}

void Interner::admit(std::span<KeyBatch> batches, const std::function<void(std::size_t)>& take) {
  std::size_t claims = 0;
  std::size_t words = 0;
  for (KeyBatch& batch : batches) {
    batch.first_claim_ = std::exchange(claims, claims + batch.misses_.size());
    words += batch.missed_words_;
  }
  make_room(size() + claims, words);
  const KeyTable known = table();
  for (KeyBatch& batch : batches) {
    if (batch.rehashes_ == rehashes_) continue;
    for (Miss& miss : batch.misses_) miss.slot = known.home(known.mark(miss.hash));
  }
  // Admitting in parallel takes several loops, which a few new keys would not repay.
  constexpr std::size_t kUnitsForEachClaim = 64;
  if (batches.size() > 1 && claims > runtime_.grain() / kUnitsForEachClaim && runtime_.working_threads() > 1)
    return admit_in_parallel(batches, take);
  for (KeyBatch& batch : batches) {
    const std::span<const Miss> misses = batch.misses_;
    for (std::size_t at = 0; at < misses.size(); ++at) {
      prefetch(known.slots + misses[std::min(at + kLookAhead, misses.size() - 1)].slot);
      batch.ids[misses[at].index] = find_or_add(known, batch.key(misses[at].index, width_), misses[at]);
    }
  }
  const auto hand_over = [&](std::size_t index) {
    batches[index].fill_in_repeats();
    take(index);
  };
  batches.size() == 1 ? hand_over(0) : runtime_.for_tasks(batches.size(), hand_over);
}

// Admits the misses in three parallel loops: claim the slots, count the winners, and number them. Until the
// last loop ends, a slot may hold a claim where it would hold a place. The claim's number is then added to
// the first place that is not in use, which tells the two apart.
void Interner::admit_in_parallel(std::span<KeyBatch> batches, const std::function<void(std::size_t)>& take) {
  for (KeyBatch& batch : batches) batch.outcomes_.resize(batch.misses_.size());
  runtime_.for_tasks(batches.size(), [&](std::size_t index) { claim(batches, batches[index]); });
  runtime_.for_tasks(batches.size(), [&](std::size_t index) { count_winners(batches[index]); });
  for (KeyBatch& batch : batches) {
    size_ += std::exchange(batch.first_id_, size_);
    arena_.extend(std::exchange(batch.first_word_, arena_.size()));
  }
  if (width_ == kVaryingWidth) places_.resize(size_);
  runtime_.for_tasks(batches.size(), [&](std::size_t index) {
    number_winners(batches, batches[index]);
    batches[index].fill_in_repeats();
    take(index);
  });
}

// Returns the batch that made this claim. Callers pass their own as `likely`, which is usually right and
// spares a search.
inline KeyBatch& Interner::owner_of(std::size_t claim, std::span<KeyBatch> batches, KeyBatch& likely) {
  assert(claim < batches.back().first_claim_ + batches.back().misses_.size());
  if (claim - likely.first_claim_ < likely.misses_.size()) return likely;
  return std::ranges::upper_bound(batches, claim, {}, &KeyBatch::first_claim_)[-1];
}

// Makes a claim for each miss of the batch. Once all batches have done so, the slot of each new key holds the
// least claim for that key. Every other claim has an earlier one in `yields_to`, written either by itself,
// when it found the earlier one in the slot, or by the earlier one, when that took the slot over.
void Interner::claim(std::span<KeyBatch> batches, KeyBatch& batch) {
  const KeyTable known = table();
  const std::size_t first_free_place = width_ == kVaryingWidth ? arena_.size() : size_ + 1;
  std::uint64_t* slots = slots_.data();
  const std::span<Miss> misses = batch.misses_;
  for (std::size_t at = 0; at < misses.size(); ++at) {
    prefetch(slots + misses[std::min(at + kLookAhead, misses.size() - 1)].slot);
    const std::uint64_t mark = known.mark(misses[at].hash);
    const auto own = static_cast<std::uint32_t>(batch.first_claim_ + at);
    assert(first_free_place + own <= known.place_mask);
    const Key key = batch.key(misses[at].index, width_);
    std::uint32_t& yields_to = batch.outcomes_[at].yields_to = own;
    std::size_t slot = misses[at].slot;
    const auto takes_slot = [&](std::uint64_t entry) {
      return std::atomic_ref(slots[slot])
          .compare_exchange_strong(entry, mark | (first_free_place + own), std::memory_order_acq_rel);
    };
    for (;;) {
      const std::uint64_t entry = load_relaxed(slots[slot]);
      const std::size_t place = entry ^ mark;
      if (entry == 0) {
        if (takes_slot(entry)) break;
        continue;
      }
      if (place < first_free_place &&
          same_key(known.key_at(place), key)) {  // the search had stopped at another key with its mark
        batch.ids[misses[at].index] = known.id_at(place);
        yields_to = KeyBatch::Outcome::kWasKnown;
        break;
      }
      if (place >= first_free_place && place <= known.place_mask) {
        const auto rival = static_cast<std::uint32_t>(place - first_free_place);
        KeyBatch& owner = owner_of(rival, batches, batch);
        if (same_key(owner.key(owner.misses_[rival - owner.first_claim_].index, width_), key)) {
          if (rival < own) {
            yields_to = rival;
            break;
          }
          if (!takes_slot(entry)) continue;
          owner.outcomes_[rival - owner.first_claim_].yields_to = own;
          break;
        }
      }
      slot = (slot + 1) & known.last;
    }
    misses[at].slot = slot;
  }
}

// Ranks the batch's winning claims. Leaves their number in first_id_ and the words of their records in
// first_word_, for the caller to turn into prefix sums.
void Interner::count_winners(KeyBatch& batch) const {
  std::uint32_t winners = 0;
  std::size_t words = 0;
  for (std::size_t at = 0; at < batch.misses_.size(); ++at) {
    batch.outcomes_[at].rank = winners;
    const std::uint32_t wins = batch.outcomes_[at].yields_to == batch.first_claim_ + at ? 1 : 0;
    winners += wins;
    if (width_ == kVaryingWidth) words += wins * record_words(batch.key(batch.misses_[at].index));
  }
  batch.first_id_ = winners;
  batch.first_word_ = words + winners * width_;
}

// Writes the record and the slot of each winning claim of the batch, and gives every miss its id. A losing
// claim follows `yields_to` until it comes to the winner.
void Interner::number_winners(std::span<KeyBatch> batches, KeyBatch& batch) {
  const KeyTable known = table();
  std::uint64_t* slots = slots_.data();
  const std::span<const Miss> misses = batch.misses_;
  std::size_t id = batch.first_id_;
  for (std::size_t at = 0, word = batch.first_word_; at < misses.size(); ++at) {
    prefetch(slots + misses[std::min(at + kLookAhead, misses.size() - 1)].slot);
    const Miss miss = misses[at];
    std::uint32_t claim = batch.outcomes_[at].yields_to;
    if (claim == batch.first_claim_ + at) {
      const Key key = batch.key(miss.index, width_);
      slots[miss.slot] = known.mark(miss.hash) | write_record(word, id, key);
      word += record_words(key);
      batch.ids[miss.index] = static_cast<std::uint32_t>(id++);
      continue;
    }
    while (claim != KeyBatch::Outcome::kWasKnown) {
      const KeyBatch& owner = owner_of(claim, batches, batch);
      const KeyBatch::Outcome outcome = owner.outcomes_[claim - owner.first_claim_];
      assert(outcome.yields_to <= claim &&
             "a claim yields only to an earlier one, and none of those was known");
      if (std::exchange(claim, outcome.yields_to) != outcome.yields_to) continue;
      batch.ids[miss.index] = static_cast<std::uint32_t>(owner.first_id_ + outcome.rank);
      break;
    }
  }
}

std::uint32_t Interner::intern(Key key) {
  constexpr std::uint64_t kUnitsForOneKey = 12;
  runtime_.spend(kUnitsForOneKey + key.size() / 4);
  std::uint32_t id = 0;
  Miss miss{};
  if (search_key(table(), key, id, miss)) return id;
  const std::size_t rehashes = rehashes_;
  make_room(size() + 1, record_words(key));
  const KeyTable known = table();
  if (rehashes != rehashes_) miss.slot = known.home(known.mark(miss.hash));
  return find_or_add(known, key, miss);
}

// Makes room for `keys` keys in all, and for `words` more words in the arena. The table stays at most 5/8
// full.
void Interner::make_room(std::size_t keys, std::size_t words) {
  if (keys > kMostKeys) runtime_.refuse_ids(keys);
  arena_.reserve_in_parallel(runtime_, arena_.size() + words + kArenaSlack);
  std::uint64_t place_mask = place_mask_;
  if (width_ == kVaryingWidth) {
    places_.reserve_in_parallel(runtime_, keys);
    const std::size_t room = (arena_.size() + words) * runtime_.key_room_scale();
    if (room > place_mask) place_mask = std::bit_ceil(room + 1) - 1;
  }
  const std::size_t size = slots_.size();
  if (keys > size / 8 * 5) {
    constexpr std::size_t kCachedSlots = 1 << 17;  // so small a table wastes little by growing fast
    const std::size_t growth = size < kCachedSlots ? 4 : 2;
    rehash(std::max(std::bit_ceil(keys + keys / 2), size * growth), place_mask);
  } else if (place_mask != place_mask_) {
    rehash(size, place_mask);
  }
}

// Moves the entries to a table of `size` slots, whose places have the bits of `place_mask`. The slots are
// nearly in the order of their marks, so this streams through both tables and reads no key.
void Interner::rehash(std::size_t size, std::uint64_t place_mask) {
  assert(std::has_single_bit(size) && size >= slots_.size() && place_mask >= place_mask_);
  constexpr std::size_t kBucket = KeyTable::kBucket;
  auto grown = Buffer<std::uint64_t>::zeros(runtime_, size);
  auto fills = Buffer<std::uint8_t>::zeros(runtime_, size / kBucket);
  const auto move = [from = slots_.data(), to = grown.data(), fill = fills.data(), last = size / kBucket - 1,
                     place_mask, old_mask = place_mask_](std::size_t begin, std::size_t end) {
    const int shift = std::countl_zero(last);
    std::array<std::uint64_t, 256> entries;
    while (begin < end) {
      std::size_t count = 0;
      for (const std::size_t stop = std::min(end, begin + entries.size()); begin < stop; ++begin) {
        entries[count] = from[begin];
        count += from[begin] != 0 ? 1 : 0;
      }
      for (const std::uint64_t entry : std::span(entries).first(count)) {
        std::size_t bucket = (entry & ~place_mask) >> shift;
        while (fill[bucket] == kBucket) bucket = (bucket + 1) & last;
        to[bucket * kBucket + fill[bucket]++] = entry & (~place_mask | old_mask);
      }
    }
  };
  const auto next_gap = [&](std::size_t slot) {
    while (slot < slots_.size() && slots_[slot] != 0) ++slot;
    return slot;
  };
  // A task takes whole runs of occupied slots; the run that wraps around the table's end is moved afterwards.
  // If the marks keep all their bits, runs map to disjoint parts of the larger table, so no two tasks write
  // to the same slot. If the marks lose bits, one task does it all.
  std::size_t last_gap = slots_.size() - 1;
  while (slots_[last_gap] != 0) --last_gap;
  runtime_.for_chunks(
      {slots_.size(), place_mask == place_mask_ ? runtime_.grain() * 2 : slots_.size()},
      [&](Chunk chunk) { move(next_gap(chunk.begin), std::min(next_gap(chunk.end), last_gap)); });
  move(last_gap, slots_.size());
  move(0, next_gap(0));
  slots_ = std::move(grown);
  place_mask_ = place_mask;
  ++rehashes_;
}

}  // namespace nerode::kernels
