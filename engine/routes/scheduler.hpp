// Runs the routes (route.hpp) against one another. No route wins everywhere, and nothing in an NFA's shape
// tells which will. So the routes take *turns*, each resuming where it stopped, and the first to finish gives
// the result. That is the same whichever wins, since the minimal DFA is unique and numbered canonically.
//
// Turns go by effort (kernels/runtime.hpp), and never by the clock. Each route has a least share of it, and
// the rest follows their promise. No step may be much longer than the race so far. So on any NFA, the race
// takes at most a constant times the effort of its best route, besides setting the routes up.
//
// One route runs at a time, and its own loops use the threads. The routes share one memory budget, and a
// route that would exhaust it is set aside, to start again alone if no other finishes.
#pragma once

#include "determinize/determinizer.hpp"
#include "nerode/minimize.hpp"

namespace nerode::detail {

// Returns the minimal DFA, by the route that the options name or else by the first to finish. `nfa` has an
// initial state.
SharedTable minimal_by_routes(Operation& operation, const SharedTable& nfa, const MinimizeOptions& options);

// Returns the same race for one part of a union (parts.hpp), without the route by parts. Each of its steps is
// one turn, and the DFA that it ends with is minimal.
std::unique_ptr<Determinizer> routes_for_a_part(Operation& operation, const SharedTable& nfa);

}  // namespace nerode::detail
