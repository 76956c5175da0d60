#include "language/language.hpp"

#include "language/combination.hpp"
#include "language/operands.hpp"

namespace nerode {
namespace detail {
namespace {

void hold_tables(Operation& operation, const Conjunction& conditions) {
  for (const SharedTable& table : conditions.all) operation.hold(table->bytes());
  for (const SharedTable& table : conditions.none) operation.hold(table->bytes());
}

}  // namespace

Language LanguageAccess::make(Conditions conditions) {
  Language language;
  if (conditions.is_one_automaton())
    language.automaton_ = make_nfa(conditions.over_columns(conditions.tables.all[0]));
  language.conditions_ = std::make_shared<const Conditions>(std::move(conditions));
  return language;
}

Conditions LanguageAccess::conditions(const Language& language) {
  return language.conditions_ ? *language.conditions_ : Conditions::of(data_of(*language.if_built()));
}

std::vector<Conditions> aligned_conditions(Operation& operation, std::span<const Language> languages) {
  std::vector<Conditions> lists;
  for (const Language& language : languages)
    hold_tables(operation, lists.emplace_back(LanguageAccess::conditions(language)).tables);
  align(operation, lists);
  return lists;
}

}  // namespace detail

Language Language::all_of(std::span<const Language> languages, const Context& context) {
  if (languages.empty())
    throw InputError("the list of languages is empty, so there is no alphabet; give one or more");
  detail::Operation operation(context);
  const std::vector<detail::Conditions> lists = aligned_conditions(operation, languages);
  detail::Conditions all{lists[0].alphabet, lists[0].columns, {}};
  for (const detail::Conditions& list : lists) {
    std::ranges::copy(list.tables.all, std::back_inserter(all.tables.all));
    std::ranges::copy(list.tables.none, std::back_inserter(all.tables.none));
  }
  yield_to_tags(operation, all.tables.all);
  return make_language(std::move(all));
}

const Alphabet& Language::alphabet() const {
  return automaton_ ? automaton_->alphabet() : conditions_->alphabet;
}

std::optional<std::string> Language::pattern() const {
  return conditions_ ? conditions_->pattern : std::nullopt;
}

Nfa Language::automaton(const Context& context) const {
  if (automaton_) return *automaton_;
  detail::Operation operation(context);
  operation.begin_phase("product");
  detail::hold_tables(operation, conditions_->tables);
  return make_nfa(automaton_of(operation, *conditions_));
}

}  // namespace nerode
