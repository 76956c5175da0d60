// Sets of bytes, as patterns and the moves of a scanner have them.
#pragma once

#include <bitset>
#include <boost/container/flat_map.hpp>

#include "automata/symbol_sets.hpp"
#include "nerode/lexer.hpp"

namespace nerode::detail {

using ByteSet = std::bitset<256>;

// Ascending, and as long as can be. In Alphabet::bytes(), each byte is the symbol of its number.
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

// Whether no byte leads on from there.
inline bool is_last_state(const LexTables& tables, std::uint32_t state) {
  return std::ranges::all_of(tables.row(state), [](std::uint32_t target) { return target == 0; });
}

}  // namespace nerode::detail
