// Decides whether each input has at most one output, wherever the ε are.
//
// It follows pairs of paths with one input, after Béal, Carton, Prieur and Sakarovitch (Theoretical Computer
// Science 292, 2003). The *delay* of a pair is what one path has written and the other not yet. The table is
// functional just if each pair of states from which both can end has one delay, and none is left at the end.
//
// Two paths need only be followed from where they part to where they meet again. So a table that is nearly
// deterministic takes about linear time, and any other at most quadratic time.
#pragma once

#include "transducers/residual/determinize.hpp"

namespace nerode::detail {

// Returns an input with two outputs. Empty if there is none, or if none shows among about `most_pairs` pairs.
// The table must have no useless arc. The result does not depend on the threads.
std::optional<TwoOutputs> find_two_outputs(Operation& operation, const ArcTable& table,
                                           std::size_t most_pairs = std::numeric_limits<std::size_t>::max());

}  // namespace nerode::detail
