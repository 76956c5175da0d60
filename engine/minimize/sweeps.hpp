// The first gear of parallel Hopcroft: passes over all rows, which need no reverse edges.
//
// Both kinds keep a partition in which each block is numbered by one of its nodes, its leader. Neither ever
// parts equivalent states.
#pragma once

#include "minimize/partition.hpp"

namespace nerode::detail {

// Gives every state a hash of its label and its targets' hashes, over and over, and groups the states by the
// last hash. That is Moore's algorithm without any renumbering between rounds, and it may leave inequivalent
// states together. It stops when nearly all states are alone, when nothing splits, or when `patience` sweeps
// have split little, and takes those from `patience`. It never makes more than O(log n) sweeps.
Partition propose_by_hashing(Run& run, const Graph& graph, double& patience);

struct Strays {
  Bitset states;  // those whose signature is not their leader's
  std::size_t count = 0;
  std::size_t followers = 0;  // how many states are not leaders, and so were compared
};

// Compares every state with its leader. If none strays, the partition is stable, and so it is the answer.
Strays find_strays(Run& run, const Graph& graph, const Partition& partition);

// Moves the strays to new blocks by their signatures, which completes one exact round of Moore's algorithm.
void regroup(Run& run, const Graph& graph, const Bitset& strays, Partition& partition);

}  // namespace nerode::detail
