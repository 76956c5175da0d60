#include "formats/openfst/att_dialect.hpp"

#include <fmt/core.h>

#include "runtime/text.hpp"
#include "transducers/symbol_tables.hpp"

namespace nerode::detail {
namespace {

bool is_other_greek_letter(std::string_view name) {
  const char32_t character = named_character(name).value_or(0);
  return character >= U'Ά' && character <= U'ώ' && name != kGreekEpsilon;
}

bool has_only_integers(const AttSide& side) { return std::ranges::all_of(side.labels, is_integer_label); }

}  // namespace

AttDialect::AttDialect(const Input& input, const Collector& collector, const AttSigns& signs,
                       AttLabelLists labels, const ReadOptions& options)
    : input_(input),
      collector_(collector),
      signs_(signs),
      options_(options),
      sides_{AttSide{std::move(labels[0])}, AttSide{std::move(labels[1])}},
      format_(options.format) {
  for (const int index : {0, 1}) {
    const std::string& mark = signs.epsilon_mark[index];
    if (!mark.empty() && !sides_[index].has(mark)) sides_[index].labels.emplace_back(mark);
  }
  if (options.symbols || options.output_symbols) {
    if (format_ == Format::att) format_ = Format::att_openfst;
    if (options.symbols) sides_[0].table = &*options.symbols;
    if (signs.has_equal_sides || format_ == Format::att_foma || !has_only_integers(sides_[1]))
      sides_[1].table = sides_[0].table;
    if (options.output_symbols) sides_[1].table = &*options.output_symbols;
  }
  is_named_ = format_ != Format::att;
  if (!is_named_) format_ = told_from_signs();
  for (const int index : {0, 1}) {
    AttSide& side = sides_[index];
    side.epsilons = {kFomaEpsilon, options.epsilon};
    if (options.epsilon.empty() && format_ != Format::att_foma) side.epsilons.insert(kNamedEpsilon);
    if (side.table == nullptr) {
      read_without_table(index);
    } else {
      const bool is_borrowed = index == 1 && !options.output_symbols;
      read_with_table(
          side, is_borrowed ? say("; give that of the output side with {ReadOptions::output_symbols}") : "");
    }
  }
}

std::optional<std::string_view> AttDialect::find(const std::function<bool(std::string_view)>& holds) const {
  for (const AttSide& side : sides_) {
    if (const auto found = std::ranges::find_if(side.labels, holds); found != side.labels.end())
      return *found;
  }
  return std::nullopt;
}

void AttDialect::refuse(std::string_view label, const Message& cause) const {
  input_.fail(collector_.first_line(collector_.symbols().find(label)), cause);
}

void AttDialect::refuse_epsilon(std::string_view label) const {
  refuse(label, say("{} may be the empty word or a symbol; for the empty word set {ReadOptions::epsilon} "
                    "to {}, and for a symbol set that to {}",
                    quote(label), quote(label), kFomaEpsilon));
}

Format AttDialect::told_from_signs() const {
  if (has(kNamedEpsilon) && has(kFomaEpsilon) && options_.epsilon.empty()) refuse_epsilon(kNamedEpsilon);
  if (signs_.labels == LabelCount::one) return Format::att_openfst;
  if (has(kFomaEpsilon)) return Format::att_foma;
  if (has(kNamedEpsilon)) return Format::att_openfst;
  if (signs_.hfst_weights && signs_.has_tabs) return Format::att_foma;
  return signs_.openfst_weights || find(is_usual_epsilon_name) ? Format::att_openfst : Format::att;
}

// As for fstcompile, a table means that the text has its names. A text of numbers that it would refuse has
// the table's labels, unless one of them is also the name of another label.
void AttDialect::read_with_table(AttSide& side, const Message& cure) const {
  const LabelsByName names = labels_by_name(*side.table);
  std::erase_if(side.epsilons, [&](std::string_view name) { return names.contains(name); });
  const auto stranger = std::ranges::find_if(side.labels, [&](std::string_view label) {
    return !names.contains(label) && !side.epsilons.contains(label);
  });
  if (stranger == side.labels.end()) {
    for (const std::string_view label : side.labels) {
      if (names.contains(label) && names.at(label) == 0) side.epsilons.insert(label);
    }
    return;
  }
  if (format_ == Format::att_foma || !has_only_integers(side))
    refuse(*stranger, say("the symbol {} is not in the symbol table{}", quote(*stranger), cure));
  for (const std::string_view label : side.labels) {
    const auto number = static_cast<std::int64_t>(*parse_unsigned(label));
    if (names.contains(label) && names.at(label) != number)
      refuse(*stranger,
             fmt::format("{} is no name in the symbol table, but {} is one; if the text has labels, "
                         "convert it to .fst without the table, and give the table with that file",
                         quote(*stranger), quote(label)));
    if (number != 0 && !side.table->contains(number))
      refuse(label, say("the label {} is not in the symbol table{}", label, cure));
  }
  side.has_numbers = true;
  side.epsilons = {"0"};
}

void AttDialect::read_without_table(int index) {
  AttSide& side = sides_[index];
  const bool may_have_numbers =
      format_ == Format::att_openfst || (format_ == Format::att && has_only_integers(sides_[1 - index]));
  if (side.has("0") && std::ranges::all_of(side.labels, looks_like_integer) && zero_is_epsilon(index))
    side.epsilons.insert("0");
  side.has_numbers =
      may_have_numbers && has_only_integers(side) && (!side.has("0") || side.epsilons.contains("0"));
  if (const std::optional<std::string_view> name = side.has_numbers ? std::nullopt : unusual_epsilon())
    side.epsilons.insert(*name);
}

// For a side that has a 0 and nothing but digits.
bool AttDialect::zero_is_epsilon(int index) const {
  const AttSide& side = sides_[index];
  const bool has_no_names = std::ranges::all_of(sides_[1 - index].labels, looks_like_integer);
  if (signs_.epsilon_mark[index] == "0") return true;
  if (is_surely_foma() || (!options_.epsilon.empty() && !is_named_)) return options_.epsilon == "0";
  if (format_ == Format::att_foma && !(signs_.is_weighted && has_no_names)) return false;
  if (format_ != Format::att_openfst)
    refuse("0", "the label 0 is ε to OpenFst but a symbol to foma" + name_the_dialect());
  if (const auto odd = std::ranges::find_if_not(side.labels, is_integer_label); odd != side.labels.end())
    refuse(*odd, say("the label {} is not a plain number from 0 to {}; if these are names, give their "
                     "table with {ReadOptions::symbols}",
                     quote(*odd), kMaxLabel));
  // Beside <eps>, a table that names a label 0 is plausible only if it is one of digits.
  const bool has_numbers = has(kNamedEpsilon) && std::ranges::any_of(side.labels, [](std::string_view label) {
                             return label.size() > 1;
                           });
  if (!is_named_ && !has_no_names && !has_numbers)
    refuse("0", say("one side has only digits, so its 0 may be the empty word or a symbol; for the empty "
                    "word use {ReadOptions::format = Format::att_openfst}, and for a symbol set "
                    "{ReadOptions::epsilon} to '{}'",
                    find(is_usual_epsilon_name).value_or(kNamedEpsilon)));
  return true;
}

// The text does not say which name its symbol table had for label 0, nor whether lt-print wrote it.
std::optional<std::string_view> AttDialect::unusual_epsilon() const {
  if (!options_.epsilon.empty() || is_surely_foma() || has(kNamedEpsilon) || has(kFomaEpsilon))
    return std::nullopt;
  if (const std::optional<std::string_view> usual = find(is_usual_epsilon_name)) {
    if (format_ != Format::att_openfst ||
        find([&](std::string_view other) { return other != *usual && is_usual_epsilon_name(other); }))
      refuse_epsilon(*usual);
    return usual;
  }
  if (has(kGreekEpsilon)) return greek_epsilon_is_empty() ? std::optional(kGreekEpsilon) : std::nullopt;
  if (const std::optional<std::string_view> bare = find(may_name_epsilon);
      bare && format_ != Format::att_foma)
    refuse_epsilon(*bare);
  return std::nullopt;
}

bool AttDialect::greek_epsilon_is_empty() const {
  const bool is_greek = find(is_other_greek_letter).has_value();
  if (signs_.ends_moves_in_tabs && !is_greek) return true;
  const bool may_be_lttoolbox =
      signs_.ends_moves_in_tabs || (signs_.hfst_weights && signs_.has_one_final_each);
  if (format_ == Format::att_openfst || may_be_lttoolbox || !is_greek) refuse_epsilon(kGreekEpsilon);
  return false;
}

}  // namespace nerode::detail
