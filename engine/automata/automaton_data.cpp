#include "automata/automaton_data.hpp"

#include "runtime/text.hpp"

namespace nerode::detail {

std::vector<Move> MoveWalker::merged_moves(std::size_t state) {
  std::vector<Move> pieces;
  for_ranges(state, [&](SymbolRange range, std::span<const Edge> edges) {
    for (const Edge& edge : edges) pieces.push_back({range, State{edge.target}});
  });
  std::ranges::stable_sort(pieces, {}, &Move::target);
  std::vector<Move> moves;
  for (const Move& piece : pieces) {
    if (!moves.empty() && moves.back().target == piece.target &&
        index_of(moves.back().symbols.last) + 1 == index_of(piece.symbols.first)) {
      moves.back().symbols.last = piece.symbols.last;
    } else {
      moves.push_back(piece);
    }
  }
  std::ranges::stable_sort(moves, {}, [](const Move& move) { return move.symbols.first; });
  return moves;
}

AutomatonData take_operand(Operation& operation, Automaton&& input) {
  // The table, and with it its share of the budget.
  struct Held {
    SharedTable table;
    std::shared_ptr<void> charge;
  };
  AutomatonData data = data_of(input);
  operation.hold(input.memory_bytes() - data.table->bytes());
  auto held = std::make_shared<Held>(Held{std::move(data.table), nullptr});
  Access::empty(input);
  if (held->table.use_count() == 1) {
    held->charge = operation.hold_while(held->table->bytes());
    data.table = SharedTable(held, held->table.get());
  } else {  // others see the table, so it must not look as if this were its only owner
    operation.hold(held->table->bytes());
    data.table = held->table;
  }
  return data;
}

std::uint64_t count_transitions(Operation& operation, const AutomatonData& automaton) {
  const TransitionTable& table = *automaton.table;
  const ColumnMap& columns = *automaton.columns;
  if (columns.columns() == columns.symbols()) return count_edges(operation, table);
  return with_rows(table, [&](auto rows) {
    return kernels::sum_chunks(operation, operation.split(table.states, table.row_weight()),
                               [&](Chunk chunk) {
                                 std::uint64_t count = 0;
                                 for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
                                   rows.for_edges(state, [&](ColumnId column, std::uint32_t) {
                                     count += column == kEpsilon ? 1 : columns.width(column);
                                   });
                                 }
                                 return count;
                               });
  });
}

Bitset used_columns(Operation& operation, const TransitionTable& table) {
  Bitset used(operation, table.columns);
  const auto mark = [&](std::size_t begin, std::size_t end) {
    with_rows(table, [&](auto rows) {
      for (std::size_t state = begin; state < end; ++state) {
        rows.for_edges(state, [&](ColumnId column, std::uint32_t) {
          if (column != kEpsilon) used.set_shared(column);
        });
      }
    });
  };
  // The first few rows usually settle it.
  const Chunks chunks = operation.split(table.states, table.row_weight());
  if (chunks.count() > 0) mark(0, chunks[0].end);
  if (chunks.count() > 1 && used.count() < table.columns) {
    operation.for_chunks(chunks, [&](Chunk chunk) { mark(chunk.begin, chunk.end); });
  }
  return used;
}

}  // namespace nerode::detail

std::string nerode::why_not_deterministic(const Automaton& automaton) {
  using namespace detail;  // NOLINT(google-build-using-namespace)
  if (automaton.is_deterministic()) return "";
  const AutomatonData& data = data_of(automaton);
  const TransitionTable& table = *data.table;
  if (table.initial.size() != 1) return "it has " + counted(table.initial.size(), "initial state");
  for (std::size_t state = 0; state < table.states; ++state) {
    const std::span<const Edge> row = CompressedRows(table).row(state);
    if (!row.empty() && row.back().column == kEpsilon)
      return "state " + quote(data.names[state]) + " has an ε-move";
    const auto twice = std::ranges::adjacent_find(row, {}, &Edge::column);
    if (twice == row.end()) continue;
    return "state " + quote(data.names[state]) + " has two moves on " +
           quote(data.alphabet.name(data.columns->first_symbol(twice->column)));
  }
  return "";
}
