#include "formats/formats.hpp"

#include "nerode/choices.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace detail {
namespace {

using enum FormatEntry::Trait;

// Recognizers are tried in this order. A picture is never read back, so it cannot lose a silent i.
constexpr FormatEntry kFormats[] = {
    {Format::mata, "mata", read_mata, write_mata, nullptr, is_mata_line, kHoldsSilentI},
    {Format::jflap, "jff", read_jflap, write_jflap, nullptr, is_jflap_line},
    {Format::json, "json", read_json, write_json, write_json_sections, is_json_line, kVague | kHoldsSilentI},
    {Format::aut, "aut", read_aut, write_aut, nullptr, is_aut_line, kHoldsSilentI},
    {Format::csv, "csv", read_table, write_table, nullptr, is_table_line, kMisleading},
    {Format::tsv, "tsv", read_table, write_table, nullptr, nullptr},
    {Format::fst, "fst", read_fst, write_fst, write_fst_sections, nullptr, kHoldsFlags, kFstMagic},
    {Format::att, "att", read_att, write_att, write_att_sections, is_att_line, kHoldsFlags},
    {Format::att_foma, "att-foma", read_att, write_att, write_att_sections, nullptr, kHoldsFlags},
    {Format::att_openfst, "att-openfst", read_att, write_att, write_att_sections, nullptr, kHoldsFlags},
    {Format::ba, "ba", read_ba, write_ba, nullptr, is_ba_line},
    {Format::nrd, "nrd", read_either_nrd, write_nrd, write_nrd_sections, nullptr, kHoldsSilentI, kNrdMagic},
    {Format::words, "words", read_words, nullptr, nullptr, nullptr},
    {Format::dot, "dot", nullptr, write_dot, write_dot_sections, nullptr, kHoldsSilentI},
    {Format::svg, "svg", nullptr, write_svg, write_svg_sections, nullptr, kHoldsSilentI},
    {Format::timbuk, "timbuk", read_timbuk, nullptr, nullptr, is_timbuk_line},
    {Format::grammar, "grammar", read_grammar, write_grammar, nullptr, is_grammar_line, kVague},
    {Format::regex, "re", read_pattern_file, nullptr, nullptr, nullptr},
    {Format::two_way, "2dfa", read_two_way, nullptr, nullptr, is_two_way_line},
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

}  // namespace detail

std::vector<std::string_view> choices::readable_format_names() { return detail::format_names(false); }
std::vector<std::string_view> choices::writable_format_names() { return detail::format_names(true); }

std::string_view format_name(Format format) {
  return format == Format::automatic ? "auto" : detail::entry_of(format).name;
}

FormatInfo info_of(Format format) {
  const detail::FormatEntry& entry = detail::entry_of(format == Format::automatic ? Format::mata : format);
  return {entry.read != nullptr, entry.write != nullptr, entry.write_sections != nullptr,
          (entry.traits & detail::kHoldsFlags) != 0, (entry.traits & detail::kHoldsSilentI) != 0};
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
