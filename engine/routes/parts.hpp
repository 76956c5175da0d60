// The route for a union, such as a set of rules. The subsets of a union are all combinations of the subsets
// of its parts, so the needless subsets of each part multiply. This route minimizes the parts one by one, and
// then unites the two smallest DFAs and minimizes the result, until one DFA is left.
#pragma once

#include "determinize/determinizer.hpp"

namespace nerode::detail {

// Returns tables whose languages add up to that of `nfa`, which has an initial state. It takes linear time.
// States that several parts can reach are copied. If that would copy too many, or leave nearly all states in
// one part, the only part is `nfa` itself.
std::vector<SharedTable> independent_parts(Operation& operation, const SharedTable& nfa);

// Returns the search for the union of one or more parts. The DFA that it ends with is minimal.
std::unique_ptr<Determinizer> union_of_parts(Operation& operation, std::vector<SharedTable> parts);

}  // namespace nerode::detail
