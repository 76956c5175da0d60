// Finds a trace that only one of two systems has. For an inclusion, it must be a trace of the left system.
#pragma once

#include "bisimulation/system_pair.hpp"

namespace nerode::detail {

enum class Tags { ignored, count };

// If both have the trace, they accept it with different tags.
struct TraceDifference {
  Word trace;
  bool is_of_left;
  bool is_of_right;
};

// Returns a trace on which the systems differ, if there is any. If `hides_silent`, traces leave silent moves
// out.
std::optional<TraceDifference> difference_by_traces(Operation& operation, const SystemPair& pair,
                                                    Question question, bool hides_silent, Tags tags);
// A trace of only one also refutes each finer relation, and is often the plainest reason. This gives it as a
// formula, if it is found in about linear time and memory.
std::optional<Distinction> formula_of_a_near_trace(Operation& operation, const SystemPair& pair,
                                                   Question question, bool hides_silent);

}  // namespace nerode::detail
