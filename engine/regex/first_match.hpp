// The match that an engine finds first, for atomic groups, possessive repeats, and lexer rules with lazy
// ones.
//
// It is a subset construction whose subsets are in the order in which their members are tried, as RE2's are.
// A member that has come to the end of the expression stays, since it may still have duties (contexts.hpp).
// When the text ends, the first such member that accepts is the match.
#pragma once

#include "regex/contexts.hpp"

namespace nerode::detail {

// `nfa` is for u#v#w, over the symbols and all controls, with one initial state. The result is a marked DFA
// in which v is the first match.
TransitionTable first_matches(Operation& operation, const Labels& labels, const ResolvedNfa& nfa);

}  // namespace nerode::detail
