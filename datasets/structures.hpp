// The families that have the structure of real inputs: counters, timers, word lists, lattices and queues.
#pragma once

#include "automata/automaton_data.hpp"
#include "nerode/generate.hpp"

namespace nerode::detail {

constexpr bool is_structured_automaton(Family family) {
  return family >= Family::counter && family < Family::scheduler;
}
constexpr bool is_model(Family family) { return family >= Family::tandem; }

// Both make an automaton of about that many states, which is at least kLeastStructure. The first has symbols
// that are numbered from 0.
inline constexpr std::uint64_t kLeastStructure = 64;
TransitionTable structured_automaton(Operation& operation, Family family, std::uint32_t states,
                                     std::uint64_t seed);
AutomatonData model(Operation& operation, Family family, std::uint32_t states);

}  // namespace nerode::detail
