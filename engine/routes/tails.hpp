// The route by tails: subset construction on lists that share their tails (tail_subsets.hpp). It is the route
// for patterns, whose NFAs are large and thin, and on those it often takes linear time. It runs on one
// thread.
#pragma once

#include "determinize/determinizer.hpp"

namespace nerode::detail {

// Returns the search. `nfa` has an initial state and no ε-move, and may have tags.
std::unique_ptr<Determinizer> subsets_by_tails(Operation& operation, const TransitionTable& nfa);

// Returns a smaller table for the same language, to be an operand of a product, where needless states would
// multiply. That is the minimal DFA if it takes about linear time to find and is hardly larger than the NFA,
// and otherwise the tidied NFA.
SharedTable reduced_if_cheap(Operation& operation, const SharedTable& table);

}  // namespace nerode::detail
