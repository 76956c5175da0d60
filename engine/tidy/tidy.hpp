// Makes an NFA smaller in about linear time, and keeps its language and its tags. Nothing here depends on the
// threads, or on what the columns stand for. Each function returns the table itself if it finds nothing to
// do.
#pragma once

#include "automata/transition_table.hpp"

namespace nerode::detail {

// Merges states that are entered alike: ab|ac becomes a(b|c), and a list of words its trie.
SharedTable with_shared_prefixes(Operation& operation, const SharedTable& nfa);
// Merges states that go on alike: ac|bc becomes (a|b)c.
SharedTable with_shared_suffixes(Operation& operation, const SharedTable& nfa);

// Removes the ε-moves. A state takes over only those moves of its closure that add to its language, so
// a?a?a?... stays linear. Null if that takes more than `growth` times the table's size.
SharedTable without_idle_closures(Operation& operation, const SharedTable& nfa, std::size_t growth);

// All three, though the ε-moves stay where the second gives up. It stops as soon as the table is
// deterministic.
SharedTable tidied(Operation& operation, const SharedTable& nfa, std::size_t growth);

// The growth to allow where subsets are to be built next. Their rows are seldom shorter than those of the
// closures.
inline std::size_t growth_before_subsets(const TransitionTable& nfa) {
  constexpr std::size_t kLeast = 8;
  constexpr std::size_t kMost = 128;
  return std::min(kLeast + nfa.columns, kMost);
}

}  // namespace nerode::detail
