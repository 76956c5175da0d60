#include <fmt/core.h>

#include "automata/symbol_sets.hpp"
#include "formats/formats.hpp"
#include "formats/spelling.hpp"
#include "formats/transducer_formats.hpp"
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

// Takes items that each begin with a comma, and drops the first comma.
class ListOutput final : public Output {
 public:
  explicit ListOutput(Output& inner) : inner_(inner) {}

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
  output.write(fmt::format("{{\n    \"states\": {},\n    \"initial\": {},\n    \"final\": [", table.states(),
                           table.start == kNone ? "null" : std::to_string(table.start)));
  ListOutput finals(output);
  write_chunks(operation, finals, table.states(), 1, [&](Chunk chunk, Text& text) {
    for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
      if (table.is_final(state)) end_row(table.finals[state], text << ", [" << state);
    }
  });
  output.write("],\n    \"arcs\": [");
  ListOutput arcs(output);
  write_chunks(operation, arcs, table.states(), 4 * table.row_weight(), [&](Chunk chunk, Text& text) {
    for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
      for (const auto [input, written, weight, target] : table.row(state))
        end_row(weight, text << ",\n      [" << state << ", " << target << ", " << input << ", " << written);
    }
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
  const auto list = [&](std::string_view opening, std::size_t count, std::size_t weight,
                        const std::function<void(Chunk, Text&)>& format) {
    output.write(opening);
    ListOutput items(output);
    write_chunks(operation, items, count, weight, format);
  };
  const auto states = [&](std::string_view opening, std::span<const std::uint32_t> chosen,
                          bool tags = false) {
    list(opening, chosen.size(), 1, [&](Chunk chunk, Text& text) {
      for (const std::uint32_t state : chosen.subspan(chunk.begin, chunk.end - chunk.begin)) {
        text.add(',', ' ', '"', speller(state), '"');
        if (tags) text.add(':', ' ', table.acceptance.tags[state]);
      }
    });
  };
  const auto where = [&](const auto& holds) {
    return Bitset::where(operation, table.states, 1, holds).members(operation);
  };

  list("{\n  \"format\": \"nerode-automaton\",\n  \"version\": 1,\n  \"alphabet\": [",
       automaton.alphabet.size() == 0 ? 0 : 1, 1, [&](Chunk, Text& text) {
         for_json_symbols(automaton.alphabet, {Symbol{0}, static_cast<Symbol>(automaton.alphabet.size() - 1)},
                          [&](const std::string& symbol) { text << ", " << symbol; });
       });
  if (automaton.alphabet.has_silent_i()) output.write("],\n  \"silent\": [\"i\"");
  states("],\n  \"states\": [", where([](std::size_t) { return true; }));
  states("],\n  \"initial\": [", table.initial);
  states("],\n  \"accepting\": [", table.acceptance.accepting.members(operation));
  if (table.acceptance.tagged())
    states("],\n  \"tags\": {", where([&](std::size_t state) { return table.label(state) > 1; }), true);
  list(table.acceptance.tagged() ? "},\n  \"transitions\": [" : "],\n  \"transitions\": [", table.states,
       8 * table.row_weight(), [&](Chunk chunk, Text& text) {
         MoveWalker walker(automaton);
         for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
           const auto line = [&](std::string_view symbol, std::uint32_t target) {
             (text << ",\n    [\"").add(speller(state), '"', ',', ' ');
             (text << symbol).add(',', ' ', '"', speller(target), '"', ']');
           };
           for (const Edge& edge : walker.epsilon_edges(state)) line("null", edge.target);
           for (const Move& move : walker.merged_moves(state))
             for_json_symbols(automaton.alphabet, move.symbols,
                              [&](const std::string& symbol) { line(symbol, index_of(move.target)); });
         }
       });
  output.write("\n  ]\n}\n");
}

}  // namespace nerode::detail
