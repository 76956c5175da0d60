// From any partition that keeps equivalent states together, to the coarsest bisimulation within it.
//
// There are three gears. Rounds of signatures (minimize/rounds.hpp) use all threads and little memory, and
// after the first few they look only at the states whose signatures have changed. Once those are few, one
// thread takes one block after another. These two settle nearly every real system. But they may look at a
// state again and again, so once they have had O(m log n) work, splitting by constellations takes over, which
// is sequential and needs O(m log n) on every input.
#pragma once

#include "bisimulation/state_blocks.hpp"

namespace nerode::detail {

// Refines the blocks to strong bisimilarity.
void refine_strongly(Operation& operation, const TransitionTable& table, StateBlocks& blocks);
// Refines the blocks to branching bisimilarity. The table is contracted (contraction.hpp): the ε-moves of a
// state lead to earlier states, and to states with its own acceptance label.
void refine_branching(Operation& operation, const TransitionTable& table,
                      std::span<const std::uint32_t> level_ends, StateBlocks& blocks);

// The work that the first two gears may do, in states and moves that they look at. They must earn most of it
// by giving states new blocks.
struct Allowance {
  bool covers(std::uint64_t work, std::uint64_t moved) const {
    return work < std::min(most, unearned + for_a_move * moved);
  }
  // What is left after so much.
  Allowance after(std::uint64_t work, std::uint64_t moved) const {
    return {most - std::min(most, work), std::max(unearned + for_a_move * moved, work) - work, for_a_move};
  }

  std::uint64_t most;
  std::uint64_t unearned;
  std::uint64_t for_a_move;  // of a state to a new block
};

// The second gear. Every state that may differ from the rest of its block is `dirty`. Returns true once none
// is, or false once the allowance is spent. Under Silence::visible, a collision of hashes may hide a split.
// The blocks keep no origins. Sequential.
inline constexpr std::size_t kMostStatesOfWorklist = kNone / 3;  // it lists a state up to three times
bool split_dirty_blocks(Operation& operation, const TransitionTable& table, Silence silence,
                        StateBlocks& blocks, const MoveSources& sources, std::span<const std::uint32_t> dirty,
                        Allowance allowance);

// The third gear, which needs nothing of the others. Sequential.
void split_by_constellations(Operation& operation, const TransitionTable& table, Silence silence,
                             StateBlocks& blocks);

// Whether the budget has room for the third gear at its worst, and the moves can be numbered in 32 bits.
bool has_room_for_constellations(const Operation& operation, const TransitionTable& table);

}  // namespace nerode::detail
