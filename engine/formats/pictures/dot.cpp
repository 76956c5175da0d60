// Graphviz. Moves of an automaton between the same two states share one arrow.
#include "formats/formats.hpp"
#include "formats/pictures/diagram.hpp"
#include "formats/spelling.hpp"
#include "io/quoting.hpp"
#include "io/ranges_text.hpp"

namespace nerode::detail {
namespace {

void put_arrow(std::uint32_t source, std::uint32_t target, std::string_view label, Text& text) {
  text << "  " << source << " -> " << target << " [label=\"" << dot_label(label) << "\"];\n";
}

void format_state(const AutomatonData& automaton, MoveWalker& walker, std::uint32_t state, Text& text) {
  const TransitionTable& table = *automaton.table;
  text << "  " << state << " [label=\"" << dot_label(automaton.names[state]);
  if (table.label(state) != 0 && table.acceptance.tagged()) text << "\\ntag " << table.acceptance.tags[state];
  text << (table.label(state) != 0 ? "\", shape=doublecircle];\n" : "\"];\n");

  constexpr std::size_t kLongestLabel = 200;
  for (const Edge& edge : walker.epsilon_edges(state)) put_arrow(state, edge.target, "ε", text);
  for (const auto& [target, ranges] : symbols_by_target(walker, state))
    put_arrow(state, target, ranges_text(automaton.alphabet, ranges, kLongestLabel), text);
}

// `base` is the number of the section's first node.
void format_arcs(const TransducerData& transducer, std::uint32_t base, std::uint32_t state, Text& text) {
  const ArcTable& table = *transducer.table;
  text << "  " << base + state << " [label=\"" << state_caption(table, state);
  text << (table.is_final(state) ? "\", shape=doublecircle];\n" : "\"];\n");
  for (const TransducerArc& arc : table.row(state))
    put_arrow(base + state, base + arc.target, arc_caption(transducer, arc), text);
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
    write_each(operation, output, table.states(), 8 * table.row_weight(),
               [&](std::uint32_t state, Text& text) {
                 if (state == table.start) put_start_arrow(base + state, text);
                 format_arcs(section, base, state, text);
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
  write_rows(operation, output, automaton, automaton.table->states, 8 * automaton.table->row_weight(),
             [&](MoveWalker& walker, std::uint32_t state, Text& text) {
               format_state(automaton, walker, state, text);
             });
  output.write("}\n");
}

}  // namespace nerode::detail
