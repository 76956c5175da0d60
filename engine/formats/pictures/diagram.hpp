// What a picture of an automaton or a transducer shows, and its drawing as SVG.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "automata/automaton_data.hpp"
#include "automata/symbol_sets.hpp"
#include "transducers/transducer_data.hpp"

namespace nerode::detail {

struct DiagramState {
  std::string name;
  bool is_initial = false;
  bool accepts = false;
  std::string note = {};        // beneath its name, such as its tag
  std::string colour = "#fff";  // as in CSS
  // A target and a label each, and one for each target. Targets are placed in this order.
  std::vector<std::pair<std::uint32_t, std::string>> arrows = {};
};

using Diagram = std::vector<DiagramState>;

// Returns the symbols that lead from a state to each of its targets. ε-moves are left out.
std::map<std::uint32_t, SymbolSet> symbols_by_target(MoveWalker& walker, std::uint32_t state);

Diagram diagram_of(const AutomatonData& automaton);

// The text on a transducer's state and on its arc, such as 3/0.5 and a:b/0.5.
std::string state_caption(const ArcTable& table, std::uint32_t state);
std::string arc_caption(const TransducerData& transducer, const TransducerArc& arc);

// Returns an SVG element, to stand within a page.
std::string draw_svg(const Diagram& diagram);

// Returns the text as it may stand in the content or an attribute of an element of XML or HTML.
std::string markup_escaped(std::string_view text);

}  // namespace nerode::detail
