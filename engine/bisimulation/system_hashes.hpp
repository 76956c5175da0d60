// A quick start for strong bisimulation: the sweeps of minimize/state_hashes.hpp, over a transition system.
// A sweep costs a quarter of an exact round, since it neither groups the states nor numbers any block.
#pragma once

#include "bisimulation/state_blocks.hpp"
#include "minimize/state_hashes.hpp"

namespace nerode::detail {

// Hashes each state of `included`, or of all if that is null, with the set of its moves. Only the others get
// 0.
void sweep_system(Operation& operation, const TransitionTable& table, const Bitset* included,
                  StateHashes& hashed);

// Returns the blocks of the states with one hash, after as many sweeps as double their number. Returns
// nothing if it shows that no two states are bisimilar, and all are included.
std::optional<StateBlocks> blocks_by_hashing(Operation& operation, const TransitionTable& table,
                                             const Bitset* included);

}  // namespace nerode::detail
