// Gives each distinct key (a string of 32-bit words) a number, in order of first appearance, on all cores.
//
// Keys lie in one arena, indexed by an open-addressing table of (hash, id). A round takes several batches:
//   1. look_up(batch), for any number of batches at once. It only reads the table, and finds most keys.
//   2. admit(batches) numbers the others. Each claims a slot with its position in the round, and of equal
//   keys the
//      earliest position wins. A prefix sum over the winners gives the ids.
// So the ids are those of a sequential run, whatever the thread count. Keys are always compared in full.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/buffer.hpp"

namespace nerode::kernels {

using Key = std::span<const std::uint32_t>;

// The keys of one task, and then their ids. Aligned so that tasks share no cache line.
class alignas(64) KeyBatch {
 public:
  explicit KeyBatch(const Runtime& runtime)
      : words(runtime), ends(runtime), ids(runtime), hashes_(runtime), misses_(runtime) {}

  void clear() {
    words.clear();
    ends.clear();
  }
  // Ends a key of varying width after the words added so far.
  void end_key() { ends.push_back(words.size()); }

  Buffer<std::uint32_t> words;  // the keys, end to end
  Buffer<std::uint64_t> ends;   // where each ends; unused if the width is fixed
  Buffer<std::uint32_t> ids;    // filled in by the Interner

 private:
  friend class Interner;
  Buffer<std::uint32_t> hashes_;
  Buffer<std::uint32_t> misses_;  // the keys that look_up() did not find
  std::size_t first_claim_ = 0;
  std::size_t first_id_ = 0;
  std::size_t first_word_ = 0;
};

class Interner {
 public:
  static constexpr std::size_t kVaryingWidth = 0;
  // The fixed widths for which the hot loops are compiled.
  static constexpr std::size_t kWidths[] = {1, 2, 4, 6, 8, 10, 12, 16};

  Interner(Runtime& runtime, std::size_t width);

  std::size_t size() const { return size_; }
  std::size_t width() const { return width_; }
  Key key(std::size_t id) const {
    if (width_ != kVaryingWidth) return {words_.data() + id * width_, width_};
    return {words_.data() + offsets_[id], words_.data() + offsets_[id + 1]};
  }

  void look_up(KeyBatch& batch) const;
  void admit(std::span<KeyBatch> batches);
  // A whole round for one key, which must not lie in the arena.
  std::uint32_t intern(Key key);

 private:
  // A key that this round did not find.
  struct Claim {
    const std::uint32_t* key;
    std::uint64_t slot;
    std::uint32_t width;
    std::uint32_t winner;  // the earliest claim with an equal key
    std::uint32_t batch;
    std::uint32_t rank;  // of a winner, among those of its batch
  };
  template <std::size_t Width>
  struct Loops;

  void make_room(std::size_t keys);

  Runtime& runtime_;
  std::size_t width_;
  std::size_t size_ = 0;
  Buffer<std::uint32_t> words_;
  Buffer<std::uint64_t> offsets_;  // into words_; unused if the width is fixed
  // hash << 32 | (id + 1), or zero. Within admit(), an id from size_ on stands for claim number id - size_.
  Buffer<std::uint64_t> slots_;
  Buffer<Claim> claims_;
};

// How many batches a round should have. More would push the claimed slots out of the cache between the steps.
inline std::size_t batches_per_round(Runtime& runtime) { return std::size_t{8} * runtime.threads(); }

// Interns the keys of `count` items, each costing `weight` units. write(chunk, batch) adds the keys of a
// chunk of items, and read(chunk, batch) takes their ids.
template <class Write, class Read>
void intern_all(Runtime& runtime, Interner& interner, std::vector<KeyBatch>& batches, std::size_t count,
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
    interner.admit(std::span(batches).first(round));
    runtime.for_tasks(round, [&](std::size_t task) { read(chunks[first + task], batches[task]); });
  }
}

}  // namespace nerode::kernels
