// The subsets of an NFA that has no tags, ε-moves or useless states, perhaps up to simulation.
//
// A state simulates another if it can match all its moves, into states that simulate theirs, and accepts if
// the other does. It then accepts all that the other does, so a subset needs only its maximal states. Keys
// are those of wide_subsets.hpp, and have only those.
#pragma once

#include "determinize/determinizer.hpp"
#include "determinize/wide_subsets.hpp"
#include "kernels/vector_ops.hpp"
#include "tidy/simulation.hpp"

namespace nerode::detail {

class SubsetSpace {
 public:
  SubsetSpace(Operation& operation, const TransitionTable& table, bool simulated);

  // Computes some more of the simulation. Returns true once the space is ready. Several routes share a space,
  // so if this throws, the space is as it was and any of them may call it again.
  bool prepare();
  bool is_ready() const { return ready_; }
  // Most simulations settle in a dozen passes, but one on long cycles may take thousands.
  bool drags() const {
    constexpr std::uint32_t kManyPasses = 48;
    return simulation_ && simulation_->passes() > kManyPasses;
  }
  bool is_under_way() const { return simulation_ && !drags(); }
  // How many pairs of states the simulation starts from.
  double pairs() const;
  // Whether simulation changes any subset. False until the space is ready.
  bool prunes() const { return !strict_.offsets.empty(); }

  const SubsetNfa& nfa() const { return nfa_; }
  std::size_t words() const { return words_; }
  // Whether a subset, with its group, fits the narrow expander.
  bool is_narrow() const {
    constexpr std::size_t kBitsForTheGroup = 8;
    return nfa_.widest + kBitsForTheGroup <= 32 * kernels::kMostSelectorWords;
  }
  std::unique_ptr<Expander> expander() const;

  template <class Visit>
  void for_members(Key subset, const Visit& visit) const {
    kernels::for_packed_members(
        packed_part(subset), words_,
        [&, base = nfa_.bases[subset.back()]](std::uint32_t bit) { visit(base + bit); });
  }
  // Writes the whole bitset of all that the subset's members simulate, themselves included.
  void saturate(Key subset, std::uint32_t* bits) const;

  // The NFA with an ε-move from each state to those that it simulates. Its subsets are the saturated ones.
  TransitionTable saturating_nfa() const;

 private:
  class Pruner;
  struct StrictBlock {
    static constexpr std::size_t kWords = 8;  // which wide_words() is a multiple of

    std::uint32_t index;  // of its first word
    std::array<std::uint32_t, kWords> bits;
  };

  void mark_dominated(Key subset, std::uint32_t* bits) const;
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

// These work in a space that is ready. Their files say how.
std::unique_ptr<Determinizer> pruned_subsets(Operation& operation, const SubsetSpace& space);
std::unique_ptr<Determinizer> on_the_fly(Operation& operation, const SubsetSpace& space);
std::unique_ptr<Determinizer> guess_and_prove(Operation& operation, const SubsetSpace& space);

}  // namespace nerode::detail
