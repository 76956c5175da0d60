// Which labels are silent, and giving all silent moves one column.
#pragma once

#include <map>

#include "automata/automaton_data.hpp"
#include "nerode/bisimulation.hpp"
#include "runtime/action_labels.hpp"

namespace nerode::detail {

struct SilentLabels {
  static constexpr std::string_view kEpsilonName{};

  std::optional<std::string> name;  // the label that all silent moves are to get, if there are any
  // The new name of each label that the options change. That is empty if the label is now silent, and
  // otherwise what stays visible of a multi-action.
  std::map<std::string, std::string> hidden;
  bool may_have_epsilon_moves = true;  // false spares a second pass over a table that has none
};

// Returns the silent labels of each operand of one operation. All get the same name for silent moves. It
// remarks on an option that matches no label, and throws InputError if `i` could be either silent or visible.
std::vector<SilentLabels> find_silent_labels(Operation& operation, std::span<const AutomatonData> automata,
                                             const RelationOptions& options);

// Fills RelationOptions::silence, if that is set.
void report_silence(std::span<const SilentLabels> operands, const RelationOptions& options);

// An automaton with a compressed table, in which the silent moves have a column to themselves.
struct System {
  AutomatonData automaton;
  std::optional<ColumnId> silent;  // may be kEpsilon
};

// Renames the labels as `labels` says, which must have been found for this automaton. Hidden labels leave the
// alphabet.
System system_of(Operation& operation, AutomatonData automaton, const SilentLabels& labels);
// Whether system_of() has to change any move.
bool needs_renaming(const AutomatonData& automaton, const SilentLabels& labels);
std::optional<ColumnId> silent_column(const AutomatonData& automaton, const SilentLabels& labels);

}  // namespace nerode::detail
