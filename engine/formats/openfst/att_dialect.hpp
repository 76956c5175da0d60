// Tells from all the lines of an AT&T text (att_labels.hpp) what its labels mean: whose dialect it is, which
// side has numbers and which names, and how each spells ε. It refuses a text that leaves one of these in
// doubt.
#pragma once

#include <array>
#include <set>

#include "formats/collector.hpp"
#include "formats/openfst/att_fields.hpp"
#include "formats/openfst/att_labels.hpp"
#include "nerode/io.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {

// What the lines have shown, beside their labels.
struct AttSigns {
  LabelCount labels = LabelCount::unknown;
  bool hfst_weights = false;
  bool openfst_weights = false;
  bool has_tabs = false;     // between its fields, as every tool writes them
  bool is_weighted = false;  // some weight is not 0
  bool has_equal_sides = true;
  bool ends_moves_in_tabs = false;          // as only lt-print does
  bool has_one_final_each = false;          // section, as lt-print makes them
  std::array<std::string, 2> epsilon_mark;  // by side; empty if the text has no mark
};

// By side, as the text spells them, each once.
using AttLabelLists = std::array<std::vector<std::string_view>, 2>;

struct AttSide {
  bool has(std::string_view label) const { return std::ranges::find(labels, label) != labels.end(); }

  std::vector<std::string_view> labels;
  std::set<std::string_view> epsilons = {};
  const SymbolTable* table = nullptr;  // that was given. It has all the other labels.
  bool has_numbers = false;            // in place of names
};

class AttDialect {
 public:
  // Throws ParseError.
  AttDialect(const Input& input, const Collector& collector, const AttSigns& signs, AttLabelLists labels,
             const ReadOptions& options);

  // It is Format::att if nothing shows it.
  Format format() const { return format_; }
  // HFST's weights alone leave a doubt, since any script may print six decimals.
  bool is_surely_foma() const { return format_ == Format::att_foma && (is_named_ || has(kFomaEpsilon)); }
  // 0 is the input side.
  const AttSide& side(int index) const { return sides_[index]; }
  // The first label of either side of which holds(label) is true.
  std::optional<std::string_view> find(const std::function<bool(std::string_view)>& holds) const;
  [[noreturn]] void refuse(std::string_view label, const Message& cause) const;

 private:
  bool has(std::string_view label) const { return sides_[0].has(label) || sides_[1].has(label); }
  Format told_from_signs() const;
  void read_with_table(AttSide& side, const Message& cure) const;
  void read_without_table(int index);
  bool zero_is_epsilon(int index) const;
  std::optional<std::string_view> unusual_epsilon() const;
  bool greek_epsilon_is_empty() const;
  [[noreturn]] void refuse_epsilon(std::string_view label) const;

  const Input& input_;
  const Collector& collector_;
  const AttSigns& signs_;
  const ReadOptions& options_;
  std::array<AttSide, 2> sides_;
  Format format_;
  bool is_named_ = false;  // the caller has named the dialect, or given a table, which shows OpenFst's
};

inline Message name_the_dialect() {
  return say(
      "; choose with {ReadOptions::format = Format::att_openfst} or {ReadOptions::format = "
      "Format::att_foma}");
}

}  // namespace nerode::detail
