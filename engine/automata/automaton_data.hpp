// What a public Automaton points to. Its parts are shared separately, so a result can reuse its input's.
#pragma once

#include <memory>
#include <vector>

#include "automata/column_map.hpp"
#include "automata/state_names.hpp"
#include "automata/transition_table.hpp"
#include "nerode/automaton.hpp"

namespace nerode::detail {

using SharedColumns = std::shared_ptr<const ColumnMap>;

inline SharedColumns share(ColumnMap&& columns) {
  return std::make_shared<const ColumnMap>(std::move(columns));
}

struct AutomatonData {
  Alphabet alphabet;
  SharedColumns columns;
  SharedTable table;
  StateNames names = {};

  // Another automaton over the same columns, with plain state names.
  AutomatonData with(SharedTable other) const { return {alphabet, columns, std::move(other)}; }
  AutomatonData with(TransitionTable&& other) const { return with(share(std::move(other))); }
};

struct Access {
  static const AutomatonData& data(const Automaton& automaton) { return *automaton.data_; }
  static Dfa dfa(AutomatonData data) {
    assert(data.table->deterministic);
    return Dfa(published(std::move(data)));
  }
  static Nfa nfa(AutomatonData data) { return Nfa(published(std::move(data))); }
  // Drops its share of the data, which an ordinary move does not, and leaves the empty language.
  static void empty(Automaton& automaton) {
    static const Dfa nothing;
    automaton.data_ = nothing.data_;
  }

 private:
  static std::shared_ptr<const AutomatonData> published(AutomatonData data) {
    assert(data.columns->symbols() == data.alphabet.size());
    assert(data.columns->columns() == data.table->columns);
    assert(!data.names.table || data.names.table->size() == data.table->states);
    return std::make_shared<const AutomatonData>(std::move(data));
  }
};

inline const AutomatonData& data_of(const Automaton& automaton) { return Access::data(automaton); }
inline Dfa make_dfa(AutomatonData data) { return Access::dfa(std::move(data)); }
inline Nfa make_nfa(AutomatonData data) { return Access::nfa(std::move(data)); }
// Takes the data out of an automaton, which is left as the empty language. The table counts against the
// budget until it is dropped.
AutomatonData take_operand(Operation& operation, Automaton&& input);

// Lists the moves of states in symbol order, whatever the columns. It keeps scratch space, so use one a
// thread.
class MoveWalker {
 public:
  explicit MoveWalker(const AutomatonData& automaton)
      : table_(*automaton.table), columns_(*automaton.columns) {}

  // Calls visit(range, edges) for each span of symbols on which the state moves. Leaves out ε-moves.
  template <class Visit>
  void for_ranges(std::size_t state, const Visit& visit) {
    if (table_.layout == Layout::dense) {
      const DenseRows rows(table_);
      for (std::size_t span = 0; span < columns_.spans().size(); ++span) {
        const ColumnId column = columns_.spans()[span].column;
        const Edge edge{column, rows.next(state, column)};
        if (edge.target != kNone) visit(columns_.range(span), std::span<const Edge>(&edge, 1));
      }
      return;
    }
    const std::span<const Edge> row = CompressedRows(table_).row(state);
    scratch_.clear();
    for (std::size_t begin = 0, end = 0; begin < row.size() && row[begin].column != kEpsilon; begin = end) {
      while (end < row.size() && row[end].column == row[begin].column) ++end;
      if (columns_.is_monotone()) {
        visit(columns_.range(row[begin].column), row.subspan(begin, end - begin));
        continue;
      }
      for (const std::uint32_t span : columns_.spans_of(row[begin].column)) {
        scratch_.push_back({span, row.subspan(begin, end - begin)});
      }
    }
    std::ranges::sort(scratch_, {}, &SpanEdges::span);
    for (const SpanEdges& entry : scratch_) visit(columns_.range(entry.span), entry.edges);
  }

  // Calls visit(symbol, target) for each single move, by symbol and then by target.
  template <class Visit>
  void for_moves(std::size_t state, const Visit& visit) {
    for_ranges(state, [&](SymbolRange range, std::span<const Edge> edges) {
      for (std::uint32_t symbol = index_of(range.first); symbol <= index_of(range.last); ++symbol) {
        for (const Edge& edge : edges) visit(symbol, edge.target);
      }
    });
  }

  std::span<const Edge> epsilon_edges(std::size_t state) const {
    return table_.deterministic ? std::span<const Edge>() : CompressedRows(table_).on(state, kEpsilon);
  }

  // As Automaton::moves().
  std::vector<Move> merged_moves(std::size_t state);

 private:
  struct SpanEdges {
    std::uint32_t span;
    std::span<const Edge> edges;
  };

  const TransitionTable& table_;
  const ColumnMap& columns_;
  std::vector<SpanEdges> scratch_;
};

// As Automaton::transition_count(), in parallel.
std::uint64_t count_transitions(Operation& operation, const AutomatonData& automaton);
// The columns on which some state moves.
Bitset used_columns(Operation& operation, const TransitionTable& table);
// Whether some state moves on the symbol of that name, given those columns.
inline bool has_move_on(const AutomatonData& automaton, const Bitset& used, std::string_view name) {
  const std::optional<Symbol> symbol = automaton.alphabet.find(name);
  return symbol && used.test(automaton.columns->column_of(*symbol));
}
}  // namespace nerode::detail
