// The route through tail_subsets.hpp. It is the one for patterns, whose NFAs are large and thin.
#pragma once

#include "determinize/determinizer.hpp"

namespace nerode::detail {

// Its promise for as long as the subsets are about as many as the states, and each costs about its row.
inline constexpr double kPromiseWhileLinear = 32;

// `nfa` has an initial state and no ε-move. It may have tags.
std::unique_ptr<Determinizer> subsets_by_tails(Operation& operation, const TransitionTable& nfa);

// A table for the same language that is worth having in a product, which multiplies whatever its operands
// have to spare. It is the minimal DFA if that takes about linear time to find and is hardly larger, and
// otherwise a tidy NFA.
SharedTable reduced_if_cheap(Operation& operation, const SharedTable& table);

}  // namespace nerode::detail
