// An Explanation as people read it.
#include <fmt/core.h>

#include <utility>

#include "formats/pictures/diagram.hpp"
#include "nerode/explain.hpp"
#include "nerode/io.hpp"
#include "nerode/words.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace {

using detail::aligned, detail::counted, detail::escaped, detail::markup_escaped;
using Table = std::vector<std::vector<std::string>>;

constexpr const char* kPairsLegend =
    "Each pair has the round in which it is marked, and a shortest word that tells the two apart. Pairs with "
    "= are never marked.";

std::string state_list(const Explanation& explanation, const std::vector<State>& states) {
  std::string text;
  for (const State state : states)
    text.append(text.empty() ? "" : " ").append(escaped(explanation.dfa.state_name(state)));
  return states.empty() ? "none" : text;
}

std::string word_in(const Explanation& explanation, const Word& word) {
  return word.empty() ? "ε" : WordNotation(explanation.dfa.alphabet()).text(word);
}

// The lower triangle, with its column headings last.
Table pair_table(const Explanation& explanation) {
  Table rows;
  std::vector<std::string> headings{""};
  auto pair = explanation.pairs.begin();
  for (std::size_t row = 1; row < explanation.reachable.size(); ++row) {
    headings.push_back(state_list(explanation, {explanation.reachable[row - 1]}));
    rows.push_back({state_list(explanation, {explanation.reachable[row]})});
    for (std::size_t column = 0; column < row; ++column, ++pair) {
      rows.back().push_back(
          pair->word ? fmt::format("{}: {}", pair->word->size(), word_in(explanation, *pair->word)) : "=");
    }
  }
  rows.push_back(headings);
  return rows;
}

Table class_table(const Explanation& explanation) {
  Table rows{{"States", "Shortest word", ""}};
  for (const Explanation::Class& own : explanation.classes) {
    rows.push_back({state_list(explanation, own.states), word_in(explanation, own.word),
                    own.image ? "" : "dead, and so left out"});
  }
  return rows;
}

std::string html_table(const Table& rows, std::size_t heading_row) {
  std::string html = "<div class=\"wide\"><table>\n";
  for (std::size_t row = 0; row < rows.size(); ++row) {
    html += "<tr>";
    for (const std::string& cell : rows[row]) {
      const bool heading = row == heading_row || (heading_row != 0 && &cell == rows[row].data());
      if (!cell.empty() || heading)
        html += fmt::format("<{0}{1}>{2}</{0}>", heading ? "th" : "td",
                            !heading && cell == "=" ? " class=\"same\"" : "", markup_escaped(cell));
    }
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

std::string coloured_picture(const Dfa& dfa, const std::vector<std::string>& colours) {
  detail::Diagram diagram = diagram_of(detail::data_of(dfa));
  for (std::size_t state = 0; state < diagram.size(); ++state) diagram[state].colour = colours[state];
  return draw_svg(diagram);
}

}  // namespace

std::string to_text(const Explanation& explanation) {
  return fmt::format("Unreachable states: {}\n\n{}\n{}\nClasses:\n{}\nThe quotient has {}:\n{}",
                     state_list(explanation, explanation.unreachable), kPairsLegend,
                     aligned(pair_table(explanation)), aligned(class_table(explanation)),
                     counted(explanation.quotient.state_count(), "state"),
                     to_table_text(explanation.quotient, true).value_or(""));
}

// The page's styles touch only its own part, so it may stand within another page, such as a notebook.
std::string to_html(const Explanation& explanation, const std::string& title) {
  // States that merge share a colour.
  std::vector<std::string> before(explanation.dfa.state_count(), "#ddd");
  std::vector<std::string> after(explanation.quotient.state_count());
  std::size_t hue = 200;
  for (const Explanation::Class& own : explanation.classes) {
    const std::string colour = own.states.size() == 1
                                   ? "#fff"
                                   : fmt::format("hsl({},70%,82%)", std::exchange(hue, (hue + 137) % 360));
    for (const State state : own.states) before[index_of(state)] = colour;
    if (own.image) after[index_of(*own.image)] = colour;
  }
  const Table pairs = pair_table(explanation);
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Minimizing {0}</title>
<style>
.nerode {{ font-family: sans-serif; padding: 0.1em 1.5em 1.5em; color: #222; background: #fff }}
.nerode .wide {{ overflow-x: auto }}
.nerode table {{ border-collapse: collapse; color: inherit; margin: 0 }}
.nerode td, .nerode th {{ padding: 0.3em 0.7em; white-space: nowrap; text-align: left; background: #fff }}
.nerode td {{ border: 1px solid #bbb }}
.nerode .same {{ background: #cfe8cf; font-weight: bold; text-align: center }}
</style>
</head>
<body>
<div class="nerode">
<h1>Minimizing {0}</h1>
<h2>Before: {1}</h2>
<p>States of one colour are equivalent. Unreachable states are grey: {2}.</p>
<div class="wide">{3}</div>
<h2>The table of pairs</h2>
<p>{4}</p>
{5}<h2>The Myhill–Nerode classes</h2>
{6}<h2>After: {7}</h2>
<div class="wide">{8}</div>
</div>
</body>
</html>
)",
                     markup_escaped(title), counted(before.size(), "state"),
                     markup_escaped(state_list(explanation, explanation.unreachable)),
                     coloured_picture(explanation.dfa, before), kPairsLegend,
                     html_table(pairs, pairs.size() - 1), html_table(class_table(explanation), 0),
                     counted(after.size(), "state"), coloured_picture(explanation.quotient, after));
}

}  // namespace nerode
