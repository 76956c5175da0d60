#include <fmt/core.h>

#include "automata/columns.hpp"
#include "automata/text.hpp"
#include "formats/formats.hpp"
#include "formats/formulas.hpp"
#include "language/two_way.hpp"
#include "nerode/error.hpp"

namespace nerode {
namespace detail {
namespace {

std::optional<Format> binary_format(Input& input) {
  for (const FormatEntry& entry : format_table()) {
    if (!entry.magic.empty() && input.peek(entry.magic.size()) == entry.magic) return entry.format;
  }
  return std::nullopt;
}

// The first line that some format recognizes decides. BA and AT&T may both begin with any number of bare
// states.
std::optional<Format> recognized(std::string_view text, bool whole) {
  while (!text.empty()) {
    const std::size_t end = text.find_first_of("\r\n");
    if (end == std::string_view::npos && !whole) break;
    const std::string_view line = trim(text.substr(0, end));
    text.remove_prefix(std::min(end, text.size() - 1) + 1);
    for (const FormatEntry& entry : format_table()) {
      if (!line.empty() && !line.starts_with("# ") && entry.recognizes != nullptr && entry.recognizes(line))
        return entry.format;
    }
  }
  return std::nullopt;
}

// One bare state is the empty word in both BA and AT&T, and so is one that is named twice in BA.
std::optional<Format> format_of_bare_state(std::string_view text) {
  std::vector<std::string_view> lines;
  for (std::size_t end = 0; end != std::string_view::npos && lines.size() < 3;
       text.remove_prefix(std::min(end + 1, text.size()))) {
    end = text.find_first_of("\r\n");
    if (const std::string_view line = trim(text.substr(0, end)); !line.empty()) lines.push_back(line);
  }
  if (lines.size() == 1 && parse_unsigned(lines[0])) return Format::att;
  if (lines.size() == 2 && lines[0] == lines[1]) return Format::ba;
  return std::nullopt;
}

Format text_format(Input& input) {
  const std::optional<Format> by_name = format_of_path(input.name());
  // Any text is a word list or a pattern, so only its name can tell.
  if (const FormatEntry* named = by_name ? &entry_of(*by_name) : nullptr;
      named != nullptr && named->magic.empty() &&
      (named->recognizes == nullptr || named->signs == FormatEntry::kMisleading))
    return *by_name;
  constexpr std::size_t kLongestLook = 1 << 22;
  std::string_view start;
  for (std::size_t size = 1 << 10; size <= kLongestLook; size *= 8) {
    start = input.peek(size);
    if (const auto format = recognized(start, start.size() < size))
      return entry_of(*format).signs == FormatEntry::kClear ? *format : by_name.value_or(*format);
    if (start.size() < size) break;
  }
  if (by_name) return *by_name;
  if (const auto format = format_of_bare_state(start)) return *format;
  if (start.empty()) input.fail(1, "the input is empty");
  input.fail(1,
             fmt::format("cannot tell the format; name it with --from, which takes {}", format_list(false)));
}

}  // namespace

Parsed parse_input(Run& run, Input input, const ReadOptions& options) {
  run.begin_phase("read");
  ReadOptions settled = options;
  input = inflated(std::move(input));
  if (settled.format == Format::automatic) settled.format = binary_format(input).value_or(Format::automatic);
  if (settled.format == Format::automatic || entry_of(settled.format).magic.empty())
    input = decoded(std::move(input), options.encoding);
  if (settled.format == Format::automatic) settled.format = text_format(input);

  const FormatEntry& entry = entry_of(settled.format);
  if (entry.read == nullptr)
    input.fail(0,
               fmt::format("the format {} is written but not read; use {}", entry.name, format_list(false)));
  Parsed parsed = entry.read(run, input, settled);
  if (!options.alphabet || std::holds_alternative<TwoWayDfa>(parsed)) return parsed;
  if (std::holds_alternative<OverFormulas>(parsed))
    input.fail(0, "the symbols of @NFA-bits are the assignments to its variables; leave out --alphabet");
  try {
    return over_alphabet(run, std::get<Machine>(parsed), *options.alphabet);
  } catch (const InputError& error) {
    input.fail(0, error.what());
  }
}

std::vector<Machine> settle(Run& run, std::span<Parsed> inputs,
                            const std::vector<std::string*>& assignments) {
  std::vector<Machine> machines;
  std::vector<Machine*> over_formulas;
  machines.reserve(inputs.size());
  for (Parsed& input : inputs) {
    if (const TwoWayDfa* two_way = std::get_if<TwoWayDfa>(&input)) {
      machines.push_back(one_way(run, *two_way));
    } else if (OverFormulas* symbolic = std::get_if<OverFormulas>(&input)) {
      over_formulas.push_back(&machines.emplace_back(std::move(symbolic->machine)));
    } else {
      machines.push_back(std::get<Machine>(std::move(input)));
    }
  }
  if (!over_formulas.empty()) resolve_formulas(run, over_formulas, assignments);
  return machines;
}

Machine read_input(Run& run, Input input, const ReadOptions& options) {
  Parsed parsed = parse_input(run, std::move(input), options);
  return settle(run, {&parsed, 1})[0];
}

}  // namespace detail

Nfa read_nfa(const std::filesystem::path& path, const ReadOptions& options, const Context& context) {
  detail::Run run(context);
  return make_nfa(read_input(run, detail::Input::of_file(run, path), options));
}

Nfa read_nfa(std::istream& stream, const std::string& name, const ReadOptions& options,
             const Context& context) {
  detail::Run run(context);
  return make_nfa(read_input(run, detail::Input::of_stream(stream, name), options));
}

Nfa parse_nfa(std::string_view content, const ReadOptions& options, const Context& context) {
  detail::Run run(context);
  return make_nfa(read_input(run, detail::Input::of_memory(content, "<text>"), options));
}

std::vector<Nfa> read_nfas(const std::vector<std::filesystem::path>& paths, const ReadOptions& options,
                           const Context& context) {
  detail::Run run(context);
  std::vector<detail::Parsed> inputs;
  inputs.reserve(paths.size());
  for (const std::filesystem::path& path : paths)
    inputs.push_back(parse_input(run, detail::Input::of_file(run, path), options));
  return make_nfas(settle(run, inputs));
}

Dfa read_dfa(const std::filesystem::path& path, const ReadOptions& options, const Context& context) {
  const Nfa nfa = read_nfa(path, options, context);
  if (const std::optional<Dfa> dfa = nfa.as_dfa()) return *dfa;
  throw ParseError(path.string(), 0,
                   "this is no DFA, since " + why_not_deterministic(detail::machine_of(nfa)));
}

}  // namespace nerode
