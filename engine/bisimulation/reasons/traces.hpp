// Traces that only one of two systems has. For an inclusion, that is the first.
#pragma once

#include "bisimulation/system_pair.hpp"

namespace nerode::detail {

// By the traces, with silent moves or without.
std::optional<Distinction> distinction_by_traces(Operation& operation, const SystemPair& pair,
                                                 Question question, bool hides_silent);
// For two systems with the same traces: one that they accept with different tags.
std::optional<Word> trace_with_other_tags(Operation& operation, const SystemPair& pair, bool hides_silent);
// A trace of only one also refutes each finer relation, and is often the plainest reason. This gives it as a
// formula, if it is found in about linear time and memory.
std::optional<Distinction> formula_of_a_near_trace(Operation& operation, const SystemPair& pair,
                                                   Question question, bool hides_silent);

}  // namespace nerode::detail
