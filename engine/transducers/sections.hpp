// Several transducers that were read from one file, as lt-print writes them. Together they mean their union.
#pragma once

#include "transducers/transducer_data.hpp"

namespace nerode::detail {

// Returns the sections with one input tape and one output tape for all. Throws InputError if their semirings
// disagree.
std::vector<TransducerData> on_shared_tapes(Operation& operation, std::span<const TransducerData> sections);
// Returns the union of the sections. If there are several, a new start has an ε:ε arc to each.
TransducerData united(Operation& operation, std::span<const TransducerData> sections);

}  // namespace nerode::detail
