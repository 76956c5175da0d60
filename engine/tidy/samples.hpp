// Runs many words through an NFA at once, from all of its states. Words are read from their ends, 64 to a
// machine word, so each symbol costs one pass over the edges for all 64.
#pragma once

#include <array>

#include "automata/transition_table.hpp"

namespace nerode::detail {

// A bit for each of 256 sampled words, which says whether a state accepts that word. A subset's sample is the
// union of its members' samples, so subsets with one language have one sample.
using Sample = std::array<std::uint64_t, 4>;

// Returns the sample of each state of a compressed table. The words are pseudo-random but depend only on the
// table, and the first is the empty word. Tags are ignored, and ε counts as a symbol. Parallel.
Buffer<Sample> sample_languages(Operation& operation, const TransitionTable& nfa);

// Puts one more symbol in front of each of 64 words. Bit j of after[s] says whether state s accepts word j,
// and bit j of lanes[column] whether word j gets that column. Writes to before[s] which of the longer words s
// accepts. If the table has ε-moves, lanes[nfa.columns] is for those. Parallel.
void prepend_columns(Operation& operation, const TransitionTable& nfa, const std::uint64_t* lanes,
                     const std::uint64_t* after, std::uint64_t* before);

}  // namespace nerode::detail
