// Determinization with residuals (residuals.hpp), on the parallel search. It ends, or says why it cannot.
#pragma once

#include <variant>

#include "transducers/residual/pumping.hpp"

namespace nerode::detail {

// An output that is still due at the end of the input is written by a chain of arcs whose input is ε. Where a
// state has such an arc of its own, the chain begins with this label instead, to keep the two apart.
inline constexpr std::uint32_t kEndOfInput = kMaxLabel + 1;

// A witness that a transducer is not functional.
struct TwoOutputs {
  Labels input;
  std::array<Labels, 2> outputs;
};

// Returns the deterministic table, or the reason why there is none. The labels in a reason may include ε.
std::variant<ArcTable, TwoOutputs, Drift> with_residuals(Operation& operation, const ResidualRules& rules);

}  // namespace nerode::detail
