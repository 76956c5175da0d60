#include <map>

#include "formats/formats.hpp"
#include "formats/loss_check.hpp"
#include "formats/mata/mata_intervals.hpp"
#include "formats/mata/mata_syntax.hpp"
#include "formats/spelling.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

void write_states(Operation& operation, Output& output, const StateSpeller& speller, const std::string& key,
                  std::span<const std::uint32_t> states) {
  output.write(key);
  write_each(operation, output, states.size(), 1,
             [&](std::uint32_t at, Text& text) { text.add(' ', speller(states[at])); });
  output.write("\n");
}

void write_state_keys(Operation& operation, const AutomatonData& automaton, Output& output,
                      const StateSpeller& speller) {
  const TransitionTable& table = *automaton.table;
  // Mata knows a state by its marker q, or else by this list. It refuses %States-auto beside %Alphabet-auto.
  const bool marked = automaton.names.all_of([](std::string_view name) { return name.starts_with('q'); });
  if (!marked || isolated_states(operation, table).count() != 0) {
    write_states(
        operation, output, speller, "%States-enum",
        Bitset::where(operation, table.states, 1, [](std::size_t) { return true; }).members(operation));
  }
  write_states(operation, output, speller, "%Initial", table.initial);
  const Buffer<std::uint32_t> accepting = table.acceptance.accepting.members(operation);
  write_states(operation, output, speller, "%Final", accepting);
  if (!table.acceptance.tagged()) return;
  std::map<Tag, std::vector<std::uint32_t>> by_tag;
  for (const std::uint32_t state : accepting) {
    if (table.acceptance.tags[state] != 0) by_tag[table.acceptance.tags[state]].push_back(state);
  }
  for (const auto& [tag, states] : by_tag)
    write_states(operation, output, speller, "%Tag " + std::to_string(tag), states);
}

// `%Alphabet-utf` stands for all of Unicode.
void format_alphabet(const Alphabet& alphabet, bool all_used, bool intervals, Text& text) {
  const std::optional<SymbolRange> characters = alphabet.find(CharacterRange{0, kLastCodePoint});
  const bool unicode = characters && index_of(characters->last) + 1 == Alphabet::unicode().size();
  if (all_used && !unicode) {
    text << "%Alphabet-auto\n";
    return;
  }
  if (unicode) text << "%Alphabet-utf\n";
  const std::uint32_t first = unicode ? index_of(characters->last) + 1 : 0;
  if (first == alphabet.size()) return;
  text << "%Alphabet-enum";
  if (intervals) {
    for (const std::string& token :
         interval_tokens(alphabet, {Symbol{first}, static_cast<Symbol>(alphabet.size() - 1)}))
      text << ' ' << token;
  }
  for (std::uint32_t symbol = first; !intervals && symbol < alphabet.size(); ++symbol)
    text << ' ' << mata_token(alphabet.name(Symbol{symbol}));
  text << '\n';
}

// Only where a line for each symbol would be absurd, since fewer tools read intervals.
bool needs_intervals(Operation& operation, const AutomatonData& automaton) {
  const std::size_t characters = automaton.alphabet.size() - automaton.alphabet.long_names().size();
  constexpr std::size_t kManyCharacters = 1024;
  constexpr std::uint64_t kManyLinesForAState = 256;
  return characters > kManyCharacters &&
         count_transitions(operation, automaton) > kManyLinesForAState * automaton.table->states;
}

// What a file has that Mata's library would silently take for something else.
struct Requirements {
  bool epsilon = false;    // it ignores %Epsilon
  bool intervals = false;  // it takes each for one symbol
  bool escapes = false;    // it undoes only \"
  bool operators = false;  // it takes some names for operators even in quotes
};

// Mata's parser stops at an @ within a line, and shows that line.
void format_requirements(Requirements needs, Text& text) {
  if (!needs.epsilon && !needs.intervals && !needs.escapes && !needs.operators) return;
  text << "%Requires" << (needs.epsilon ? " @epsilon" : "") << (needs.intervals ? " @intervals" : "")
       << (needs.escapes ? " @escapes" : "") << (needs.operators ? " @quoted-operators" : "") << '\n';
}

// Mata takes a backslash as it is. So does Nerode, if the name needs no quotes.
std::string symbol_token(std::string_view name, Requirements& needs) {
  std::string plain(name);
  std::ranges::replace(plain, '\\', '_');
  if (mata_token(plain) == plain) return std::string(name);
  needs.operators |= name == "&";
  needs.escapes |= escaped(name, "\\") != name;
  return mata_token(name);
}

std::string state_token(std::string_view name, Requirements& needs) {
  needs.operators |=
      name.find_first_of("&|!") == 0 || name == "(" || name == ")" || name == "\\true" || name == "\\false";
  return mata_token(name);
}

}  // namespace

void write_mata(Operation& operation, const AutomatonData& automaton, Output& output,
                const WriteOptions& options) {
  const TransitionTable& table = *automaton.table;
  const Bitset used = used_columns(operation, table);
  const bool intervals = needs_intervals(operation, automaton);
  Requirements needs{has_epsilon_moves(table), intervals};
  const StateSpeller speller(operation, automaton.names,
                             [&](std::string_view name) { return state_token(name, needs); });
  std::string epsilon = "eps";
  while (automaton.alphabet.find(epsilon)) epsilon += '_';
  const auto spell_symbol = [&](std::string_view name) { return symbol_token(name, needs); };
  Spellings symbols =
      intervals ? Spellings(operation) : spell_symbols(operation, automaton, spell_symbol, used);
  symbols.push_back(epsilon);
  needs.escapes &= !options.lossy;  // to Mata those symbols then just have other names

  Text header(operation);
  header << (intervals ? "@NFA-intervals\n" : "@NFA-explicit\n");
  format_requirements(needs, header);
  format_alphabet(automaton.alphabet, used.count() == table.columns, intervals, header);
  if (needs.epsilon) header << "%Epsilon " << epsilon << '\n';
  if (automaton.alphabet.has_silent_i()) header << "%Silent i\n";
  output.write(header.view());
  write_state_keys(operation, automaton, output, speller);

  // Unless it is flattened, GCC calls put_number() out of line here, which costs 8%.
  const auto format_row = [&](MoveWalker & walker, std::uint32_t state, Text & text)
      __attribute__((flatten)) {
    const SpelledState source = speller(state);
    const auto line = [&](std::size_t symbol, std::uint32_t target) {
      text.add(source, ' ', symbols[symbol], ' ', speller(target), '\n');
    };
    for (const Edge& edge : walker.epsilon_edges(state)) line(symbols.size() - 1, edge.target);
    if (!intervals) return walker.for_moves(state, line);
    for (const auto [range, target] : walker.merged_moves(state)) {
      for (const std::string& token : interval_tokens(automaton.alphabet, range)) {
        text.add(source, ' ');
        (text << token).add(' ', speller(index_of(target)), '\n');
      }
    }
  };
  const std::size_t weight = intervals ? automaton.columns->spans().size() : move_weight(automaton);
  write_rows(operation, output, automaton, table.states, weight, format_row);
}

}  // namespace nerode::detail
