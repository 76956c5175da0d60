// Writes AT&T text. att_labels.hpp has the dialects.
#include <fmt/core.h>

#include "automata/flag_diacritics.hpp"
#include "automata/origin.hpp"
#include "automata/symbol_sets.hpp"
#include "formats/formats.hpp"
#include "formats/loss_check.hpp"
#include "formats/openfst/att_labels.hpp"
#include "formats/spelling.hpp"
#include "io/remarks.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// The same automaton, whose symbols are the table's labels.
AutomatonData with_labels(Operation& operation, const AutomatonData& automaton, const SymbolTable& table) {
  const std::vector<std::int32_t> labels = symbol_labels(automaton.alphabet, table);
  const Bitset used = used_columns(operation, *automaton.table);
  std::vector<std::string> names;
  std::vector<std::uint32_t> in_use;
  for (std::uint32_t symbol = 0; symbol < labels.size(); ++symbol) {
    names.push_back(std::to_string(labels[symbol]));
    if (used.test(automaton.columns->column_of(Symbol{symbol}))) in_use.push_back(labels[symbol]);
  }
  check_labels_are_no_names(table, in_use, has_epsilon_moves(*automaton.table));
  return with_symbols_renamed(operation, automaton, Alphabet::of_names(names), [&](const std::string& name) {
    return names[index_of(automaton.alphabet.at(name))];
  });
}

struct AttLabels {
  Spellings endings;  // what follows the target on a move's line, for each symbol and then for ε
  bool leave_doubt;   // about ε, unless some move has it
};

// `has_table` says that the symbols are the names of a symbol table.
AttLabels spell_labels(Operation& operation, const AutomatonData& automaton, const LossCheck& check,
                       const Bitset& used, Format format, bool has_table) {
  const bool openfst = format == Format::att_openfst;
  Remarks remarks(operation);
  LabelHints hints;
  bool integers = !has_table;
  const auto spell_name = [&](std::string_view name) {
    const std::optional<std::string> label = label_text(name, format, remarks);
    if (!label || escaped(*label) != *label) check.refuse("the symbol " + quote(name));
    hints.add(name);
    integers &= is_integer_label(name);
    return *label;
  };
  const Spellings names = spell_symbols(operation, automaton, spell_name, used);
  if (openfst && integers && hints.has_zero)
    check.refuse("the symbol '0', since that label is ε",
                 say("write {WriteOptions::format = Format::att_foma}, or a symbol table with "
                     "{WriteOptions::symbols}"));

  // HFST's weight shows that a 0 among digits is a symbol, and that flags follow HFST's rules.
  const bool has_flags_of_hfst = origin_or_none(automaton.alphabet).flag_rules == FlagRules::hfst &&
                                 flag_diacritics_in(automaton.alphabet).size() != 0;
  const std::string weight =
      hints.has_doubtful_zero() || has_flags_of_hfst ? fmt::format("\t{}", kHfstWeight) : "";
  const std::string_view epsilon = !openfst ? kFomaEpsilon : integers ? "0" : kNamedEpsilon;
  AttLabels labels{Spellings(operation), hints.has_doubtful_name || (openfst && hints.has_doubtful_zero())};
  for (std::size_t symbol = 0; symbol <= names.size(); ++symbol) {
    const std::string_view name = symbol < names.size() ? std::string_view(names[symbol]) : epsilon;
    labels.endings.push_back(openfst ? fmt::format("\t{}\n", name)
                                     : fmt::format("\t{0}\t{0}{1}\n", name, weight));
  }
  return labels;
}

}  // namespace

void write_att(Operation& operation, const AutomatonData& original, Output& output,
               const WriteOptions& options) {
  const bool openfst = options.format == Format::att_openfst;
  const bool labelled = openfst && options.symbols;
  check_no_special_symbols(operation, original);
  const SymbolOrigin origin = origin_or_none(original.alphabet);
  const bool for_foma = options.format == Format::att && origin.has_raw_blanks;
  const AutomatonData automaton =
      labelled ? with_labels(operation, original, covering(original.alphabet, *options.symbols)) : original;
  const TransitionTable& table = *automaton.table;
  const LossCheck check(operation, automaton, openfst ? "OpenFst's AT&T text" : "AT&T text", options.lossy);
  const Bitset used = used_columns(operation, table);
  if (table.initial.size() != 1) check.other(counted(table.initial.size(), "initial state"));
  check.tags();
  // To OpenFst, the alphabet is the symbol table or all numbers.
  if (!labelled && !(openfst && origin.has_labels)) check.unused_symbols(used);
  check.isolated_states();
  const AttLabels spelled =
      spell_labels(operation, automaton, check, used, for_foma ? Format::att_foma : options.format,
                   origin.table() != nullptr && !labelled);
  const Spellings& labels = spelled.endings;
  const Padded epsilon = labels[labels.size() - 1];

  const std::uint32_t start = att_start(table);
  const auto traded = [start](std::uint32_t state) { return traded_with_zero(state, start); };
  const auto format_state = [&](MoveWalker& walker, std::uint32_t number, Text& text) {
    // Spelling numbers is most of the work, so the source is spelled once for all its lines.
    std::array<char, Padded::kPadding> digits{};
    const Padded source{{digits.data(), put_number(digits.data(), number)}};
    const auto line = [&](Padded label, std::uint32_t target) {
      text.add(source, '\t', traded(target), label);
    };
    const std::uint32_t state = traded(number);
    if (state == table.states) {
      for (const std::uint32_t initial : table.initial) line(epsilon, initial);
      return;
    }
    for (const Edge& edge : walker.epsilon_edges(state)) line(epsilon, edge.target);
    walker.for_moves(state,
                     [&](std::uint32_t symbol, std::uint32_t target) { line(labels[symbol], target); });
    if (table.label(state) != 0) text.add(source, '\n');
  };

  MoveWalker first_walker(automaton);
  Text first(operation);
  format_state(first_walker, 0, first);
  if (first.view().empty()) {
    if (table.states > 1 || used.count() != 0)
      check.other("other states when the initial one has no move and rejects");
    return output.write(kEmptyAtt);
  }
  // Bare numbers could be a list of anything. With a weight, they show the format.
  output.write(first.view() == "0\n" && table.states > 1 ? "0\t0\n" : first.view());
  write_rows(operation, output, automaton, std::max(table.states - 1, start), move_weight(automaton),
             [&](MoveWalker& walker, std::uint32_t at, Text& text) { format_state(walker, at + 1, text); });
  if (spelled.leave_doubt && !has_epsilon_moves(table))
    output.write(epsilon_mark_start(table.states + std::uint64_t{1}).append(std::string_view(epsilon)));
}

}  // namespace nerode::detail
