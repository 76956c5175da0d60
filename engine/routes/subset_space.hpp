// The subsets of an NFA that has no tags, ε-moves or useless states, perhaps up to simulation. The routes
// that choose which subsets to visit all work in such a space, and may share one.
//
// A state that simulates another (tidy/simulation.hpp) accepts all that the other does, so a subset needs
// only its maximal states. A *pruned* subset has only those, and a *saturated* one also has all states that
// they simulate. Both have the language of the subset. Keys are pruned subsets in the form of
// wide_subsets.hpp: a packed bitset, and then the number of its group.
//
// A space with simulation needs a bit for each pair of states in a group until prepare() is done, and keeps
// only the non-zero parts of that. Once it is ready, it is immutable and any thread may use it.
#pragma once

#include "determinize/determinizer.hpp"
#include "determinize/subset_expander.hpp"
#include "determinize/wide_subsets.hpp"
#include "kernels/vector_ops.hpp"
#include "tidy/simulation.hpp"

namespace nerode::detail {

class SubsetSpace {
 public:
  // `table` has an initial state, and is copied. A space that is not `simulated` is ready at once.
  SubsetSpace(Operation& operation, const TransitionTable& table, bool simulated);

  // Computes some more of the simulation, and returns true once the space is ready. Several routes share a
  // space, so if this throws, the space stays sound and any of them may call it again.
  bool prepare();
  bool is_ready() const { return ready_; }
  // Whether the simulation is under way and has already taken many times its usual work.
  bool drags() const {
    constexpr std::uint32_t kManyPasses = 48;
    return simulation_ && simulation_->passes() > kManyPasses;
  }
  // Whether the simulation has begun, and can be expected to end soon.
  bool is_under_way() const { return simulation_ && !drags(); }
  // Returns how many pairs of states the simulation starts from, which is a measure of its cost.
  double pairs() const;
  // Whether the simulation changes any subset. False until the space is ready.
  bool prunes() const { return !strict_.offsets.empty(); }

  // The NFA whose states are the members of subsets. prepare() ends by dropping its needless moves.
  const SubsetNfa& nfa() const { return nfa_; }
  // The number of 32-bit words in the whole bitset of a subset.
  std::size_t words() const { return words_; }
  // Whether a subset, with its group, is small enough for the expanders that work on whole bitsets.
  bool is_narrow() const {
    constexpr std::size_t kBitsForTheGroup = 8;
    return nfa_.widest + kBitsForTheGroup <= 32 * kernels::kMostSelectorWords;
  }
  // Returns an expander whose keys are the pruned subsets. The space must be ready, and outlive it.
  std::unique_ptr<SubsetExpander> expander() const;

  // Calls visit(state) for each member of the subset, in ascending order.
  template <class Visit>
  void for_members(Key subset, const Visit& visit) const {
    kernels::for_packed_members(
        packed_part(subset), words_,
        [&, base = nfa_.bases[subset.back()]](std::uint32_t bit) { visit(base + bit); });
  }
  // Writes the saturated subset to `bits`, as a whole bitset of words() words.
  void saturate(Key subset, std::uint32_t* bits) const;

  // Returns the NFA with an ε-move from each state to those that it simulates. Its subsets are the saturated
  // ones.
  TransitionTable saturating_nfa() const;

 private:
  class Pruner;
  // A run of words from the bitset of the states that one state simulates.
  struct StrictBlock {
    static constexpr std::size_t kWords = 8;  // words() is a multiple of this

    std::uint32_t index;  // of its first word in the bitset
    std::array<std::uint32_t, kWords> bits;
  };

  std::uint64_t mark_dominated(Key subset, std::uint32_t* bits) const;
  kernels::Buckets<StrictBlock> strictly_below(std::span<const std::uint32_t> delegates) const;

  Operation& operation_;
  SubsetNfa nfa_;
  std::size_t words_;
  bool ready_;
  std::optional<Simulation> simulation_;  // while prepare() is under way
  // For each delegate, the non-zero blocks of the set of the other delegates that it simulates. It has no
  // buckets unless the simulation prunes.
  kernels::Buckets<StrictBlock> strict_;
};

// The three searches of a space, which must be ready and outlive them. Each ends with a DFA for the space's
// NFA.
//
// Subset construction on the pruned subsets.
std::unique_ptr<Determinizer> pruned_subsets(Operation& operation, const SubsetSpace& space);
// Subset construction that minimizes as it goes; see on_the_fly.cpp.
std::unique_ptr<Determinizer> on_the_fly(Operation& operation, const SubsetSpace& space);
// Learns the DFA from test words, and then proves it right; see guess.cpp.
std::unique_ptr<Determinizer> guess_and_prove(Operation& operation, const SubsetSpace& space);

}  // namespace nerode::detail
