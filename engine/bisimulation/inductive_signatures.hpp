// The inductive signatures of Martens and Laveaux (TACAS 2026), for branching bisimulation. They are exact.
//
// A state can do all that its inert moves lead to, and to list that would take quadratic time on a long
// silent path. So states are taken in ascending order, and an inert move is listed as a move to its target's
// signature. A state that has nothing more than one of those signatures has, takes it over.
#pragma once

#include "determinize/move_lists.hpp"

namespace nerode::detail {

// In a signature, the column of an inert move, and that of any other silent move. No table has so many.
inline constexpr ColumnId kInertMove = kEpsilon;
inline constexpr ColumnId kLeavingMove{kEpsilon - 1};

// Returns the signature that a state with this row takes over. Otherwise returns 0, and leaves its own in
// `moves`, sorted.
//
// signature_of has, by state, the number of its signature + 1. The states that are not being signed have 0,
// and so count as alike. moves_of(number) returns the moves of a signature.
template <class MovesOf>
std::uint32_t inherit_or_list(std::span<const Edge> row, std::uint32_t own_block,
                              const std::uint32_t* block_of, const std::uint32_t* signature_of,
                              const MovesOf& moves_of, Buffer<Edge>& moves) {
  // Only the latest signature is tried, since no other can have moves to all the rest.
  std::uint32_t latest = 0;
  moves.resize(row.size());
  Edge* out = moves.data();
  for (const Edge edge : row) {
    const std::uint32_t block = block_of[edge.target];
    if (edge.column != kEpsilon) {
      *out++ = {edge.column, block};
    } else if (block != own_block) {
      *out++ = {kLeavingMove, block};
    } else {
      *out++ = {kInertMove, signature_of[edge.target]};
      latest = std::max(latest, signature_of[edge.target]);
    }
  }
  if (latest != 0) {
    const auto inherited = moves_of(latest - 1);
    const auto is_covered = [&](Edge move) {
      if (move == Edge{kInertMove, latest}) return true;
      std::size_t first = 0;
      for (std::size_t count = inherited.size(); count > 1; count -= count / 2)
        first += packed(inherited[first + count / 2]) <= packed(move) ? count / 2 : 0;
      return inherited.size() != 0 && inherited[first] == move;
    };
    if (std::ranges::all_of(moves, is_covered)) return latest;
  }
  sort_unique_from(moves, 0);
  return 0;
}

}  // namespace nerode::detail
