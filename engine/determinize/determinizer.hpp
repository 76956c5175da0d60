// The ways from an NFA to some DFA for its language, each of which can be paused between steps.
#pragma once

#include <memory>

#include "automata/graph.hpp"

namespace nerode::detail {

class SubsetSpace;

class Determinizer {
 public:
  virtual ~Determinizer() = default;

  // Does some milliseconds of work at most, as a rule. Returns a canonical DFA at the end, and null before.
  virtual SharedGraph step() = 0;
  // How many subsets it has met.
  virtual std::size_t reached() const = 0;
  // How much of the time it deserves beside others, by what it has seen so far. 1 is a fair share, and 0
  // gives up.
  virtual double promise() const { return 1; }
};

// The subset construction. Only this one takes tags and ε-moves.
std::unique_ptr<Determinizer> all_subsets(Run& run, const Graph& nfa);

// These work in a space that is ready. Their files say how.
std::unique_ptr<Determinizer> pruned_subsets(Run& run, const SubsetSpace& space);
std::unique_ptr<Determinizer> on_the_fly(Run& run, const SubsetSpace& space);
std::unique_ptr<Determinizer> guess_and_prove(Run& run, const SubsetSpace& space);

}  // namespace nerode::detail
