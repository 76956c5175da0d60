#include <fmt/core.h>

#include "formats/formats.hpp"
#include "io/replacing.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace {

void write_to(const Automaton& automaton, detail::Output& output, const WriteOptions& options,
              const Context& context) {
  detail::Operation operation(context);
  operation.hold(automaton);
  write_automaton(operation, detail::data_of(automaton), output, options);
}

}  // namespace

void detail::write_automaton(Operation& operation, const AutomatonData& automaton, Output& output,
                             WriteOptions options) {
  if (options.format == Format::automatic) options.format = Format::mata;
  Writer& writer = writer_of(options.format);
  if (automaton.alphabet.has_silent_i() && !holds_silent_i(options.format) && !options.lossy)
    throw FormatError(
        fmt::format("the format {} cannot say that i is silent; rename it to tau with nerode::image(), or "
                    "write it as a letter with WriteOptions::lossy",
                    format_name(options.format)));
  operation.begin_phase("write");
  writer(operation, automaton, output, options);
  output.commit();
}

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

void write_files(std::span<const FileContent> files, std::span<const std::filesystem::path> sources) {
  detail::OutputBatch batch;
  for (const FileContent& file : files) {
    const auto is_replaced = [&](const std::filesystem::path& other) {
      return detail::would_replace(file.path, other);
    };
    if (std::ranges::any_of(sources, is_replaced))
      throw InputError(file.path.string() + ": this output would replace an input; give it another name");
    if (std::ranges::any_of(files.first(&file - files.data()), is_replaced, &FileContent::path))
      throw InputError(file.path.string() + ": two outputs have this name; give each a file of its own");
    batch.add(file.path, file.content);
  }
  batch.commit();
}

}  // namespace nerode
