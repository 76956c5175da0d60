// The keys of the narrow expander. From the lowest bit up, a key has
//   its members' bits,
//   with an overlay (overlay.hpp), a bit for each image that lacks one of them,
//   and at the top of its last word, its group.
// The key of a union of subsets is the union of their keys, and only the empty subset's is zero.
//
// A *frame* says which state each member bit stands for. It is a group, or with an overlay one of its images.
#pragma once

#include "determinize/overlay.hpp"

namespace nerode::detail {

class NarrowKeys {
 public:
  // The widths of keys, in words, for which the loops are compiled.
  static constexpr std::size_t kWidths[] = {1, 2, 4, 6, 8, 10, 12, 16};

  // Returns the narrowest keys that fit the NFA, or null if it is too large or too sparse for narrow keys.
  static std::unique_ptr<NarrowKeys> choose(Operation& operation, const SubsetNfa& nfa);

  NarrowKeys(Operation& operation, const SubsetNfa& nfa, std::size_t words, std::optional<Overlay> overlay);

  std::size_t words() const { return words_; }
  // How many words at the start of a key have members' bits.
  std::size_t member_words() const { return (member_bits_ + 31) / 32; }
  // For each state, the key of its ε-closure.
  Buffer<std::uint32_t> closures(Operation& operation) const;

  std::size_t frames() const { return firsts_.size() - 1; }
  std::size_t size(std::size_t frame) const { return firsts_[frame + 1] - firsts_[frame]; }
  // The state that a bit of a frame stands for.
  std::size_t state(std::size_t frame, std::size_t bit) const {
    return overlay_ ? states_[first(frame) + bit] : first(frame) + bit;
  }
  // What state() computes, in the two parts that a kernels::RowTable takes: where a frame begins, and the
  // state at each position, which is null if positions are states.
  std::uint32_t first(std::size_t frame) const { return firsts_[frame]; }
  const std::uint32_t* states() const { return overlay_ ? states_.data() : nullptr; }
  SubsetLabels labels(Operation& operation) const;

  // Copies the members' bits of a key, and returns their frame.
  template <std::size_t Words>
  std::uint32_t decode(const std::uint32_t* key, std::uint32_t* members) const {
    const auto group = static_cast<std::uint32_t>(std::uint64_t{key[Words - 1]} >> group_shift_);
    for (std::size_t word = 0; word < Words; ++word) members[word] = key[word] & member_mask_[word];
    if (!overlay_) return group;
    // The first clear bit past the members. There is one, since the subset lies within some image.
    std::size_t word = member_bits_ / 32;
    while ((key[word] | member_mask_[word]) == 0xffffffff) ++word;
    const std::size_t image = 32 * word + std::countr_one(key[word] | member_mask_[word]) - member_bits_;
    assert(image < overlay_->images);
    return static_cast<std::uint32_t>(group * overlay_->images + image);
  }

 private:
  const SubsetNfa& nfa_;
  std::size_t words_;
  std::optional<Overlay> overlay_;
  std::size_t member_bits_;
  int group_shift_;
  std::array<std::uint32_t, kWidths[std::size(kWidths) - 1]> member_mask_{};
  Buffer<std::uint32_t> firsts_;  // by frame, and then their end
  // Only with an overlay, both by frame and then bit.
  Buffer<std::uint32_t> states_;
  Acceptance acceptance_;
};

}  // namespace nerode::detail
