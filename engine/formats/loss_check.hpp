// The checks for what a format cannot hold.
#pragma once

#include "automata/automaton_data.hpp"

namespace nerode::detail {

// The states that are not initial, not accepting, and the end of no move.
Bitset isolated_states(Operation& operation, const TransitionTable& table);

// For a format that is only a list of moves and states, called `format` in messages.
class LossCheck {
 public:
  LossCheck(Operation& operation, const AutomatonData& automaton, std::string format, bool lossy)
      : operation_(operation), automaton_(automaton), format_(std::move(format)), lossy_(lossy) {}

  // Each throws FormatError if the automaton has such things, unless the caller accepts their loss.
  void tags() const;
  void unused_symbols(const Bitset& used) const;
  void isolated_states() const;
  void other(const std::string& what) const;
  // The automaton itself if it has one initial state, or none where that may be. Else one with a helper
  // state.
  AutomatonData one_initial_state(bool or_none) const;
  // Throws in any case.
  [[noreturn]] void refuse(const std::string& what, const Message& cure = "write .mata or .nrd") const;

 private:
  Operation& operation_;
  const AutomatonData& automaton_;
  std::string format_;
  bool lossy_;
};

}  // namespace nerode::detail
