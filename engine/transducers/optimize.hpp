// From any transducer to a deterministic or a minimal one.
//
// What counts as an arc's symbol (its input; its output too, unless outputs are delayed; and its weight, if
// weights are encoded) becomes a code. If that leaves a plain acceptor, the engine takes it as it is.
// Otherwise it is determinized with residuals, its weights and outputs are pushed, and then the engine
// minimizes it, with each kind of arc for a symbol.
#pragma once

#include "transducers/transducer_data.hpp"

namespace nerode::detail {

enum class Goal { deterministic, minimal };

// Returns the deterministic or the minimal transducer. If no one else holds the input's table, that table is
// freed as soon as it is no longer needed.
TransducerData optimized(Operation& operation, TransducerData transducer, Goal goal,
                         const transducers::Options& options);

}  // namespace nerode::detail
