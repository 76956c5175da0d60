// Tells an input's format. All that Nerode writes must be told from its content alone, as from a pipe.
#include <fmt/core.h>

#include "formats/formats.hpp"
#include "formats/openfst/att_fields.hpp"
#include "formats/openfst/att_labels.hpp"
#include "io/remarks.hpp"
#include "nerode/choices.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

using namespace std::string_view_literals;

// How a file of another tool begins, and what to do with it.
constexpr std::string_view kArchive =
    "this is an OpenFst archive (.far); take its automata out with farextract";
constexpr std::pair<std::string_view, std::string_view> kForeignFiles[] = {
    {"\x5c\xf3\xb2\x7e", kArchive},
    {"\x5c\x51\x56\0"sv, kArchive},
    {"HFST\0"sv, "this is a binary file of HFST (.hfst); turn it into AT&T text with hfst-fst2txt"},
    {"##foma-net ", "this is a saved network of foma (.foma); in foma, 'load stack' it and then 'write att'"},
    {"LTTB\0"sv, "this is a binary file of lttoolbox; turn it into AT&T text with lt-print"},
};

// Those that are not blank, trimmed. Unless the text is `whole`, its last line is left out.
std::vector<std::string_view> lines_of(std::string_view text, bool whole) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    const std::size_t end = text.find_first_of("\r\n");
    if (end == std::string_view::npos && !whole) break;
    if (const std::string_view line = trim(text.substr(0, end)); !line.empty()) lines.push_back(line);
    text.remove_prefix(std::min(end, text.size() - 1) + 1);
  }
  return lines;
}

// A comment may look like anything. In BA every line that begins with % is one, but in Mata those are keys.
bool is_comment(std::string_view line, std::optional<Format> by_name) {
  return line.starts_with("# ") || line.starts_with("% ") || line.starts_with("%%") ||
         (line[0] == '%' && by_name == Format::ba);
}

// A state, and perhaps its weight.
bool is_att_final_line(std::string_view line) {
  return parse_unsigned(take_field(line)) && (line.empty() || parse_weight(trim(line)));
}

// An automaton without moves may have no line that shows its format.
std::optional<Format> format_without_moves(std::span<const std::string_view> lines) {
  // Each section of AT&T text then has just one state.
  bool is_att = !lines.empty();
  for (std::size_t at = 0; is_att && at < lines.size(); ++at)
    is_att = lines[at] == "--" || (is_att_final_line(lines[at]) && (at == 0 || lines[at - 1] == "--"));
  if (is_att) return Format::att;
  return is_ba_state_list(lines) ? std::optional(Format::ba) : std::nullopt;
}

}  // namespace

std::optional<Format> format_of_line(std::string_view line) {
  for (const FormatEntry& entry : format_table()) {
    if (entry.recognizes != nullptr && entry.recognizes(line)) return entry.format;
  }
  return std::nullopt;
}

std::optional<Format> binary_format(Input& input) {
  for (const FormatEntry& entry : format_table()) {
    if (!entry.magic.empty() && input.peek(entry.magic.size()) == entry.magic) return entry.format;
  }
  for (const auto& [magic, cause] : kForeignFiles) {
    if (input.peek(magic.size()) == magic) input.fail(0, std::string(cause));
  }
  return std::nullopt;
}

Format text_format(Operation& operation, Input& input) {
  const std::optional<Format> by_name = format_of_path(input.name());
  // Any text is a word list or a pattern, so only its name can tell.
  if (const FormatEntry* named = by_name ? &entry_of(*by_name) : nullptr;
      named != nullptr && named->magic.empty() &&
      (named->recognizes == nullptr || (named->traits & FormatEntry::kMisleading) != 0))
    return *by_name;
  // The first line that some format recognizes decides. BA and AT&T may both begin with many bare states.
  constexpr std::size_t kLongestLook = 1 << 22;
  std::string_view start;
  std::vector<std::string_view> lines;
  for (std::size_t size = 1 << 10; size <= kLongestLook; size *= 8) {
    start = input.peek(size);
    lines = lines_of(start, start.size() < size);
    std::erase_if(lines, [&](std::string_view line) { return is_comment(line, by_name); });
    if (!lines.empty() && lines[0].starts_with("digraph ") && lines[0].ends_with('{')) return Format::dot;
    // A shell may have saved it under any name.
    if (lines.size() > 1 && lines[0] == "{" && lines[1].starts_with(R"("format": "nerode-)"))
      return Format::json;
    if (!lines.empty() && lines[0].starts_with("<svg ")) return Format::svg;
    for (const std::string_view line : lines) {
      const std::optional<Format> format = format_of_line(line);
      constexpr unsigned kUnsure = FormatEntry::kVague | FormatEntry::kMisleading;
      if (format) return (entry_of(*format).traits & kUnsure) == 0 ? *format : by_name.value_or(*format);
    }
    if (start.size() < size) break;
  }
  if (by_name) return *by_name;
  if (const std::optional<Format> format = format_without_moves(lines)) return *format;
  // A table's heading, or a grammar's first rule, may be longer than all that was looked at.
  if (lines.empty() && !trim(start).empty() && start.size() == kLongestLook) {
    if (const std::optional<Format> format = format_of_line(trim(start))) return *format;
  }
  if (start == kEmptyAtt) {
    Remarks(operation, input.name())
        .add("blank", "one blank line is read as the empty language, as in AT&T text");
    return Format::att;
  }
  if (start.empty()) input.fail(1, "the input is empty");
  input.fail(1, say("cannot tell the format; name it with {ReadOptions::format}, which takes {}",
                    listed(choices::readable_format_names())));
}

}  // namespace nerode::detail
