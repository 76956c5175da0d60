// Every relation against its definition.
#include <numeric>

#include "tests/support/rig.hpp"
#include "tests/support/systems.hpp"

namespace nerode::test {
namespace {

constexpr Relation kReductions[] = {Relation::strong, Relation::branching, Relation::divergence_branching,
                                    Relation::weak, Relation::simulation};

// The defaults; the last gear alone; a change of gear midway; and tiny chunks with a hash of two bits.
class Gears {
 public:
  static constexpr int kCount = 5;

  Context context(int index) const {
    return detail::tuned(tunings_[index % kCount], {.threads = index % kCount >= 3 ? 3U : 1U});
  }

 private:
  std::array<detail::Tuning, kCount> tunings_{{{},
                                               {.stalled_sweeps = 0},
                                               {.kernels = {.grain = 2}, .stalled_sweeps = 3},
                                               {.kernels = {.grain = 5}, .stalled_sweeps = 1000},
                                               {.kernels = {.grain = 3, .hash_mask = 0x80000001}}}};
};

bool are_equivalent(const Related& related, int one, int other) {
  return related[one][other] && related[other][one];
}

// Each initial state of `left` is related to one of `right`.
bool is_matched(const Lts& left, const Lts& right, Relation by) {
  if (by == Relation::trace || by == Relation::weak_trace)
    return oracle_has_all_traces(right, left, by == Relation::weak_trace);
  const Related related = oracle_relation(side_by_side(left, right), by);
  return std::ranges::all_of(left.initial, [&](int state) {
    return std::ranges::any_of(right.initial, [&](int other) { return related[state][left.size() + other]; });
  });
}

// The moves between classes, but for the inert ones. A class with an inert cycle may keep a loop.
std::vector<std::set<Lts::Step>> quotient_moves(const Lts& lts, const MappedNfa& result, Relation by) {
  std::vector<std::set<Lts::Step>> moves(result.nfa.state_count());
  Lts inert{{}, lts.tags, std::vector<std::set<Lts::Step>>(lts.size())};
  const auto image = [&](int state) { return static_cast<int>(result.map[state].value()); };
  for (const int state : reachable(lts)) {
    for (const auto& [label, target] : lts.moves[state]) {
      if (by != Relation::strong && label.empty() && image(target) == image(state)) {
        inert.moves[state].emplace(label, target);
      } else {
        moves[image(state)].emplace(label, image(target));
      }
    }
  }
  for (const int state : reachable(lts)) {
    inert.initial = {state};
    if (by == Relation::divergence_branching && oracle_satisfies(inert, "(nu X.<tau>X)"))
      moves[image(state)].emplace("", image(state));
  }
  return moves;
}

void check_reduction(const Lts& lts, const Nfa& input, Relation by, const Context& context) {
  const MappedNfa result = reduce_with_map(input, {by}, context);
  const Lts small = lts_of(result.nfa);
  const Related related = oracle_relation(side_by_side(lts, small), by);
  ASSERT_EQ(reachable(small).size(), small.size());
  for (int one = 0; one < small.size(); ++one) {
    for (int other = 0; other < one; ++other)
      ASSERT_FALSE(are_equivalent(related, lts.size() + one, lts.size() + other));
  }
  const std::set<int> reached = reachable(lts);
  int classes = 0;
  for (int state = 0; state < lts.size(); ++state) {
    std::optional<State> expected;
    for (int image = 0; image < small.size() && reached.contains(state); ++image) {
      if (are_equivalent(related, state, lts.size() + image)) expected = State(image);
    }
    ASSERT_EQ(result.map[state], expected) << "state " << state;
    ASSERT_TRUE(expected || !reached.contains(state) || by == Relation::simulation);
    if (!expected) continue;
    ASSERT_LE(static_cast<int>(*expected), classes)
        << "the classes are not in the order of their first members";
    classes = std::max(classes, static_cast<int>(*expected) + 1);
  }
  ASSERT_TRUE(is_matched(lts, small, by) && is_matched(small, lts, by));
  if (by != Relation::weak && by != Relation::simulation) {
    ASSERT_EQ(small.moves, quotient_moves(lts, result, by));
  }
}

void check_answer(const std::optional<Distinction>& distinction, bool expected, const Lts& left,
                  const Lts& right, Relation by) {
  ASSERT_EQ(!distinction, expected);
  if (!distinction) return;
  const auto holds = [&](const Lts& lts) {
    return by == Relation::trace || by == Relation::weak_trace
               ? oracle_has_trace(lts, distinction->trace.value(), by == Relation::weak_trace)
               : oracle_satisfies(lts, to_string(distinction->formula.value()));
  };
  ASSERT_EQ(holds(left), distinction->is_of_left);
  ASSERT_EQ(holds(right), !distinction->is_of_left);
}

// Counts the answers, by relation.
void check_comparisons(const Lts& left, const Lts& right, const std::string& silent, const Context& context,
                       std::map<std::pair<Relation, bool>, int>& answers) {
  const Nfa one = build(left, silent);
  const Nfa other = build(right, silent);
  for (int index = 0; index <= static_cast<int>(Relation::weak_trace); ++index) {
    const auto by = static_cast<Relation>(index);
    const bool is_included = is_matched(left, right, by);
    const bool is_equal = is_included && is_matched(right, left, by);
    ++answers[{by, is_equal}];
    const bool tags_differ = by >= Relation::trace && one.is_tagged() && other.is_tagged() &&
                             !oracle_tags_agree(left, right, by == Relation::weak_trace);
    const auto check = [&](const std::optional<Distinction>& distinction, bool expected) {
      const auto is_of = [&](const Lts& lts) {
        return distinction && distinction->trace &&
               oracle_has_trace(lts, *distinction->trace, by == Relation::weak_trace);
      };
      if (!tags_differ || !is_of(left) || !is_of(right))
        check_answer(distinction, expected && !tags_differ, left, right, by);
    };
    check(find_distinction(one, other, {by}, context), is_equal);
    if (by >= Relation::simulation) {
      const std::optional<Distinction> excess = find_unmatched(one, other, {by}, context);
      check(excess, is_included);
      EXPECT_TRUE(!excess || excess->is_of_left);
    }
    ASSERT_FALSE(testing::Test::HasFailure()) << "relation " << index << one << other;
  }
}

// Calls visit(lts) for each system of that many states and labels, the silent one included, up to the order
// of its states. All of them are initial.
template <class Visit>
void for_tiny_systems(int states, int labels, const Visit& visit) {
  const auto bit_of = [&](int source, int label, int target) {
    return (source * labels + label) * states + target;
  };
  const int bits = states * labels * states;
  for (std::uint32_t code = 0; code < 1U << bits && !testing::Test::HasFailure();
       code += kSanitized ? 13 : 1) {
    std::vector<int> order(states);
    std::iota(order.begin(), order.end(), 0);
    bool is_least = true;
    while (is_least && std::ranges::next_permutation(order).found) {
      std::uint32_t other = 0;
      for (int bit = 0; bit < bits; ++bit)
        other |= (code >> bit & 1) << bit_of(order[bit / states / labels], bit / states % labels,
                                             order[bit % states]);
      is_least = code <= other;
    }
    if (!is_least) continue;
    Lts lts{{order.begin(), order.end()}, std::vector<std::optional<Tag>>(states, 0), {}};
    lts.moves.resize(states);
    for (int bit = 0; bit < bits; ++bit) {
      if ((code >> bit & 1) != 0)
        lts.moves[bit / states / labels].emplace(std::array{"", "a", "b"}[bit / states % labels],
                                                 bit % states);
    }
    visit(lts);
  }
}

TEST(Systems, EveryTinySystemReducesAsDefined) {
  const Gears gears;
  int count = 0;
  for_tiny_systems(3, 2, [&](const Lts& lts) {
    const Nfa input = build(lts);
    ++count;
    for (const Relation by : kReductions) {
      const Related related = oracle_relation(lts, by);
      for (const int gear : {0, 1}) {
        const MappedNfa result = reduce_with_map(input, {by}, gears.context(gear));
        for (const auto& [one, other] : {std::pair{0, 1}, {0, 2}, {1, 2}}) {
          if (by == Relation::simulation && !result.map[one]) continue;  // below another initial state
          ASSERT_EQ(result.map[one] == result.map[other], are_equivalent(related, one, other)) << input;
        }
      }
    }
  });
  EXPECT_GE(count, kSanitized ? 3000 : 44'224);
}

TEST(Systems, EveryPairOfStatesOfATinySystemComparesAsDefined) {
  const Gears gears;
  std::map<std::pair<Relation, bool>, int> answers;
  int count = 0;
  const auto check = [&](Lts left, int first, int second) {
    Lts right = left;
    left.initial = {first};
    right.initial = {second};
    check_comparisons(left, right, "tau", gears.context(++count % 2), answers);
  };
  for_tiny_systems(2, 3, [&](const Lts& lts) { check(lts, 0, 1); });
  for_tiny_systems(2, 2, [&](Lts lts) {
    for (const std::optional<Tag> tag : {std::optional<Tag>(), std::optional<Tag>(7)}) {
      for (const int state : {0, 1}) {
        lts.tags = {0, 0};
        lts.tags[state] = tag;
        check(lts, 0, 1);
        for (const Relation by : kReductions) check_reduction(lts, build(lts), by, {});
      }
    }
  });
  EXPECT_EQ(answers.size(), 14);
}

TEST(Systems, RandomSystemsReduceAsDefinedInEveryGear) {
  const Gears gears;
  Random random(160);
  for (int round = 0; round < scaled(1200); ++round) {
    Lts lts = random_lts(random, round % 8 == 0 ? 30 : 10);
    for (int changes = below(random, 4); changes > 0; --changes) lts = mutated(random, lts);
    const Nfa input = build(lts, round % 3 == 0 ? "" : "tau");
    for (const Relation by : kReductions) {
      check_reduction(lts, input, by, gears.context(round));
      EXPECT_EQ(reduce(input, {by}, gears.context(round + 1)), reduce(input, {by}, gears.context(round)));
      ASSERT_FALSE(HasFailure()) << "round " << round << ", relation " << static_cast<int>(by) << input;
    }
  }
}

// These are too large for the oracle, but the two gears share no step.
TEST(Systems, TheGearsAgreeOnLargerSystems) {
  const Gears gears;
  Random random(161);
  for (int round = 0; round < scaled(600); ++round) {
    Lts lts = random_lts(random, 400);
    for (int changes = below(random, 100); changes > 0; --changes) lts = mutated(random, std::move(lts));
    const Nfa input = build(lts);
    for (const Relation by : {Relation::strong, Relation::branching, Relation::divergence_branching}) {
      const Nfa expected = reduce(input, {by});
      for (const int gear : {1, 2 + round % 3})
        ASSERT_EQ(reduce(input, {by}, gears.context(gear)), expected) << round << ' ' << gear << input;
    }
  }
}

TEST(Systems, RandomPairsCompareAsDefinedAndEveryReasonIsTrue) {
  const Gears gears;
  Random random(162);
  std::map<std::pair<Relation, bool>, int> answers;
  for (int round = 0; round < scaled(2000) && !HasFailure(); ++round) {
    const Lts left = random_lts(random, round % 8 == 0 ? 20 : 8);
    Lts right = round % 10 == 0 ? random_lts(random, 6) : mutated(random, left);
    if (round % 3 == 0) right = mutated(random, right);
    check_comparisons(left, right, round % 7 == 0 ? "" : "tau", gears.context(round), answers);
  }
  ASSERT_EQ(answers.size(), 14);
  for (const auto& [answer, count] : answers) EXPECT_GT(count, scaled(100));
}

TEST(Systems, ReasonsAreTrueOfLargerSystems) {
  const Gears gears;
  Random random(163);
  int reasons = 0;
  for (int round = 0; round < scaled(400); ++round) {
    const Lts left = random_lts(random, 60);
    const Lts right = mutated(random, mutated(random, left));
    for (const Relation by : kReductions) {
      const std::optional<Distinction> distinction =
          find_distinction(build(left), build(right), {by}, gears.context(round));
      if (!distinction) continue;
      ++reasons;
      check_answer(distinction, false, left, right, by);
      ASSERT_FALSE(HasFailure()) << "round " << round << ", relation " << static_cast<int>(by);
    }
  }
  EXPECT_GT(reasons, scaled(400));
}

TEST(Systems, WeakAndSimulationQuotientsHaveNoNeedlessMove) {
  Random random(164);
  int moves = 0;
  for (int round = 0; round < scaled(300); ++round) {
    Lts lts = random_lts(random, 9);
    std::ranges::fill(lts.tags, 0);
    for (const Relation by : {Relation::weak, Relation::simulation}) {
      const Lts small = lts_of(reduce(build(lts), {by}));
      for (int state = 0; state < small.size(); ++state) {
        for (const Lts::Step& move : small.moves[state]) {
          Lts fewer = small;
          fewer.moves[state].erase(move);
          ASSERT_FALSE(is_matched(small, fewer, by) && is_matched(fewer, small, by)) << build(lts);
          ++moves;
        }
      }
    }
  }
  EXPECT_GT(moves, scaled(1000));
}

TEST(Systems, EveryReductionKeepsAnAutomatonsLanguageAndTags) {
  Random random(165);
  for (int round = 0; round < scaled(400); ++round) {
    const Plain plain = random_nfa(random, 12, 3);
    const Nfa input = build(plain);
    for (const Relation by : kReductions) {
      const Nfa result = reduce(input, {by});
      ASSERT_FALSE(find_tag_difference(result, input)) << static_cast<int>(by) << input;
    }
  }
}

}  // namespace
}  // namespace nerode::test
