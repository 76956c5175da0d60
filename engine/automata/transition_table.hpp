// The flat tables behind every automaton: moves, initial states and acceptance, with no names.
//
// Moves are on columns, each standing for a class of symbols (see column_map.hpp). There are two layouts:
//   dense       one cell for each state and column, holding a target or kNone. Deterministic tables only.
//   compressed  the edges of each state, sorted by column and then target, without repeats. ε-moves come
//               last.
// Algorithms are written once over a view of the rows, and with_rows() picks the view before the loops start.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <memory>
#include <span>

#include "automata/ids.hpp"
#include "kernels/bitset.hpp"
#include "runtime/operation.hpp"

namespace nerode::detail {

using kernels::Bitset;

// What a state does at the end of a word: 0 rejects, and tag + 1 accepts.
using Label = std::uint32_t;

using Edge = TableEdge;

struct Acceptance {
  Bitset accepting;
  Buffer<Tag> tags;  // 0 for a rejecting state; empty unless some tag is not 0

  bool tagged() const { return !tags.empty(); }
  Label label(StateIndex state) const {
    const Label accepts = accepting.test(state) ? 1 : 0;
    return tagged() ? accepts + tags[state] : accepts;
  }

  // Writes the labels of a range of states.
  void write_labels(Chunk states, Label* out) const;

  // The label of state i is label_of(i). Parallel. If `may_be_tagged` is false, every label must be 0 or 1.
  template <class LabelOf>
  static Acceptance from(Operation& operation, std::size_t states, bool may_be_tagged,
                         const LabelOf& label_of) {
    Acceptance result{
        Bitset::where(operation, states, 1, [&](std::size_t state) { return label_of(state) != 0; }), {}};
    if (!may_be_tagged) return result;
    result.tags = Buffer<Tag>(operation, states);
    operation.for_each(
        states, [&](std::size_t state) { result.tags[state] = std::max<Label>(label_of(state), 1) - 1; });
    result.drop_idle_tags();
    return result;
  }

  void drop_idle_tags() {
    if (std::ranges::all_of(tags, [](Tag tag) { return tag == 0; })) tags.release();
  }
};

struct TransitionTable {
  std::uint32_t states = 0;
  std::uint32_t columns = 0;
  Layout layout = Layout::dense;
  bool deterministic = true;      // one initial state, no ε-move, at most one edge for each state and column
  Buffer<std::uint32_t> cells;    // dense
  Buffer<std::uint64_t> offsets;  // compressed: one more than there are states
  Buffer<Edge> edges;             // compressed
  Buffer<std::uint32_t> initial;  // ascending
  Acceptance acceptance;

  Label label(StateIndex state) const { return acceptance.label(state); }
  // kNone if it rejects, so that the least of several is the one that counts.
  Tag tag(StateIndex state) const { return label(state) - 1; }
  // The cells or edges that a pass over all rows reads.
  std::uint64_t entries() const { return layout == Layout::dense ? cells.size() : edges.size(); }
  // What one state adds to such a pass, for Runtime::split().
  std::size_t row_weight() const { return 1 + entries() / std::max<std::size_t>(states, 1); }
  // The same for a pass that only reads rows in order and fetches ahead, and for one that also hashes each
  // row and looks it up.
  std::size_t scan_weight() const { return row_weight() / 2; }
  std::size_t lookup_weight() const { return 4 * row_weight(); }
  std::size_t bytes() const;
  void set_rows(kernels::Buckets<Edge> rows) {
    edges = std::move(rows.items);
    offsets = std::move(rows.offsets);
  }
};

using SharedTable = std::shared_ptr<const TransitionTable>;

// Whether all that is said of a TransitionTable above holds. It takes linear time, and is for assertions.
bool is_well_formed(const TransitionTable& table);

// From here on the table is immutable, and may outlive its operation.
SharedTable share(TransitionTable&& table);
// The table to change, if nothing else can see it; else null.
TransitionTable* sole_access(const SharedTable& table);

// Whether an array of that many moves takes hundreds of megabytes. It is then worth some time not to copy it.
inline bool is_huge(const Operation& operation, std::uint64_t moves) {
  constexpr std::uint64_t kGrains = 2048;
  return moves > kGrains * operation.grain();
}

class DenseRows {
 public:
  static constexpr bool kDense = true;

  DenseRows(const std::uint32_t* cells, std::size_t width) : cells_(cells), width_(width) {}
  explicit DenseRows(const TransitionTable& table) : DenseRows(table.cells.data(), table.columns) {}

  std::span<const std::uint32_t> row(StateIndex state) const { return {cells_ + state * width_, width_}; }
  std::uint32_t next(StateIndex state, ColumnId column) const { return cells_[state * width_ + column]; }

  // Calls visit(column, target) in column order. The target may be kNone.
  template <class Visit>
  void for_entries(StateIndex state, const Visit& visit) const {
    const std::uint32_t* cells = cells_ + state * width_;
    for (std::size_t column = 0; column < width_; ++column)
      visit(static_cast<ColumnId>(column), cells[column]);
  }
  // The same, without the missing moves.
  template <class Visit>
  void for_edges(StateIndex state, const Visit& visit) const {
    for_entries(state, [&](ColumnId column, std::uint32_t target) {
      if (target != kNone) visit(column, target);
    });
  }

  // Fetching a row takes two steps in general: first where it lies, then the row.
  void prefetch_place(std::size_t /*state*/) const {}
  void prefetch_row(StateIndex state) const {
    kernels::prefetch(cells_ + state * width_);
    // All but the shortest rows may reach into the next cache line. The processor fetches any further ones.
    constexpr std::size_t kShortRow = 4;
    constexpr std::size_t kCellsInALine = 16;
    if (width_ > kShortRow) kernels::prefetch(cells_ + state * width_ + std::min(width_ - 1, kCellsInALine));
  }

 private:
  const std::uint32_t* cells_;
  std::size_t width_;
};

// A view of rows that lie end to end, whatever their entries are: edges, arcs of a transducer, or states.
template <class Entry>
class ListRows {
 public:
  static constexpr bool kDense = false;

  ListRows(const Buffer<std::uint64_t>& offsets, const Buffer<Entry>& entries)
      : offsets_(offsets.data()), entries_(entries.data()) {}
  explicit ListRows(const kernels::Buckets<Entry>& rows) : ListRows(rows.offsets, rows.items) {}

  std::span<const Entry> row(StateIndex state) const {
    return {entries_ + offsets_[state], entries_ + offsets_[state + 1]};
  }
  void prefetch_place(StateIndex state) const { kernels::prefetch(offsets_ + state); }
  void prefetch_row(StateIndex state) const { kernels::prefetch(entries_ + offsets_[state]); }

 private:
  const std::uint64_t* offsets_;
  const Entry* entries_;
};

class CompressedRows : public ListRows<Edge> {
 public:
  explicit CompressedRows(const TransitionTable& table) : ListRows(table.offsets, table.edges) {}

  // As on(state, kEpsilon), without a search, since ε-moves end the row.
  std::span<const Edge> epsilon_moves(StateIndex state) const {
    const std::span<const Edge> edges = row(state);
    auto begin = edges.end();
    while (begin != edges.begin() && begin[-1].column == kEpsilon) --begin;
    return {begin, edges.end()};
  }
  // The edges of one column, which may be kEpsilon.
  std::span<const Edge> on(StateIndex state, ColumnId column) const {
    const std::span<const Edge> edges = row(state);
    const auto begin = std::ranges::lower_bound(edges, column, {}, &Edge::column);
    return {begin, std::ranges::upper_bound(begin, edges.end(), column, {}, &Edge::column)};
  }
  std::uint32_t next(StateIndex state, ColumnId column) const {
    const std::span<const Edge> edges = row(state);
    const auto found = std::ranges::lower_bound(edges, column, {}, &Edge::column);
    return found != edges.end() && found->column == column ? found->target : kNone;
  }

  template <class Visit>
  void for_entries(StateIndex state, const Visit& visit) const {
    for (const Edge& edge : row(state)) visit(edge.column, edge.target);
  }
  template <class Visit>
  void for_edges(StateIndex state, const Visit& visit) const {
    for_entries(state, visit);
  }
};

template <class Body>
decltype(auto) with_rows(const TransitionTable& table, const Body& body) {
  if (table.layout == Layout::dense) return body(DenseRows(table));
  return body(CompressedRows(table));
}

// Calls visit(column, target) for each edge of a state. A hot loop calls with_rows() once instead.
template <class Visit>
void for_edges(const TransitionTable& table, StateIndex state, const Visit& visit) {
  with_rows(table, [&](auto rows) { rows.for_edges(state, visit); });
}

// Returns the edges on `column` of a sorted row, and drops them and all before them from the row.
inline std::span<const Edge> take_column(std::span<const Edge>& row, ColumnId column) {
  while (!row.empty() && row[0].column < column) row = row.subspan(1);
  std::size_t count = 0;
  while (count < row.size() && row[count].column == column) ++count;
  return std::exchange(row, row.subspan(count)).first(count);
}

// For a loop that visits the rows of states[0], states[1], ... and is now at `at`.
template <class Rows>
void prefetch_ahead(const Rows& rows, const std::uint32_t* states, std::size_t at, std::size_t end) {
  if constexpr (!Rows::kDense) {
    if (at + 2 * kernels::kLookAhead < end) rows.prefetch_place(states[at + 2 * kernels::kLookAhead]);
  }
  if (at + kernels::kLookAhead < end) rows.prefetch_row(states[at + kernels::kLookAhead]);
}

// The state that an entry of a row leads to. The entry is an edge, an arc, or itself that state.
template <class Entry>
auto& target_of(Entry& entry) {
  if constexpr (std::is_class_v<Entry>) {
    return entry.target;
  } else {
    return entry;
  }
}

// The layout that takes less memory for a deterministic table.
constexpr Layout smaller_layout(std::uint64_t states, std::uint64_t columns, std::uint64_t edges) {
  return states * columns <= 2 * (states + edges) ? Layout::dense : Layout::compressed;
}

inline Layout choose_layout(const Operation& operation, std::uint64_t states, std::uint64_t columns,
                            std::uint64_t edges) {
  return operation.tuning().layout.value_or(smaller_layout(states, columns, edges));
}

// Makes `count` rows that lie end to end. row_of(index, emit) calls emit(entry) for each entry of a row, and
// costs `weight` units. It is called twice for each row, to count and to write. Parallel.
template <class Entry, class RowOf>
kernels::Buckets<Entry> list_rows(Operation& operation, std::size_t count, std::size_t weight,
                                  const RowOf& row_of) {
  Buffer<std::uint64_t> offsets = kernels::offsets_of(operation, count, weight, [&](std::size_t index) {
    std::size_t size = 0;
    row_of(index, [&size](const Entry&) { ++size; });
    return size;
  });
  Buffer<Entry> entries(operation, offsets.back());
  operation.for_chunks(operation.split(count, weight), [&](Chunk chunk) {
    Entry* out = entries.data() + offsets[chunk.begin];
    for (std::size_t index = chunk.begin; index < chunk.end; ++index)
      row_of(index, [&out](const Entry& entry) { *out++ = entry; });
  });
  return {std::move(entries), std::move(offsets)};
}

// Fills in the rows of a table whose size and layout are set. row_of(state, emit) calls emit(column, target)
// for each edge, in the layout's order, and costs `weight` units. It may be called twice for a state.
// Parallel.
template <class RowOf>
void fill_rows(Operation& operation, TransitionTable& table, std::size_t weight, const RowOf& row_of) {
  if (table.layout == Layout::dense) {
    const std::size_t width = table.columns;
    table.cells = Buffer<std::uint32_t>(operation, table.states * width);
    operation.for_chunks(operation.split(table.states, std::max(weight, width / 4)), [&](Chunk chunk) {
      std::uint32_t* cells = table.cells.data();
      std::fill(cells + chunk.begin * width, cells + chunk.end * width, kNone);
      for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
        row_of(state, [row = cells + state * width](ColumnId column, std::uint32_t target) {
          row[column] = target;
        });
      }
    });
    return;
  }
  table.set_rows(list_rows<Edge>(operation, table.states, weight, [&](std::size_t state, auto emit) {
    row_of(state, [emit](ColumnId column, std::uint32_t target) { emit({column, target}); });
  }));
}

// A deterministic table that starts in state 0, as yet without rows and acceptance.
TransitionTable blank_dfa(Operation& operation, std::uint64_t states, std::uint32_t columns, Layout layout);
// The states, initial states and acceptance of `table`, as yet without rows.
TransitionTable blank_like(Operation& operation, const TransitionTable& table, std::uint32_t columns,
                           Layout layout);
// One rejecting state without moves.
TransitionTable empty_language(Operation& operation, std::uint32_t columns);
// A copy in that layout, or the table itself if it has it. Only a deterministic table can be dense.
SharedTable with_layout(Operation& operation, const SharedTable& table, Layout layout);
// A dense copy of a DFA in which every missing move leads to `sink`: a dead state, or one past the last,
// which is then added.
TransitionTable with_sink(Operation& operation, const TransitionTable& dfa, std::uint32_t sink);
// The number of edges, ε-moves included.
std::uint64_t count_edges(Operation& operation, const TransitionTable& table);
bool has_epsilon_moves(const TransitionTable& table);

}  // namespace nerode::detail
