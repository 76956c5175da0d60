// Subset construction, and the routes from any automaton to its minimal DFA.
#pragma once

#include "automata/machine.hpp"
#include "nerode/minimize.hpp"

namespace nerode::detail {

// The canonical DFA of the reachable non-empty subsets.
Machine determinize(Run& run, const Machine& machine);

Machine minimize(Run& run, const Machine& machine, const MinimizeOptions& options);

}  // namespace nerode::detail
