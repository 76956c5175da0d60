// Subset construction for an NFA that is deterministic in all but a few places, as the files of morphological
// analysers are.
//
// A state stands for its own ε-closure and keeps its number, so a row without a choice is copied as it is,
// with no hashing. Only the other rows are built, and the subsets that they lead to.
#pragma once

#include "automata/transition_table.hpp"

namespace nerode::detail {

// Returns a DFA of the NFA's language. It may have unreachable states, and several states for one subset.
// Returns null once the work exceeds a quarter of a pass over the table. `nfa` must have one initial state,
// and must not be deterministic.
SharedTable mended(Operation& operation, const TransitionTable& nfa);

}  // namespace nerode::detail
