// Removes ε:ε arcs: a state takes over the arcs and the final weight of each state that such arcs lead to.
#pragma once

#include "transducers/arc_table.hpp"

namespace nerode::detail {

// Takes a table without useless arcs. The states keep their numbers, and those that only ε:ε arcs entered
// lose their arcs. Throws InputError if the paths around a cycle of ε:ε arcs have no weight.
SharedArcs without_epsilon_arcs(Operation& operation, const SharedArcs& table);
// As without_epsilon_arcs(), for a table whose states mean nothing to a user. It throws EndlessSum
// (path_sums.hpp) in place of InputError.
SharedArcs closed_over_epsilon(Operation& operation, const SharedArcs& table);

}  // namespace nerode::detail
