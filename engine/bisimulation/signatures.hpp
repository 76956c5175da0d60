// Sorting states into parts by their signatures. A signature is a state's block, and the set of pairs (label,
// block) that it can move to. Equivalent states have equal signatures.
#pragma once

#include "bisimulation/state_blocks.hpp"

namespace nerode::detail {

// A list of states, sorted into parts of equal signature. All the states of a part are in one block.
struct SignatureParts {
  Buffer<std::uint32_t> part_of;  // by place in the list: the place of one member of its part
};

// Returns a hash of the set of a row's moves, with block_of[target] for each target. `room` is scratch.
std::uint64_t signature_hash(std::span<const Edge> row, const std::uint32_t* block_of, Buffer<Edge>& room);
// Sorts the states into parts by signature_hash(), so a collision may leave different signatures in one part.
// Parallel.
SignatureParts strong_parts(Operation& operation, const TransitionTable& table, const StateBlocks& blocks,
                            std::span<const std::uint32_t> states);
// Whether all the states of each block have one signature. It compares the signatures in full. Parallel.
bool is_strongly_stable(Operation& operation, const TransitionTable& table, const StateBlocks& blocks);

// The same by inductive signatures (inductive_signatures.hpp), which are exact.
class BranchingSigner {
 public:
  // The table is contracted (contraction.hpp). `level_ends` outlives this.
  BranchingSigner(Operation& operation, const TransitionTable& table,
                  std::span<const std::uint32_t> level_ends);

  // Sorts the states into parts. They ascend, and include every state that has an inert move to one of them.
  // Parallel within a level.
  SignatureParts parts(const StateBlocks& blocks, std::span<const std::uint32_t> states);

 private:
  class Round;

  Operation& operation_;
  const TransitionTable& table_;
  std::span<const std::uint32_t> level_ends_;
  Buffer<std::uint32_t> signature_of_;  // by state, its id + 1 during a round; else 0
};

}  // namespace nerode::detail
