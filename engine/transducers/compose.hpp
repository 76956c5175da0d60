// Composition of tables whose labels have been matched (matching.cpp), on the parallel search.
//
// Between two labels that both sides take together, the first table makes all its moves that write ε, and
// only then does the second make those that read ε. So each pair of paths is one path of the result. This is
// the sequence filter of Allauzen, Riley and Schalkwyk (CIAA 2010), which is OpenFst's default too.
#pragma once

#include "transducers/arc_table.hpp"

namespace nerode::detail {

// Returns the composition, without useless states. Both tables must have the same semiring.
SharedArcs composed(Operation& operation, const ArcTable& first, const ArcTable& second);

}  // namespace nerode::detail
