// The ways from an NFA to some DFA for its language, each of which can be paused between steps.
#pragma once

#include <memory>

#include "automata/transition_table.hpp"

namespace nerode::detail {

class SubsetExpander;

// The weights with which searches share the effort when several take turns.
inline constexpr double kPoorPromise = 0.125;
inline constexpr double kFairPromise = 1;
inline constexpr double kGoodPromise = 8;
inline constexpr double kBestPromise = 32;

// A search is *linear* while it has met at most so many subsets.
inline std::size_t most_linear_subsets(std::size_t nfa_states) {
  constexpr std::size_t kForEachState = 8;
  constexpr std::size_t kAlways = 1024;
  return kForEachState * nfa_states + kAlways;
}

class Determinizer {
 public:
  virtual ~Determinizer() = default;

  // Does a few grains of work, as a rule. Returns a canonical DFA at the end, and null before.
  virtual SharedTable step() = 0;
  // How many subsets the search has met so far.
  virtual std::size_t reached() const = 0;
  // The weight that this search deserves, by what it has seen so far. 0 gives up.
  virtual double promise() const { return kFairPromise; }

  // Whether the search is linear, and has cost about as much as reading the NFA and writing its own rows.
  virtual bool is_lean() const { return false; }
};

// The plain subset construction. It is the only Determinizer that takes tags and ε-moves.
std::unique_ptr<Determinizer> all_subsets(Operation& operation, SharedTable nfa);

// The subset construction of an NFA without tags, with the caller's expander to find the successors.
std::unique_ptr<Determinizer> all_subsets(Operation& operation, std::unique_ptr<SubsetExpander> expander,
                                          std::uint32_t columns);

}  // namespace nerode::detail
