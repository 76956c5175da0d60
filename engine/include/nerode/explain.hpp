// Why a minimal DFA is what it is, and whether one is right.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"

namespace nerode {

inline constexpr std::size_t kMostExplainedStates = 300;

// The steps by which a small automaton is minimized. All states are those of `dfa`, and lists of them are in
// the order of their names.
struct Explanation {
  struct Pair {
    State first;
    State second;
    // A shortest word that tells the two states apart, or nothing if they are equivalent. Its length is the
    // round in which table filling marks the pair.
    std::optional<Word> word;
  };
  struct Class {
    std::vector<State> states;
    Word word;                   // a shortest word that leads to the class
    std::optional<State> image;  // in `quotient`; none if the class is dead
  };

  Dfa dfa;  // the input; or, for an NFA, its subset automaton, with states named like {p,q}
  std::vector<State> reachable;
  std::vector<State> unreachable;
  std::vector<Pair> pairs;     // of reachable states: (0, 1), (0, 2), (1, 2), (0, 3), ...
  std::vector<Class> classes;  // the Myhill–Nerode classes, in the order of their words
  Dfa quotient;                // the minimal DFA, with states named by their classes
};

// Explains how an automaton is minimized. Throws BudgetError if its DFA has more than kMostExplainedStates
// states.
Explanation explain(const Automaton& automaton, const Context& context = {});

// An explanation for people to read: as text, or as a page that needs no other file and no script.
std::string to_text(const Explanation& explanation);
std::string to_html(const Explanation& explanation, const std::string& title);

// A reason why a result is not the minimal DFA of its input.
struct Flaw {
  enum class Kind {
    different_language,
    different_tag,
    not_deterministic,
    unreachable_state,
    dead_state,
    equivalent_states
  };

  Kind kind;
  std::optional<Word> word = {};   // on which the two differ
  std::vector<State> states = {};  // of the result
};

// Checks a minimization. Returns nothing if `result` is a minimal DFA for `input`: either trim, or complete
// with at most one dead state. The check shares no code with the minimization algorithms.
std::optional<Flaw> find_flaw(const Automaton& input, const Automaton& result, const Context& context = {});

}  // namespace nerode
