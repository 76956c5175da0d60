// From any automaton to its minimal DFA. docs/walkthrough.md follows one call through the code.
#pragma once

#include "automata/automaton_data.hpp"
#include "nerode/minimize.hpp"

namespace nerode::detail {

AutomatonData minimize(Operation& operation, AutomatonData automaton, const MinimizeOptions& options);

// The minimal DFA of a table, over the same columns.
SharedTable minimal_table(Operation& operation, const SharedTable& table);
}  // namespace nerode::detail
