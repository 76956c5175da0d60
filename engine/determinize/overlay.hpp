// Lets the states of an NFA share the bits of a key, if they never occur together.
//
// An *image* is a set of states that one column leads to, closed under ε-moves; the initial subset is one
// too. Every reachable subset lies within an image. In an NFA over tuples, or of patterns, each image is a
// small part of the states. So two states may have the same bit if no image has both.
//
// A subset is then told by its members' bits and by the images that *lack* one of its members. Both are
// unions over the members, so keys are united as bitsets are, and equal subsets have equal keys whichever
// column led to them. Any image that lacks no member says which state each bit stands for.
//
// Say that a leads to p and q, and b to q and r. Then p and r share bit 0, and q has bit 1. The key of {p, q}
// is both bits and "b lacks one", that of {q, r} is both bits and "a lacks one", and that of {q} is bit 1
// alone.
#pragma once

#include <optional>

#include "determinize/subset_nfa.hpp"

namespace nerode::detail {

// Each group of the NFA has its own images, numbered from 0. An image within another is left out.
struct Overlay {
  // Empty if a key's member bits and image bits together would be more than `most_bits`.
  static std::optional<Overlay> of(Operation& operation, const SubsetNfa& nfa, std::size_t most_bits);

  std::size_t member_bits = 0;
  std::size_t images = 0;                 // the most that any group has
  Buffer<std::uint32_t> bits;             // by state: its member bit
  kernels::Buckets<std::uint32_t> homes;  // by state: the images that have it
};

}  // namespace nerode::detail
