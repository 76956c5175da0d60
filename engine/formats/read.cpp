#include <fmt/core.h>

#include "automata/columns.hpp"
#include "automata/flag_diacritics.hpp"
#include "automata/origin.hpp"
#include "automata/symbol_sets.hpp"
#include "formats/formats.hpp"
#include "formats/mata/formulas.hpp"
#include "formats/transducer_formats.hpp"
#include "language/two_way.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"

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

ParsedInput parse_input(Operation& operation, Input input, const ReadOptions& options, Wanted wanted,
                        const std::function<void(ReadOptions&)>& adjust) {
  operation.begin_phase("read");
  ReadOptions settled = options;
  input = inflated(std::move(input), std::string{kNrdMagic[0], kFstMagic[0]});
  // Any text is a word list or a pattern, whatever it begins with.
  const bool any_text = settled.format == Format::words || settled.format == Format::regex;
  const std::optional<Format> binary = any_text ? std::nullopt : binary_format(input);
  if (settled.format == Format::automatic && binary) settled.format = *binary;
  if (settled.format == Format::automatic || entry_of(settled.format).magic.empty())
    input = decoded(std::move(input), options.encoding);
  if (settled.format == Format::automatic) settled.format = text_format(operation, input);

  if (adjust) adjust(settled);
  const FormatEntry& entry = entry_of(settled.format);
  if (entry.read == nullptr)
    input.fail(0,
               fmt::format("the format {} is written but not read; use {}", entry.name, format_list(false)));
  // An automaton can be given an alphabet before it becomes a transducer.
  if (options.alphabet && wanted == Wanted::transducers) wanted = Wanted::either;
  const TransducerFormat* either = wanted == Wanted::automaton ? nullptr : transducer_format(settled.format);
  ParsedInput parsed = either != nullptr ? either->read(operation, input, settled, wanted)
                                         : entry.read(operation, input, settled);
  if (Sections* sections = std::get_if<Sections>(&parsed)) {
    for (TransducerData& part : sections->parts)
      part.table = in_semiring(operation, part.table, settled.semiring.value_or(part.table->semiring));
    parsed = as_wanted(operation, input, std::move(*sections), wanted);
  }
  if (options.alphabet && std::holds_alternative<Sections>(parsed))
    input.fail(0, "a transducer has symbol tables, and no alphabet; leave out ReadOptions::alphabet");
  if (options.alphabet && std::holds_alternative<OverFormulas>(parsed))
    input.fail(
        0, "the symbols of @NFA-bits are the assignments to its variables; leave out ReadOptions::alphabet");
  AutomatonData* automaton = std::get_if<AutomatonData>(&parsed);
  if (automaton == nullptr) return parsed;
  try {
    return as_asked(operation, std::move(*automaton), settled);
  } catch (const InputError& error) {
    input.fail(0, error.what());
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

AutomatonData read_input(Operation& operation, Input input, const ReadOptions& options) {
  ParsedInput parsed = parse_input(operation, std::move(input), options);
  return settle(operation, {&parsed, 1})[0];
}

}  // namespace detail

Nfa read_nfa(const std::filesystem::path& path, const ReadOptions& options, const Context& context) {
  detail::Operation operation(context);
  return make_nfa(read_input(operation, detail::Input::of_file(operation, path), options));
}

Nfa read_nfa(std::istream& stream, const std::string& name, const ReadOptions& options,
             const Context& context) {
  detail::Operation operation(context);
  return make_nfa(read_input(operation, detail::Input::of_stream(stream, name), options));
}

Nfa parse_nfa(std::string_view content, const ReadOptions& options, const Context& context) {
  detail::Operation operation(context);
  return make_nfa(read_input(operation, detail::Input::of_memory(content, "<text>"), options));
}

std::vector<Nfa> read_nfas(const std::vector<std::filesystem::path>& paths, const ReadOptions& options,
                           const Context& context) {
  detail::Operation operation(context);
  std::vector<detail::ParsedInput> inputs;
  inputs.reserve(paths.size());
  for (const std::filesystem::path& path : paths)
    inputs.push_back(parse_input(operation, detail::Input::of_file(operation, path), options));
  return make_nfas(settle(operation, inputs));
}

Dfa read_dfa(const std::filesystem::path& path, const ReadOptions& options, const Context& context) {
  const Nfa nfa = read_nfa(path, options, context);
  if (const std::optional<Dfa> dfa = nfa.as_dfa()) return *dfa;
  throw ParseError(path.string(), 0, "this is no DFA, since " + why_not_deterministic(detail::data_of(nfa)));
}

}  // namespace nerode
