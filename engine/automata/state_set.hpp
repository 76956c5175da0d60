// A set of states that follows an automaton, closed under its ε-moves. Each step costs only the edges that it
// looks at.
#pragma once

#include "automata/automaton_data.hpp"
#include "automata/walks.hpp"
#include "kernels/set_builder.hpp"

namespace nerode::detail {

class StateSet {
 public:
  StateSet(Operation& operation, const TransitionTable& table)
      : table_(table),
        members_(operation),
        previous_(operation),
        held_(kernels::local_zeros<std::uint8_t>(operation, table.deterministic ? 0 : table.states)) {}

  std::span<const std::uint32_t> members() const { return members_; }

  // Makes the set the ε-closure of `states`, of which a deterministic table takes one.
  void start(std::span<const std::uint32_t> states) {
    leave();
    for (const std::uint32_t state : states) add(state);
    close();
  }

  // Moves every member on the column. kNoColumn has no edges, and so empties the set.
  void step(ColumnId column) {
    leave();
    if (column == kNoColumn) return;
    for (const std::uint32_t state : previous_) {
      if (!table_.deterministic) {
        for (const Edge& edge : CompressedRows(table_).on(state, column)) add(edge.target);
      } else if (const std::uint32_t target =
                     with_rows(table_, [&](auto rows) { return rows.next(state, column); });
                 target != kNone) {
        add(target);
      }
    }
    close();
  }

  // The label with the least tag among the members, or 0 if all reject.
  Label label() const {
    Label least = kNone;
    for (const std::uint32_t state : members_) least = std::min(least, table_.label(state) - 1);
    return least + 1;
  }

 private:
  void leave() {
    std::swap(members_, previous_);
    members_.clear();
    if (table_.deterministic) return;
    for (const std::uint32_t state : previous_) held_[state] = 0;
  }
  void add(std::uint32_t state) {
    if (table_.deterministic) return members_.push_back(state);
    if (held_[state] != 0) return;
    members_.push_back(state);  // first, since it may throw, and leave() clears only the members' marks
    held_[state] = 1;
  }
  void close() {
    if (table_.deterministic) return;
    close_over_epsilon(CompressedRows(table_), members_, 0,
                       [this](std::uint32_t target, std::size_t) { add(target); });
  }

  const TransitionTable& table_;
  Buffer<std::uint32_t> members_;
  Buffer<std::uint32_t> previous_;
  Buffer<std::uint8_t> held_;
};

// The column of the symbol with that name, or kNoColumn if the alphabet has none.
inline ColumnId column_named(const AutomatonData& automaton, std::string_view name) {
  const std::optional<Symbol> symbol = automaton.alphabet.find(name);
  return symbol ? automaton.columns->column_of(*symbol) : kNoColumn;
}

}  // namespace nerode::detail
