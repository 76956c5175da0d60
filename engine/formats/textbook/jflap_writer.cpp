// Writes the XML of JFLAP 7, which JFLAP 8 opens too.
#include <fmt/core.h>

#include <cmath>

#include "formats/formats.hpp"
#include "formats/loss_check.hpp"
#include "formats/spelling.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {

void write_jflap(Operation& operation, const AutomatonData& original, Output& output,
                 const WriteOptions& options) {
  const LossCheck check(operation, original, "JFLAP", options.lossy);
  check.tags();
  const AutomatonData automaton = check.one_initial_state(true);
  const TransitionTable& table = *automaton.table;
  const Bitset used = used_columns(operation, table);
  check.unused_symbols(used);
  const auto xml = [&](std::string_view name) {
    if (escaped(name) != name || name.find("\uffff") != std::string_view::npos ||
        name.find("\ufffe") != std::string_view::npos)
      check.refuse("the name " + quote(name));
    std::string text;
    for (const char byte : name) {
      if (std::string_view("<>&\"' ").find(byte) == std::string_view::npos) {
        text += byte;
      } else {
        text += fmt::format("&#{};", int{byte});
      }
    }
    return text;
  };
  const StateSpeller speller(operation, automaton.names, xml);
  const auto read_element = [&](std::string_view name) {
    // To JFLAP 7 any [ opens a range, so that character is written as a range of one.
    if (named_character(name)) return fmt::format("<read>{}</read>", name == "[" ? "[[-[]" : xml(name));
    if (!options.lossy || name.find('[') != std::string_view::npos) {
      check.refuse(
          "the symbol " + quote(name) + ", which it would take for a string of characters",
          say("give each symbol one character with {nerode::image()}, write .mata or .nrd, or allow strings "
              "without a [ by {WriteOptions::lossy}"));
    }
    return fmt::format("<read symbol=\"true\">{}</read>", xml(name));
  };
  Spellings reads = spell_symbols(operation, automaton, read_element, used);
  reads.push_back("<read/>");

  output.write(
      "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?>\n<structure>\n  <type>fa</type>\n  "
      "<automaton>\n");
  const auto across = static_cast<std::uint32_t>(std::sqrt(table.states)) + 1;
  write_each(operation, output, table.states, 16, [&](std::uint32_t state, Text& text) {
    (text << "    <state id=\"" << state << "\" name=\"").add(speller(state));
    // Rows are staggered, so that arrows seldom run through states.
    text << "\"><x>" << 80 + 150 * (state % across) << "</x><y>"
         << 80 + 150 * (state / across) + 40 * (state % across % 2) << "</y>"
         << (std::ranges::count(table.initial, state) != 0 ? "<initial/>" : "")
         << (table.label(state) != 0 ? "<final/>" : "") << "</state>\n";
  });
  write_rows(operation, output, automaton, table.states, 4 * move_weight(automaton),
             [&](MoveWalker& walker, std::uint32_t state, Text& text) {
               const auto line = [&](std::size_t symbol, std::uint32_t target) {
                 text << "    <transition><from>" << state << "</from><to>" << target << "</to>"
                      << reads[symbol] << "</transition>\n";
               };
               for (const Edge& edge : walker.epsilon_edges(state)) line(reads.size() - 1, edge.target);
               walker.for_moves(state, line);
             });
  output.write("  </automaton>\n</structure>\n");
}

}  // namespace nerode::detail
