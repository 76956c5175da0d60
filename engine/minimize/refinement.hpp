// Partition refinement by splitters, with Hopcroft's rule (1971), in the form for partial automata of Valmari
// and Lehtinen (2008).
//
// A splitter is a block, taken with all columns at once. When a block splits, its largest part keeps the
// block's number and the others wait as splitters, so a state is in a splitter O(log n) times and the work is
// O(m log n). The sink's part always counts as the largest. A state leaves that block only once, so the bound
// stands, and the missing moves, which all lead there, are never looked at.
#pragma once

#include "minimize/partition.hpp"

namespace nerode::detail {

class Refinement {
 public:
  // No block of `start` may mix labels or part equivalent states. If `unstable` is given, `start` must be
  // stable against all but the blocks of the states in it.
  Refinement(Operation& operation, const TransitionTable& table, Partition start, const Bitset* unstable);

  bool stable() const { return waiting_.empty(); }

  // Both gears return how many edges they visited.
  //
  // Takes one splitter after another, until none waits, backlog_ reaches `limit`, or it has visited
  // `enough` edges. Sequential and exact.
  std::uint64_t split_in_turn(std::size_t limit,
                              std::uint64_t enough = std::numeric_limits<std::uint64_t>::max());
  // Takes all waiting splitters at once, in parallel. It tells states apart by a 64-bit hash of their edges
  // into the splitters, so it never parts equivalent states, but its result needs to be confirmed.
  std::uint64_t split_at_once();

  Partition finish() &&;

 private:
  struct Place {
    BlockId block;
    std::uint32_t position;  // in members_
  };
  struct Block {
    std::uint32_t begin;  // into members_
    std::uint32_t end;
    // In split_in_turn(), how many at the front are marked. In split_at_once(), a touched node.
    std::uint32_t marked;

    std::uint32_t size() const { return end - begin; }
  };
  struct Splitter {
    BlockId block;
    std::uint32_t size;
  };
  struct Incoming {
    ColumnId column;
    NodeId source;
  };
  class BlockSplitter;

  void arrange(Partition start);
  void reverse_edges(const TransitionTable& table);
  // Exchanges the node with the one at that position of members_.
  void move_to(NodeId node, std::uint32_t position) {
    assert(members_[places_[node].position] == node);
    const NodeId other = members_[position];
    const std::uint32_t old_position = places_[node].position;
    members_[old_position] = other;
    places_[other].position = old_position;
    members_[position] = node;
    places_[node].position = position;
  }
  void wait(BlockId block) {
    waiting_.push_back({block, blocks_[block].size()});
    backlog_ += blocks_[block].size();
  }
  void mark(NodeId node);
  void split_marked();
  Buffer<BlockId> touch_predecessors(std::uint64_t& edges);

  Operation& operation_;
  // In split_at_once(), a task writes only the entries of these three that belong to the blocks it splits.
  Buffer<Place> places_;    // by node
  Buffer<NodeId> members_;  // block by block
  Buffer<Block> blocks_;    // has room for every node to be alone
  std::uint32_t block_count_ = 0;
  kernels::Buckets<Incoming> incoming_;  // by target state; immutable
  Buffer<Splitter> waiting_;
  std::size_t backlog_ = 0;  // the total size that the waiting splitters had when they were made

  // Scratch for split_in_turn().
  Buffer<BlockId> marked_blocks_;
  Buffer<std::uint64_t> column_heads_;

  // Scratch for split_at_once(), by node, and zero between its calls. All threads add to it atomically.
  struct Touch {
    std::uint64_t signature;
    std::uint32_t touched;
    NodeId next;  // another touched node of the block, or 0
  };
  Buffer<Touch> touches_;
};

}  // namespace nerode::detail
