// The loop of partition refinement by signatures (Blom and Orzan 2003), which DFAs, transition systems and
// the ranks of nerode-mpi all run.
//
// A state's signature says which blocks it can move to. A round splits the blocks by the signatures, and so
// moves some states to new blocks. A state is *dirty* if its signature names one of those new blocks. Only
// the dirty states can differ from the rest of their block, so the next round looks only at them, and once
// there are none the partition is stable. dirty_states.hpp finds them.
//
// A state may be dirty in every round, so rounds alone take O(m n). Each subclass therefore counts their
// work, and gives up in favour of a method with Hopcroft's bound. No round ever parts equivalent states, so
// that method can go on from the partition that the rounds leave.
#pragma once

#include <optional>

#include "automata/transition_table.hpp"

namespace nerode::detail {

using StateList = Buffer<std::uint32_t>;
// The states that a round is to look at, ascending. No list stands for all states.
using DirtyList = std::optional<StateList>;

class Rounds {
 public:
  virtual ~Rounds() = default;

  // Returns true once the partition is stable, or false if the rounds have given up.
  bool run(DirtyList dirty = std::nullopt) {
    while (!dirty || has_any(*dirty)) {
      if (gives_up()) return false;
      const StateList moved = split(std::move(dirty));
      dirty = moved.empty() ? StateList() : dirty_after(moved);
    }
    return true;
  }

 private:
  // Says whether another round is needed. With several ranks, that is so if any of them has a dirty state.
  virtual bool has_any(const StateList& dirty) { return !dirty.empty(); }
  // Says whether the rounds have cost so much that another method should take over.
  virtual bool gives_up() = 0;
  // Splits the blocks by the signatures of the dirty states. Returns the states that are in new blocks.
  virtual StateList split(DirtyList dirty) = 0;
  // Returns the states that those moves have made dirty, or no list if it is cheaper to look at all.
  virtual DirtyList dirty_after(std::span<const std::uint32_t> moved) = 0;
};

}  // namespace nerode::detail
