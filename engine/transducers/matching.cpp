// Makes the labels of two transducers meet, composes them, and gives the result its tapes.
//
// Labels that were given meet by number. Otherwise both transducers go onto one table of all their names.
// There a wildcard is spelled out for the symbols that only the other has, and a flag diacritic passes the
// other transducer by, as with foma's flag-is-epsilon.
#include <fmt/core.h>

#include <set>

#include "runtime/text.hpp"
#include "transducers/compose.hpp"
#include "transducers/weights.hpp"
#include "transducers/wildcards.hpp"

namespace nerode {
namespace detail {
namespace {

void check_tables_agree(const SymbolTable& written, const SymbolTable& read) {
  constexpr std::string_view kTrouble =
      "the symbol tables disagree: {} is {} in the first transducer's output, but {} in the second's input";
  std::map<std::string_view, std::int64_t> labels;
  for (const auto& [label, name] : written) {
    if (label != 0) labels.emplace(name, label);
  }
  for (const auto& [label, name] : read) {
    if (label == 0) continue;
    if (const auto other = written.find(label); other != written.end() && other->second != name)
      throw InputError(
          fmt::format(kTrouble, fmt::format("the label {}", label), quote(other->second), quote(name)));
    if (const auto other = labels.find(name); other != labels.end() && other->second != label)
      throw InputError(fmt::format(kTrouble, quote(name), other->second, label));
  }
}

// Bare numbers can meet names only if those are numbers too.
void check_tapes_meet(Operation& operation, const TransducerData& first, const TransducerData& second) {
  const Tape& written = first.output;
  const Tape& read = second.input;
  if (written.table && read.table) {
    if (!written.is_made_up() && !read.is_made_up()) check_tables_agree(*written.table, *read.table);
    return;
  }
  if (!written.is_made_up() && !read.is_made_up()) return;
  const SymbolTable& names = written.table ? *written.table : *read.table;
  const bool has_numbers = !(written.table ? used_labels(operation, *second.table, Side::input)
                                           : used_labels(operation, *first.table, Side::output))
                                .empty();
  if (has_numbers && names.size() > 1 &&
      std::ranges::none_of(names, is_integer_label, &SymbolTable::value_type::second))
    throw InputError(detail::say(
        "the symbol tables disagree: the {} transducer has names and the other bare numbers; "
        "first convert the one with names to .fst, and give its tables with {ReadOptions::symbols} "
        "and {ReadOptions::output_symbols}",
        written.table ? "first" : "second"));
}

class NameMatcher {
 public:
  NameMatcher(Operation& operation, const TransducerData& first, const TransducerData& second)
      : operation_(operation),
        operands_{first, second},
        names_{names_of(operation, first), names_of(operation, second)} {
    std::vector<std::string> all(names_[0].begin(), names_[0].end());
    all.insert(all.end(), names_[1].begin(), names_[1].end());
    if (std::ranges::any_of(all, is_wildcard))
      all.insert(all.end(), {std::string(kIdentityName), std::string(kUnknownName)});
    common_ = Tape::of_names(std::move(all), Tape::Numbers::made_up);
    identity_ = label_named(common_, kIdentityName);
    unknown_ = label_named(common_, kUnknownName);
    for (const auto& [label, name] : *common_.table)
      is_flag_.push_back(is_flag_diacritic(name, FlagRules::foma));
  }

  TransducerData compose() {
    const TransducerData first = on_tapes(operation_, operands_[0], common_, common_);
    const TransducerData second = on_tapes(operation_, operands_[1], common_, common_);
    check_flags(*first.table, *second.table);
    SharedArcs table = composed(operation_, prepared(first, Side::output), prepared(second, Side::input));
    if (identity_ != kNone || std::ranges::count(is_flag_, true) != 0) table = share(finished(*table));
    const TransducerData result{table, common_, common_};
    const Tape input = outer_tape(result, Side::input);
    const Tape output = outer_tape(result, Side::output);
    if (input.is_made_up() && output.is_made_up()) return {table, input, output};
    return on_tapes(operation_, result, input, output);
  }

 private:
  // The features that a table's flags set or test, each with one of those flags.
  std::map<std::string, std::string> features_in(const ArcTable& table) const {
    std::set<std::uint32_t> flags;
    for (const TransducerArc& arc : table.arcs) {
      if (!is_flag_[arc.input] && !is_flag_[arc.output]) continue;
      if (arc.input != arc.output)
        throw InputError(fmt::format(
            "the flag diacritic {} is on only one side of an arc, which cannot be composed; in foma, use "
            "'twosided flag-diacritics' or 'eliminate flags' first",
            quote(common_.name(is_flag_[arc.input] ? arc.input : arc.output))));
      flags.insert(arc.input);
    }
    std::map<std::string, std::string> features;
    for (const std::uint32_t label : flags) {
      const std::string name = common_.name(label);
      const FlagText flag = parse_flag(name, FlagRules::foma).value();
      features.emplace(flag.feature, name);
      if (flag.action == 'E') features.emplace(flag.value, name);
    }
    return features;
  }

  void check_flags(const ArcTable& first, const ArcTable& second) const {
    const std::map<std::string, std::string> others = features_in(second);
    for (const auto& [feature, flag] : features_in(first)) {
      if (!others.contains(feature)) continue;
      throw InputError(
          fmt::format("both transducers have flag diacritics for one feature, {} and {}, which would get "
                      "mixed up; rename "
                      "the feature in one, or use 'eliminate flags' in foma",
                      quote(flag), quote(others.at(feature))));
    }
  }

  // On the side that meets the other table, a flag becomes ε, and both wildcards become one label.
  ArcTable prepared(const TransducerData& operand, Side meeting) const {
    const Names& own = names_[meeting == Side::output ? 0 : 1];
    const SharedArcs table = with_strangers_spelled_out(
        operation_, operand, [&](std::uint32_t, const std::string& name) { return own.contains(name); });
    return with_arcs_rewritten(operation_, *table, [&](TransducerArc arc, auto emit) {
      std::uint32_t& label = meeting == Side::output ? arc.output : arc.input;
      if (label == identity_) label = unknown_;
      if (is_flag_[label]) label = 0;
      emit(arc);
    });
  }

  // Each arc has the outer labels of the two that it was made of.
  ArcTable finished(const ArcTable& table) const {
    return with_arcs_rewritten(operation_, table, [&](TransducerArc arc, auto emit) {
      if (is_flag_[arc.input]) arc.output = arc.input;
      if (is_flag_[arc.output]) arc.input = arc.output;
      // Nothing ties these two to each other, so they may also be the same symbol.
      if (arc.input == unknown_ && arc.output == unknown_)
        emit({identity_, identity_, arc.weight, arc.target});
      if (arc.input != arc.output) {
        if (arc.input == identity_) arc.input = unknown_;
        if (arc.output == identity_) arc.output = unknown_;
      }
      emit(arc);
    });
  }

  // Labels that were given keep their numbers. The table gains the names that are now in use, and all of them
  // if a wildcard depends on them.
  Tape outer_tape(const TransducerData& result, Side side) const {
    const TransducerData& operand = operands_[side == Side::input ? 0 : 1];
    const Tape& own = operand.tape(side);
    if (own.is_made_up()) return {common_.table, own.numbers};
    const Alphabet needed =
        identity_ != kNone ? alphabet_of(*common_.table)
                           : Alphabet::of_names(common_.word(used_labels(operation_, *result.table, side)));
    SymbolTable names = covering(needed, own.table ? *own.table : names_on(operation_, operand, side));
    return !own.table && has_only_numbers(names) ? own : Tape::of_table(std::move(names));
  }

  Operation& operation_;
  std::array<TransducerData, 2> operands_;
  std::array<Names, 2> names_;
  Tape common_;
  std::uint32_t identity_ = kNone;
  std::uint32_t unknown_ = kNone;
  std::vector<bool> is_flag_;  // by label
};

}  // namespace
}  // namespace detail

Transducer transducers::compose(const Transducer& first, const Transducer& second, const Context& context) {
  if (first.semiring() != second.semiring())
    throw InputError(
        detail::say("the semirings disagree: the first transducer's is {}, and the second's {}; "
                    "choose one for both with {ReadOptions::semiring}",
                    detail::semiring_name(first.semiring()), detail::semiring_name(second.semiring())));
  detail::Operation operation(context);
  const detail::TransducerData& left = held(operation, first);
  const detail::TransducerData& right = held(operation, second);
  detail::check_tapes_meet(operation, left, right);
  const bool goes_by_name = left.output.is_made_up() || right.input.is_made_up() ||
                            name_in_use(operation, left, detail::is_special) ||
                            name_in_use(operation, right, detail::is_special);
  detail::TransducerData result =
      goes_by_name
          ? detail::NameMatcher(operation, left, right).compose()
          : detail::TransducerData{composed(operation, *left.table, *right.table), left.input, right.output};
  result.precision = (left.precision.wide ? left : right).precision.computed();
  return make_transducer(result);
}

}  // namespace nerode
