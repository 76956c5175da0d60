// Columns for an automaton whose moves are on sets of symbols.
#pragma once

#include <functional>
#include <vector>

#include "automata/assemble.hpp"
#include "automata/automaton_data.hpp"

namespace nerode::detail {

using SymbolSet = std::vector<SymbolRange>;  // in any order; ranges may overlap

// The symbols of an alphabet of that size that are not in the set.
SymbolSet complemented(SymbolSet set, std::size_t symbols);

// The characters among those symbols, in ranges without gaps.
std::vector<CharacterRange> characters_in(const Alphabet& alphabet, SymbolRange symbols);

struct SetColumns {
  SharedColumns columns;                  // as few as can tell the sets apart
  std::vector<std::vector<ColumnId>> of;  // the columns that make up each set, ascending
};

SetColumns columns_for(Operation& operation, std::size_t symbols, std::span<const SymbolSet> sets);

// The draft's arcs hold sets in place of columns. Gives each an arc for every column of its set.
void spread_sets(Operation& operation, DraftTable& draft, const SetColumns& sets);

// An automaton over `alphabet`, in which the moves on column c of `automaton` are on sets[c].
AutomatonData relabelled(Operation& operation, const AutomatonData& automaton, const Alphabet& alphabet,
                         const SetColumns& sets);
// The same, where each symbol is replaced by a set that depends on its name.
AutomatonData renamed(Operation& operation, const AutomatonData& automaton, const Alphabet& alphabet,
                      const std::function<SymbolSet(const std::string&)>& set_of);
// The same, where each symbol is replaced by the one of `alphabet` that name_of() names.
AutomatonData with_symbols_renamed(Operation& operation, const AutomatonData& automaton,
                                   const Alphabet& alphabet,
                                   const std::function<std::string(const std::string&)>& name_of);

}  // namespace nerode::detail
