// The best distinct outputs of a transducer, by an A* search over its determinization, of which only the
// states on the way are built (Mohri and Riley, ICSLP 2002).
//
// In the tropical semiring the estimate is exact, so the search walks straight to each output, however many
// there are. In the log semiring it is exact where no two paths have one output, and else a bound.
#pragma once

#include "transducers/residual/residuals.hpp"

namespace nerode::detail {

struct WeightedOutput {
  Labels labels;
  double weight;
};

// Returns up to `most` outputs, in the order of Lookup::apply(). `outputs` must be an acceptor with a start,
// no useless arc and no ε:ε arc. May throw EndlessSum (path_sums.hpp).
std::vector<WeightedOutput> best_outputs(Operation& operation, const ArcTable& outputs, std::size_t most);

}  // namespace nerode::detail
