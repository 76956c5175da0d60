#include "formats/openfst/att_labels.hpp"

#include <fmt/core.h>

#include "io/text_reader.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {

std::string without_hfst_escapes(std::string_view label) {
  std::string name(label == "@_EPSILON_SYMBOL_@" ? kFomaEpsilon : label);
  replace_all(name, "@_SPACE_@", " ");
  replace_all(name, "@_TAB_@", "\t");
  replace_all(name, "@_COLON_@", ":");
  return name;
}

std::optional<std::string> label_text(std::string_view name, Format format, Remarks& remarks) {
  if (format == Format::att_openfst && name.find(' ') != std::string_view::npos) return std::nullopt;
  std::string label(name);
  if (format == Format::att) {
    replace_all(label, " ", "@_SPACE_@");
    replace_all(label, "\t", "@_TAB_@");
  }
  const bool is_text =
      is_utf8(label) && label.find_first_of(std::string_view("\0\t\n\r", 4)) == std::string::npos;
  if (!is_text || without_hfst_escapes(label) != name || name.find(kFomaEpsilon) != std::string_view::npos ||
      name == kNamedEpsilon)
    return std::nullopt;
  if (label != name)
    remarks.add("blank", "blanks are written for HFST and lttoolbox, as in " + quote(label) +
                             say("; for foma, write {WriteOptions::format = Format::att_foma}"));
  return label;
}

bool is_usual_epsilon_name(std::string_view name) { return is_among(name, {kNamedEpsilon, "<epsilon>"}); }

bool may_name_epsilon(std::string_view name) {
  return is_usual_epsilon_name(name) || is_among(name, {kGreekEpsilon, "eps", "epsilon"});
}

bool looks_like_integer(std::string_view name) {
  if (name.starts_with('-') || name.starts_with('+')) name.remove_prefix(1);
  return is_digits(name);
}

void LabelHints::add(std::string_view name) {
  has_only_digits &= looks_like_integer(name);
  has_zero |= name == "0";
  has_long_name |= name.size() > 1;
  has_doubtful_name |= may_name_epsilon(name);
}

std::string epsilon_mark_start(std::uint64_t states) { return fmt::format("{}\t{}", states + 1, states + 2); }

void check_labels_are_no_names(const SymbolTable& table, std::span<const std::uint32_t> labels,
                               bool has_epsilon) {
  const LabelsByName names = labels_by_name(table);
  std::vector<std::uint32_t> all(labels.begin(), labels.end());
  if (has_epsilon) all.push_back(0);
  std::optional<std::uint32_t> mistaken;
  for (const std::uint32_t label : all) {
    const auto named = names.find(std::to_string(label));
    if (named == names.end()) return;
    if (named->second != label) mistaken = label;
  }
  if (mistaken)
    throw FormatError(
        say("the label {} is also a name in its symbol table, and would be read as that; "
            "leave out {WriteOptions::symbols} to write names, or write .fst",
            *mistaken));
}

}  // namespace nerode::detail
