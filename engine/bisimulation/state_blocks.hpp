// The partition that bisimulation refines.
//
// Everything in this folder rests on one invariant: two equivalent states are never in different blocks. A
// step may miss a split, because hashes collide or because it gave up, but it never makes a wrong one. So any
// method can go on from where another has stopped, and a partition that is stable is the answer.
//
// The tables here are compressed. Unlike minimize/partition.hpp there is no sink, since a move to a dead
// state is something that a system does.
#pragma once

#include "minimize/dirty_states.hpp"

namespace nerode::detail {

// Where a block came from. All the splits of one step have one time, and the first blocks have time 0.
struct BlockOrigin {
  std::uint32_t parent;
  std::uint32_t time;
};

class StateBlocks {
 public:
  // The block of the states that take no part. Its size is given as 1, so that no round looks at them.
  static constexpr std::uint32_t kOutside = 0;

  // Starts with a block for each acceptance label. Only the states of `included` take part, or all if it is
  // null.
  StateBlocks(Operation& operation, const TransitionTable& table, const Bitset* included, bool keeps_origins);

  // Has only kOutside, and leaves block_of unwritten.
  StateBlocks(Operation& operation, std::size_t states)
      : block_of(operation, states),
        sizes(Buffer<std::uint32_t>::filled(operation, 1, 1)),
        origins(operation) {}

  bool is_alone(StateIndex state) const { return sizes[block_of[state]] == 1; }
  bool are_together(StateIndex one, StateIndex other) const { return block_of[one] == block_of[other]; }
  // Adds that many blocks, whose sizes and origins are unwritten. Returns the first.
  std::uint32_t add_blocks(Operation& operation, std::size_t count);
  void note_origin(std::uint32_t block, std::uint32_t parent) {
    if (!origins.empty()) origins[block] = {parent, time};
  }

  // block_at() returns the block that a state was in at an earlier time. parting() returns the first time at
  // which two states were in different blocks, or kNone. Both need the origins.
  std::uint32_t block_at(std::uint32_t state, std::uint32_t when) const;
  std::uint32_t parting(std::uint32_t one, std::uint32_t other) const;

  Buffer<std::uint32_t> block_of;  // by state
  Buffer<std::uint32_t> sizes;     // by block; later blocks have higher numbers, and some have become empty
  Buffer<BlockOrigin> origins;     // by block; empty unless they are kept, to explain a difference
  std::uint32_t time = 0;
};

// The equivalence classes, numbered in the order of their least states.
struct StateClasses {
  Buffer<std::uint32_t> class_of;  // by state; kNone for one that is left out
  Buffer<std::uint32_t> leaders;   // by class, its least state
};

// Numbers the classes of states that have the same name. Names are below `names`, and kNone leaves a state
// out. Parallel.
StateClasses classes_by_least_state(Operation& operation, Buffer<std::uint32_t> name_of, std::size_t names);
// Numbers the blocks as classes, and leaves out the states of kOutside.
StateClasses classes_of(Operation& operation, StateBlocks blocks);

}  // namespace nerode::detail
