// Sets of bytes, as patterns and the moves of a scanner have them, and small questions about its tables.
#pragma once

#include <bitset>
#include <boost/container/flat_map.hpp>
#include <set>

#include "automata/symbol_sets.hpp"
#include "nerode/lexer.hpp"

namespace nerode::detail {

using ByteSet = std::bitset<256>;

// Returns the longest ranges of the bytes, ascending. In Alphabet::bytes(), each byte is the symbol of its
// number.
inline SymbolSet ranges_in(const ByteSet& bytes) {
  SymbolSet ranges;
  for (std::uint32_t byte = 0; byte < bytes.size(); ++byte) {
    if (!bytes[byte]) continue;
    if (byte == 0 || !bytes[byte - 1]) ranges.push_back({Symbol{byte}, Symbol{byte}});
    ranges.back().last = Symbol{byte};
  }
  return ranges;
}

// The bytes that lead from a state to each other one, the dead state 0 included.
using BytesByTarget = boost::container::flat_map<std::uint32_t, ByteSet>;

inline BytesByTarget bytes_by_target(const LexTables& tables, std::uint32_t state) {
  BytesByTarget targets;
  for (int byte = 0; byte < 256; ++byte) targets[tables.step(state, byte)].set(byte);
  return targets;
}

// Whether no byte leads on from the state.
inline bool is_last_state(const LexTables& tables, std::uint32_t state) {
  return std::ranges::all_of(tables.row(state), [](std::uint32_t target) { return target == 0; });
}

// Whether a match may depend on its being at the start of a line.
inline bool has_line_entries(const LexTables& tables) {
  return std::ranges::any_of(tables.conditions, [](const auto& one) { return one.entry != one.line_entry; });
}

// Returns the states or questions `first`, and all that they lead to by the spans that row_of() gives. Unlike
// reach_from(), it costs nothing for those that it does not visit.
template <class RowOf>
std::set<std::uint32_t> few_reached(std::span<const std::uint32_t> first, const RowOf& row_of) {
  std::set<std::uint32_t> seen(first.begin(), first.end());
  std::vector<std::uint32_t> queue(seen.begin(), seen.end());
  for (std::size_t at = 0; at < queue.size(); ++at) {
    for (const std::uint32_t next : row_of(queue[at])) {
      if (seen.insert(next).second) queue.push_back(next);
    }
  }
  return seen;
}

}  // namespace nerode::detail
