// Choosing and changing the columns of an automaton. None of this changes its language.
#pragma once

#include <span>
#include <vector>

#include "automata/assemble.hpp"
#include "automata/automaton_data.hpp"

namespace nerode::detail {

struct RangeArc {
  std::uint32_t source;
  SymbolRange symbols;
  std::uint32_t target;
};

// The draft's arcs hold symbols in place of columns. Cuts the alphabet wherever an arc or a range ends,
// turns those symbols into columns, and adds the arcs for the ranges.
ColumnMap assign_columns(Operation& operation, std::size_t symbols, std::span<const RangeArc> ranges,
                         DraftTable& draft);

// The same for compressed rows that have a column for each symbol. The rows stay in order.
ColumnMap assign_columns(Operation& operation, TransitionTable& table);

// The first column that has the same edges as each.
ByColumn equal_columns(Operation& operation, const TransitionTable& table);
// A table in which columns that have the same edges are one.
struct Narrowed {  // NOLINT(bugprone-exception-escape): moving a ShortList never allocates
  SharedTable table;
  ByColumn classes;  // the new column of each old one

  // Takes a table over the new columns back to the old. A canonical one stays so.
  SharedTable widened(Operation& operation, const SharedTable& other) const;
};
Narrowed narrowed(Operation& operation, const SharedTable& table);
// The same automaton, in which columns that have the same edges are one. Exact, and as few as there can be.
AutomatonData merge_columns(Operation& operation, const AutomatonData& automaton);

// The same, for a result that the caller may go on with. Its operands' columns are often more than it needs,
// and would pile up from one operation to the next.
AutomatonData without_idle_columns(Operation& operation, AutomatonData result);

// Rewrites the automata over `alphabet` and one set of columns. Symbols are matched by name. Throws
// InputError if a symbol that some move uses is not in the alphabet.
kernels::ShortList<AutomatonData, 2> align(Operation& operation, std::span<const AutomatonData> automata,
                                           const Alphabet& alphabet);

inline AutomatonData over_alphabet(Operation& operation, const AutomatonData& automaton,
                                   const Alphabet& alphabet) {
  if (automaton.alphabet == alphabet) return automaton;
  return align(operation, {&automaton, 1}, alphabet.with_silent_i(automaton.alphabet.has_silent_i()))[0];
}

// Over just the symbols that some move uses.
AutomatonData without_unused_symbols(Operation& operation, const AutomatonData& automaton);

// A table whose column c has the edges of the old column sources[c], or none for kNone. It keeps the ε-moves.
SharedTable select_columns(Operation& operation, const SharedTable& table,
                           std::span<const std::uint32_t> sources);

}  // namespace nerode::detail
