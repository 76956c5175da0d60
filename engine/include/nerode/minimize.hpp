// Determinization and minimization.
//
// Results are canonical: states are numbered breadth-first from the initial state, symbols in alphabet order.
// So one language over one alphabet has one minimal DFA, whatever the algorithm, strategy or thread count.
#pragma once

#include <optional>
#include <vector>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"

namespace nerode {

// How a DFA is minimized. The costs are for n states and m moves.
enum class Algorithm {
  automatic,            // linear methods for acyclic and one-symbol DFAs, otherwise parallel_hopcroft
  parallel_hopcroft,    // O(m log n) work, on all threads
  hopcroft,             // O(m log n), sequential
  moore,                // O(m n): rounds over all states, on all threads
  table_filling,        // O(m n²) time and n²/2 bits: whole passes over the table of pairs
  table_filling_naive,  // O(m n³): searches the table afresh after every mark
};

// The route from an NFA to its minimal DFA. docs/algorithms.md describes each.
enum class Strategy {
  automatic,   // several routes in turns, under one budget
  forward,     // subset construction, then refinement
  reverse,     // Brzozowski's double reversal
  simulation,  // subsets of their maximal states only
  on_the_fly,  // minimizes as it goes, and skips the subsets that lie between equivalent ones
  guess,       // guesses the DFA from test words, and proves it right
  // Combinations.
  reverse_simulation,
  on_the_fly_simulation,
  reverse_on_the_fly,
  reverse_on_the_fly_simulation,
  guess_simulation,
  reverse_guess,
  reverse_guess_simulation,
  // These two combine with no other.
  tails,  // subsets as lists that share their tails, less the states that a neighbour includes
  parts,  // minimizes the parts of a union one by one, and unites them in pairs
};

struct MinimizeOptions {
  Algorithm algorithm = Algorithm::automatic;
  Strategy strategy = Strategy::automatic;
  // Give every state a move on every symbol, adding a sink only if one is needed.
  bool complete = false;
};

// The subset construction: the DFA of the reachable non-empty sets of states, with no reduction. A set takes
// the smallest tag of its members. Without an initial state, the result is one rejecting state.
Dfa determinize(const Automaton& automaton, const Context& context = {});

// The minimal DFA, which has no unreachable and no dead state. States with different tags never merge. The
// empty language is one rejecting state without moves.
Dfa minimize(const Automaton& automaton, const MinimizeOptions& options = {}, const Context& context = {});
// The minimal DFA of an automaton that the caller gives up, and that is left as the empty language. Unless a
// copy of the automaton lives on, its memory is freed, and leaves the budget, as soon as the algorithm is
// done with it.
Dfa minimize_and_free(Automaton&& automaton, const MinimizeOptions& options = {},
                      const Context& context = {});

struct MappedDfa {
  Dfa dfa;
  // For each state of the input, the state of `dfa` that it became. There is none for an unreachable state,
  // nor for a dead one if `dfa` has no dead state.
  std::vector<std::optional<State>> map;
};

// The minimal DFA, and which of its states each state of the input became.
MappedDfa minimize_with_map(const Dfa& dfa, const MinimizeOptions& options = {}, const Context& context = {});

}  // namespace nerode
