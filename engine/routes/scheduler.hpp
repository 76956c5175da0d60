// No route wins everywhere, and nothing in an NFA's shape tells which will. So the routes take turns, each
// resuming where it stopped, and the first to finish gives the result. Which one that is never changes the
// result.
#pragma once

#include "determinize/determinizer.hpp"
#include "nerode/minimize.hpp"

namespace nerode::detail {

// The minimal DFA, by the route that the options name or else the first to finish. `nfa` has an initial
// state.
SharedTable minimal_by_routes(Operation& operation, const SharedTable& nfa, const MinimizeOptions& options);

// The same a turn at a time, by all the automatic routes but the one by parts.
std::unique_ptr<Determinizer> routes_for_a_part(Operation& operation, const SharedTable& nfa);

}  // namespace nerode::detail
