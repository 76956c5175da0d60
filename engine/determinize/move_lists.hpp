// Lists of moves as sets, and tables that are made of such lists.
#pragma once

#include "automata/transition_table.hpp"
#include "kernels/interner.hpp"

namespace nerode::detail {

// packed(move) is a number that sorts as the edges of a row do, and is quicker to compare than an Edge. It is
// an object, so that a sort inlines it.
struct Packer {
  constexpr std::uint64_t operator()(Edge move) const {
    return std::uint64_t{move.column} << 32 | move.target;
  }
};
inline constexpr Packer packed;  // NOLINT(readability-identifier-naming)

// Sorts the moves and drops their repeats. Returns how many are left.
inline std::size_t sort_unique(std::span<Edge> moves) {
  constexpr std::size_t kShort = 24;  // most lists are, and come in the order of their columns
  if (moves.size() > kShort) {
    const auto end = std::unique(moves.begin(), moves.end());  // long lists often have long runs
    std::ranges::sort(moves.begin(), end, {}, packed);
    return std::unique(moves.begin(), end) - moves.begin();
  }
  std::size_t kept = 0;
  for (const Edge move : moves) {
    std::size_t place = kept;
    while (place > 0 && packed(moves[place - 1]) > packed(move)) --place;
    if (place > 0 && packed(moves[place - 1]) == packed(move)) continue;
    Edge carried = move;
    for (; place < kept; ++place) std::swap(carried, moves[place]);
    moves[kept++] = carried;
  }
  return kept;
}

// Sorts the moves from place `first` on, and drops their repeats.
inline void sort_unique_from(Buffer<Edge>& moves, std::size_t first) {
  moves.resize(first + sort_unique(std::span(moves).subspan(first)));
}

// Appends the moves of a row, with each target replaced by its block. Once sorted and without repeats, they
// are the state's signature under strong bisimulation.
inline void append_moves(std::span<const Edge> row, const std::uint32_t* block_of, Buffer<Edge>& moves) {
  Edge* out = moves.extend(row.size());
  for (const Edge edge : row) *out++ = {edge.column, block_of[edge.target]};
}

// Returns `count` compressed rows, each of which costs `weight` units. list(row, moves) appends the moves of
// one row, in any order and with repeats. It is called once for each, where fill_rows() would call it twice.
// Parallel.
template <class List>
kernels::Buckets<Edge> gather_rows(Operation& operation, std::size_t count, std::size_t weight,
                                   const List& list) {
  kernels::Buckets<Edge> rows{Buffer<Edge>(operation), Buffer<std::uint64_t>(operation, count + 1)};
  // A few chunks at a time, so that there is never a second copy of all.
  struct alignas(64) Piece {
    Buffer<Edge> moves;
    std::uint64_t base;
  };
  std::vector<Piece> pieces;
  for (std::size_t first = 0; first < count;) {
    const Chunks chunks = kernels::next_round(operation, count - first, operation.split(count, weight).step);
    while (pieces.size() < chunks.count()) pieces.push_back({Buffer<Edge>(operation), 0});
    std::uint64_t* const offsets = rows.offsets.data() + first;
    operation.for_chunks(chunks, [&](Chunk chunk) {
      Buffer<Edge>& moves = pieces[chunk.index].moves;
      moves.clear();
      for (std::size_t row = chunk.begin; row < chunk.end; ++row) {
        offsets[row] = moves.size();
        list(static_cast<std::uint32_t>(first + row), moves);
        sort_unique_from(moves, offsets[row]);
      }
    });
    std::uint64_t end = rows.items.size();
    for (Piece& piece : std::span(pieces).first(chunks.count()))
      piece.base = std::exchange(end, end + piece.moves.size());
    rows.items.resize(end);
    operation.for_chunks(chunks, [&](Chunk chunk) {
      const Piece& piece = pieces[chunk.index];
      std::ranges::copy(piece.moves, rows.items.data() + piece.base);
      for (std::size_t row = chunk.begin; row < chunk.end; ++row) offsets[row] += piece.base;
    });
    first += chunks.items;
  }
  rows.offsets[count] = rows.items.size();
  rows.items.shrink();
  return rows;
}

// Returns a table with those rows, as yet without initial states and acceptance.
inline TransitionTable table_of_rows(Operation& operation, kernels::Buckets<Edge> rows,
                                     std::uint32_t columns) {
  TransitionTable table = blank_dfa(operation, rows.offsets.size() - 1, columns, Layout::compressed);
  table.deterministic = false;
  table.initial.clear();
  table.offsets = std::move(rows.offsets);
  table.edges = std::move(rows.items);
  return table;
}

}  // namespace nerode::detail
