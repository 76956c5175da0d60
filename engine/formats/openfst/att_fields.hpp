// Cuts a line of AT&T text into its fields, and reads its weights.
#pragma once

#include <optional>
#include <vector>

#include "io/text_reader.hpp"

namespace nerode::detail {

// How many labels the moves of a file have.
enum class LabelCount { unknown, one, two };

// lt-print follows the locale, so a comma may stand for the point.
std::optional<double> parse_weight(std::string_view text);
bool is_hfst_weight(std::string_view text);

// Who may have spelled a weight so. HFST and lttoolbox write six decimals, and OpenFst no final zero.
enum class WeightStyle { openfst, either, hfst };
WeightStyle style_of(std::string_view weight);

class AttFields {
 public:
  explicit AttFields(TextReader& reader) : reader_(reader) {}

  // They last until the next call.
  const std::vector<std::string_view>& split(std::string_view line, LabelCount labels);
  // Whether some line has shown for certain that lt-print wrote the file.
  bool is_from_lttoolbox() const { return from_lttoolbox_; }

 private:
  bool split_at_tabs(std::string_view line, LabelCount labels);
  void join_tab_labels();
  [[noreturn]] void refuse_blank(std::string_view text) const;
  bool has_label_with_blank() const;
  bool is_one_label(std::string_view text) const;

  TextReader& reader_;
  bool from_lttoolbox_ = false;
  std::vector<std::string_view> fields_;
};

}  // namespace nerode::detail
