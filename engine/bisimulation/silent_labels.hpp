// Which labels are silent, and giving all silent moves one column.
#pragma once

#include <map>

#include "automata/automaton_data.hpp"
#include "nerode/bisimulation.hpp"
#include "runtime/action_labels.hpp"

namespace nerode::detail {

struct SilentLabels {
  static constexpr std::string_view kEpsilonName{};

  std::optional<std::string> name;  // the one that silent moves are to have; none if there are none
  // The labels that the options have changed. Each is now silent, which is the empty name, or is what is left
  // of a multi-action.
  std::map<std::string, std::string> hidden;
};

// For the operands of one operation, which get one name. Remarks on an option that matches no label.
// Throws InputError if `i` might be silent or visible.
std::vector<SilentLabels> find_silent_labels(Operation& operation, std::span<const AutomatonData> automata,
                                             const RelationOptions& options);

// Fills RelationOptions::silence, if that is set.
void report_silence(std::span<const SilentLabels> operands, const RelationOptions& options);

// An automaton with a compressed table, in which the silent moves have a column to themselves.
struct System {
  AutomatonData automaton;
  std::optional<ColumnId> silent;  // may be kEpsilon
};

// Hidden labels leave the alphabet.
System system_of(Operation& operation, AutomatonData automaton, const SilentLabels& labels);
// Whether system_of() has to change any move.
bool needs_renaming(const AutomatonData& automaton, const SilentLabels& labels);
std::optional<ColumnId> silent_column(const AutomatonData& automaton, const SilentLabels& labels);

}  // namespace nerode::detail
