// Automata as flat arrays, to take a large one in or out whole.
//
// Moves are stored by column. A column is a class of symbols that have the same moves, so a table over all of
// Unicode may have only a few. In these arrays a state or a symbol is its plain number.
#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace nerode {

// The number of a column. It converts to an integer, so that it can index a row as it is.
enum ColumnId : std::uint32_t {};

inline constexpr std::uint32_t kNoMove = 0xffffffff;    // in place of a target
inline constexpr std::uint32_t kNoSymbol = 0xffffffff;  // in place of a symbol: an ε-move
inline constexpr ColumnId kEpsilonColumn{0xffffffff};

// The symbols from `first` up to the next span's, or to the alphabet's end, use this column.
struct ColumnSpan {
  std::uint32_t first;
  ColumnId column;

  bool operator==(const ColumnSpan&) const = default;
};

struct TableEdge {
  ColumnId column;
  std::uint32_t target;

  auto operator<=>(const TableEdge&) const = default;
};

// A DFA as Dfa::from_table() takes it. There are as many states as `accepting` has entries.
struct DfaArrays {
  std::span<const std::uint32_t> targets;   // row by row: for each state and column, a state or kNoMove
  std::span<const std::uint8_t> accepting;  // for each state, 0 if it rejects
  std::span<const std::uint32_t> tags =
      {};  // for each state, or empty; those of rejecting states are ignored
  std::uint32_t initial = 0;
  // The column of each symbol, in spans that ascend from symbol 0. A row of `targets` ends with the greatest
  // column. If there are no spans, each symbol is a column.
  std::span<const ColumnSpan> classes = {};
  // The table for a caller who has 64 bits for each target, and -1 for no move. It takes the place of
  // `targets`.
  std::span<const std::int64_t> wide_targets = {};
};

// An NFA as Nfa::from_moves() takes it. Move i goes from sources[i] on symbols[i] to targets[i]. Moves may
// come in any order, and with repeats.
struct NfaArrays {
  std::span<const std::uint32_t> sources;
  std::span<const std::uint32_t> symbols;  // kNoSymbol for ε
  std::span<const std::uint32_t> targets;
  std::span<const std::uint32_t> initial;
  std::span<const std::uint8_t> accepting;  // these two as in DfaArrays
  std::span<const std::uint32_t> tags = {};
};

// The moves as Automaton::to_moves() gives them. They are as in NfaArrays, and ordered by source, symbol and
// target, with the ε-moves of a state last.
struct MoveArrays {
  std::vector<std::uint32_t> sources;
  std::vector<std::uint32_t> symbols;
  std::vector<std::uint32_t> targets;
};

// An automaton's own arrays, with no copy. They stay valid as long as the view or a copy of it does. Which
// symbols share a column, and the layout, may differ between equal automata.
struct TableView {
  std::size_t states = 0;
  std::size_t columns = 0;
  std::span<const ColumnSpan> classes;  // ascending from symbol 0
  // If `offsets` is empty the layout is dense, and `targets` is as in DfaArrays. Otherwise state s has the
  // edges from offsets[s] up to offsets[s + 1], by column and then target, with ε-moves last.
  std::span<const std::uint32_t> targets;
  std::span<const std::uint64_t> offsets;
  std::span<const TableEdge> edges;
  std::span<const std::uint32_t> initial;    // ascending
  std::span<const std::uint64_t> accepting;  // bit s % 64 of word s / 64
  std::span<const std::uint32_t> tags;       // for each state; empty if all are 0
  std::shared_ptr<const void> owner;

  // Neither of these two functions checks that `state` is in range.
  bool is_accepting(std::size_t state) const { return (accepting[state / 64] >> state % 64 & 1) != 0; }
  // Calls visit(column, target) for each edge, in either layout.
  template <class Visit>
  void for_each_edge(std::size_t state, Visit&& visit) const {
    if (!offsets.empty()) {
      for (std::uint64_t at = offsets[state]; at < offsets[state + 1]; ++at)
        visit(edges[at].column, edges[at].target);
      return;
    }
    for (std::uint32_t column = 0; column < columns; ++column) {
      if (const std::uint32_t target = targets[state * columns + column]; target != kNoMove)
        visit(ColumnId{column}, target);
    }
  }
};

}  // namespace nerode
