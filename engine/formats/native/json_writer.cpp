#include <fmt/core.h>

#include "automata/symbol_sets.hpp"
#include "formats/formats.hpp"
#include "formats/spelling.hpp"
#include "io/quoting.hpp"
#include "runtime/text.hpp"
#include "transducers/weights.hpp"

namespace nerode::detail {
namespace {

// Calls visit(text) for names and ranges that make up the symbols. Only long runs, and bytes, are ranges.
template <class Visit>
void for_json_symbols(const Alphabet& alphabet, SymbolRange range, const Visit& visit) {
  constexpr std::uint32_t kLongestList = 256;
  std::uint32_t symbol = index_of(range.first);
  for (const auto [first, last] : characters_in(alphabet, range)) {
    const bool listed = last - first < kLongestList && last <= kLastCodePoint;
    for (char32_t character = first; listed && character <= last; ++character)
      visit(json_string(character_name(character)));
    if (!listed) visit(fmt::format("[{}, {}]", std::uint32_t{first}, std::uint32_t{last}));
    symbol += last - first + 1;
  }
  for (; symbol <= index_of(range.last); ++symbol) visit(json_string(alphabet.name(Symbol{symbol})));
}

// Writes the opening of a list, then takes items that each begin with a comma, and drops the first comma.
class ListOutput final : public Output {
 public:
  ListOutput(Output& inner, std::string_view opening) : inner_(inner) { inner.write(opening); }

  void write(std::string_view bytes) override {
    if (!bytes.empty())
      inner_.write(bytes.substr(std::exchange(first_, false) ? bytes.find_first_not_of(", ") : 0));
  }
  void commit() override {}

 private:
  Output& inner_;
  bool first_ = true;
};

void write_json_table(std::string_view key, const Tape& tape, Output& output) {
  if (!tape.table) return;
  std::string text;
  for (const auto& [label, name] : *tape.table) {
    if (!is_utf8(name))
      throw FormatError("JSON cannot hold the symbol " + quote(name) + "; write .fst or .nrd");
    text += fmt::format("{}\"{}\": {}", text.empty() ? "" : ", ", label, json_string(name));
  }
  output.write(fmt::format("  \"{}\": {{{}}},\n", key, text));
}

void write_json_section(Operation& operation, const ArcTable& table, Output& output) {
  const auto end_row = [](float weight, Text& text) {
    if (weight != 0) text << ", " << weight_text(weight);
    text << ']';
  };
  ListOutput finals(
      output, fmt::format("{{\n    \"states\": {},\n    \"initial\": {},\n    \"final\": [", table.states(),
                          table.start == kNone ? "null" : std::to_string(table.start)));
  write_each(operation, finals, table.states(), 1, [&](std::uint32_t state, Text& text) {
    if (table.is_final(state)) end_row(table.finals[state], text << ", [" << state);
  });
  ListOutput arcs(output, "],\n    \"arcs\": [");
  write_each(operation, arcs, table.states(), 4 * table.row_weight(), [&](std::uint32_t state, Text& text) {
    for (const auto [input, written, weight, target] : table.row(state))
      end_row(weight, text << ",\n      [" << state << ", " << target << ", " << input << ", " << written);
  });
  output.write("\n    ]\n  }");
}

}  // namespace

void write_json_sections(Operation& operation, std::span<const TransducerData> sections, Output& output,
                         const WriteOptions& /*options*/) {
  const TransducerData& first = sections[0];
  output.write(
      fmt::format("{{\n  \"format\": \"nerode-transducer\",\n  \"version\": 1,\n  \"semiring\": \"{}\",\n",
                  semiring_name(first.table->semiring)));
  if (first.input.is_made_up() || first.output.is_made_up()) output.write("  \"match_by_name\": true,\n");
  if (first.output.numbers == Tape::Numbers::made_up_spaced) output.write("  \"spaced\": true,\n");
  write_json_table("input_symbols", first.input, output);
  write_json_table("output_symbols", first.output, output);
  for (const TransducerData& section : sections) {
    output.write(&section == &first ? "  \"sections\": [" : ", ");
    write_json_section(operation, *section.table, output);
  }
  output.write("]\n}\n");
}

void write_json(Operation& operation, const AutomatonData& automaton, Output& output,
                const WriteOptions& /*options*/) {
  const TransitionTable& table = *automaton.table;
  const StateSpeller speller(operation, automaton.names, [](std::string_view name) {
    const std::string quoted = json_string(name);
    return quoted.substr(1, quoted.size() - 2);
  });
  const auto write_states = [&](std::string_view opening, const Bitset& chosen, bool with_tags = false) {
    ListOutput items(output, opening);
    write_each(operation, items, table.states, 1, [&](std::uint32_t state, Text& text) {
      if (!chosen.test(state)) return;
      text.add(',', ' ', '"', speller(state), '"');
      if (with_tags) text.add(':', ' ', table.acceptance.tags[state]);
    });
  };
  const auto where = [&](const auto& holds) { return Bitset::where(operation, table.states, 1, holds); };

  Text symbols(operation);
  if (const std::size_t count = automaton.alphabet.size(); count != 0)
    for_json_symbols(automaton.alphabet, {Symbol{0}, static_cast<Symbol>(count - 1)},
                     [&](const std::string& symbol) { symbols << ", " << symbol; });
  ListOutput(output, "{\n  \"format\": \"nerode-automaton\",\n  \"version\": 1,\n  \"alphabet\": [")
      .write(symbols.view());
  if (automaton.alphabet.has_silent_i()) output.write("],\n  \"silent\": [\"i\"");
  write_states("],\n  \"states\": [", where([](std::size_t) { return true; }));
  write_states("],\n  \"initial\": [",
               where([&](std::size_t state) { return std::ranges::binary_search(table.initial, state); }));
  write_states("],\n  \"accepting\": [", table.acceptance.accepting);
  if (table.acceptance.tagged())
    write_states("],\n  \"tags\": {", where([&](std::size_t state) { return table.label(state) > 1; }), true);
  ListOutput moves(output,
                   table.acceptance.tagged() ? "},\n  \"transitions\": [" : "],\n  \"transitions\": [");
  const auto format_row = [&](MoveWalker& walker, std::uint32_t state, Text& text) {
    const auto line = [&](std::string_view symbol, std::uint32_t target) {
      (text << ",\n    [\"").add(speller(state), '"', ',', ' ');
      (text << symbol).add(',', ' ', '"', speller(target), '"', ']');
    };
    for (const Edge& edge : walker.epsilon_edges(state)) line("null", edge.target);
    for (const Move& move : walker.merged_moves(state))
      for_json_symbols(automaton.alphabet, move.symbols,
                       [&](const std::string& symbol) { line(symbol, index_of(move.target)); });
  };
  write_rows(operation, moves, automaton, table.states, 8 * table.row_weight(), format_row);
  output.write("\n  ]\n}\n");
}

}  // namespace nerode::detail
