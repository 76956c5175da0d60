#include "formats/openfst/att_fields.hpp"

#include <charconv>

#include "formats/openfst/att_labels.hpp"
#include "runtime/text.hpp"
#include "transducers/symbol_tables.hpp"

namespace nerode::detail {
namespace {

constexpr std::size_t kHfstDecimals = 6;

// How many digits follow the point or the comma, if nothing else does.
std::size_t decimals_of(std::string_view text) {
  const std::size_t point = text.find_last_not_of("0123456789");
  const bool has_point = point != std::string_view::npos && (text[point] == '.' || text[point] == ',');
  return has_point ? text.size() - point - 1 : 0;
}

}  // namespace

bool is_hfst_weight(std::string_view text) { return text == kHfstWeight || text == "0,000000"; }

std::optional<double> parse_weight(std::string_view text) {
  if (is_hfst_weight(text)) return 0;
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double weight = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), weight);
  if (error != std::errc()) return std::nullopt;
  if (end == text.data() + text.size()) return weight;
  if (*end != ',' || decimals_of(text) != kHfstDecimals) return std::nullopt;
  std::string with_point(text);
  with_point[end - text.data()] = '.';
  return parse_weight(with_point);
}

WeightStyle style_of(std::string_view weight) {
  const std::size_t decimals = decimals_of(weight);
  if (decimals >= kHfstDecimals && weight.back() == '0') return WeightStyle::hfst;
  return decimals == kHfstDecimals ? WeightStyle::either : WeightStyle::openfst;
}

const std::vector<std::string_view>& AttFields::split(std::string_view line, LabelCount labels) {
  if (split_at_tabs(line, labels)) return fields_;
  fields_.clear();
  for (std::string_view field = take_field(line); !field.empty(); field = take_field(line))
    fields_.push_back(field);
  return fields_;
}

// Only HFST escapes blanks. The other tools write them as they are, between tabs. Returns false if the line
// is not of that kind, or would mean the same if it were cut at any blank.
bool AttFields::split_at_tabs(std::string_view line, LabelCount labels) {
  fields_.clear();
  for (std::size_t begin = 0, end = 0; end != std::string_view::npos; begin = end + 1) {
    end = line.find('\t', begin);
    fields_.push_back(line.substr(begin, end - begin));
  }
  if (fields_.size() < 3 || !parse_unsigned(fields_[0]) || !parse_unsigned(fields_[1])) return false;
  join_tab_labels();
  // Some releases of lt-print end each move in a tab.
  from_lttoolbox_ |= fields_.size() == 6 && fields_[5].empty() && decimals_of(fields_[4]) == kHfstDecimals;
  while (fields_.size() > 3 &&
         (fields_.back().empty() || (fields_.size() > 4 && trim(fields_.back()).empty())))
    fields_.pop_back();
  if (fields_.size() > 4) fields_[4] = trim(fields_[4]);
  if (fields_.size() > 3) return has_label_with_blank();
  return labels != LabelCount::two && is_one_label(fields_[2]);
}

// A label that is a tab shows as two empty fields. On one side only, that could be padding, unless a weight
// in HFST's style follows.
void AttFields::join_tab_labels() {
  const auto is_tab_at = [&](std::size_t at) {
    return fields_.size() > at + 1 && fields_[at].empty() && fields_[at + 1].empty();
  };
  const bool has_weight = fields_.size() >= 6 && decimals_of(fields_[5]) == kHfstDecimals;
  if (!has_weight && !(is_tab_at(2) && is_tab_at(4))) return;
  for (const std::size_t at : {2, 3}) {
    if (!is_tab_at(at)) continue;
    fields_.erase(fields_.begin() + static_cast<std::ptrdiff_t>(at));
    fields_[at] = "\t";
  }
}

void AttFields::refuse_blank(std::string_view text) const {
  reader_.fail(quote(text) +
               " may be one label, or a label and a weight; write @_SPACE_@ for a blank in a label, and a "
               "tab between fields");
}

bool AttFields::has_label_with_blank() const {
  const std::string_view input = fields_[2];
  const std::string_view output = fields_[3];
  if (input.empty() || output.empty()) return false;
  if (input == output || input == " " || output == " " || input == "\t" || output == "\t") return true;
  const auto has_inner_blank = [](std::string_view label) {
    return trim(label).find(' ') != std::string_view::npos;
  };
  if (!has_inner_blank(input) && !has_inner_blank(output)) return false;
  if (fields_.size() == 4 && parse_weight(trim(output).substr(trim(output).rfind(' ') + 1)))
    refuse_blank(output);
  return true;
}

// The text is all that follows a move's two states and their tabs.
bool AttFields::is_one_label(std::string_view text) const {
  if (text == " ") return true;
  std::string_view rest = text;
  const std::string_view first = take_field(rest);
  const std::string_view second = take_field(rest);
  if (second.empty() || second == first) return false;
  if (!parse_weight(second)) return true;
  if (!is_integer_label(first)) refuse_blank(text);
  return false;
}

}  // namespace nerode::detail
