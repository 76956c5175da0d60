// Anchors, word boundaries and look-around, and whatever else depends on the text around a match.
//
// Such an expression is described by its marked DFA. That accepts u#v#w, where # is a symbol of its own, if
// the expression matches v in the text uvw. So (?=a) is .*##a.* and (?<=a) is .*a##.*, and a negation, an
// intersection or an atomic group is just another language over the same symbols.
//
// In an NFA the expression is at first a single move. To be rid of those, each state is paired with
//   - the state of each marked DFA on the text so far, which is the u of any match that begins here;
//   - the state on v, while such a match is under way;
//   - a set of duties: the states on w, of the matches that have ended. All must accept when the text ends.
#pragma once

#include "regex/nfa_builder.hpp"

namespace nerode::detail {

struct ResolvedNfa {
  TransitionTable table;
  Buffer<std::uint32_t> origins;  // the state of the NFA that each is paired from, or kNone during a match
};

// Takes an NFA on labels, with one initial state. The result has that many columns: those of symbols, and the
// controls that `nfa` uses, which pass through. It may have ε-moves and dead states.
ResolvedNfa without_look_around(Operation& operation, const Expressions& expressions,
                                const OwnAutomata& automata, const SharedTable& nfa, std::uint32_t columns);

// Whether every symbol leads from the state back to it.
bool loops_on_all(const TransitionTable& table, std::uint32_t state, std::uint32_t symbols);

}  // namespace nerode::detail
