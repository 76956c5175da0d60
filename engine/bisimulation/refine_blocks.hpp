// From any partition that keeps equivalent states together, to the coarsest bisimulation within it.
//
// There are two gears. Rounds of signatures (minimize/rounds.hpp) use all threads and little memory, and
// after the first few they look only at the states whose signatures have changed. They settle nearly every
// real system. But a state may be looked at in every round, so once the rounds have had O(m log n) work,
// splitting by constellations takes over, which is sequential and needs O(m log n) on every input.
#pragma once

#include "bisimulation/state_blocks.hpp"

namespace nerode::detail {

// Refines the blocks to strong bisimilarity.
void refine_strongly(Operation& operation, const TransitionTable& table, StateBlocks& blocks);
// Refines the blocks to branching bisimilarity. The table is contracted (contraction.hpp): the ε-moves of a
// state lead to earlier levels, and to states with its own acceptance label.
void refine_branching(Operation& operation, const TransitionTable& table,
                      std::span<const std::uint32_t> level_ends, StateBlocks& blocks);

// Refines the blocks by the second gear alone. Sequential.
void split_by_constellations(Operation& operation, const TransitionTable& table, Silence silence,
                             StateBlocks& blocks);
// Whether the budget has room for the second gear at its worst, and the moves can be numbered in 32 bits.
bool has_room_for_constellations(const Operation& operation, const TransitionTable& table);

}  // namespace nerode::detail
