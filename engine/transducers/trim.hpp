// Takes away what lies on no path from the start to a final state.
#pragma once

#include "transducers/arc_table.hpp"

namespace nerode::detail {

// Returns the table of just the states on such paths, in their old order. There may be none.
SharedArcs trimmed(Operation& operation, const SharedArcs& table);
// As trimmed(), but the useless states only lose their arcs and final weights. All states keep their numbers,
// so that a message can name a state of the input.
SharedArcs without_useless_arcs(Operation& operation, const SharedArcs& table);

}  // namespace nerode::detail
