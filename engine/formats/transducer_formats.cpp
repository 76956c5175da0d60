#include "formats/transducer_formats.hpp"

#include <fmt/core.h>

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

// Why no automaton can stand for them. Empty if one can.
std::string why_not_plain(Operation& operation, std::span<const TransducerData> sections) {
  if (sections.size() != 1) return "this has " + counted(sections.size(), "section");
  const TransducerData& transducer = sections[0];
  const ArcTable& table = *transducer.table;
  if (is_plain(operation, transducer)) {
    const bool has_wildcard =
        transducer.input.is_made_up() && name_in_use(operation, transducer, is_wildcard);
    return has_wildcard ? "this has a wildcard, which stands for every other symbol" : "";
  }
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
  return "its two symbol tables differ, so this is a transducer";
}

std::vector<Transducer> read_all_sections(Operation& operation, Input input, const ReadOptions& options) {
  ParsedInput parsed = parse_input(operation, std::move(input), options, nullptr, Wanted::transducers);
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

void write_sections_to(std::span<const Transducer> sections, Output& output, WriteOptions options,
                       const Context& context) {
  if (options.format == Format::automatic) options.format = Format::att;
  Operation operation(context);
  std::vector<TransducerData> parts;
  for (const Transducer& section : sections) parts.push_back(held(operation, section));
  parts = on_shared_tapes(operation, parts);
  operation.begin_phase("write");
  if (const TransducerFormat* format = transducer_format(options.format)) {
    format->write(operation, parts, output, options);
  } else {
    if (options.lossy) parts = {united(operation, parts)};
    if (const std::string cause = why_not_plain(operation, parts); !cause.empty())
      throw FormatError(
          fmt::format("the format {} holds only automata, but {}; write .att, .fst, .nrd or .json",
                      format_name(options.format), cause));
    writer_of(options.format)(operation, input_automaton(operation, parts[0]), output, options);
  }
  output.commit();
}

}  // namespace

const TransducerFormat* transducer_format(Format format) {
  const TransducerFormat* found = std::ranges::find(kTransducerFormats, format, &TransducerFormat::format);
  return found == std::end(kTransducerFormats) ? nullptr : found;
}

ParsedInput as_wanted(Operation& operation, const Input& input, Sections sections, Wanted wanted) {
  if (wanted == Wanted::transducers) return sections;
  const std::string cause = why_not_plain(operation, sections.parts);
  // The log semiring counts paths, even where every weight is 0.
  if (wanted == Wanted::either && sections.parts[0].table->semiring == Semiring::log) return sections;
  if (cause.empty()) return input_automaton(operation, sections.parts[0]);
  if (wanted == Wanted::automaton) input.fail(0, cause + std::string(kNeedsAnAutomaton));
  return sections;
}

TransducerData with_given_tables(Operation& operation, const Input& input, TransducerData transducer,
                                 const ReadOptions& options) {
  const bool is_one_table = !options.output_symbols && is_acceptor(operation, transducer);
  if (options.symbols) transducer.input = Tape::of_table(options.symbols);
  if (options.output_symbols) transducer.output = Tape::of_table(options.output_symbols);
  if (is_one_table && options.symbols) transducer.output = transducer.input;
  for (const Side side : {Side::input, Side::output}) {
    if (const std::optional<std::uint32_t> label = unnamed_label(operation, transducer, side))
      input.fail(0, fmt::format("the label {} is not in the symbol table{}", *label,
                                side == Side::output ? " of the output side" : ""));
  }
  return transducer;
}

Sections settle_sections(Operation& operation, ParsedInput parsed, const ReadOptions& options) {
  Sections sections = std::holds_alternative<Sections>(parsed)
                          ? std::get<Sections>(std::move(parsed))
                          : Sections{{transducer_of(operation, settle(operation, {&parsed, 1})[0])}};
  for (TransducerData& part : sections.parts) {
    if (options.semiring) part = part.with(in_semiring(operation, part.table, *options.semiring));
  }
  return sections;
}

std::string weight_text(float weight) { return fmt::format("{}", weight); }

}  // namespace detail

Transducer read_transducer(const std::filesystem::path& path, const ReadOptions& options,
                           const Context& context) {
  detail::Operation operation(context);
  return detail::only_section(operation, detail::Input::of_file(operation, path), options);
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
    detail::write_sections_to(sections, *detail::file_output(path), settled, context);
  } catch (const FormatError& error) {
    throw FormatError(path.string() + ": " + error.what());
  }
}

void write_sections(std::span<const Transducer> sections, std::ostream& stream, const WriteOptions& options,
                    const Context& context) {
  detail::write_sections_to(sections, *detail::stream_output(stream), options, context);
}

void write(const Transducer& transducer, const std::filesystem::path& path, const WriteOptions& options,
           const Context& context) {
  write_sections({&transducer, 1}, path, options, context);
}

std::string to_string(const Transducer& transducer, const WriteOptions& options, const Context& context) {
  detail::MemoryOutput output;
  detail::write_sections_to({&transducer, 1}, output, options, context);
  return output.text(context);
}

}  // namespace nerode
