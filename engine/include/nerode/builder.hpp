// Builders for automata. Each call checks its arguments and throws InputError. Moves may come in any order,
// and repeats are harmless. build() chooses the layout, and leaves the builder as it was. build_and_clear()
// takes over its memory instead of copying it, and leaves it empty, even if it throws.
#pragma once

#include <cstddef>
#include <memory>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"

namespace nerode {

// What DfaBuilder and NfaBuilder have in common.
class Builder {
 public:
  State add_state() { return add_states(1); }
  // Adds states with consecutive numbers, and returns the first of them.
  State add_states(std::size_t count);
  // Makes a state accept. A later call for the same state replaces the tag.
  void set_accepting(State state, Tag tag = 0);
  void add_move(State source, Symbol symbol, State target);
  void add_move(State source, SymbolRange symbols, State target);

  const Alphabet& alphabet() const;
  std::size_t state_count() const;

 protected:
  struct Parts;

  explicit Builder(Alphabet alphabet);
  Builder(Builder&& other) noexcept;
  Builder& operator=(Builder&& other) noexcept;
  ~Builder();

  Parts& parts() { return *parts_; }
  const Parts& parts() const { return *parts_; }

 private:
  std::unique_ptr<Parts> parts_;
};

class DfaBuilder : public Builder {
 public:
  explicit DfaBuilder(Alphabet alphabet) : Builder(std::move(alphabet)) {}

  // Chooses the initial state. Without this call, state 0 is initial.
  void set_initial(State state);
  // Makes room for that many states and moves in all, and adds no state. If the moves fill about half of a
  // table of states by symbols, those on single symbols go straight into that table, which build_and_clear()
  // then only hands over.
  void reserve(std::size_t states, std::size_t moves);
  // These two throw InputError if there is no state, or if a state has two targets for one symbol.
  Dfa build(const Context& context = {}) const;
  Dfa build_and_clear(const Context& context = {});
};

class NfaBuilder : public Builder {
 public:
  explicit NfaBuilder(Alphabet alphabet) : Builder(std::move(alphabet)) {}

  void add_initial(State state);
  void add_epsilon_move(State source, State target);
  // Makes room for that many states and moves in all, and adds no state.
  void reserve(std::size_t states, std::size_t moves);
  Nfa build(const Context& context = {}) const;
  Nfa build_and_clear(const Context& context = {});
};

// The same automaton over another alphabet, matching symbols by name. New symbols have no moves. Throws
// InputError if a symbol that some move uses is not in `alphabet`.
Nfa with_alphabet(const Automaton& automaton, const Alphabet& alphabet, const Context& context = {});

}  // namespace nerode
