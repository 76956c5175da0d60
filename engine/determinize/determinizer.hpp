// The ways from an NFA to some DFA for its language, each of which can be paused between steps.
#pragma once

#include <memory>

#include "automata/transition_table.hpp"

namespace nerode::detail {

class SubsetExpander;

class Determinizer {
 public:
  virtual ~Determinizer() = default;

  // Does some milliseconds of work at most, as a rule. Returns a canonical DFA at the end, and null before.
  virtual SharedTable step() = 0;
  // How many subsets the search has met so far.
  virtual std::size_t reached() const = 0;
  // The share of time that this search deserves when several take turns, judged by what it has seen so far.
  // 1 is a fair share, and 0 gives up.
  virtual double promise() const { return 1; }
};

// The plain subset construction. It is the only Determinizer that takes tags and ε-moves.
std::unique_ptr<Determinizer> all_subsets(Operation& operation, SharedTable nfa);

// The subset construction of an NFA without tags, with the caller's expander to find the successors.
std::unique_ptr<Determinizer> all_subsets(Operation& operation, std::unique_ptr<SubsetExpander> expander,
                                          std::uint32_t columns);

}  // namespace nerode::detail
