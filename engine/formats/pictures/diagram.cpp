#include "formats/pictures/diagram.hpp"

#include <fmt/core.h>

#include "formats/formats.hpp"
#include "io/ranges_text.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

constexpr std::size_t kLongestArrowLabel = 20;

// Drawing takes time for each pair of a state and an arrow, and no one could read a larger picture.
void check_drawable(std::uint64_t states, std::uint64_t edges) {
  constexpr std::uint64_t kMostStates = 300;
  constexpr std::uint64_t kMostEdges = 10'000;
  if (states <= kMostStates && edges <= kMostEdges) return;
  throw FormatError(fmt::format(
      "the format svg draws at most {} states and {} moves, but this has {} and {}; write .dot for Graphviz",
      kMostStates, with_commas(kMostEdges), with_commas(states), with_commas(edges)));
}

std::string weight_suffix(float weight) { return weight == 0 ? "" : "/" + weight_text(weight); }

// Moves between the same two states share an arrow.
void add_arrow(DiagramState& source, std::uint32_t target, const std::string& label) {
  const auto arrow = std::ranges::find(source.arrows, target, &std::pair<std::uint32_t, std::string>::first);
  if (arrow == source.arrows.end()) {
    source.arrows.emplace_back(target, label);
  } else if (arrow->second.size() <= kLongestArrowLabel) {
    arrow->second += ", " + label;
  } else if (!arrow->second.ends_with("…")) {
    arrow->second += ", …";
  }
}

// Outside a page, the element has to name its language.
void write_picture(const Diagram& diagram, Output& output) {
  std::string svg = draw_svg(diagram);
  output.write(svg.insert(svg.find(' '), R"( xmlns="http://www.w3.org/2000/svg")") + "\n");
}

}  // namespace

std::string state_caption(const ArcTable& table, std::uint32_t state) {
  return std::to_string(state) + (table.is_final(state) ? weight_suffix(table.finals[state]) : "");
}

std::string arc_caption(const TransducerData& transducer, const TransducerArc& arc) {
  const std::string input = arc.input == 0 ? "ε" : transducer.input.name(arc.input);
  const std::string output = arc.output == 0 ? "ε" : transducer.output.name(arc.output);
  return (input == output ? input : input + ":" + output) + weight_suffix(arc.weight);
}

std::map<std::uint32_t, SymbolSet> symbols_by_target(MoveWalker& walker, std::uint32_t state) {
  std::map<std::uint32_t, SymbolSet> symbols;
  for (const Move& move : walker.merged_moves(state)) symbols[index_of(move.target)].push_back(move.symbols);
  return symbols;
}

Diagram diagram_of(const AutomatonData& automaton) {
  const TransitionTable& table = *automaton.table;
  Diagram diagram;
  MoveWalker walker(automaton);
  for (std::uint32_t state = 0; state < table.states; ++state) {
    DiagramState own{.name = std::string(automaton.names[state]), .accepts = table.label(state) != 0};
    if (own.accepts && table.acceptance.tagged()) own.note = fmt::format("tag {}", table.label(state) - 1);
    const std::map<std::uint32_t, SymbolSet> symbols = symbols_by_target(walker, state);
    std::vector<std::pair<std::uint32_t, SymbolSet>> arrows(symbols.begin(), symbols.end());
    std::ranges::stable_sort(arrows, {}, [](const auto& arrow) { return arrow.second[0].first; });
    for (const Edge& edge : walker.epsilon_edges(state)) add_arrow(own, edge.target, "ε");
    for (const auto& [target, ranges] : arrows)
      add_arrow(own, target, ranges_text(automaton.alphabet, ranges, kLongestArrowLabel));
    diagram.push_back(std::move(own));
  }
  for (const std::uint32_t state : table.initial) diagram[state].is_initial = true;
  return diagram;
}

void write_svg(Operation& operation, const AutomatonData& automaton, Output& output,
               const WriteOptions& /*options*/) {
  check_drawable(automaton.table->states, count_edges(operation, *automaton.table));
  write_picture(diagram_of(automaton), output);
}

void write_svg_sections(Operation& /*operation*/, std::span<const TransducerData> sections, Output& output,
                        const WriteOptions& /*options*/) {
  std::uint64_t states = 0;
  std::uint64_t arcs = 0;
  for (const TransducerData& section : sections) {
    states += section.table->states();
    arcs += section.table->arcs.size();
  }
  check_drawable(states, arcs);
  Diagram diagram;
  for (const TransducerData& section : sections) {
    const ArcTable& table = *section.table;
    const auto base = static_cast<std::uint32_t>(diagram.size());
    for (std::uint32_t state = 0; state < table.states(); ++state) {
      DiagramState own{state_caption(table, state), state == table.start, table.is_final(state)};
      for (const TransducerArc& arc : table.row(state))
        add_arrow(own, base + arc.target, arc_caption(section, arc));
      diagram.push_back(std::move(own));
    }
  }
  write_picture(diagram, output);
}

}  // namespace nerode::detail
