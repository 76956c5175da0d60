// The quotient of a compressed table by each equivalence. All keep the columns, drop what cannot be reached,
// and number the classes by their least states.
#pragma once

#include "bisimulation/contraction.hpp"
#include "bisimulation/state_blocks.hpp"
#include "nerode/bisimulation.hpp"

namespace nerode::detail {

struct Reduction {
  SharedTable table;
  Buffer<std::uint32_t> class_of;  // by state; kNone for one that is dropped
};

// `by` is none of the traces. A huge table that has no other owner is used up.
Reduction reduce_table(Operation& operation, SharedTable table, std::optional<ColumnId> silent, Relation by);

Reduction reduce_strongly(Operation& operation, SharedTable table);
Reduction reduce_branching(Operation& operation, SharedTable table, ColumnId silent, Divergence divergence);
Reduction reduce_weakly(Operation& operation, SharedTable table, ColumnId silent);
Reduction reduce_by_simulation(Operation& operation, SharedTable table);

// What they share.

// The states that can be reached, unless all can.
std::optional<Bitset> reachable_part(Operation& operation, const TransitionTable& table);
// Each class has the moves of its leader.
Reduction quotient_by_leaders(Operation& operation, SharedTable table, StateClasses classes);
// The quotient with these rows.
Reduction quotient_with(Operation& operation, const TransitionTable& table, StateClasses classes,
                        kernels::Buckets<Edge> rows);
// `second` is a reduction of the table of `first`.
Reduction in_sequence(Operation& operation, Reduction first, Reduction second);

// Each move of the result is any silent moves, one move that is not silent or else none, and any silent
// moves.
TransitionTable saturated(Operation& operation, const TransitionTable& table, ColumnId silent);

}  // namespace nerode::detail
