#include "tidy/tidy.hpp"

#include "automata/transforms.hpp"
#include "determinize/subset_nfa.hpp"
#include "routes/tails.hpp"
#include "tests/support/languages.hpp"
#include "tidy/inclusions.hpp"
#include "tidy/simulation.hpp"

namespace nerode::test {
namespace {

// Thin ones have twins and long paths, as patterns do.
Plain random_input(Random& random, int round) {
  if (round % 2 == 0) return random_nfa(random, 4 + round % 9, 3);
  Plain plain{2, {0}, std::vector<Plain::Node>(4 + below(random, 12))};
  for (int state = 0; state < plain.size(); ++state) {
    if (below(random, 4) == 0) plain.states[state].tag = below(random, 3);
    for (int count = 1 + below(random, 3); count > 0; --count)
      plain.states[state].moves[below(random, 3) - 1].insert(
          std::clamp(state + below(random, 5) - 1, 0, plain.size() - 1));
  }
  return plain;
}

TEST(Tidy, EachPassKeepsTheLanguageAndTheTags) {
  Random random(150);
  Rig rig({.threads = 2, .grain = 4, .weak_hash = true});
  detail::Operation& operation = rig.operation();
  int shrunk = 0;
  for (int round = 0; round < scaled(3000); ++round) {
    const Plain plain = random_input(random, round);
    const detail::AutomatonData data = rig.data(build(plain));
    const Plain expected = oracle_minimize(plain);
    const detail::SharedTable direct = without_idle_closures(operation, data.table, 100);
    ASSERT_FALSE(has_epsilon_moves(*direct));
    for (const detail::SharedTable& table :
         {with_shared_prefixes(operation, data.table), with_shared_suffixes(operation, data.table), direct,
          tidied(operation, data.table, 100), reduced_if_cheap(operation, data.table)})
      ASSERT_EQ(oracle_minimize(plain_of(make_nfa(data.with(table)))), expected) << plain;
    shrunk += with_shared_prefixes(operation, data.table) != data.table ? 1 : 0;
  }
  EXPECT_GT(shrunk, scaled(3000) / 10);
}

TEST(Inclusions, NoneIsClaimedWrongly) {
  Random random(151);
  Rig rig({});
  int claims = 0;
  for (int round = 0; round < scaled(1000); ++round) {
    Plain plain = random_input(random, round);
    const detail::SharedTable table =
        with_layout(rig.operation(), rig.data(build(plain)).table, Layout::compressed);
    detail::Inclusions inclusions(rig.operation(), *table);
    inclusions.allow(round % 3 * 50);
    for (int trial = 0; trial < 30; ++trial) {
      int inner = below(random, plain.size());
      int outer = below(random, plain.size());
      const detail::Inclusions::Order order = inclusions.compare(inner, outer);
      if (order == detail::Inclusions::Order::unknown || inner == outer) continue;
      if (order == detail::Inclusions::Order::around) std::swap(inner, outer);
      plain.initial = {outer};
      const Plain alone = oracle_minimize(plain);
      plain.initial.insert(inner);
      ASSERT_EQ(oracle_minimize(plain), alone) << plain << inner << " within " << outer;
      ++claims;
    }
  }
  EXPECT_GT(claims, scaled(1000));
}

// By the definition: whether the first state simulates the second, for all pairs.
std::vector<std::vector<bool>> slow_simulation(const detail::TransitionTable& table) {
  std::vector holds(table.states, std::vector(table.states, true));
  const detail::CompressedRows rows(table);
  const auto fails = [&](std::uint32_t upper, std::uint32_t lower) {
    if (table.label(lower) != 0 && table.label(lower) != table.label(upper)) return true;
    return std::ranges::any_of(rows.row(lower), [&](detail::Edge move) {
      return std::ranges::none_of(rows.on(upper, move.column),
                                  [&](detail::Edge answer) { return holds[answer.target][move.target]; });
    });
  };
  for (bool changed = true; std::exchange(changed, false);) {
    for (std::uint32_t upper = 0; upper < table.states; ++upper) {
      for (std::uint32_t lower = 0; lower < table.states; ++lower) {
        if (!holds[upper][lower] || !fails(upper, lower)) continue;
        holds[upper][lower] = false;
        changed = true;
      }
    }
  }
  return holds;
}

// Layers of states whose moves lead into the next layer, so that groups begin and end within words.
Plain random_layers(Random& random) {
  const int width = 1 + below(random, 50);
  Plain plain{2, {}, std::vector<Plain::Node>(3 * width)};
  for (int state = 0; state < plain.size(); ++state) {
    if (state < width) plain.initial.insert(state);
    if (below(random, 3) != 0) plain.states[state].tag = 0;
    for (int count = below(random, 6); count > 0; --count)
      plain.states[state].moves[below(random, 2)].insert((state / width + 1) % 3 * width +
                                                         below(random, width));
  }
  return plain;
}

TEST(Simulation, IsTheGreatestOneWithinEachGroup) {
  Random random(152);
  const auto rigs = rigs_for({{}, {.threads = 4, .grain = 1}});
  for (int round = 0; round < scaled(400); ++round) {
    const Plain plain = round % 10 == 0 ? random_layers(random) : random_input(random, round);
    Rig& rig = *rigs[below(random, 2)];
    const detail::SharedTable given = rig.data(build(plain)).table;
    if (given->initial.empty()) continue;
    const detail::SubsetNfa nfa(rig.operation(), *given);
    detail::Simulation simulation(rig.operation(), nfa.table, nfa.bases);
    simulation.finish();
    const auto expected = slow_simulation(nfa.table);
    for (std::uint32_t lower = 0; lower < nfa.table.states; ++lower) {
      std::vector<std::uint32_t> uppers;
      for (std::uint32_t upper = 0; upper < nfa.table.states; ++upper) {
        if (expected[upper][lower] && nfa.group_of[upper] == nfa.group_of[lower]) uppers.push_back(upper);
      }
      std::vector<std::uint32_t> found;
      simulation.for_simulators(lower, [&](std::uint32_t upper) { found.push_back(upper); });
      ASSERT_EQ(found, uppers) << plain << "state " << lower;
    }
  }
}

// Each pair of states is ruled out only by a word that goes round the cycle.
TEST(Simulation, UsesEachRowOfALongCycleOnlyAFewTimes) {
  Rig rig({});
  const detail::SharedTable table =
      with_layout(rig.operation(), rig.data(minimize(re("(a{1000})*"))).table, Layout::compressed);
  detail::Simulation simulation(rig.operation(), *table);
  simulation.finish();
  EXPECT_LE(simulation.passes(), 3);
}

TEST(Tidy, PatternsBecomeSmallNfas) {
  for (const auto& [pattern, states] :
       {std::pair(".*(ab|ac)d.*", 4), {".*ab.*|.*cb.*", 3}, {"a?b?a?b?", 5}, {"(a|b)*a", 2}}) {
    EXPECT_EQ(re(pattern).state_count(), states) << pattern;
    EXPECT_FALSE(has_epsilon_moves(*detail::data_of(re(pattern)).table)) << pattern;
  }
}

}  // namespace
}  // namespace nerode::test
