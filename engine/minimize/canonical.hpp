// The canonical numbering of a DFA: breadth-first from the initial state, columns in order.
//
// It sorts the states by the least word that reaches them, in length and then alphabet order. The least word
// of a class is that of its least member, so a quotient of a canonical table is canonical once its classes
// are ordered by their least members. One search, before refinement, therefore serves the whole of
// minimization.
#pragma once

#include "automata/transition_table.hpp"

namespace nerode::detail {

// Where the states of one table went in another: new = entries[old + 1], which may be kNone. entries[0] is
// kNone, so that a missing move stays missing. No entries at all means that nothing moved.
struct Renaming {
  Buffer<std::uint32_t> entries;

  std::uint32_t operator()(std::uint32_t state) const { return entries.empty() ? state : entries[state + 1]; }
};

struct Renamed {
  SharedTable table;
  Renaming renaming;
};

// The reachable part of a deterministic table, numbered canonically. It is the table itself if that is so
// already.
Renamed canonical(Operation& operation, const SharedTable& shared);

// Whether a table is deterministic, reachable and so numbered. It is sequential, and for assertions.
bool is_canonical(const TransitionTable& table);

// Whether no move of a typical state leads far ahead, by a sample. In a canonical table that means that the
// breadth-first levels are narrow, and so that the table is *deep*.
bool moves_stay_close(const TransitionTable& table, std::size_t least_levels = 16);

// The search behind canonical(), whatever the table's numbers are.
Renamed numbered_breadth_first(Operation& operation, const TransitionTable& table);

}  // namespace nerode::detail
