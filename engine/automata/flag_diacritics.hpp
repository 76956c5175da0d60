// Takes the flag diacritics (flag_rules.hpp) out of an acceptor.
#pragma once

#include "automata/automaton_data.hpp"
#include "automata/flag_rules.hpp"

namespace nerode::detail {

// The symbols that are flags to either tool.
Alphabet flag_diacritics_in(const Alphabet& alphabet);

// The automaton of the paths that the flags allow. Its states are the reachable pairs of a state and the
// values of those features that a path from there may still test. Each symbol in use must have a column of
// its own. Without `rules`, it throws InputError where foma and HFST would differ.
AutomatonData obey_flags(Operation& operation, const AutomatonData& automaton,
                         std::optional<FlagRules> rules);

}  // namespace nerode::detail
