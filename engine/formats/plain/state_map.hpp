// The file that --map writes: for each state of the input, its name, a tab, and the state that it became or
// `-`.
#pragma once

#include <functional>

#include "automata/automaton_data.hpp"
#include "io/output.hpp"
#include "nerode/io.hpp"

namespace nerode::detail {

struct StateMap {
  StateNames names;  // of the input
  std::size_t states;
  std::function<std::uint32_t(std::size_t)> image_of;  // a state of the result, or kNone
};

// Calls the result's states what a file of that format calls them, such as 7 or q7.
void write_state_map(Operation& operation, const StateMap& map, const TransitionTable& result, Format format,
                     Output& output);

}  // namespace nerode::detail
