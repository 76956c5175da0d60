#include "automata/columns.hpp"
#include "formats/formats.hpp"
#include "formats/native/nrd_arrays.hpp"
#include "transducers/special_symbols.hpp"

namespace nerode::detail {
namespace {

// Whether only a transducer's file would keep what the automaton's .fst file had, and would give this
// automaton back.
bool needs_transducer_file(const AutomatonData& automaton) {
  const SymbolOrigin origin = origin_or_none(automaton.alphabet);
  const SymbolTable* table = origin.table();
  const TransitionTable& moves = *automaton.table;
  if (table == nullptr || (origin.semiring == Semiring::tropical && *table == covering(automaton.alphabet)))
    return false;
  return alphabet_of(*table) == automaton.alphabet && moves.initial.size() == 1 &&
         !moves.acceptance.tagged() && (origin.semiring == Semiring::tropical || moves.deterministic) &&
         !automaton.names.table && std::ranges::none_of(automaton.alphabet.long_names(), is_special);
}

}  // namespace

void write_nrd(Operation& operation, const AutomatonData& original, Output& output,
               const WriteOptions& options) {
  if (needs_transducer_file(original))
    return write_nrd_sections(operation, std::array{transducer_of(operation, original)}, output, options);
  // The bytes must not depend on how the automaton was made, so columns and layout are put in a normal form.
  AutomatonData automaton = merge_columns(operation, original);
  if (automaton.table->deterministic) {
    const TransitionTable& table = *automaton.table;
    automaton.table = with_layout(operation, automaton.table,
                                  smaller_layout(table.states, table.columns, count_edges(operation, table)));
  }
  const TransitionTable& table = *automaton.table;
  const nrd::Frame frame(
      operation, automaton,
      {table.states, table.initial.size(), table.edges.size(), table.layout, table.acceptance.tagged()});
  const auto bytes_of = [](const auto& array) { return std::as_bytes(std::span(array)); };
  auto arrays = frame.arrays();
  arrays.insert({{nrd::kInitial, bytes_of(table.initial)},
                 {nrd::kAccepting, bytes_of(table.acceptance.accepting.words())},
                 {nrd::kTags, bytes_of(table.acceptance.tags)},
                 {nrd::kCells, bytes_of(table.cells)},
                 {nrd::kOffsets, bytes_of(table.offsets)},
                 {nrd::kEdges, bytes_of(table.edges)}});

  nrd::ArrayWriter writer(operation, output);
  for (const auto& [array, bytes] : arrays) writer.put(bytes);
  writer.put_end();
}

}  // namespace nerode::detail
