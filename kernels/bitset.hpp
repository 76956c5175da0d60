// A flat array of bits of a fixed size, charged to the budget. The bits of the last word beyond size() are
// zero, so whole words may be counted and compared.
//
// Any number of threads may read while none writes. Threads that write within one loop use the members whose
// names end in _shared, unless each has whole 64-bit words to itself.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "kernels/buffer.hpp"
#include "kernels/scan.hpp"

namespace nerode::kernels {

// Calls visit(base + i) for each set bit i of the word, in ascending order.
template <class Word, class Visit>
void for_each_bit(Word word, std::size_t base, const Visit& visit) {
  for (; word != 0; word &= word - 1) visit(static_cast<std::uint32_t>(base + std::countr_zero(word)));
}

// Returns a word whose bit i is holds(i), for each i below `count`. A simple test runs in vector registers.
template <class Test>
[[gnu::always_inline]] inline std::uint64_t word_where(std::size_t count, const Test& holds) {
  assert(count <= 64);
  std::array<std::uint8_t, 64> flags{};
  for (std::size_t bit = 0; bit < count; ++bit) flags[bit] = holds(bit) ? 1 : 0;
  constexpr std::uint64_t kGatherer = 0x0102040810204080;  // moves the low bit of byte i to bit 56 + i
  std::uint64_t word = 0;
  for (std::size_t first = 0; first < flags.size(); first += 8) {
    std::uint64_t eight = 0;
    std::memcpy(&eight, &flags[first], sizeof eight);
    word |= (eight * kGatherer >> 56) << first;
  }
  return word;
}

class Bitset {
 public:
  Bitset() = default;
  // All bits start clear. A large bitset is cleared in parallel, so a task must not make one.
  Bitset(Runtime& runtime, std::size_t size)
      : words_(Buffer<std::uint64_t>::zeros(runtime, words_for(size))), size_(size) {}
  Bitset(Buffer<std::uint64_t> words, std::size_t size) : words_(std::move(words)), size_(size) {
    assert(words_.size() == words_for(size));
  }

  static constexpr std::size_t words_for(std::size_t size) { return (size + 63) / 64; }

  // Returns the bitset whose bit i is holds(i). One test costs `weight` units (runtime.hpp). Parallel.
  template <class Test>
  static Bitset where(Runtime& runtime, std::size_t size, std::size_t weight, const Test& holds) {
    Buffer<std::uint64_t> words(runtime, words_for(size));
    runtime.for_chunks(runtime.split(words.size(), 64 * weight), [&](Chunk chunk) {
      const Test test = holds;
      for (std::size_t word = chunk.begin; word < chunk.end; ++word) {
        const std::size_t count = std::min<std::size_t>(64, size - word * 64);
        words[word] = word_where(count, [&](std::size_t bit) { return test(word * 64 + bit); });
      }
    });
    return {std::move(words), size};
  }

  std::size_t size() const { return size_; }
  const Buffer<std::uint64_t>& words() const { return words_; }
  void leave_arena() { words_.leave_arena(); }
  bool test(std::size_t bit) const { return ((words_[bit / 64] >> (bit % 64)) & 1) != 0; }
  void set(std::size_t bit) {
    assert(bit < size_);
    words_[bit / 64] |= std::uint64_t{1} << (bit % 64);
  }
  void reset(std::size_t bit) { words_[bit / 64] &= ~(std::uint64_t{1} << (bit % 64)); }
  // Sets the bit, and returns whether it was clear.
  bool insert(std::size_t bit) {
    const bool fresh = !test(bit);
    set(bit);
    return fresh;
  }
  // As insert(), while other threads set bits too. Just one of the threads that set a bit gets true.
  bool insert_shared(std::size_t bit) {
    assert(bit < size_);
    const std::uint64_t mask = std::uint64_t{1} << (bit % 64);
    std::uint64_t& word = words_[bit / 64];
    return (load_relaxed(word) & mask) == 0 &&
           (std::atomic_ref(word).fetch_or(mask, std::memory_order_relaxed) & mask) == 0;
  }
  void set_shared(std::size_t bit) { insert_shared(bit); }
  // These two use a bit as a message between threads: the thread that takes a bit sees all that was written
  // before the bit was given. Taking clears the bit, and returns whether it was set.
  void give_shared(std::size_t bit) {
    assert(bit < size_);
    std::atomic_ref(words_[bit / 64]).fetch_or(std::uint64_t{1} << (bit % 64), std::memory_order_release);
  }
  bool take_shared(std::size_t bit) {
    const std::uint64_t mask = std::uint64_t{1} << (bit % 64);
    return (std::atomic_ref(words_[bit / 64]).fetch_and(~mask, std::memory_order_acquire) & mask) != 0;
  }

  // Returns the number of set bits. Sequential.
  std::size_t count() const {
    std::size_t total = 0;
    for (const std::uint64_t word : words_) total += std::popcount(word);
    return total;
  }

  // Calls visit(bit) for each set bit, in ascending order. Sequential.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (std::size_t word = 0; word < words_.size(); ++word) for_each_bit(words_[word], word * 64, visit);
  }

  // Returns the positions of the set bits, in ascending order. Parallel.
  Buffer<std::uint32_t> members(Runtime& runtime) const {
    const Chunks chunks = runtime.split(words_.size(), 16);
    ByChunk<std::uint64_t> bases(chunks.count());
    runtime.for_chunks(chunks, [&](Chunk chunk) {
      std::uint64_t count = 0;
      for (std::size_t word = chunk.begin; word < chunk.end; ++word) count += std::popcount(words_[word]);
      bases[chunk.index] = count;
    });
    Buffer<std::uint32_t> result(runtime, accumulate_in_place(bases));
    runtime.for_chunks(chunks, [&](Chunk chunk) {
      std::uint32_t* out = result.data() + bases[chunk.index];
      for (std::size_t word = chunk.begin; word < chunk.end; ++word) {
        for_each_bit(words_[word], word * 64, [&](std::uint32_t bit) { *out++ = bit; });
      }
    });
    return result;
  }

 private:
  Buffer<std::uint64_t> words_;
  std::size_t size_ = 0;
};

}  // namespace nerode::kernels
