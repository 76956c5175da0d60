// Subset construction, and the routes from any automaton to its minimal DFA.
#pragma once

#include "automata/machine.hpp"
#include "nerode/minimize.hpp"

namespace nerode::detail {

// The canonical DFA of the reachable non-empty subsets.
Machine determinize(Run& run, const Machine& machine);
// The same, unless it has more than `most` states.
std::optional<Machine> determinize_within(Run& run, const Machine& machine, std::size_t most);

Machine minimize(Run& run, const Machine& machine, const MinimizeOptions& options);

}  // namespace nerode::detail
