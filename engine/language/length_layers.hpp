// For each length, the states of a DFA that accept some word of exactly that length. Layers are lists, made
// as they are asked for, and leave out the states that are too far from the start to be on a word of the
// length at hand. So a long thin automaton costs little.
#pragma once

#include "kernels/set_builder.hpp"
#include "language/operands.hpp"

namespace nerode::detail {

// The minimal DFA of the language, with its tags dropped.
AutomatonData plain_minimal(Operation& operation, const Automaton& automaton);

class LengthLayers {
 public:
  LengthLayers(Operation& operation, const TransitionTable& dfa);

  // No word is shorter.
  std::uint64_t shortest() const { return shortest_; }
  // Makes the layers that the words of this length need. Returns false if it has seen that there are none,
  // nor any longer ones. Places from before are no longer valid.
  bool extend_to(std::uint64_t length);
  // Ascending.
  std::span<const std::uint32_t> layer(std::uint64_t length) const {
    if (length >= starts_.size() - 1) return {};
    return {states_.data() + starts_[length], states_.data() + starts_[length + 1]};
  }
  // How many states the layers before this one have. They must have been made.
  std::uint64_t first_place(std::uint64_t length) const { return starts_[length]; }
  // The place of a state among those of all layers, end to end, if it is in this one.
  std::optional<std::uint64_t> place(std::uint64_t length, std::uint32_t state) const {
    const std::span<const std::uint32_t> states = layer(length);
    const auto found = std::ranges::lower_bound(states, state);
    return found != states.end() && *found == state ? std::optional<std::uint64_t>(&*found - states_.data())
                                                    : std::nullopt;
  }

 private:
  void start_anew(std::uint64_t horizon);
  void add_if_near(std::uint32_t state);

  TransitionTable backwards_;
  Buffer<std::uint32_t> depths_;  // by state: the fewest moves from the start
  std::uint64_t shortest_ = kNone;
  std::uint64_t horizon_ = 0;  // the layers serve words up to this length
  bool has_left_out_ = false;
  Buffer<std::uint32_t> states_;
  Buffer<std::uint64_t> starts_;
  kernels::SetBuilder next_;
  kernels::Pacer pacer_;
};

}  // namespace nerode::detail
