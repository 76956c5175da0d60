// What the operations on languages share: their operands, their results, and their words.
#pragma once

#include <array>

#include "automata/automaton_data.hpp"
#include "automata/columns.hpp"
#include "automata/trail.hpp"
#include "automata/transforms.hpp"

namespace nerode::detail {

// The automaton, which from now on counts against the budget.
const AutomatonData& operand(Operation& operation, const Automaton& automaton);
// The same for two, over one alphabet and one set of columns.
std::array<AutomatonData, 2> operands(Operation& operation, const Automaton& left, const Automaton& right);

// The same for a list. Throws InputError if it is empty.
struct Operands {
  AutomatonData like;  // the first
  std::vector<SharedTable> tables;
};
Operands operands(Operation& operation, const std::vector<Nfa>& automata);

// The reachable part, numbered breadth-first.
SharedTable numbered(Operation& operation, const SharedTable& table);
inline SharedTable numbered(Operation& operation, TransitionTable table) {
  return numbered(operation, share(std::move(table)));
}
// These are over the columns of `like`, less any that the result has no use for.
inline AutomatonData result_of(Operation& operation, const AutomatonData& like, SharedTable table) {
  return without_idle_columns(operation, like.with(std::move(table)));
}
inline Nfa result_of(Operation& operation, const AutomatonData& like, DraftTable draft) {
  return make_nfa(result_of(operation, like, numbered(operation, assemble(operation, std::move(draft)))));
}

// A symbol of each column, and one that people can read and type if the column has any.
Word spelled(const AutomatonData& automaton, const ColumnWord& columns);
inline std::optional<Word> spelled(const AutomatonData& automaton, const std::optional<ColumnWord>& columns) {
  return columns ? std::optional(spelled(automaton, *columns)) : std::nullopt;
}

}  // namespace nerode::detail
