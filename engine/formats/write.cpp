// write() and write_sections(): what is checked before any format's writer runs.
#include "automata/flag_diacritics.hpp"
#include "formats/formats.hpp"
#include "nerode/choices.hpp"
#include "runtime/text.hpp"
#include "transducers/sections.hpp"

namespace nerode {
namespace {

using detail::Operation;
using detail::say;

const detail::FormatEntry& written_entry(Format format) {
  const detail::FormatEntry& entry = detail::entry_of(format);
  if (entry.write != nullptr) return entry;
  throw FormatError(say("the format {} is read but not written; use {}", entry.name,
                        detail::listed(choices::writable_format_names())));
}

// Calls write_to(output) for the file of that path, and names the path in a FormatError.
template <class Write>
void write_file(const std::filesystem::path& path, const Write& write_to) {
  try {
    write_to(*file_output(path));
  } catch (const FormatError& error) {
    throw FormatError(path.string() + ": " + error.message());
  }
}

WriteOptions in_format(WriteOptions options, Format format) {
  options.format = format;
  return options;
}

// Writes sections in a format that holds only automata.
void write_as_automaton(Operation& operation, std::vector<detail::TransducerData> sections, Output& output,
                        const WriteOptions& options) {
  if (options.lossy) sections = {united(operation, sections)};
  if (!is_one_automaton(operation, sections))
    throw FormatError(say("the format {} holds only automata, but {}; write .att, .fst, .nrd or .json",
                          format_name(options.format), why_no_automaton(operation, sections)));
  detail::AutomatonData automaton = acceptor_automaton(operation, sections[0]);
  if (options.flag_diacritics != FlagDiacritics::keep)
    automaton = obey_flags(operation, automaton, std::nullopt);
  written_entry(options.format).write(operation, automaton, output, options);
}

}  // namespace

Format output_format(const std::filesystem::path& path, Format format) {
  if (format != Format::automatic) return format;
  if (const std::optional<Format> named = format_of_path(path)) return *named;
  if (!path.has_extension()) return Format::mata;
  throw InputError(
      say("{}: no format has the extension {}; name one with {WriteOptions::format}, which takes {}",
          path.string(), detail::quote(path.extension().string()),
          detail::listed(choices::writable_format_names())));
}

void write(const Automaton& automaton, Output& output, const WriteOptions& options, const Context& context) {
  if (options.format == Format::automatic)
    return write(automaton, output, in_format(options, Format::mata), context);
  const detail::FormatEntry& entry = written_entry(options.format);
  if (automaton.alphabet().has_silent_i() && !info_of(options.format).holds_silent_i && !options.lossy)
    throw FormatError(
        say("the format {} cannot say that i is silent; rename it to tau with {nerode::image()}, or "
            "write it as a letter with {WriteOptions::lossy}",
            entry.name));
  Operation operation(context);
  operation.hold(automaton);
  operation.begin_phase("write");
  entry.write(operation, detail::data_of(automaton), output, options);
  output.commit();
}

void write(const Automaton& automaton, const std::filesystem::path& path, const WriteOptions& options,
           const Context& context) {
  const WriteOptions settled = in_format(options, output_format(path, options.format));
  write_file(path, [&](Output& output) { write(automaton, output, settled, context); });
}

void write(const Automaton& automaton, std::ostream& stream, const WriteOptions& options,
           const Context& context) {
  write(automaton, *stream_output(stream), options, context);
}

std::string to_string(const Automaton& automaton, const WriteOptions& options, const Context& context) {
  detail::MemoryOutput output;
  write(automaton, output, options, context);
  return output.text(context);
}

void write_sections(std::span<const Transducer> sections, Output& output, const WriteOptions& options,
                    const Context& context) {
  Operation operation(context);
  const std::vector<detail::TransducerData> parts = on_shared_tapes(operation, held(operation, sections));
  WriteOptions settled = options;
  if (options.format == Format::automatic)
    settled.format = sections[0].semiring() == Semiring::log && !options.lossy ? Format::json : Format::att;
  const auto is_rounded = [&](const detail::TransducerData& section) {
    return section.precision.is_rounded && is_weighted(operation, *section.table);
  };
  if (!options.lossy && info_of(settled.format).is_read && std::ranges::any_of(parts, is_rounded))
    throw FormatError(say(
        "the input's weights have 64 bits, and these have only 32; allow that with {WriteOptions::lossy}"));
  operation.begin_phase("write");
  if (detail::SectionWriter* writer = detail::entry_of(settled.format).write_sections) {
    writer(operation, parts, output, settled);
  } else {
    write_as_automaton(operation, parts, output, settled);
  }
  output.commit();
}

void write_sections(std::span<const Transducer> sections, const std::filesystem::path& path,
                    const WriteOptions& options, const Context& context) {
  const WriteOptions settled =
      in_format(options, path.has_extension() ? output_format(path, options.format) : options.format);
  write_file(path, [&](Output& output) { write_sections(sections, output, settled, context); });
}

void write_sections(std::span<const Transducer> sections, std::ostream& stream, const WriteOptions& options,
                    const Context& context) {
  write_sections(sections, *stream_output(stream), options, context);
}

void write(const Transducer& transducer, const std::filesystem::path& path, const WriteOptions& options,
           const Context& context) {
  write_sections({&transducer, 1}, path, options, context);
}

std::string to_string(const Transducer& transducer, const WriteOptions& options, const Context& context) {
  detail::MemoryOutput output;
  write_sections({&transducer, 1}, output, options, context);
  return output.text(context);
}

}  // namespace nerode
