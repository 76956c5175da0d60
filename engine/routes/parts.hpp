// The route for a union, such as a set of rules. Its subsets are all combinations of those of its parts, so
// what each part has to spare multiplies. This route minimizes the parts one by one, and then unites the two
// smallest DFAs and minimizes that, until one is left.
#pragma once

#include "determinize/determinizer.hpp"

namespace nerode::detail {

// Tables whose languages add up to that of `nfa`, which has an initial state. They may share states. If that
// would copy too many, or leave nearly all in one part, the only part is the table itself.
std::vector<SharedTable> independent_parts(Operation& operation, const SharedTable& nfa);

// Its result is minimal.
std::unique_ptr<Determinizer> union_of_parts(Operation& operation, std::vector<SharedTable> parts);

}  // namespace nerode::detail
