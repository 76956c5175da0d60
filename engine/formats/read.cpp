#include <fmt/core.h>

// The steps of reading that all formats share.
#include "automata/columns.hpp"
#include "automata/flag_diacritics.hpp"
#include "automata/origin.hpp"
#include "automata/symbol_sets.hpp"
#include "formats/formats.hpp"
#include "formats/mata/formulas.hpp"
#include "language/two_way.hpp"
#include "nerode/choices.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"
#include "transducers/special_symbols.hpp"

namespace nerode {
namespace detail {
namespace {

// Applies the options that are for automata of any format.
AutomatonData as_asked(Operation& operation, AutomatonData automaton, const ReadOptions& options) {
  const bool keeps_flags = options.flag_diacritics == FlagDiacritics::keep;
  const SymbolOrigin* origin = origin_of(automaton.alphabet);
  if (origin == nullptr && keeps_flags)
    automaton.alphabet = with_origin(automaton.alphabet, std::make_shared<const SymbolOrigin>());
  if (origin != nullptr && origin->table() != nullptr && options.found_symbols != nullptr &&
      !*options.found_symbols)
    *options.found_symbols = *origin->table();
  if (origin != nullptr && !keeps_flags) automaton = obey_flags(operation, automaton, origin->flag_rules);
  if (!options.alphabet) return automaton;
  return over_alphabet(
      operation, automaton,
      keeps_flags ? options.alphabet->united(flag_diacritics_in(automaton.alphabet)) : *options.alphabet);
}

// One plain acceptor becomes an automaton, unless transducers are wanted. Throws ParseError if an automaton
// is wanted and none can stand for the sections.
ParsedInput as_wanted(Operation& operation, const Input& input, Sections sections, Wanted wanted) {
  if (wanted == Wanted::transducers) return sections;
  // An automaton could not keep the semiring in every format.
  if (wanted == Wanted::either && sections.parts[0].table->semiring == Semiring::log) return sections;
  if (is_one_automaton(operation, sections.parts)) return acceptor_automaton(operation, sections.parts[0]);
  if (wanted == Wanted::automaton)
    input.fail(0, why_no_automaton(operation, sections.parts) + advice_for_transducer());
  return sections;
}

// As in OpenFst, bare labels meet those of another operand's table by number, unless they are its names.
void name_bare_labels(Operation& operation, std::span<AutomatonData> automata) {
  const auto named = std::ranges::find_if(automata, [](const AutomatonData& automaton) {
    return origin_or_none(automaton.alphabet).table() != nullptr;
  });
  if (named == automata.end()) return;
  const SymbolTable& table = *origin_of(named->alphabet)->table();
  for (AutomatonData& bare : automata) {
    const SymbolOrigin origin = origin_or_none(bare.alphabet);
    if (!origin.has_labels || origin.table() != nullptr ||
        named->alphabet.united(bare.alphabet) == named->alphabet)
      continue;
    const auto name_of = [&](const std::string& label) {
      const auto entry = is_integer_label(label) ? table.find(std::stoll(label)) : table.end();
      return entry == table.end() ? label : entry->second;
    };
    std::vector<std::string> names;
    for (std::uint32_t symbol = 0; symbol < bare.alphabet.size(); ++symbol)
      names.push_back(name_of(bare.alphabet.name(Symbol{symbol})));
    const Alphabet alphabet = Alphabet::of_names(std::move(names));
    bare = with_symbols_renamed(operation, bare, alphabet, name_of);
    bare.alphabet = heir_of(named->alphabet, alphabet);
  }
}

}  // namespace

bool is_one_automaton(Operation& operation, std::span<const TransducerData> sections) {
  return sections.size() == 1 && is_plain(operation, sections[0]);
}

std::string why_no_automaton(Operation& operation, std::span<const TransducerData> sections) {
  if (sections.size() != 1) return "this has " + counted(sections.size(), "section");
  const ArcTable& table = *sections[0].table;
  std::string weighted;
  for (std::uint32_t state = 0; state < table.states(); ++state) {
    float weight = table.is_final(state) ? table.finals[state] : 0;
    for (const TransducerArc& arc : table.row(state)) {
      if (arc.input != arc.output)
        return fmt::format("a move of state {} has two labels, so this is a transducer", state);
      if (weight == 0) weight = arc.weight;
    }
    if (weight != 0 && weighted.empty()) weighted = fmt::format("state {} has the weight {}", state, weight);
  }
  if (!weighted.empty()) return weighted;
  if (!is_acceptor(operation, sections[0])) return "its two symbol tables differ, so this is a transducer";
  if (name_in_use(operation, sections[0], is_wildcard))
    return "this has a wildcard, which stands for every other symbol";
  return "this is not deterministic, and in the log semiring the paths of a word add up to a weight";
}

ParsedInput parse_input(Operation& operation, Input input, ReadOptions& options) {
  operation.begin_phase("read");
  input = inflated(std::move(input), std::string{kNrdMagic[0], kFstMagic[0]});
  // Any text is a word list or a pattern, whatever it begins with.
  const bool any_text = options.format == Format::words || options.format == Format::regex;
  const std::optional<Format> binary = any_text ? std::nullopt : binary_format(input);
  if (options.format == Format::automatic && binary) options.format = *binary;
  if (!is_binary(options.format)) input = decoded(std::move(input), options.encoding);
  if (options.format == Format::automatic) options.format = text_format(operation, input);
  if (const auto adjust = std::exchange(options.on_format, nullptr)) adjust(options);

  const FormatEntry& entry = entry_of(options.format);
  if (entry.read == nullptr)
    input.fail(0, say("the format {} is written but not read; use {}", entry.name,
                      listed(choices::readable_format_names())));
  // An automaton can be given an alphabet before it becomes a transducer.
  if (options.alphabet && options.wanted == Wanted::transducers) options.wanted = Wanted::either;
  ParsedInput parsed = entry.read(operation, input, options);
  if (Sections* sections = std::get_if<Sections>(&parsed)) {
    for (TransducerData& part : sections->parts)
      part.table = in_semiring(operation, part.table, options.semiring.value_or(part.table->semiring));
    parsed = as_wanted(operation, input, std::move(*sections), options.wanted);
  }
  if (options.alphabet && std::holds_alternative<Sections>(parsed))
    input.fail(
        0, detail::say("a transducer has symbol tables, and no alphabet; leave out {ReadOptions::alphabet}"));
  if (options.alphabet && std::holds_alternative<OverFormulas>(parsed))
    input.fail(0, detail::say("the symbols of @NFA-bits are the assignments to its variables; leave out "
                              "{ReadOptions::alphabet}"));
  AutomatonData* automaton = std::get_if<AutomatonData>(&parsed);
  if (automaton == nullptr) return parsed;
  try {
    return as_asked(operation, std::move(*automaton), options);
  } catch (const InputError& error) {
    input.fail(0, error.message());
  }
}

std::vector<AutomatonData> settle(Operation& operation, std::span<ParsedInput> inputs,
                                  const std::vector<std::string*>& assignments) {
  std::vector<AutomatonData> automata;
  std::vector<AutomatonData*> over_formulas;
  automata.reserve(inputs.size());
  for (ParsedInput& input : inputs) {
    if (const TwoWayDfa* two_way = std::get_if<TwoWayDfa>(&input)) {
      automata.push_back(one_way(operation, *two_way));
    } else if (const Conditions* conditions = std::get_if<Conditions>(&input)) {
      automata.push_back(automaton_of(operation, *conditions));
    } else if (OverFormulas* symbolic = std::get_if<OverFormulas>(&input)) {
      over_formulas.push_back(&automata.emplace_back(std::move(symbolic->automaton)));
    } else {
      automata.push_back(std::get<AutomatonData>(std::move(input)));
    }
  }
  if (automata.size() > 1) name_bare_labels(operation, automata);
  if (!over_formulas.empty()) resolve_formulas(operation, over_formulas, assignments);
  return automata;
}

AutomatonData read_input(Operation& operation, Input input, ReadOptions options) {
  options.wanted = Wanted::automaton;
  ParsedInput parsed = parse_input(operation, std::move(input), options);
  return settle(operation, {&parsed, 1})[0];
}

}  // namespace detail

bool has_flag_diacritics(const Alphabet& alphabet) {
  return detail::flag_diacritics_in(alphabet).size() != 0;
}

}  // namespace nerode
