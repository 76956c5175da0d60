// to_table_text(): an automaton as a person at a terminal reads it.
#include <fmt/format.h>

#include "automata/columns.hpp"
#include "io/ranges_text.hpp"
#include "nerode/io.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace {

using detail::AutomatonData, detail::escaped, detail::kEpsilon;

using Row = std::vector<std::string>;

std::string cell(const AutomatonData& automaton, std::size_t state, ColumnId column) {
  Row targets;
  with_rows(*automaton.table, [&](auto rows) {
    rows.for_edges(state, [&](std::uint32_t own, std::uint32_t target) {
      if (own == column) targets.push_back(escaped(automaton.names[target]));
    });
  });
  if (targets.size() <= 1) return targets.empty() ? "-" : targets[0];
  return fmt::format("{{{}}}", fmt::join(targets, ","));
}

std::string heading(const AutomatonData& automaton, ColumnId column) {
  if (column == kEpsilon) return "ε";
  std::vector<SymbolRange> ranges;
  for (const std::uint32_t span : automaton.columns->spans_of(column))
    ranges.push_back(automaton.columns->range(span));
  constexpr std::size_t kLongest = 24;
  return detail::ranges_text(automaton.alphabet, ranges, kLongest);
}

}  // namespace

std::optional<std::string> to_table_text(const Automaton& automaton, bool at_any_size) {
  constexpr std::size_t kMostStates = 50;
  constexpr std::size_t kMostColumns = 40;
  constexpr std::size_t kWidest = 160;
  if (!at_any_size && automaton.state_count() > kMostStates) return std::nullopt;
  const Context context;
  detail::Operation operation(context);
  // A few symbols get a column each, and many share them.
  constexpr std::size_t kFewSymbols = 10;
  const AutomatonData& original = detail::data_of(automaton);
  const AutomatonData data =
      original.columns->columns() == automaton.alphabet().size() && automaton.alphabet().size() <= kFewSymbols
          ? original
          : merge_columns(operation, original);
  const detail::TransitionTable& transitions = *data.table;
  std::vector<ColumnId> columns;
  used_columns(operation, transitions).for_each([&](std::uint32_t column) {
    columns.push_back(ColumnId{column});
  });
  if (has_epsilon_moves(transitions)) columns.push_back(kEpsilon);
  if (!at_any_size && columns.size() > kMostColumns) return std::nullopt;

  std::vector<Row> rows{{""}};
  for (const ColumnId column : columns) rows[0].push_back(heading(data, column));
  if (automaton.is_tagged()) rows[0].emplace_back("tag");
  for (std::uint32_t state = 0; state < transitions.states; ++state) {
    const detail::Label label = transitions.label(state);
    Row& row = rows.emplace_back();
    row.push_back(fmt::format("{}{}{}", std::ranges::binary_search(transitions.initial, state) ? "->" : "  ",
                              label != 0 ? '*' : ' ', escaped(data.names[state])));
    for (const ColumnId column : columns) row.push_back(cell(data, state, column));
    if (automaton.is_tagged()) row.push_back(label != 0 ? std::to_string(label - 1) : "");
  }
  std::string table = detail::aligned(rows);
  return at_any_size || table.find('\n') <= kWidest ? std::optional(std::move(table)) : std::nullopt;
}

}  // namespace nerode
