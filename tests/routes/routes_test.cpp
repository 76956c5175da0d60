#include "kernels/cover_index.hpp"
#include "kernels/set_builder.hpp"
#include "routes/minimize.hpp"
#include "routes/route.hpp"
#include "tests/support/languages.hpp"

namespace nerode::test {
namespace {

TEST(Routes, EveryOneAgreesWithTheOracle) {
  Random random(40);
  const auto rigs =
      rigs_for({{},
                {.threads = 2,
                 .grain = 1,
                 .weak_hash = true,
                 .subsets = detail::SubsetMethod::slices,
                 .head_start = 0},
                {.threads = 1, .grain = 40, .subsets = detail::SubsetMethod::lists, .head_start = 0},
                {.threads = 8,
                 .grain = 8,
                 .layout = Layout::compressed,
                 .subsets = detail::SubsetMethod::scatter,
                 .head_start = 0}});
  for (int round = 0; round < scaled(500); ++round) {
    const Plain plain = round % 8 == 0 ? random_dfa(random, 12, 3) : random_nfa(random, 4 + round % 13, 3);
    const Nfa input = build(plain);
    const Nfa expected = build(oracle_minimize(plain));
    for (const auto& rig : rigs) {
      ASSERT_EQ(rig->minimize(input), expected) << plain << rig->name();
      for (const detail::RoutePlan& plan : detail::route_plans()) {
        ASSERT_EQ(rig->minimize(input, {.strategy = plan.strategy}), expected)
            << plain << rig->name() << ", " << plan.name;
      }
    }
  }
}

TEST(Routes, AgreeOnLargerNfas) {
  for (std::uint64_t seed = 1; seed <= scaled(12); ++seed) {
    const Nfa nfa = generate(Family::random_nfa, {.states = kSanitized ? 35 : 50,
                                                  .seed = seed,
                                                  .density = 1.25 + 0.05 * static_cast<double>(seed),
                                                  .accepting = 0.2});
    const Dfa expected = minimize(nfa, {.strategy = Strategy::forward});
    Rig rig({.threads = 2, .grain = 512});
    for (const detail::RoutePlan& plan : detail::route_plans())
      ASSERT_EQ(rig.minimize(nfa, {.strategy = plan.strategy}), expected) << plan.name << seed;
  }
}

std::uint64_t subsets_met(const Nfa& nfa, Strategy strategy) {
  Statistics statistics;
  minimize(nfa, {.strategy = strategy}, {.statistics = &statistics});
  return statistics.routes.at(0).subsets;
}

TEST(Routes, EachMeetsFarFewerSubsetsThanTheForwardOne) {
  const Nfa nfa = re("[xy]{0,17}x[xy]{0,17}");
  const std::uint64_t forward = subsets_met(nfa, Strategy::forward);
  for (const Strategy strategy : {Strategy::simulation, Strategy::on_the_fly, Strategy::guess}) {
    EXPECT_LT(subsets_met(nfa, strategy), forward / 2) << static_cast<int>(strategy);
  }
}

TEST(Routes, AutoFinishesWhereSubsetsExplode) {
  Random random(41);
  std::string whole;
  std::string words;
  for (int count = 0; count < scaled(200); ++count) {
    std::string word;
    for (int length = 4 + below(random, 6); length > 0; --length)
      word += static_cast<char>('a' + below(random, 26));
    whole.append(count == 0 ? "" : "|").append(".*" + word + ".*");
    words.append(count == 0 ? "" : "|").append(word);
  }
  Statistics statistics;
  const Dfa dfa = minimize(re(whole), {}, {.max_memory = 1 << 30, .statistics = &statistics});
  EXPECT_EQ(find_difference(dfa, re(".*(" + words + ").*")), std::nullopt);
  EXPECT_EQ(std::ranges::count(statistics.routes, true, &RouteReport::won), 1);
  const Nfa window = re("[xy]{0,40}x[xy]{0,40}");
  EXPECT_EQ(find_flaw(window, minimize(window, {}, {.max_memory = 1 << 30})), std::nullopt);
}

TEST(Routes, AHopelessJobSaysHowFarEachGot) {
  const Nfa nfa = re("[ab]*a[ab]{40}");
  const auto each = AllOf(HasSubstr("\n  forward: "), HasSubstr("\n  reverse: "), HasSubstr("\n  guess: "));
  const detail::Tuning tuning{.report_interval = {}};
  EXPECT_THAT(thrown<BudgetError>([&] { minimize(nfa, {}, detail::tuned(tuning, {.max_memory = 8 << 20})); }),
              AllOf(HasSubstr("memory"), each));
  // The deadline comes after so much work, however long that takes.
  Context context = detail::tuned(tuning, {.threads = 1});
  context.progress = [&](const Progress& progress) {
    if (progress.bytes > 32 << 20) context.deadline = std::chrono::steady_clock::now();
  };
  EXPECT_THAT(thrown<BudgetError>([&] { minimize(nfa, {}, context); }), AllOf(HasSubstr("time"), each));
}

// The bound that docs/algorithms.md states. No route has a head start, so that all of them take part.
TEST(Routes, AutoTakesABoundedMultipleOfTheEffortOfForward) {
  const detail::Tuning tuning{.head_start = 0};
  const auto effort_of = [&](const Nfa& nfa, Strategy strategy) {
    const Context context{.threads = 1};
    detail::Operation operation(context, tuning);
    detail::minimize(operation, detail::data_of(nfa), {.strategy = strategy});
    return operation.effort();
  };
  Random random(43);
  for (int round = 0; round < scaled(48); ++round) {
    const std::uint64_t states = 100 + below(random, 4000);
    const auto thin = static_cast<Family>(static_cast<int>(Family::thompson) + below(random, 8));
    const Nfa nfa =
        round % 4 == 0   ? generate(Family::random_nfa, {.states = 20 + states % 30, .seed = random()})
        : round % 4 == 1 ? image(generate(Family::timed_pipeline, {.states = states}), {{"tau", {}}})
        : round % 4 == 2 ? re(fmt::format("([ab]*a[ab]{{{}}}c){{{}}}", 3 + states % 7, 1 + states % 9))
                         : generate(thin, {.states = states, .seed = random()});
    const std::uint64_t size = nfa.state_count() + detail::data_of(nfa).table->entries();
    EXPECT_LT(effort_of(nfa, Strategy::automatic),
              11 * effort_of(nfa, Strategy::forward) + 350 * (size + 1024))
        << round;
  }
}

// The least budget, roughly, in which the job succeeds.
std::uint64_t least_budget(const Nfa& nfa, Strategy strategy, const detail::Tuning& tuning) {
  for (std::uint64_t bytes = 1 << 10;; bytes += (1 << 10) + bytes / 32) {
    const Context context = detail::tuned(tuning, {.threads = 1, .max_memory = bytes});
    if (thrown<BudgetError>([&] { minimize(nfa, {.strategy = strategy}, context); }) == "nothing was thrown")
      return bytes;
  }
}

TEST(Routes, AutoNeedsNoMoreMemoryThanAnyOfItsRoutes) {
  detail::Tuning tuning;
  tuning.kernels.grain = 256;
  tuning.head_start = 0;
  for (std::uint64_t seed = 0; seed <= scaled(8); ++seed) {
    const Nfa nfa = seed == 0 ? re("[xy]{0,9}x[xy]{0,9}")
                              : generate(Family::random_nfa, {.states = 24, .seed = seed, .accepting = 0.2});
    for (const Strategy strategy : {Strategy::forward, Strategy::reverse, Strategy::simulation,
                                    Strategy::guess, Strategy::guess_simulation}) {
      const Context context =
          detail::tuned(tuning, {.threads = 1, .max_memory = least_budget(nfa, strategy, tuning)});
      EXPECT_EQ(minimize(nfa, {}, context), minimize(nfa)) << seed << ", " << static_cast<int>(strategy);
    }
  }
}

// Both openers need many steps for this one, whose simulation relation has 10 MB.
TEST(Routes, NoneTakesFarMoreMemoryThanTheOpeners) {
  const Nfa nfa = re("(a|aaa){3000}");
  const auto peak_with = [&](std::uint64_t least_allowance) {
    const detail::Tuning tuning{.head_start = 0, .least_allowance = least_allowance};
    Statistics statistics;
    EXPECT_EQ(
        minimize(nfa, {}, detail::tuned(tuning, {.threads = 1, .statistics = &statistics})).state_count(),
        9'001);
    return statistics.peak_bytes;
  };
  EXPECT_LT(peak_with(1 << 20), peak_with(1 << 30) * 2 / 3);
}

TEST(CoverIndex, FindsExactlyTheSubsets) {
  Random random(42);
  Rig rig({});
  kernels::CoverIndex index(rig.operation(), 2, 8);
  kernels::SetBuilder builder(rig.operation(), 8);
  std::array<std::vector<std::set<int>>, 2> families;
  int hits = 0;
  for (int round = 0; round < 900; ++round) {
    std::array<std::uint32_t, 8> bits{};
    std::set<int> large;
    std::set<int> small;
    for (int count = 0; count < 30; ++count) large.insert(4 * below(random, 60));
    for (const int member : large) bits[member / 32] |= 1U << member % 32;
    auto& family = families[round % 2];
    const bool expected = std::ranges::any_of(
        family, [&](const std::set<int>& set) { return std::ranges::includes(large, set); });
    ASSERT_EQ(index.has_subset_of(round % 2, bits.data()), expected);
    hits += expected ? 1 : 0;
    while (small.size() < 6) builder.add(*small.insert(4 * below(random, 60)).first);
    kernels::Buffer<std::uint32_t> packed;
    builder.pack(packed);
    index.add(round % 2, packed);
    family.push_back(small);
  }
  EXPECT_THAT(hits, AllOf(testing::Gt(100), testing::Lt(800)));
}

}  // namespace
}  // namespace nerode::test
