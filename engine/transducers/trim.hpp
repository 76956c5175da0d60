// Takes away what lies on no path from the start to a final state.
#pragma once

#include "transducers/arc_table.hpp"

namespace nerode::detail {

// Only the states on such paths, in their old order. There may be none.
SharedArcs trimmed(Operation& operation, const SharedArcs& table);
// The other states lose their arcs but keep their numbers, so that a message can name a state of the input.
SharedArcs without_useless_arcs(Operation& operation, const SharedArcs& table);

}  // namespace nerode::detail
