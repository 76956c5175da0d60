// Finite automata.
//
// An Nfa has any number of initial states, and ε-moves. A Dfa has one initial state and at most one move for
// each state and symbol; a missing move rejects. An accepting state carries a tag, such as a token or a
// pattern id. A plain automaton has only tag 0.
//
// Both are immutable values: copying costs O(1), and any number of threads may read one. Operations take
// either as an Automaton. Make them from arrays (table.hpp), move by move (builder.hpp), from your own states
// (explore.hpp) or from files (io.hpp).
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "nerode/alphabet.hpp"
#include "nerode/context.hpp"
#include "nerode/table.hpp"

namespace nerode {

// States are numbered from zero.
enum class State : std::uint32_t {};

constexpr std::uint32_t index_of(State state) { return static_cast<std::uint32_t>(state); }

// The most states that an automaton can have. The numbers above are kept for marks such as kNoMove.
inline constexpr std::uint64_t kMaxStates = 0xfffffff0;

// What an accepting state says about its words, such as which pattern has matched.
using Tag = std::uint32_t;
inline constexpr Tag kMaxTag = 0xfffffffe;

// The moves from some state to `target` on each of `symbols`.
struct Move {
  SymbolRange symbols;
  State target;

  bool operator==(const Move&) const = default;
};

// How moves are stored: a cell for every state and symbol class, or a list for every state. The layout
// affects only speed and memory.
enum class Layout { dense, compressed };

namespace detail {
struct AutomatonData;
struct Access;
}  // namespace detail

// What Dfa and Nfa have in common. Functions that take a State or a Symbol throw InputError if it is out of
// range.
class Automaton {
 public:
  const Alphabet& alphabet() const;
  std::size_t state_count() const;
  // The number of moves: one for each source, symbol and target, and one for each ε-move. Counting takes
  // linear time.
  std::uint64_t transition_count() const;

  // The initial states, in ascending order.
  std::vector<State> initial_states() const;
  bool is_accepting(State state) const;
  // The tag of an accepting state, or nothing if the state rejects.
  std::optional<Tag> tag(State state) const;
  // The state's name in the file that the automaton was read from, or else `q` and its number.
  std::string state_name(State state) const;
  // The moves of a state, in ranges of symbols that are as long as possible. They are ordered by first symbol
  // and then by target, and leave out ε-moves.
  std::vector<Move> moves(State state) const;
  std::vector<State> epsilon_targets(State state) const;
  // Calls visit(Move) for the same moves as moves(), and allocates nothing. The ranges come in no particular
  // order, and neighbours are not joined.
  template <class Visit>
  void for_each_move(State state, Visit visit) const {
    visit_moves(state, &visit, [](void* own, const Move& move) { (*static_cast<Visit*>(own))(move); });
  }
  // A view of the automaton's own arrays, ε-moves included. It costs O(1).
  TableView table() const;
  // A copy of all moves, with an entry for each one that transition_count() counts.
  MoveArrays to_moves(const Context& context = {}) const;

  // Whether the text is accepted, with each character a symbol, or each byte if the alphabet has any byte
  // past ASCII. For many texts, use a Matcher.
  bool accepts_text(std::string_view text) const;

  // Whether there is one initial state, no ε-move, and no choice of targets. This costs O(1).
  bool is_deterministic() const;
  // Whether some accepting state has a tag other than 0.
  bool is_tagged() const;
  Layout layout() const;
  // The bytes that the automaton holds, and that an operation on it charges to its budget.
  std::size_t memory_bytes() const;

  // The value that std::hash gives, which is equal for automata that are ==. It takes linear time, and may
  // change with a release.
  std::size_t hash() const;

  // Whether two automata have the same alphabet, numbering, moves and tags. State names and the layout do not
  // count. For equal languages, see are_equivalent().
  friend bool operator==(const Automaton& left, const Automaton& right);

 protected:
  explicit Automaton(std::shared_ptr<const detail::AutomatonData> data) : data_(std::move(data)) {}
  Automaton(const Automaton&) = default;
  Automaton& operator=(const Automaton&) = default;
  ~Automaton() = default;

 private:
  friend struct detail::Access;
  void visit_moves(State state, void* visitor, void (*call)(void*, const Move&)) const;

  std::shared_ptr<const detail::AutomatonData> data_;
};

class Dfa : public Automaton {
 public:
  // The empty language over the empty alphabet: one rejecting state.
  Dfa();

  // The DFA of a table. It copies the arrays once, on all threads, and keeps their numbering. Throws
  // InputError, naming the entry, if one is wrong.
  static Dfa from_table(const Alphabet& alphabet, const DfaArrays& arrays, const Context& context = {});
  // A copy of the table, row by row, with a target or kNoMove for each state and symbol. table() has the same
  // by column, with no copy.
  std::vector<std::uint32_t> to_table(const Context& context = {}) const;
  // A copy of the table with an entry for each state and each column of table(), whatever the layout.
  std::vector<std::uint32_t> to_column_table(const Context& context = {}) const;

  State initial_state() const;
  // The state that a symbol leads to, or nothing if that move is missing.
  std::optional<State> next(State state, Symbol symbol) const;
  // Whether no move is missing. This takes linear time.
  bool is_complete() const;

 private:
  friend struct detail::Access;
  explicit Dfa(std::shared_ptr<const detail::AutomatonData> data) : Automaton(std::move(data)) {}
};

class Nfa : public Automaton {
 public:
  // The empty language over the empty alphabet, as Dfa() is.
  Nfa() : Nfa(Dfa()) {}
  // Every automaton is an NFA, at no cost.
  Nfa(const Automaton& automaton) : Automaton(automaton) {}  // NOLINT(google-explicit-constructor)

  // The NFA of some arrays of moves. It copies and checks them as Dfa::from_table() does.
  static Nfa from_moves(const Alphabet& alphabet, const NfaArrays& arrays, const Context& context = {});

  // The same automaton as a Dfa, at no cost, or nothing if it is not deterministic as it stands. See
  // determinize().
  std::optional<Dfa> as_dfa() const;

 private:
  friend struct detail::Access;
  explicit Nfa(std::shared_ptr<const detail::AutomatonData> data) : Automaton(std::move(data)) {}
};

// Says why an automaton is no DFA, as in "state 'q1' has two moves on 'a'". The text is empty for a DFA.
std::string why_not_deterministic(const Automaton& automaton);

}  // namespace nerode

// A partial specialization, so that one of your own for Dfa or Nfa still takes its place.
template <class Kind>
requires std::same_as<Kind, nerode::Dfa> || std::same_as<Kind, nerode::Nfa> ||
    std::same_as<Kind, nerode::Automaton>
struct std::hash<Kind> {
  std::size_t operator()(const Kind& automaton) const { return automaton.hash(); }
};
