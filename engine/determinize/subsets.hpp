// Subset construction.
#pragma once

#include "automata/automaton_data.hpp"
#include "nerode/minimize.hpp"

namespace nerode::detail {

// The canonical DFA of the reachable non-empty subsets.
AutomatonData determinize(Operation& operation, const AutomatonData& automaton);
// As determinize(), but empty if the DFA has more than `most` states.
std::optional<AutomatonData> determinize_within(Operation& operation, const AutomatonData& automaton,
                                                std::size_t most);

// The DFA of the subsets of a table that has an initial state. Null if the search is still going on when it
// has found over `most` subsets.
SharedTable subsets_within(Operation& operation, const SharedTable& nfa, std::size_t most);

}  // namespace nerode::detail
