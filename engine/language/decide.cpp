#include "nerode/decide.hpp"

#include "language/combination.hpp"
#include "language/comparison.hpp"
#include "language/language.hpp"

namespace nerode {
namespace detail {
namespace {

// The reduction that is due at this turn of a search with antichains, or null. By then the search has cost
// about as much as it will.
Reducer reducer_at(std::size_t turn, const TransitionTable& left, const TransitionTable& right) {
  constexpr std::size_t kEntriesForEachTurn = 48;
  constexpr std::size_t kLeastTurns = 4;
  const std::size_t first =
      kLeastTurns + (left.states + left.entries() + right.states + right.entries()) / kEntriesForEachTurn;
  if (turn == first) return kReducers[0];
  return turn == kLaterReducer * first ? kReducers[1] : nullptr;
}

}  // namespace

std::optional<ColumnWord> excess(Operation& operation, const SharedTable& left, const SharedTable& right) {
  if (right->initial.empty()) return shortest_accepted(operation, *left);
  if (right->deterministic) return search_product(operation, left, right, Connective::left_only);
  const std::unique_ptr<ExcessSearch> search = antichain_search(operation, left, *right);
  for (std::size_t turn = 0; !search->advance(); ++turn) {
    const Reducer reduce = reducer_at(turn, *left, *right);
    const SharedTable reduced = reduce ? reduce(operation, right) : right;
    if (reduced->deterministic) return search_product(operation, left, reduced, Connective::left_only);
  }
  return search->word;
}

// One inclusion may fail at once while the other is hard, so they take turns.
std::optional<ColumnWord> difference(Operation& operation, const SharedTable& left,
                                     const SharedTable& right) {
  if (left->deterministic && right->deterministic) return dfa_difference(operation, *left, *right, false);
  if (left->initial.empty() || right->initial.empty())
    return shortest_accepted(operation, left->initial.empty() ? *right : *left);
  std::array searches{antichain_search(operation, left, *right), antichain_search(operation, right, *left)};
  for (std::size_t turn = 0; searches[0] || searches[1]; ++turn) {
    if (const Reducer reduce = reducer_at(turn, *left, *right)) {
      const SharedTable one = reduce(operation, left);
      const SharedTable other = one->deterministic ? reduce(operation, right) : nullptr;
      if (other && other->deterministic) return dfa_difference(operation, *one, *other, false);
    }
    for (std::unique_ptr<ExcessSearch>& search : searches) {
      if (!search || !search->advance()) continue;
      if (search->word) return search->word;
      search.reset();
    }
  }
  return std::nullopt;
}

// The languages of NFAs are compared first, since that may find a word without any DFA.
std::optional<ColumnWord> tagged_excess(Operation& operation, const SharedTable& left,
                                        const SharedTable& right) {
  if (!left->deterministic || !right->deterministic) {
    if (std::optional<ColumnWord> word = excess(operation, left, right)) return word;
  }
  const SharedTable first = deterministic_table(operation, left);
  const SharedTable second_within_first = combined(operation, deterministic_table(operation, right),
                                                   complement_table(operation, first), Connective::left_only);
  return dfa_difference(operation, *first, *second_within_first, /*with_tags=*/true);
}

std::optional<ColumnWord> tagged_difference(Operation& operation, const SharedTable& left,
                                            const SharedTable& right) {
  if (!left->deterministic || !right->deterministic) {
    if (std::optional<ColumnWord> word = difference(operation, left, right)) return word;
  }
  const SharedTable first = deterministic_table(operation, left);
  return dfa_difference(operation, *first, *deterministic_table(operation, right), /*with_tags=*/true);
}

}  // namespace detail

using detail::AutomatonData;
using detail::Operation;

namespace {

// Whether a question about the two can go to their automata, and need not treat them as lists of conditions.
bool are_built(const Language& left, const Language& right) {
  return left.if_built() != nullptr && right.if_built() != nullptr;
}

bool is_tagged(const Language& language) {
  if (const Nfa* automaton = language.if_built()) return automaton->is_tagged();
  return std::ranges::any_of(detail::LanguageAccess::conditions(language).tables.all,
                             [](const detail::SharedTable& table) { return table->acceptance.tagged(); });
}

// A word of `left` that is not in `right`. With `either_way`, else one of `right` that is not in `left`.
std::optional<Word> find_word_between(const Language& left, const Language& right, bool either_way,
                                      const Context& context) {
  Operation operation(context);
  const bool with_tags = is_tagged(left) && is_tagged(right);
  // A list of conditions is asked about its words alone. Only its automaton can be asked about tags.
  if (!are_built(left, right)) {
    const std::vector<detail::Conditions> lists = aligned_conditions(operation, std::array{left, right});
    std::optional<detail::ColumnWord> word = find_excess(operation, lists[0].tables, lists[1].tables);
    if (!word && either_way) word = find_excess(operation, lists[1].tables, lists[0].tables);
    if (word || !with_tags) return spelled(lists[0].over_columns(nullptr), word);
  }
  const auto [one, other] = operands(operation, left.automaton(context), right.automaton(context));
  const auto find = with_tags ? (either_way ? detail::tagged_difference : detail::tagged_excess)
                              : (either_way ? detail::difference : detail::excess);
  return spelled(one, find(operation, one.table, other.table));
}

}  // namespace

std::optional<Word> find_accepted(const Language& language, const Context& context) {
  Operation operation(context);
  if (language.if_built() == nullptr) {
    const detail::Conditions list = aligned_conditions(operation, {&language, 1})[0];
    return spelled(list.over_columns(nullptr), find_word(operation, list.tables));
  }
  const AutomatonData& data = operand(operation, *language.if_built());
  return spelled(data, shortest_accepted(operation, *data.table));
}

std::optional<Word> find_rejected(const Language& language, const Context& context) {
  Operation operation(context);
  if (language.if_built() == nullptr) {
    const detail::Conditions list = aligned_conditions(operation, {&language, 1})[0];
    const detail::Conjunction every_word{{share(all_words(operation, list.columns->columns()))}};
    return spelled(list.over_columns(nullptr), find_excess(operation, every_word, list.tables));
  }
  const AutomatonData& data = operand(operation, *language.if_built());
  return spelled(data, excess(operation, share(all_words(operation, data.table->columns)), data.table));
}

std::optional<Word> find_common(const Language& left, const Language& right, const Context& context) {
  if (!are_built(left, right))
    return find_accepted(Language::all_of(std::array{left, right}, context), context);
  Operation operation(context);
  const auto [one, other] = operands(operation, *left.if_built(), *right.if_built());
  return spelled(one, search_product(operation, one.table, other.table, detail::Connective::both));
}

std::optional<Word> find_common_to_all(const std::vector<Nfa>& automata, const Context& context) {
  Operation operation(context);
  const detail::Operands all = operands(operation, automata);
  return spelled(all.like, find_word(operation, {all.tables}));
}

std::optional<Word> find_excess(const Language& left, const Language& right, const Context& context) {
  return find_word_between(left, right, /*either_way=*/false, context);
}

std::optional<Word> find_difference(const Language& left, const Language& right, const Context& context) {
  return find_word_between(left, right, /*either_way=*/true, context);
}

std::optional<Word> find_tag_difference(const Automaton& left, const Automaton& right,
                                        const Context& context) {
  if (!left.is_tagged() && !right.is_tagged()) return find_difference(left, right, context);
  Operation operation(context);
  const auto [one, other] = operands(operation, left, right);
  return spelled(one, tagged_difference(operation, one.table, other.table));
}

// The language is infinite if a useful state has a move on a symbol that stays within its component.
std::optional<Pumping> find_pumping(const Automaton& automaton, const Context& context) {
  Operation operation(context);
  const AutomatonData& data = operand(operation, automaton);
  const detail::SharedTable useful = trimmed(operation, data.table);
  const detail::TransitionTable& table = *useful;
  const detail::Buffer<std::uint32_t> component = components(operation, table);
  detail::Buffer<detail::Edge> room(operation);
  for (const std::uint32_t state : reachable_states(operation, table)) {
    for (const auto [column, target] : edges_of(table, state, room)) {
      if (column == detail::kEpsilon || component[target] != component[state]) continue;
      detail::Bitset pivot(operation, table.states);
      pivot.set(state);
      const auto path = [&](std::span<const std::uint32_t> from, const detail::Bitset& to) {
        return shortest_word(operation, table, from, to).value_or(detail::ColumnWord());
      };
      detail::ColumnWord loop = path({&target, 1}, pivot);
      loop.insert(loop.begin(), column);
      return Pumping{spelled(data, path(table.initial, pivot)), spelled(data, loop),
                     spelled(data, path({&state, 1}, table.acceptance.accepting))};
    }
  }
  return std::nullopt;
}

}  // namespace nerode
