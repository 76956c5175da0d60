// What a picture of an automaton or a transducer shows, and its drawing as SVG.
#pragma once

#include <string>
#include <vector>

#include "automata/automaton_data.hpp"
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

Diagram diagram_of(const AutomatonData& automaton);

// Such as 3/0.5 and a:b/0.5.
std::string state_caption(const ArcTable& table, std::uint32_t state);
std::string arc_caption(const TransducerData& transducer, const TransducerArc& arc);

// An SVG element for a page.
std::string draw_svg(const Diagram& diagram);

// For the content or an attribute of an element of XML or HTML.
std::string markup_escaped(std::string_view text);

}  // namespace nerode::detail
