// Comparing two systems, with what the commands report beside the answer.
#pragma once

#include "bisimulation/system_pair.hpp"

namespace nerode::detail {

struct Verdict {
  std::optional<Distinction> distinction;
  std::vector<SilentLabels> silent;  // by operand
  bool differs_in_tag = false;       // both have the distinction's trace
};

Verdict compare_systems(Operation& operation, const Automaton& left, const Automaton& right,
                        Question question, const RelationOptions& options);

}  // namespace nerode::detail
