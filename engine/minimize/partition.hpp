// Partitions of a DFA's states, and the algorithms that find the coarsest stable one.
//
// All of them work on nodes. Node s + 1 is state s, and node 0 is a virtual sink, the target of every missing
// move. A dead state is then simply one that ends up in the sink's block, so nothing needs to be trimmed
// beforehand, and no missing move is ever stored or visited.
#pragma once

#include <optional>

#include "automata/transition_table.hpp"
#include "minimize/canonical.hpp"

namespace nerode::detail {

inline constexpr BlockId kSinkBlock{0};

// Blocks are plain numbers and not BlockIds, because several algorithms name a block by one of its nodes, and
// quotient() turns the array into new states in place.
struct Partition {
  Buffer<std::uint32_t> blocks;  // of each node; the sink's is kSinkBlock
  std::size_t bound = 0;         // above every block; not every number below it need be in use
  bool discrete = false;         // set if each node is known to be alone; `blocks` may then be empty
  bool led = false;              // set if each block is named by its least node, its leader

  // All nodes in the sink's block.
  static Partition coarsest(Operation& operation, const TransitionTable& table) {
    return {Buffer<std::uint32_t>::zeros(operation, std::size_t{table.states} + 1), 1};
  }
};

// Each algorithm takes a canonical table, and returns its Myhill–Nerode classes.
Partition parallel_hopcroft(Operation& operation, const TransitionTable& table);
Partition hopcroft(Operation& operation, const TransitionTable& table);
Partition moore(Operation& operation, const TransitionTable& table);
Partition table_filling(Operation& operation, const TransitionTable& table);
Partition table_filling_naive(Operation& operation, const TransitionTable& table);
// For a table of at most kTinyStates.
inline constexpr std::size_t kTinyStates = 16;
Partition tiny_classes(Operation& operation, const TransitionTable& table);
// For a table of one column.
Partition unary_classes(Operation& operation, const TransitionTable& table);
// For an acyclic table. Returns nothing if the table has a cycle other than a dead state's loops.
std::optional<Partition> acyclic_classes(Operation& operation, const TransitionTable& table);

// Whether the nodes of each block have one label and move to the same blocks. For assertions.
bool is_stable(const TransitionTable& table, const Partition& partition);
// Returns, for each block below `bound`, the least index at which `blocks` has it, or kNone. An entry of
// kNone is in no block. Parallel.
Buffer<std::uint32_t> least_members(Operation& operation, std::span<const std::uint32_t> blocks,
                                    std::size_t bound);
// Renames each block to the least index that has it, its leader. No entry is kNone. Parallel.
void name_by_leaders(Operation& operation, std::span<std::uint32_t> blocks, std::size_t bound);
// Makes the partition `led`.
void elect_leaders(Operation& operation, Partition& partition);
// Returns the canonical table whose states are the blocks other than the sink's. The partition is stable.
Renamed quotient(Operation& operation, const SharedTable& table, Partition partition);

}  // namespace nerode::detail
