// The first gear of parallel Hopcroft: passes over all rows, which need no reverse edges.
//
// Hashes propose a partition, and exact rounds confirm it or refine it further. Each block is named by its
// least node, its leader. Nothing here ever parts equivalent states.
#pragma once

#include "minimize/partition.hpp"
#include "minimize/rounds.hpp"

namespace nerode::detail {

// Returns a partition of the states by their hashes after some sweeps and shortcuts (state_hashes.hpp). It
// may leave inequivalent states together. Hashing stops when nearly all states are alone, when nothing
// splits, or when the passes that split little have cost `patience` sweeps. Their cost is taken from
// `patience`. There are O(log n) passes.
Partition propose_by_hashing(Operation& operation, const TransitionTable& table, double& patience);

// Refines a proposal, which must be `led`, to the Myhill–Nerode classes: by exact rounds (rounds.hpp) while
// `patience` lasts, and then by splitters (refinement.hpp).
Partition confirm(Operation& operation, const TransitionTable& table, Partition partition, double patience);
// Returns how many sweeps' worth of time may go into passes and rounds that split little, before splitters
// take over.
double patience_for(const Operation& operation, const TransitionTable& table);

struct Strays {
  Bitset states;              // those whose signature is not their leader's
  std::size_t count = 0;      // of those
  std::size_t followers = 0;  // how many states are not leaders
  std::size_t compared = 0;   // how many of the followers had to be looked at
};

// Compares each state with its leader, unless neither of the two is dirty. If no state strays, the partition
// is stable, and so it is the answer. Parallel.
Strays find_strays(Operation& operation, const TransitionTable& table, const Partition& partition,
                   const DirtyList& dirty = std::nullopt);

// Moves the strays, which ascend, to new blocks by their signatures. That completes one exact round of
// Moore's algorithm. Parallel.
void regroup(Operation& operation, const TransitionTable& table, std::span<const std::uint32_t> strays,
             Partition& partition);

}  // namespace nerode::detail
