#include <fmt/core.h>

#include "formats/formats.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace {

void write_to(const Automaton& automaton, detail::Output& output, WriteOptions options,
              const Context& context) {
  if (options.format == Format::automatic) options.format = Format::mata;
  detail::Writer& writer = detail::writer_of(options.format);
  detail::Operation operation(context);
  operation.hold(automaton);
  operation.begin_phase("write");
  writer(operation, detail::data_of(automaton), output, options);
  output.commit();
}

}  // namespace

detail::Writer& detail::writer_of(Format format) {
  const FormatEntry& entry = entry_of(format);
  if (entry.write == nullptr) {
    throw FormatError(
        fmt::format("the format {} is read but not written; use {}", entry.name, format_list(true)));
  }
  return *entry.write;
}

Format detail::output_format(const std::filesystem::path& path, Format format) {
  if (format != Format::automatic) return format;
  if (const std::optional<Format> named = format_of_path(path)) return *named;
  if (!path.has_extension()) return Format::mata;
  throw InputError(
      fmt::format("{}: no format has the extension {}; name one with WriteOptions::format, which takes {}",
                  path.string(), quote(path.extension().string()), format_list(true)));
}

void write(const Automaton& automaton, const std::filesystem::path& path, const WriteOptions& options,
           const Context& context) {
  WriteOptions settled = options;
  settled.format = detail::output_format(path, options.format);
  try {
    write_to(automaton, *detail::file_output(path), settled, context);
  } catch (const FormatError& error) {
    throw FormatError(path.string() + ": " + error.what());
  }
}

void write(const Automaton& automaton, std::ostream& stream, const WriteOptions& options,
           const Context& context) {
  write_to(automaton, *detail::stream_output(stream), options, context);
}

std::string to_string(const Automaton& automaton, const WriteOptions& options, const Context& context) {
  detail::MemoryOutput output;
  write_to(automaton, output, options, context);
  return output.text(context);
}

}  // namespace nerode
