// Gives each arc one output label again, after pushing has left some with several.
//
// As in OpenFst, an arc writes the first label that is due, and the others wait in its target, which is
// copied for them. What still waits in a final state is written by a chain of arcs whose input is ε.
#pragma once

#include "transducers/coding.hpp"

namespace nerode::detail {

// Returns the transducer of `dfa`, which must be deterministic and have the outputs in its codes' keys.
// `first` has the labels to write before those of any arc.
ArcTable with_single_outputs(Operation& operation, const CodedAcceptor& dfa, const Codes& codes,
                             kernels::Key first, Semiring semiring);

}  // namespace nerode::detail
