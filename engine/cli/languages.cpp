#include "cli/languages.hpp"

#include "automata/word_bytes.hpp"
#include "language/combination.hpp"
#include "language/operands.hpp"
#include "nerode/operations.hpp"
#include "nerode/words.hpp"

namespace nerode::cli {

Judge::Judge(const detail::Conditions& conditions, const Context& context) : alphabet_(conditions.alphabet) {
  for (const detail::SharedTable& table : conditions.tables.all)
    all_.emplace_back(make_nfa(conditions.over_columns(table)), context);
  for (const detail::SharedTable& table : conditions.tables.none)
    none_.emplace_back(make_nfa(conditions.over_columns(table)), context);
}

std::optional<Tag> Judge::run(const Word& word) {
  // A word with a symbol outside the alphabet is in no language, and so not in a complement either.
  if (all_.empty() && !detail::is_word_over(alphabet_, word)) return std::nullopt;
  std::optional<Tag> tag = 0;
  for (auto matcher = all_.begin(); tag && matcher != all_.end(); ++matcher) tag = matcher->run(word);
  return std::ranges::any_of(none_, [&](Matcher& matcher) { return matcher.accepts(word); }) ? std::nullopt
                                                                                             : tag;
}

std::string witness_text(const Word& word, std::span<Judge> inputs) {
  const auto serves_all = [&](const std::string& text) {
    return std::ranges::all_of(inputs, [&](Judge& input) {
      const auto answer = [&](const Word& reading) { return input.run(reading); };
      try {
        return answer(WordNotation(input.alphabet()).read(text, answer)) == answer(word);
      } catch (const InputError&) {
        return false;
      }
    });
  };
  Alphabet all;
  for (const Judge& input : inputs) all = all.united(input.alphabet());
  const WordNotation notation(all);
  if (all.long_names().empty()) return notation.text(word);
  std::vector texts{notation.text(word), notation.sure_text(word)};
  // An input whose symbols are all characters takes no commas.
  if (const Alphabet own = Alphabet::of_names(word); own.long_names().empty())
    texts.push_back(WordNotation(own).sure_text(word));
  const auto text = std::ranges::find_if(texts, serves_all);
  return text != texts.end() ? *text : texts[1];
}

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

std::vector<Judge> Languages::judges() const {
  std::vector<Judge> judges;
  judges.reserve(automata_.size() + conditions_.size());
  for (const Nfa& input : automata_)
    judges.emplace_back(detail::Conditions::of(detail::data_of(input)), context_);
  for (const detail::Conditions& input : conditions_) judges.emplace_back(input, context_);
  return judges;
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
  detail::Conjunction all = all_conditions();
  yield_to_tags(*operation_, all.all);
  return make_nfa(result_of(*operation_, conditions_[0].over_columns(nullptr), table_of(*operation_, all)));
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

std::optional<Word> Languages::find_difference() {
  if (!operation_) return nerode::find_difference(automata_[0], automata_[1], context_);
  if (std::optional<Word> word = find_excess()) return word;
  return spelled(detail::find_excess(*operation_, conditions_[1].tables, conditions_[0].tables));
}

}  // namespace nerode::cli
