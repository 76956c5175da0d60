// A search notes how it first came to each node, and spells the word to one only when it needs it.
#pragma once

#include <optional>
#include <vector>

#include "automata/transition_table.hpp"

namespace nerode::detail {

using ColumnWord = std::vector<ColumnId>;

// The last move of the path to a node. Nodes are numbered by the search.
struct Arrival {
  ColumnId column;       // kEpsilon reads nothing
  std::uint32_t parent;  // the node before, or kNone
};

// How a search comes to a node that it starts from.
inline constexpr Arrival kAtStart{kEpsilon, kNone};

// What is read on the way to `node`, where arrival_at(n) is the Arrival of node n.
template <class ArrivalAt>
ColumnWord word_along(std::uint32_t node, const ArrivalAt& arrival_at) {
  ColumnWord word;
  for (Arrival last = arrival_at(node); last.parent != kNone; last = arrival_at(last.parent)) {
    if (last.column != kEpsilon) word.push_back(last.column);
  }
  std::ranges::reverse(word);
  return word;
}

inline ColumnWord word_along(std::uint32_t node, const Buffer<Arrival>& arrivals) {
  return word_along(node, [&](std::uint32_t at) { return arrivals[at]; });
}

// A shortest word that leads from one of `sources` to a state of `goals`.
std::optional<ColumnWord> shortest_word(Operation& operation, const TransitionTable& table,
                                        std::span<const std::uint32_t> sources, const Bitset& goals);
inline std::optional<ColumnWord> shortest_accepted(Operation& operation, const TransitionTable& table) {
  return shortest_word(operation, table, table.initial, table.acceptance.accepting);
}

}  // namespace nerode::detail
