#include "determinize/subset_nfa.hpp"

#include "automata/transforms.hpp"
#include "kernels/union_find.hpp"

namespace nerode::detail {
namespace {

// The group of each of `states`, numbered in that order.
Buffer<std::uint32_t> fold(Operation& operation, const TransitionTable& nfa,
                           std::span<const std::uint32_t> states) {
  const std::size_t width = nfa.columns;
  kernels::UnionFind sets(operation, nfa.states);
  auto targets =
      Buffer<std::uint32_t>::filled(operation, nfa.states * width, kNone);  // one for each root and column
  std::vector<std::pair<std::uint32_t, std::uint32_t>> pending;
  const auto add_target = [&](std::uint32_t root, std::size_t column, std::uint32_t target) {
    std::uint32_t& known = targets[root * width + column];
    if (known == kNone) known = target;
    if (target != kNone && sets.find(known) != sets.find(target)) pending.emplace_back(known, target);
  };
  for (const std::uint32_t state : nfa.initial) pending.emplace_back(nfa.initial[0], state);
  for (const std::uint32_t state : states) {
    for_edges(nfa, state, [&, root = sets.find(state)](ColumnId column, std::uint32_t target) {
      if (column == kEpsilon) {
        pending.emplace_back(state, target);
      } else {
        add_target(root, column, target);
      }
    });
    while (!pending.empty()) {
      const std::uint32_t one = sets.find(pending.back().first);
      const std::uint32_t other = sets.find(pending.back().second);
      pending.pop_back();
      if (one == other) continue;
      const std::uint32_t root = sets.join(one, other);
      const std::uint32_t joined = root == one ? other : one;
      for (std::size_t column = 0; column < width; ++column)
        add_target(root, column, targets[joined * width + column]);
    }
  }

  auto numbers = Buffer<std::uint32_t>::filled(operation, nfa.states, kNone);
  Buffer<std::uint32_t> groups(operation);
  std::uint32_t count = 0;
  for (const std::uint32_t state : states) {
    std::uint32_t& number = numbers[sets.find(state)];
    if (number == kNone) number = count++;
    groups.push_back(number);
  }
  return groups;
}

// The states by group. Folding is skipped where it cannot pay, and undone where it narrows too little.
kernels::Buckets<std::uint32_t> grouped(Operation& operation, const TransitionTable& nfa) {
  Buffer<std::uint32_t> order = reachable_states(operation, nfa);
  const bool forced = operation.tuning().subsets.has_value();
  constexpr std::size_t kLargestTable = 1 << 22;
  constexpr std::size_t kNarrowAlready = 64;  // states, whose subsets are two words
  if (forced || (order.size() > kNarrowAlready && std::size_t{nfa.states} * nfa.columns <= kLargestTable)) {
    const Buffer<std::uint32_t> groups = fold(operation, nfa, order);
    const std::size_t count = *std::ranges::max_element(groups) + 1;
    kernels::Buckets<std::uint32_t> buckets = states_by_value(operation, groups, count);
    for (std::uint32_t& place : buckets.items) place = order[place];
    std::size_t widest = 0;
    for (std::size_t group = 0; group < count; ++group) widest = std::max(widest, buckets[group].size());
    constexpr std::size_t kBitsForTheGroup = 16;
    const bool saves_a_quarter = widest + kBitsForTheGroup < order.size() * 3 / 4;
    const bool masks_are_small =
        count * widest / 8 <= kLargestTable;  // each group has some of the widest's size
    if (forced || (saves_a_quarter && masks_are_small)) return buckets;
  }
  const std::uint64_t ends[] = {0, order.size()};
  return {std::move(order), Buffer<std::uint64_t>::copy_of(operation, ends)};
}

// A subset that a column leads to has only states that the column enters. So states that are entered on the
// same columns go into the same words, which leaves more words zero. That matters only to wide subsets.
void order_by_entering_columns(Operation& operation, const TransitionTable& nfa,
                               kernels::Buckets<std::uint32_t>& members) {
  constexpr std::size_t kWide = 512;
  constexpr std::size_t kEdgesOfEachState =
      8;  // a thinner NFA has few members in a subset, and near one another
  if (members.items.size() <= kWide || nfa.row_weight() <= kEdgesOfEachState || has_epsilon_moves(nfa))
    return;
  auto entering = Buffer<std::uint64_t>::zeros(operation, nfa.states);
  for (const std::uint32_t state : members.items) {
    for_edges(nfa, state,
              [&](ColumnId column, std::uint32_t target) { entering[target] |= 1ULL << column % 64; });
  }
  for (std::size_t group = 0; group + 1 < members.offsets.size(); ++group)
    std::ranges::stable_sort(members[group], {}, [&](std::uint32_t state) { return entering[state]; });
}

}  // namespace

SubsetNfa::SubsetNfa(Operation& operation, const TransitionTable& nfa, KeyForm key_form)
    : form(key_form), group_of(operation), bases(operation) {
  assert(!nfa.initial.empty());
  kernels::Buckets<std::uint32_t> members = grouped(operation, nfa);
  if (form == KeyForm::fastest) order_by_entering_columns(operation, nfa, members);
  for (const std::uint64_t offset : members.offsets) bases.push_back(static_cast<std::uint32_t>(offset));
  for (std::uint32_t group = 0; group < groups(); ++group) {
    std::fill_n(group_of.extend(size(group)), size(group), group);
    widest = std::max<std::size_t>(widest, size(group));
  }
  table = renumbered(operation, nfa, members.items);
  table.deterministic = false;
  has_epsilon = has_epsilon_moves(table);
}

// Goes from the last state to the first, and takes over the finished closure of any later state that it
// meets. In breadth-first order most ε-moves lead forward, so few searches go far.
Buffer<std::uint32_t> SubsetNfa::closures(Operation& operation, std::size_t words,
                                          const std::uint32_t* bits) const {
  auto all = Buffer<std::uint32_t>::zeros(operation, table.states * words);
  Buffer<std::uint32_t> added(operation);
  kernels::Pacer pacer(operation);
  for (std::uint32_t state = table.states; state-- > 0;) {
    std::uint32_t* closure = &all[state * words];
    const auto add = [&](std::uint32_t member, std::size_t /*place*/) {
      const std::uint32_t own = bits != nullptr ? bits[member] : bit(member);
      if (((closure[own / 32] >> (own % 32)) & 1) != 0) return;
      pacer.advance(words);
      if (member > state) {
        for (std::size_t word = 0; word < words; ++word) closure[word] |= all[member * words + word];
        return;
      }
      closure[own / 32] |= 1U << (own % 32);
      added.push_back(member);
    };
    added.clear();
    add(state, 0);
    close_over_epsilon(CompressedRows(table), added, 0, add);
  }
  return all;
}

SubsetLabels::SubsetLabels(Operation& operation, const Acceptance& acceptance,
                           std::span<const std::uint32_t> bases, std::size_t words)
    : tags_(acceptance.tags),
      bases_(bases),
      words_(words),
      accepting_(Buffer<std::uint32_t>::zeros(operation, (bases.size() - 1) * words)) {
  std::size_t group = 0;
  acceptance.accepting.for_each([&](std::uint32_t state) {
    while (state >= bases[group + 1]) ++group;
    const std::uint32_t bit = state - bases[group];
    accepting_[group * words + bit / 32] |= 1U << (bit % 32);
  });
}

}  // namespace nerode::detail
