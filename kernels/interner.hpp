// The parallel hash table. It gives each distinct key (a string of 32-bit words) an id, 0, 1, 2, ... in order
// of first appearance, on all cores. For keys that lie elsewhere and one thread, see hash_index.hpp.
//
// The keys lie in one arena in order of their ids, and an open-addressing table indexes the arena
// (key_search.hpp). So a key is found in two cache misses, and added in one. A *round* takes several batches
// of keys:
//   1. look_up(batch), for any number of batches at once. It only reads the table, and finds most keys.
//   2. admit(batches) adds the others, without locks. Each *claims* a slot with its position in the round,
//      and of equal keys the earliest position wins. A prefix sum over the winners gives their ids.
// The ids are thus those of a sequential run, whatever the thread count. Keys are always compared in full.
//
// Any number of threads may call the const members at once. admit() and intern() need the table to themselves
// and may start parallel loops, so only the thread that owns the Runtime calls them.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "kernels/buffer.hpp"
#include "kernels/key_search.hpp"
#include "kernels/short_list.hpp"

namespace nerode::kernels {

// The keys that one task hands to an Interner, and then their ids. A batch serves only one Interner. It is
// aligned so that tasks share no cache line.
class alignas(64) KeyBatch {
 public:
  explicit KeyBatch(const Runtime& runtime)
      : words(runtime), ends(runtime), ids(runtime), misses_(runtime), outcomes_(runtime) {}

  void clear() {
    words.clear();
    ends.clear();
  }
  // Ends a key of varying width, which consists of the words added since the last key ended.
  void end_key() { ends.push_back(words.size()); }

  // Returns a key of the batch. `width` is the Interner's, so 0 if it varies.
  Key key(std::size_t index, std::size_t width = 0) const {
    if (width != 0) return {words.data() + index * width, width};
    return {words.data() + (index == 0 ? 0 : ends[index - 1]), words.data() + ends[index]};
  }

  Buffer<std::uint32_t> words;  // the keys, end to end
  Buffer<std::uint64_t> ends;   // where each key ends in `words`; unused if the width is fixed
  Buffer<std::uint32_t> ids;    // by key; complete once admit() hands the batch over

 private:
  friend class Interner;
  // What became of the claim that one missed key made to a slot.
  struct Outcome {
    static constexpr std::uint32_t kWasKnown = 0xffffffff;  // the table had the key after all

    std::uint32_t yields_to;  // an earlier claim for the same key, or this claim if it has won
    std::uint32_t rank;       // how many earlier claims of this batch have won
  };

  void fill_in_repeats();

  bool has_repeats_ = false;      // whether some id is kRepeat
  Buffer<Miss> misses_;           // the keys that have no id yet
  Buffer<Outcome> outcomes_;      // by miss
  std::size_t missed_words_ = 0;  // what the records of all misses would take in the arena
  std::size_t rehashes_ = 0;      // the Interner's count at look_up(); a later rehash moves the slots
  // Where this batch's share of the round's claims, of its new ids and of the arena's new words begins.
  std::size_t first_claim_ = 0;
  std::size_t first_id_ = 0;
  std::size_t first_word_ = 0;
};

// A batch for each task of a round. A small job has just one, which needs no allocation.
using KeyBatches = ShortList<KeyBatch, 1>;

class Interner {
 public:
  static constexpr std::size_t kVaryingWidth = 0;

  // Makes an empty table for keys of `width` words each, or of any widths if that is kVaryingWidth.
  Interner(Runtime& runtime, std::size_t width);

  // Promises that each key of a single word is below `bound`, so that the known ones are found in a plain
  // array, several times as fast. The table is empty, and its keys vary in width.
  void index_single_words(std::size_t bound) { direct_ = Buffer<std::uint32_t>::zeros(runtime_, bound); }

  std::size_t size() const { return size_; }
  // Returns the key with that id. The span is valid until the next admit() or intern().
  Key key(std::size_t id) const {
    assert(id < size());
    if (width_ != kVaryingWidth) return {arena_.data() + (id + 1) * width_, width_};
    const std::uint32_t* record = arena_.data() + places_[id];
    return {record + KeyTable::kHeader, record[1]};
  }

  // Finds the ids of the batch's known keys, and notes the other keys for admit().
  void look_up(KeyBatch& batch) const;
  // Adds the new keys of batches that have been looked up since the last admit(). Then calls take(index) for
  // each batch, in parallel, once that batch's ids are complete.
  void admit(std::span<KeyBatch> batches, const std::function<void(std::size_t)>& take);
  // Returns the id of one key, which is size() before the call if the key is new. The key must not be a span
  // of this Interner's own arena, which may move.
  std::uint32_t intern(Key key);

 private:
  KeyTable table() const;
  std::size_t record_words(Key key) const {
    return key.size() + (width_ == kVaryingWidth ? KeyTable::kHeader : 0);
  }
  std::size_t write_record(std::size_t word, std::size_t id, Key key);
  std::uint32_t find_or_add(const KeyTable& table, Key key, Miss miss);
  void admit_in_parallel(std::span<KeyBatch> batches, const std::function<void(std::size_t)>& take);
  static KeyBatch& owner_of(std::size_t claim, std::span<KeyBatch> batches, KeyBatch& likely);
  void claim(std::span<KeyBatch> batches, KeyBatch& batch);
  void count_winners(KeyBatch& batch) const;
  void number_winners(std::span<KeyBatch> batches, KeyBatch& batch);
  void make_room(std::size_t keys, std::size_t words);
  void rehash(std::size_t size, std::uint64_t place_mask);

  Runtime& runtime_;
  std::size_t width_;
  std::size_t size_ = 0;
  Buffer<std::uint32_t> arena_;   // a blank record, and then one for each key
  Buffer<std::uint64_t> places_;  // by id, where its record begins; unused if the width is fixed
  Buffer<std::uint64_t> slots_;
  Buffer<std::uint32_t> direct_;  // see KeyTable; those keys have slots too
  std::uint64_t place_mask_;      // the bits of a slot that hold the place; more if the arena outgrows 32
  std::size_t rehashes_ = 0;
};

// Returns how many batches a round should have. Several for each thread even out their loads, but a single
// thread is fastest if it finishes each batch while that is in the cache.
inline std::size_t most_batches(Runtime& runtime) { return std::size_t{4} * runtime.threads(); }
inline std::size_t batches_per_round(Runtime& runtime) {
  return runtime.working_threads() == 1 ? 1 : most_batches(runtime);
}

// Returns the chunks of the next round: as many of the `pending` items as make one round, `step` to a batch.
// If one batch takes them all, the threads are not even counted.
inline Chunks next_round(Runtime& runtime, std::size_t pending, std::size_t step) {
  assert(step > 0);
  return {pending <= step ? pending : std::min(pending, step * batches_per_round(runtime)), step,
          static_cast<float>(runtime.grain()) / static_cast<float>(step)};
}

// Interns the keys of `count` items, each costing `weight` units. write(chunk, batch) adds the keys of a
// chunk of items, and read(chunk, batch) takes their ids.
template <class Write, class Read>
void intern_all(Runtime& runtime, Interner& interner, KeyBatches& batches, std::size_t count,
                std::size_t weight, const Write& write, const Read& read) {
  const Chunks chunks = runtime.split(count, weight);
  const std::size_t most = chunks.count() > 1 ? batches_per_round(runtime) : 1;
  for (std::size_t first = 0; first < chunks.count(); first += most) {
    const std::size_t round = std::min(most, chunks.count() - first);
    while (batches.size() < round) batches.emplace_back(runtime);
    runtime.for_tasks(round, [&](std::size_t task) {
      batches[task].clear();
      write(chunks[first + task], batches[task]);
      interner.look_up(batches[task]);
    });
    const auto take = [&](std::size_t task) { read(chunks[first + task], batches[task]); };
    interner.admit(span_of(batches).first(round), std::cref(take));
  }
}

}  // namespace nerode::kernels
