// The slow oracle for transition systems: each relation from its definition, and formulas from their text. It
// shares no code with the engine.
#pragma once

#include "tests/support/oracle.hpp"

namespace nerode::test {

struct Lts {
  using Step = std::pair<std::string, int>;  // a silent move has the empty label

  std::set<int> initial;
  std::vector<std::optional<Tag>> tags;
  std::vector<std::set<Step>> moves;

  int size() const { return static_cast<int>(moves.size()); }
};

// ε-moves and these labels are silent.
Lts lts_of(const Automaton& automaton, const std::set<std::string>& silent = {"tau"});
// Silent moves get that label, or are ε-moves if it is empty.
Nfa build(const Lts& lts, const std::string& silent = "tau");
// The states of `right` come second.
Lts side_by_side(const Lts& left, const Lts& right);
std::set<int> reachable(const Lts& lts);

// related[s][t]. By simulation, that t simulates s. Not for the traces.
using Related = std::vector<std::vector<bool>>;
Related oracle_relation(const Lts& lts, Relation by);
// Whether every trace of `left` is one of `right`.
bool oracle_has_all_traces(const Lts& right, const Lts& left, bool hides_silent);
// Whether each trace of `left` has the same least tag in `right`.
bool oracle_tags_agree(const Lts& left, const Lts& right, bool hides_silent);
bool oracle_has_trace(const Lts& lts, const Word& trace, bool hides_silent,
                      const std::string& silent = "tau");

// Whether some initial state satisfies the formula, in which `silent` stands for the silent moves.
bool oracle_satisfies(const Lts& lts, const std::string& formula, const std::string& silent = "tau");

// Many have silent cycles, equivalent states and states that cannot be reached, and some have tags.
Lts random_lts(Random& random, int most_states);
// With a move or a state added, dropped or changed, or with a state doubled.
Lts mutated(Random& random, Lts lts);

}  // namespace nerode::test
