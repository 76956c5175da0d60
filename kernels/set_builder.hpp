// Collects a set of numbers and hands it over in ascending order, in time that depends on the size of the set
// and hardly on its universe. It keeps a bitset and a list of the words that are not zero. One builder serves
// set after set, on one thread at a time.
#pragma once

#include "kernels/bitset.hpp"
#include "kernels/packed_set.hpp"

namespace nerode::kernels {

// As Buffer::zeros(), but sequential, so that a task may call it.
template <class T>
Buffer<T> local_zeros(const Runtime& runtime, std::size_t size) {
  Buffer<T> buffer(runtime, size);
  std::ranges::fill(buffer, T{});
  return buffer;
}

class SetBuilder {
 public:
  // Makes an empty set, for members below 32 * set_words. A task may call this.
  SetBuilder(Runtime& runtime, std::size_t set_words)
      : words_(local_zeros<std::uint32_t>(runtime, set_words)),
        masks_(local_zeros<std::uint32_t>(runtime, mask_words(set_words))),
        touched_(runtime, set_words + 1) {}

  bool empty() const { return count_ == 0; }
  bool contains(std::uint32_t member) const { return ((words_[member / 32] >> (member % 32)) & 1) != 0; }

  // Adds the members 32 * index + i, for each set bit i. `bits` must not be zero.
  void add_word(std::size_t index, std::uint32_t bits) {
    assert(bits != 0);
    touched_[count_] = static_cast<std::uint32_t>(index);
    count_ += words_[index] == 0 ? 1 : 0;
    words_[index] |= bits;
  }
  void add(std::uint32_t member) { add_word(member / 32, 1U << (member % 32)); }

  void clear() {
    for (const std::uint32_t index : std::span(touched_).first(std::exchange(count_, 0))) words_[index] = 0;
  }

  // Calls visit(index, word) for each non-zero word in ascending order, and leaves the set empty.
  template <class Visit>
  void drain(const Visit& visit) {
    order();
    for (const std::uint32_t index : std::span(touched_).first(std::exchange(count_, 0))) {
      visit(index, std::exchange(words_[index], 0));
    }
  }

  // Appends the set's packed form (packed_set.hpp) to `out`, and leaves the set empty.
  void pack(Buffer<std::uint32_t>& out) {
    const std::size_t header = std::min(count_, masks_.size());
    const bool listed = count_ < masks_.size();
    std::uint32_t* head = out.extend(header + count_);
    std::uint32_t* word = head + header;
    if (!listed) std::fill_n(head, header, 0);
    drain([&](std::uint32_t index, std::uint32_t bits) {
      *word++ = bits;
      if (listed) {
        *head++ = index;
      } else {
        head[index / 32] |= 1U << (index % 32);
      }
    });
  }

 private:
  // Sorts the list of touched words: by comparisons if they are few, and else through a bitset of them.
  void order() {
    const std::span touched = std::span(touched_).first(count_);
    constexpr std::size_t kMasksForASort = 16;  // sorting one word costs about as much as scanning so many
    if (count_ <= 2 || count_ * kMasksForASort < masks_.size()) {
      std::ranges::sort(touched);
      return;
    }
    for (const std::uint32_t index : touched) masks_[index / 32] |= 1U << (index % 32);
    std::uint32_t* out = touched.data();
    for (std::size_t group = 0; group < masks_.size(); ++group) {
      for_each_bit(std::exchange(masks_[group], 0), 32 * group, [&](std::uint32_t index) { *out++ = index; });
    }
  }

  Buffer<std::uint32_t> words_;
  Buffer<std::uint32_t> masks_;    // scratch for order(), zero between calls
  Buffer<std::uint32_t> touched_;  // the indices of the non-zero words, and a spare slot
  std::size_t count_ = 0;          // of the non-zero words
};

}  // namespace nerode::kernels
