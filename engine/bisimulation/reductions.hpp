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

// Returns the quotient by any relation but the trace equivalences. A huge table that has no other owner is
// overwritten, to save a copy.
Reduction reduce_table(Operation& operation, SharedTable table, std::optional<ColumnId> silent, Relation by);

Reduction reduce_strongly(Operation& operation, SharedTable table);
Reduction reduce_branching(Operation& operation, SharedTable table, ColumnId silent, Divergence divergence);
Reduction reduce_weakly(Operation& operation, SharedTable table, ColumnId silent);
Reduction reduce_by_simulation(Operation& operation, SharedTable table);

// Steps that the reductions share.

// Returns the reachable states, or nothing if all are reachable.
std::optional<Bitset> reachable_part(Operation& operation, const TransitionTable& table);
// Returns the quotient in which each class has the moves of its leader.
Reduction quotient_by_leaders(Operation& operation, SharedTable table, StateClasses classes);
// Returns the quotient that has these rows, one for each class.
Reduction quotient_with(Operation& operation, const TransitionTable& table, StateClasses classes,
                        kernels::Buckets<Edge> rows);
// Composes two reductions. `second` is a reduction of the table of `first`.
Reduction in_sequence(Operation& operation, Reduction first, Reduction second);

// Returns the table of weak moves. Each stands for a path of any silent moves, at most one visible move, and
// any further silent moves.
TransitionTable saturated(Operation& operation, const TransitionTable& table, ColumnId silent);

}  // namespace nerode::detail
