// Graphviz. Moves of an automaton between the same two states share one arrow.
#include <map>

#include "formats/pictures/diagram.hpp"
#include "formats/spelling.hpp"
#include "formats/transducer_formats.hpp"
#include "io/quoting.hpp"
#include "io/ranges_text.hpp"

namespace nerode::detail {
namespace {

void format_state(const AutomatonData& automaton, MoveWalker& walker, std::uint32_t state, Text& text) {
  const TransitionTable& table = *automaton.table;
  text << "  " << state << " [label=\"" << dot_label(automaton.names[state]);
  if (table.label(state) != 0 && table.acceptance.tagged()) text << "\\ntag " << table.acceptance.tags[state];
  text << (table.label(state) != 0 ? "\", shape=doublecircle];\n" : "\"];\n");

  std::map<std::uint32_t, std::vector<SymbolRange>> by_target;
  for (const Move& move : walker.merged_moves(state))
    by_target[index_of(move.target)].push_back(move.symbols);
  for (const Edge& edge : walker.epsilon_edges(state))
    text << "  " << state << " -> " << edge.target << " [label=\"ε\"];\n";
  for (const auto& [target, ranges] : by_target) {
    constexpr std::size_t kLongestLabel = 200;
    text << "  " << state << " -> " << target << " [label=\""
         << dot_label(ranges_text(automaton.alphabet, ranges, kLongestLabel)) << "\"];\n";
  }
}

// `base` is the number of the section's first node.
void format_arcs(const TransducerData& transducer, std::uint32_t base, std::uint32_t state, Text& text) {
  const ArcTable& table = *transducer.table;
  text << "  " << base + state << " [label=\"" << state_caption(table, state);
  text << (table.is_final(state) ? "\", shape=doublecircle];\n" : "\"];\n");
  for (const TransducerArc& arc : table.row(state)) {
    text << "  " << base + state << " -> " << base + arc.target << " [label=\""
         << dot_label(arc_caption(transducer, arc)) << "\"];\n";
  }
}

void put_start_arrow(std::uint32_t state, Text& text) {
  text << "  start" << state << " [shape=point, label=\"\"];\n  start" << state << " -> " << state << ";\n";
}

}  // namespace

void write_dot_sections(Operation& operation, std::span<const TransducerData> sections, Output& output,
                        const WriteOptions& /*options*/) {
  output.write("digraph transducer {\n  rankdir=LR;\n  node [shape=circle];\n");
  std::uint32_t base = 0;
  for (const TransducerData& section : sections) {
    const ArcTable& table = *section.table;
    write_chunks(operation, output, table.states(), 8 * table.row_weight(), [&](Chunk chunk, Text& text) {
      for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
        if (state == table.start) put_start_arrow(base + state, text);
        format_arcs(section, base, state, text);
      }
    });
    base = operation.checked_states(std::uint64_t{base} + table.states());
  }
  output.write("}\n");
}

void write_dot(Operation& operation, const AutomatonData& automaton, Output& output,
               const WriteOptions& /*options*/) {
  Text header(operation);
  header << "digraph automaton {\n  rankdir=LR;\n  node [shape=circle];\n";
  for (const std::uint32_t state : automaton.table->initial) put_start_arrow(state, header);
  output.write(header.view());
  write_chunks(operation, output, automaton.table->states, 8 * automaton.table->row_weight(),
               [&](Chunk chunk, Text& text) {
                 MoveWalker walker(automaton);
                 for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state)
                   format_state(automaton, walker, state, text);
               });
  output.write("}\n");
}

}  // namespace nerode::detail
