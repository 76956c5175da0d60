#include "formats/formats.hpp"

#include "formats/transducer_formats.hpp"
#include "nerode/choices.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace detail {
namespace {

template <EitherReader& Read>
ParsedInput only_automata(Operation& operation, Input& input, const ReadOptions& options) {
  return Read(operation, input, options, Wanted::automaton);
}

// Recognizers are tried in this order.
constexpr FormatEntry kFormats[] = {
    {Format::mata, "mata", read_mata, write_mata, is_mata_line, ""},
    {Format::jflap, "jff", read_jflap, write_jflap, is_jflap_line, ""},
    {Format::json, "json", only_automata<read_either_json>, write_json, is_json_line, "",
     FormatEntry::kVague},
    {Format::aut, "aut", read_aut, write_aut, is_aut_line, ""},
    {Format::csv, "csv", read_table, write_table, is_table_line, "", FormatEntry::kMisleading},
    {Format::tsv, "tsv", read_table, write_table, nullptr, ""},
    {Format::fst, "fst", only_automata<read_either_fst>, write_fst, nullptr, kFstMagic},
    {Format::att, "att", only_automata<read_either_att>, write_att, is_att_line, ""},
    {Format::att_foma, "att-foma", only_automata<read_either_att>, write_att, nullptr, ""},
    {Format::att_openfst, "att-openfst", only_automata<read_either_att>, write_att, nullptr, ""},
    {Format::ba, "ba", read_ba, write_ba, is_ba_line, ""},
    {Format::nrd, "nrd", only_automata<read_either_nrd>, write_nrd, nullptr, kNrdMagic},
    {Format::words, "words", read_words, nullptr, nullptr, ""},
    {Format::dot, "dot", nullptr, write_dot, nullptr, ""},
    {Format::svg, "svg", nullptr, write_svg, nullptr, ""},
    {Format::timbuk, "timbuk", read_timbuk, nullptr, is_timbuk_line, ""},
    {Format::grammar, "grammar", read_grammar, write_grammar, is_grammar_line, "", FormatEntry::kVague},
    {Format::regex, "re", read_pattern_file, nullptr, nullptr, ""},
    {Format::two_way, "2dfa", read_two_way, nullptr, is_two_way_line, ""},
};

std::vector<std::string_view> format_names(bool written) {
  std::vector<std::string_view> names;
  for (const FormatEntry& entry : kFormats) {
    if (written ? entry.write != nullptr : entry.read != nullptr) names.push_back(entry.name);
  }
  return names;
}

}  // namespace

std::span<const FormatEntry> format_table() { return kFormats; }

const FormatEntry& entry_of(Format format) {
  const FormatEntry* entry = std::ranges::find(kFormats, format, &FormatEntry::format);
  if (entry == std::end(kFormats)) throw InputError("there is no such format");
  return *entry;
}

std::string format_list(bool written) {
  std::string list;
  for (const std::string_view name : format_names(written))
    list.append(list.empty() ? "" : ", ").append(name);
  return list.replace(list.rfind(", "), 2, " or ");
}

}  // namespace detail

std::vector<std::string_view> choices::readable_format_names() { return detail::format_names(false); }
std::vector<std::string_view> choices::writable_format_names() { return detail::format_names(true); }

std::string_view format_name(Format format) {
  return format == Format::automatic ? "auto" : detail::entry_of(format).name;
}

bool is_binary(Format format) {
  return format != Format::automatic && !detail::entry_of(format).magic.empty();
}

std::optional<Format> format_named(std::string_view name) {
  for (const detail::FormatEntry& entry : detail::kFormats) {
    if (detail::equal_ignoring_case(entry.name, name)) return entry.format;
  }
  return std::nullopt;
}

std::optional<Format> format_of_path(const std::filesystem::path& path) {
  const bool zipped = detail::equal_ignoring_case(path.extension().string(), ".gz");
  const std::string extension = (zipped ? path.stem() : path).extension().string();
  return extension.empty() ? std::nullopt : format_named(extension.substr(1));
}

}  // namespace nerode
