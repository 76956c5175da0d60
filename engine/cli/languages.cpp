#include "cli/languages.hpp"

#include "language/combination.hpp"
#include "language/operands.hpp"
#include "nerode/decide.hpp"
#include "nerode/operations.hpp"

namespace nerode::cli {

const detail::Conditions* as_list_of_conditions(const detail::ParsedInput& input) {
  const auto* conditions = std::get_if<detail::Conditions>(&input);
  return conditions != nullptr && !conditions->is_one_automaton() ? conditions : nullptr;
}

Languages::Languages(Session& session, const std::vector<std::string>& operands)
    : context_(session.context()), operation_(std::in_place, context_) {
  session.reading([&] {
    std::vector<detail::ParsedInput> inputs = session.parse_all(*operation_, operands);
    if (std::ranges::none_of(inputs, as_list_of_conditions)) {
      automata_ = session.settled(*operation_, inputs);
      operation_.reset();
      return;
    }
    for (detail::ParsedInput& input : inputs) {
      const detail::Conditions* list = as_list_of_conditions(input);
      conditions_.push_back(list != nullptr ? *list
                                            : detail::Conditions::of(detail::data_of(
                                                  session.settled(*operation_, {&input, 1})[0])));
    }
    align(*operation_, conditions_);
  });
}

bool Languages::has_long_names() const {
  return std::ranges::any_of(automata_,
                             [](const Nfa& input) { return !input.alphabet().long_names().empty(); }) ||
         (!conditions_.empty() && !conditions_[0].alphabet.long_names().empty());
}

std::optional<Word> Languages::spelled(const std::optional<detail::ColumnWord>& word) const {
  return detail::spelled(conditions_[0].over_columns(nullptr), word);
}

detail::Conjunction Languages::all_conditions() const {
  detail::Conjunction all;
  for (const detail::Conditions& input : conditions_) {
    std::ranges::copy(input.tables.all, std::back_inserter(all.all));
    std::ranges::copy(input.tables.none, std::back_inserter(all.none));
  }
  return all;
}

Nfa Languages::intersection() {
  if (!operation_) return intersect_all(automata_, context_);
  return make_nfa(
      result_of(*operation_, conditions_[0].over_columns(nullptr), table_of(*operation_, all_conditions())));
}

std::optional<Word> Languages::find_accepted() {
  if (!operation_) return nerode::find_accepted(automata_[0], context_);
  return spelled(find_word(*operation_, conditions_[0].tables));
}

std::optional<Word> Languages::find_rejected() {
  if (!operation_) return nerode::find_rejected(automata_[0], context_);
  const detail::Conjunction every_word{{share(all_words(*operation_, conditions_[0].columns->columns()))}};
  return spelled(detail::find_excess(*operation_, every_word, conditions_[0].tables));
}

std::optional<Word> Languages::find_common() {
  if (!operation_) return nerode::find_common(automata_[0], automata_[1], context_);
  return spelled(find_word(*operation_, all_conditions()));
}

std::optional<Word> Languages::find_excess() {
  if (!operation_) return nerode::find_excess(automata_[0], automata_[1], context_);
  return spelled(detail::find_excess(*operation_, conditions_[0].tables, conditions_[1].tables));
}

std::optional<std::pair<Word, bool>> Languages::find_difference() {
  if (!operation_) {
    const std::optional<Word> word = nerode::find_difference(automata_[0], automata_[1], context_);
    return word ? std::optional(std::pair(*word, accepts(automata_[0], *word, context_))) : std::nullopt;
  }
  for (const std::size_t side : {0, 1}) {
    const std::optional<Word> word =
        spelled(detail::find_excess(*operation_, conditions_[side].tables, conditions_[1 - side].tables));
    if (word) return std::pair(*word, side == 0);
  }
  return std::nullopt;
}

}  // namespace nerode::cli
