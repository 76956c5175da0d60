// The paths of a table, whatever their labels and weights.
#pragma once

#include <vector>

#include "transducers/arc_table.hpp"

namespace nerode::detail {

bool has_cycle(Operation& operation, const ArcTable& table);

// These have the fewest arcs. The path that is asked for must exist.
std::vector<TransducerArc> path_from_start(Operation& operation, const ArcTable& table, std::uint32_t to);
// To a final state.
std::vector<TransducerArc> path_to_end(Operation& operation, const ArcTable& table, std::uint32_t from);

}  // namespace nerode::detail
