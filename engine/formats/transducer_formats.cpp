#include "formats/transducer_formats.hpp"

#include <fmt/core.h>

#include "automata/flag_diacritics.hpp"
#include "runtime/text.hpp"
#include "transducers/sections.hpp"
#include "transducers/special_symbols.hpp"

namespace nerode {
namespace detail {
namespace {

constexpr TransducerFormat kTransducerFormats[] = {
    {Format::att, read_either_att, write_att_sections},
    {Format::att_foma, read_either_att, write_att_sections},
    {Format::att_openfst, read_either_att, write_att_sections},
    {Format::fst, read_either_fst, write_fst_sections},
    {Format::nrd, read_either_nrd, write_nrd_sections},
    {Format::json, read_either_json, write_json_sections},
    {Format::dot, nullptr, write_dot_sections},
    {Format::svg, nullptr, write_svg_sections},
};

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

std::vector<Transducer> read_all_sections(Operation& operation, Input input, const ReadOptions& options) {
  ParsedInput parsed = parse_input(operation, std::move(input), options, Wanted::transducers);
  std::vector<Transducer> sections;
  for (const TransducerData& part : settle_sections(operation, std::move(parsed), options).parts)
    sections.push_back(make_transducer(part));
  return sections;
}

Transducer only_section(Operation& operation, Input input, const ReadOptions& options) {
  const std::string name = input.name();
  const std::vector<Transducer> sections = read_all_sections(operation, std::move(input), options);
  if (sections.size() == 1) return sections[0];
  throw ParseError(name, 0,
                   fmt::format("this has {} sections; read it with read_sections()", sections.size()));
}

void write_held(std::span<const Transducer> sections, Output& output, const WriteOptions& options,
                const Context& context) {
  Operation operation(context);
  std::vector<TransducerData> parts;
  for (const Transducer& section : sections) parts.push_back(held(operation, section));
  write_sections_to(operation, std::move(parts), output, options);
}

}  // namespace

void write_sections_to(Operation& operation, std::vector<TransducerData> sections, Output& output,
                       WriteOptions options, FlagDiacritics flags) {
  sections = on_shared_tapes(operation, sections);
  if (options.format == Format::automatic)
    options.format =
        sections[0].table->semiring == Semiring::log && !options.lossy ? Format::json : Format::att;
  const auto is_rounded = [&](const TransducerData& section) {
    return section.precision.is_rounded && is_weighted(operation, *section.table);
  };
  if (!options.lossy && entry_of(options.format).read != nullptr && std::ranges::any_of(sections, is_rounded))
    throw FormatError(
        "the input's weights have 64 bits, and these have only 32; allow that with WriteOptions::lossy");
  operation.begin_phase("write");
  if (const TransducerFormat* format = transducer_format(options.format)) {
    format->write(operation, sections, output, options);
  } else {
    if (options.lossy) sections = {united(operation, sections)};
    if (!is_one_automaton(operation, sections))
      throw FormatError(
          fmt::format("the format {} holds only automata, but {}; write .att, .fst, .nrd or .json",
                      format_name(options.format), why_no_automaton(operation, sections)));
    AutomatonData automaton = acceptor_automaton(operation, sections[0]);
    if (flags != FlagDiacritics::keep) automaton = obey_flags(operation, automaton, std::nullopt);
    writer_of(options.format)(operation, automaton, output, options);
  }
  output.commit();
}

const TransducerFormat* transducer_format(Format format) {
  const TransducerFormat* found = std::ranges::find(kTransducerFormats, format, &TransducerFormat::format);
  return found == std::end(kTransducerFormats) ? nullptr : found;
}

ParsedInput as_wanted(Operation& operation, const Input& input, Sections sections, Wanted wanted) {
  if (wanted == Wanted::transducers) return sections;
  // An automaton could not keep the semiring in every format.
  if (wanted == Wanted::either && sections.parts[0].table->semiring == Semiring::log) return sections;
  if (is_one_automaton(operation, sections.parts)) return acceptor_automaton(operation, sections.parts[0]);
  if (wanted == Wanted::automaton)
    input.fail(0, why_no_automaton(operation, sections.parts) + std::string(kNeedsAnAutomaton));
  return sections;
}

Sections settle_sections(Operation& operation, ParsedInput parsed, const ReadOptions& options) {
  if (Sections* sections = std::get_if<Sections>(&parsed)) return std::move(*sections);
  TransducerData transducer = transducer_of(operation, settle(operation, {&parsed, 1})[0]);
  if (options.semiring) transducer.table = in_semiring(operation, transducer.table, *options.semiring);
  return {{transducer}};
}

std::string weight_text(float weight) { return fmt::format("{}", weight); }

}  // namespace detail

Transducer read_transducer(const std::filesystem::path& path, const ReadOptions& options,
                           const Context& context) {
  detail::Operation operation(context);
  return detail::only_section(operation, detail::Input::of_file(operation, path), options);
}

Transducer read_transducer(std::istream& stream, const std::string& name, const ReadOptions& options,
                           const Context& context) {
  detail::Operation operation(context);
  return detail::only_section(operation, detail::Input::of_stream(stream, name), options);
}

Transducer parse_transducer(std::string_view content, const ReadOptions& options, const Context& context) {
  detail::Operation operation(context);
  return detail::only_section(operation, detail::Input::of_memory(content, "<text>"), options);
}

std::vector<Transducer> read_sections(const std::filesystem::path& path, const ReadOptions& options,
                                      const Context& context) {
  detail::Operation operation(context);
  return detail::read_all_sections(operation, detail::Input::of_file(operation, path), options);
}

std::vector<Transducer> read_sections(std::istream& stream, const std::string& name,
                                      const ReadOptions& options, const Context& context) {
  detail::Operation operation(context);
  return detail::read_all_sections(operation, detail::Input::of_stream(stream, name), options);
}

void write_sections(std::span<const Transducer> sections, const std::filesystem::path& path,
                    const WriteOptions& options, const Context& context) {
  WriteOptions settled = options;
  if (path.has_extension()) settled.format = detail::output_format(path, options.format);
  try {
    detail::write_held(sections, *detail::file_output(path), settled, context);
  } catch (const FormatError& error) {
    throw FormatError(path.string() + ": " + error.what());
  }
}

void write_sections(std::span<const Transducer> sections, std::ostream& stream, const WriteOptions& options,
                    const Context& context) {
  detail::write_held(sections, *detail::stream_output(stream), options, context);
}

void write(const Transducer& transducer, const std::filesystem::path& path, const WriteOptions& options,
           const Context& context) {
  write_sections({&transducer, 1}, path, options, context);
}

std::string to_string(const Transducer& transducer, const WriteOptions& options, const Context& context) {
  detail::MemoryOutput output;
  detail::write_held({&transducer, 1}, output, options, context);
  return output.text(context);
}

}  // namespace nerode
