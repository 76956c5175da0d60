// Two-way DFAs, as in Kozen's "Automata and Computability".
//
// The word lies between two end markers, and the head starts on the left one. The machine halts as soon as it
// enters an accepting state. It rejects on a missing move, so a rejecting state is simply one without moves.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <set>
#include <variant>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"

namespace nerode {

class TwoWayDfa {
 public:
  enum class Marker { left, right };
  enum class Direction { left, right };
  enum class Outcome { accepts, rejects, loops };
  using Cell = std::variant<Symbol, Marker>;

  struct Step {
    State target;
    Direction direction;

    bool operator==(const Step&) const = default;
  };

  struct Definition {
    Alphabet alphabet;
    std::uint32_t states = 0;
    State initial = {};
    std::set<State> accepting = {};
    std::map<std::pair<State, Cell>, Step> moves = {};
  };

  // Throws InputError if an id is out of range, or a move that does not accept passes an end marker.
  explicit TwoWayDfa(Definition definition);

  const Definition& definition() const { return definition_; }

  // Runs the machine on a word. A symbol outside the alphabet rejects.
  Outcome run(const Word& word, const Context& context = {}) const;
  // A one-way DFA for the same language, by Shepherdson's construction. It is numbered canonically, but is
  // not minimal.
  Dfa to_dfa(const Context& context = {}) const;

 private:
  Definition definition_;
};

// Reads a .2dfa file. read_nfa() reads one too, and converts it to a one-way DFA.
TwoWayDfa read_two_way_dfa(const std::filesystem::path& path, const Context& context = {});

}  // namespace nerode
