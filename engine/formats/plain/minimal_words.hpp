// From a word list to its minimal DFA, with no trie. See ReadOptions::minimize_words.
#pragma once

#include "automata/automaton_data.hpp"
#include "io/input.hpp"

namespace nerode::detail {

// No line can stand for the empty word.
AutomatonData read_minimal_words(Operation& operation, Input& input, bool has_empty_word = false);

}  // namespace nerode::detail
