#include "automata/transition_table.hpp"

#include "kernels/vector_ops.hpp"

namespace nerode::detail {
namespace {

bool has_sound_acceptance(const TransitionTable& table) {
  const Acceptance& acceptance = table.acceptance;
  if (acceptance.accepting.size() != table.states) return false;
  if (!acceptance.tagged()) return true;
  if (acceptance.tags.size() != table.states) return false;
  for (std::size_t state = 0; state < table.states; ++state) {
    if (acceptance.tags[state] != 0 && !acceptance.accepting.test(state)) return false;
  }
  return true;
}

bool has_sound_cells(const TransitionTable& table) {
  return table.deterministic && table.cells.size() == std::size_t{table.states} * table.columns &&
         std::ranges::all_of(table.cells,
                             [&](std::uint32_t cell) { return cell == kNone || cell < table.states; });
}

bool has_sound_edges(const TransitionTable& table) {
  if (table.offsets.size() != std::size_t{table.states} + 1 || table.offsets[0] != 0 ||
      table.offsets.back() != table.edges.size() || !std::ranges::is_sorted(table.offsets))
    return false;
  for (std::size_t state = 0; state < table.states; ++state) {
    const Edge* previous = nullptr;
    for (const Edge& edge : CompressedRows(table).row(state)) {
      const bool known_column =
          edge.column < table.columns || (edge.column == kEpsilon && !table.deterministic);
      if (!known_column || edge.target >= table.states) return false;
      if (previous != nullptr && (table.deterministic ? previous->column >= edge.column : *previous >= edge))
        return false;
      previous = &edge;
    }
  }
  return true;
}

}  // namespace

void Acceptance::write_labels(Chunk states, Label* out) const {
  static constexpr auto kBitsOfBytes = [] {
    std::array<std::array<Label, 8>, 256> table{};
    for (unsigned bit = 0; bit < 8 * table.size(); ++bit) table[bit / 8][bit % 8] = bit / 8 >> bit % 8 & 1;
    return table;
  }();
  for (std::size_t state = states.begin; state < states.end;) {
    if (tagged() || state % 8 != 0 || state + 8 > states.end) {
      *out++ = label(state++);
      continue;
    }
    out = std::ranges::copy(kBitsOfBytes[accepting.words()[state / 64] >> state % 64 & 0xff], out).out;
    state += 8;
  }
}

bool is_well_formed(const TransitionTable& table) {
  const Buffer<std::uint32_t>& initial = table.initial;
  if (table.deterministic && initial.size() != 1) return false;
  if (std::ranges::adjacent_find(initial, std::greater_equal()) != initial.end()) return false;
  if (!initial.empty() && initial.back() >= table.states) return false;
  return has_sound_acceptance(table) &&
         (table.layout == Layout::dense ? has_sound_cells(table) : has_sound_edges(table));
}

SharedTable share(TransitionTable&& table) {
  assert(is_well_formed(table));
  table.cells.leave_arena();
  table.offsets.leave_arena();
  table.edges.leave_arena();
  table.initial.leave_arena();
  table.acceptance.accepting.leave_arena();
  table.acceptance.tags.leave_arena();
  return std::make_shared<TransitionTable>(std::move(table));
}

TransitionTable* sole_access(const SharedTable& table) {
  return table.use_count() == 1 ? const_cast<TransitionTable*>(table.get()) : nullptr;
}

std::size_t TransitionTable::bytes() const {
  return cells.bytes() + offsets.bytes() + edges.bytes() + initial.bytes() +
         acceptance.accepting.words().bytes() + acceptance.tags.bytes();
}

TransitionTable blank_dfa(Operation& operation, std::uint64_t states, std::uint32_t columns, Layout layout) {
  TransitionTable table;
  table.states = operation.checked_states(states);
  table.columns = columns;
  table.layout = layout;
  table.initial = Buffer<std::uint32_t>(operation, 1);
  table.initial[0] = 0;
  return table;
}

TransitionTable blank_like(Operation& operation, const TransitionTable& table, std::uint32_t columns,
                           Layout layout) {
  TransitionTable blank;
  blank.states = table.states;
  blank.columns = columns;
  blank.layout = layout;
  blank.deterministic = table.deterministic;
  blank.initial = Buffer<std::uint32_t>::copy_of(operation, table.initial);
  blank.acceptance = {
      Bitset(Buffer<std::uint64_t>::copy_of(operation, table.acceptance.accepting.words()), table.states),
      Buffer<Tag>::copy_of(operation, table.acceptance.tags)};
  return blank;
}

TransitionTable empty_language(Operation& operation, std::uint32_t columns) {
  TransitionTable table = blank_dfa(operation, 1, columns, choose_layout(operation, 1, columns, 0));
  table.acceptance.accepting = Bitset(operation, 1);
  fill_rows(operation, table, 1, [](std::size_t, auto) {});
  return table;
}

SharedTable with_layout(Operation& operation, const SharedTable& table, Layout layout) {
  if (table->layout == layout) return table;
  TransitionTable result = blank_like(operation, *table, table->columns, layout);
  with_rows(*table, [&](auto rows) {
    fill_rows(operation, result, table->row_weight(),
              [&](std::size_t state, auto emit) { rows.for_edges(state, emit); });
  });
  return share(std::move(result));
}

TransitionTable with_sink(Operation& operation, const TransitionTable& dfa, std::uint32_t sink) {
  TransitionTable full = blank_dfa(operation, std::max<std::uint64_t>(dfa.states, std::uint64_t{sink} + 1),
                                   dfa.columns, Layout::dense);
  full.initial[0] = dfa.initial[0];
  full.acceptance = Acceptance::from(operation, full.states, dfa.acceptance.tagged(),
                                     [&](std::size_t state) { return state == sink ? 0 : dfa.label(state); });
  full.cells = Buffer<std::uint32_t>::filled(operation, std::size_t{full.states} * full.columns, sink);
  operation.for_each(dfa.states, [&](std::size_t state) {
    std::uint32_t* row = full.cells.data() + state * full.columns;
    for_edges(dfa, state, [row](ColumnId column, std::uint32_t target) { row[column] = target; });
  });
  return full;
}

std::uint64_t count_edges(Operation& operation, const TransitionTable& table) {
  if (table.layout == Layout::compressed) return table.edges.size();
  return table.cells.size() -
         kernels::sum_chunks(operation, operation.split_streaming(table.cells.size()), [&](Chunk chunk) {
           return kernels::count_equal({table.cells.data() + chunk.begin, chunk.end - chunk.begin}, kNone);
         });
}

bool has_epsilon_moves(const TransitionTable& table) {
  if (table.deterministic) return false;
  const CompressedRows rows(table);
  for (std::size_t state = 0; state < table.states; ++state) {
    if (!rows.row(state).empty() && rows.row(state).back().column == kEpsilon) return true;
  }
  return false;
}

}  // namespace nerode::detail
