// The slow oracle: textbook automata on standard containers. It shares no code with the engine.
#pragma once

#include <map>
#include <optional>
#include <ostream>
#include <random>
#include <set>
#include <vector>

#include "nerode/nerode.hpp"

namespace nerode::test {

inline constexpr int kEmptyMove = -1;

struct Plain {
  struct Node {
    std::optional<Tag> tag;
    std::map<int, std::set<int>> moves;  // by symbol, or kEmptyMove

    bool operator==(const Node&) const = default;
  };

  int symbols = 0;
  std::set<int> initial;
  std::vector<Node> states;

  int size() const { return static_cast<int>(states.size()); }
  // Of a DFA; -1 if the move is missing.
  int next(int state, int symbol) const;
  bool operator==(const Plain&) const = default;
};

std::ostream& operator<<(std::ostream& out, const Plain& plain);

// Symbols are the letters from `a` on.
Nfa build(const Plain& plain);
Plain plain_of(const Automaton& automaton);

// These are numbered breadth-first, as the engine's results must be.
Plain oracle_determinize(const Plain& nfa);
Plain oracle_minimize(const Plain& nfa, bool complete = false);
// The Myhill–Nerode class of each state of a DFA. Dead states have class 0.
std::vector<int> oracle_classes(const Plain& dfa);
// The least tag with which the word is accepted.
std::optional<Tag> oracle_run(const Plain& nfa, const std::vector<int>& word);

using Random = std::mt19937;

inline int below(Random& random, int bound) { return static_cast<int>(random() % bound); }
// Of up to that many states and symbols. Density, tags, repeated columns and redundancy vary from call to
// call.
Plain random_dfa(Random& random, int most_states, int most_symbols);
Plain random_acyclic(Random& random, int most_states, int most_symbols);
Plain random_nfa(Random& random, int most_states, int most_symbols);
Plain untagged(Plain plain);
// The same automaton with its states in another order.
Plain shuffled(Random& random, const Plain& plain);

}  // namespace nerode::test
