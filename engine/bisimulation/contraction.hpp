// Makes a system ready for branching refinement: its silent moves get the ε-column, and lose their cycles.
//
// The states on a silent cycle are equivalent, and become one node. So does a state with the one node that
// all its moves silently lead to. Silent moves lead to lower numbers. A node's *level* is the length of its
// longest silent path, and where the levels are wide enough to share among threads, nodes are numbered by
// those.
#pragma once

#include "automata/transition_table.hpp"

namespace nerode::detail {

enum class Divergence { ignored, observed };

// A contracted table has two more columns than the system, for the silent moves that can be seen. One is for
// a move to a state that accepts otherwise. The other is for a loop on each node that was a cycle, if
// divergence is observed.
inline ColumnId leaving_column(const TransitionTable& contracted) { return ColumnId{contracted.columns - 2}; }
inline ColumnId diverging_column(const TransitionTable& contracted) {
  return ColumnId{contracted.columns - 1};
}
inline bool is_silent(const TransitionTable& contracted, ColumnId column) {
  return column >= leaving_column(contracted);
}

struct Contraction {
  TransitionTable table;             // without initial states
  Buffer<std::uint32_t> node_of;     // by state; kNone for one that is left out
  Buffer<std::uint32_t> level_ends;  // ascending; empty if the nodes are not numbered by level
};

// Contracts the states in `included`, which no move may leave, or all states if it is null.
Contraction contract_silent_cycles(Operation& operation, const TransitionTable& table, ColumnId silent,
                                   Divergence divergence, const Bitset* included);

}  // namespace nerode::detail
