#include "automata/columns.hpp"
#include "automata/origin.hpp"
#include "automata/state_set.hpp"
#include "automata/symbol_sets.hpp"
#include "language/operands.hpp"
#include "nerode/operations.hpp"
#include "runtime/action_labels.hpp"

namespace nerode {
namespace {

using namespace detail;  // NOLINT(google-build-using-namespace)

// The symbols that stay, and those of the words.
Alphabet image_alphabet(const Alphabet& alphabet, const Homomorphism& map) {
  SymbolSet replaced;
  std::vector<std::string> names;
  for (const auto& [name, word] : map) {
    replaced.push_back({alphabet.at(name), alphabet.at(name)});
    names.insert(names.end(), word.begin(), word.end());
  }
  for (const std::string& name : alphabet.long_names()) {
    if (!map.contains(name)) names.push_back(name);
  }
  std::vector<CharacterRange> ranges;
  for (const SymbolRange kept : complemented(replaced, alphabet.size()))
    std::ranges::copy(characters_in(alphabet, kept), std::back_inserter(ranges));
  return Alphabet::of_ranges(std::move(ranges)).united(Alphabet::of_names(std::move(names)));
}

// Whether `i` is silent afterwards. Renaming `tau` to it is how a system of mCRL2 becomes one of CADP.
bool has_silent_image(const Alphabet& alphabet, const Homomorphism& map) {
  const auto becomes_i = [&](std::string_view label) {
    const auto entry = map.find(std::string(label));
    if (entry == map.end()) return label == kCadpSilentLabel && alphabet.find(label);
    return entry->second == Word{std::string(kCadpSilentLabel)};
  };
  return becomes_i(kCadpSilentLabel) ? alphabet.has_silent_i() : becomes_i(kTauLabel);
}

}  // namespace

// It works over the union of the two alphabets, where the replaced symbols end up without moves.
Nfa image(const Automaton& automaton, const Homomorphism& map, const Context& context) {
  Operation operation(context);
  const Alphabet target = image_alphabet(automaton.alphabet(), map);
  const AutomatonData data =
      over_alphabet(operation, operand(operation, automaton), automaton.alphabet().united(target));
  const Alphabet& alphabet = data.alphabet;
  const std::uint32_t columns = data.table->columns;

  // The sets are what stays of each column, and then each symbol of each word.
  std::vector<SymbolSet> sets(columns);
  struct Path {
    std::uint32_t first_set;
    std::size_t length;
  };
  std::vector<std::vector<Path>> paths(columns);
  SymbolSet replaced;
  for (const auto& [name, word] : map) {
    replaced.push_back({alphabet.at(name), alphabet.at(name)});
    paths[column_named(data, name)].push_back({static_cast<std::uint32_t>(sets.size()), word.size()});
    for (const std::string& letter : word) sets.push_back({{alphabet.at(letter), alphabet.at(letter)}});
  }
  for (const auto [first, last] : complemented(replaced, alphabet.size())) {
    for (std::size_t span = data.columns->span_of(first); span <= data.columns->span_of(last); ++span) {
      const SymbolRange range = data.columns->range(span);
      sets[data.columns->spans()[span].column].push_back(
          {std::max(first, range.first), std::min(last, range.last)});
    }
  }

  DraftTable draft = draft_of(operation, *data.table);
  kernels::Pacer pacer(operation);
  for (std::size_t at = 0, end = draft.arcs.size(); at < end; ++at, pacer.advance()) {
    const Arc arc = draft.arcs[at];
    if (arc.column == kEpsilon) continue;
    for (const auto [first_set, length] : paths[arc.column]) {
      if (length == 0) draft.arcs.push_back({arc.source, kEpsilon, arc.target});
      for (std::uint32_t step = 0, from = arc.source; step < length; ++step) {
        const std::uint32_t to =
            step + 1 == length ? arc.target : operation.checked_states(++draft.states) - 1;
        draft.arcs.push_back({std::exchange(from, to), ColumnId{first_set + step}, to});
      }
    }
  }
  const SetColumns classes = columns_for(operation, alphabet.size(), sets);
  spread_sets(operation, draft, classes);
  const AutomatonData mapped{alphabet.with_silent_i(has_silent_image(automaton.alphabet(), map)),
                             classes.columns, numbered(operation, assemble(operation, std::move(draft)))};
  return make_nfa(without_idle_columns(operation, over_alphabet(operation, mapped, target)));
}

Nfa preimage(const Automaton& automaton, const Homomorphism& map, const Context& context) {
  Operation operation(context);
  const AutomatonData& data = operand(operation, automaton);
  const TransitionTable& table = *data.table;
  std::vector<std::string> names;
  for (const auto& [name, word] : map) names.push_back(name);
  const Alphabet alphabet = detail::heir_of(data.alphabet, Alphabet::of_names(std::move(names)));
  std::vector<ColumnWord> words(alphabet.size());
  for (const auto& [name, word] : map) {
    for (const std::string& letter : word)
      words[index_of(alphabet.at(name))].push_back(column_named(data, letter));
  }

  DraftTable draft(operation);
  draft.states = table.states;
  draft.columns = static_cast<std::uint32_t>(words.size());
  add_initial(draft, table, 0);
  StateSet set(operation, table);
  kernels::Pacer pacer(operation);
  for (const std::uint32_t state : reachable_states(operation, table)) {
    set.start({&state, 1});
    if (set.label() != 0) draft.accepting.push_back({state, set.label() - 1});
    for (std::uint32_t symbol = 0; symbol < words.size(); ++symbol) {
      set.start({&state, 1});
      for (const ColumnId column : words[symbol]) set.step(column);
      for (const std::uint32_t target : set.members())
        draft.arcs.push_back({state, ColumnId{symbol}, target});
      pacer.advance(1 + words[symbol].size() + set.members().size());
    }
  }
  return result_of(operation, {alphabet, share(ColumnMap::identity(alphabet.size())), nullptr},
                   std::move(draft));
}

}  // namespace nerode
