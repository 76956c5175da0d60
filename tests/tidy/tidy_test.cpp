#include "tidy/tidy.hpp"

#include "automata/transforms.hpp"
#include "routes/tails.hpp"
#include "tests/support/languages.hpp"
#include "tidy/inclusions.hpp"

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

TEST(Tidy, PatternsBecomeSmallNfas) {
  for (const auto& [pattern, states] :
       {std::pair(".*(ab|ac)d.*", 4), {".*ab.*|.*cb.*", 3}, {"a?b?a?b?", 5}, {"(a|b)*a", 2}}) {
    EXPECT_EQ(re(pattern).state_count(), states) << pattern;
    EXPECT_FALSE(has_epsilon_moves(*detail::data_of(re(pattern)).table)) << pattern;
  }
}

}  // namespace
}  // namespace nerode::test
