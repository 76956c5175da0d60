// Large and hard systems: their quotients are known, and the work must not be quadratic.
#include "bisimulation/reduce.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/systems.hpp"

namespace nerode::test {
namespace {

using Size = std::pair<std::size_t, std::uint64_t>;

Size size_of(const Automaton& system) { return {system.state_count(), system.transition_count()}; }

// The sizes are those of Milner's "Communication and Concurrency", and of mCRL2's dining philosophers.
TEST(SystemFamilies, HaveTheirKnownSizes) {
  for (std::uint64_t k = 2; k <= 10; ++k) {
    const Nfa scheduler = generate(Family::scheduler, {.processes = k});
    EXPECT_EQ(size_of(scheduler), Size(3 * k << (k - 1), 3 * k * (k + 1) << (k - 2)));
    EXPECT_EQ(reachable(lts_of(scheduler)).size(), scheduler.state_count());
    EXPECT_EQ(reduce(scheduler, {Relation::branching}).state_count(), k << k);
    EXPECT_EQ(size_of(reduce(scheduler, {Relation::branching, {"b"}})), Size(k, k));
  }
  const Nfa philosophers = generate(Family::philosophers, {.processes = 10});
  EXPECT_EQ(size_of(philosophers), Size(154'450, 986'430));
  EXPECT_EQ(reduce(philosophers), philosophers);
  EXPECT_EQ(generate(Family::philosophers, {.states = 154'449}),
            generate(Family::philosophers, {.processes = 9}));
  const Lts three = lts_of(generate(Family::philosophers, {.processes = 3}));
  EXPECT_EQ(std::ranges::count(three.moves, std::set<Lts::Step>()), 1) << "the deadlock";
}

TEST(SystemFamilies, RefuseWhatTheyCannotBe) {
  const auto refusal = [](Family family, const GenerateOptions& options) {
    return thrown<InputError>([&] { generate(family, options); });
  };
  EXPECT_THAT(refusal(Family::scheduler, {.processes = 1}), HasSubstr("from 2 to 26"));
  EXPECT_THAT(refusal(Family::philosophers, {.processes = 19}), HasSubstr("from 2 to 18"));
  EXPECT_THAT(refusal(Family::scheduler, {.states = 11}), HasSubstr("from 12"));
  EXPECT_THAT(refusal(Family::scheduler, {.states = 99, .processes = 3}), HasSubstr("not both"));
  EXPECT_THAT(refusal(Family::fan, {.symbols = 3}), HasSubstr("its own labels"));
  EXPECT_THAT(refusal(Family::chain, {.processes = 3}), HasSubstr("only for"));
  EXPECT_THAT(refusal(Family::silent_tree, {.states = 5'000'000}), HasSubstr("from 4 to 4194304"));
  EXPECT_THAT(thrown<BudgetError>([] { generate(Family::transitive, {.states = 4'000'000}); }),
              HasSubstr("this system"));
}

// A method that is quadratic here would take thousands of times as much.
TEST(SystemFamilies, TheHardOnesTakeAFewStepsForEachMove) {
  const std::uint64_t n = kSanitized ? 4096 : 65'536;
  struct Case {
    Family family;
    std::uint64_t states;
    std::uint64_t strong;
    std::uint64_t branching;
  };
  const Case cases[] = {{Family::fan, n, n - 1, n - 1},
                        {Family::transitive, n / 64, n / 64, n / 64},
                        {Family::fibonacci_loops, 10'946, 10'946, 10'946},
                        {Family::silent_steps, n, n, n / 2 + 1},
                        {Family::silent_tree, n, n, n},
                        {Family::silent_fan, n, n - 1, n / 2}};
  for (const Case& hard : cases) {
    const Nfa system = generate(hard.family, {.states = hard.states});
    for (const Relation by : {Relation::strong, Relation::branching, Relation::divergence_branching}) {
      Statistics statistics;
      EXPECT_EQ(reduce(system, {by}, {.statistics = &statistics}).state_count(),
                by == Relation::strong ? hard.strong : hard.branching)
          << static_cast<int>(hard.family);
      EXPECT_GT(statistics.work, 0);
      EXPECT_LT(statistics.work, 100 * (system.state_count() + system.transition_count()))
          << static_cast<int>(hard.family);
    }
  }
}

TEST(SystemFamilies, TheLastGearAloneIsNotQuadratic) {
  const detail::Tuning last_gear{.stalled_sweeps = 0};
  for (const Family family : {Family::fan, Family::fibonacci_loops, Family::silent_steps, Family::silent_tree,
                              Family::silent_fan, Family::scheduler, Family::philosophers}) {
    const Nfa system = generate(family, {.states = kSanitized ? 2000 : 30'000});
    for (const Relation by : {Relation::strong, Relation::branching}) {
      Statistics statistics;
      EXPECT_EQ(reduce(system, {by}, detail::tuned(last_gear, {.statistics = &statistics})),
                reduce(system, {by}));
      EXPECT_LT(statistics.work, 100 * (system.state_count() + system.transition_count()))
          << static_cast<int>(family);
    }
  }
}

TEST(SystemFamilies, ModelsReduceAlikeInEveryGear) {
  const detail::Tuning last_gear{.stalled_sweeps = 0};
  const detail::Tuning tunings[] = {
      {}, {.kernels = {.grain = 16}}, {.kernels = {.grain = 64, .hash_mask = 0x80000001}}};
  for (const Family family : {Family::tandem, Family::stock, Family::pipeline, Family::timed_pipeline,
                              Family::tasks, Family::repair, Family::lease, Family::batches}) {
    const Nfa system = generate(family, {.states = kSanitized ? 900 : 5000});
    EXPECT_EQ(reachable(lts_of(system)).size(), system.state_count());
    for (const Relation by : {Relation::strong, Relation::branching, Relation::divergence_branching}) {
      const Nfa expected = reduce(system, {by}, detail::tuned(last_gear));
      for (const detail::Tuning& tuning : tunings)
        EXPECT_EQ(reduce(system, {by}, detail::tuned(tuning, {.threads = 2})), expected)
            << static_cast<int>(family);
    }
  }
}

TEST(SystemFamilies, AReasonMayBeDeeperThanTheStack) {
  const std::size_t steps = scaled(100'000);
  const Nfa shorter = generate(Family::silent_steps, {.states = 2 * steps});
  const Nfa longer = generate(Family::silent_steps, {.states = 2 * steps + 2});
  for (const Relation by : {Relation::strong, Relation::branching, Relation::weak, Relation::simulation}) {
    const std::string text = to_string(find_distinction(shorter, longer, {by}).value().formula.value());
    std::size_t visible = 0;
    for (std::size_t at = text.find("<a>"); at != std::string::npos; at = text.find("<a>", at + 1)) ++visible;
    EXPECT_GE(visible, steps) << static_cast<int>(by);
  }
  EXPECT_EQ(find_distinction(shorter, longer, {Relation::weak_trace}).value().trace, Word(steps + 1, "a"));
}

// With a grain of 1, a few thousand moves are a huge system, which is read and reduced in place.
TEST(SystemFamilies, HugeSystemsGiveTheSameInPlace) {
  Random random(166);
  Lts lts = random_lts(random, 50);
  while (lts.size() < 3000) lts = side_by_side(lts, mutated(random, lts));
  std::vector<std::string> lines;
  for (int state = 0; state < lts.size(); ++state) {
    lts.moves[state].emplace("next", (state + 1) % 2000);
    lts.moves[state].emplace("next", (state + 2) % 2000);
    for (const auto& [label, target] : lts.moves[state]) {
      const std::string line = '(' + std::to_string(state) + ",\"" + (label.empty() ? "tau" : label) + "\"," +
                               std::to_string(target % 7 == 0 ? target : target % 50) + ")\n";
      lines.insert(lines.end(), 1 + below(random, 2), line);
    }
  }
  const detail::Tuning tuning{.kernels = {.grain = 1}};
  const Context context = detail::tuned(tuning, {.threads = 3});
  for (const bool is_sorted : {true, false}) {
    if (!is_sorted) std::ranges::shuffle(lines, random);
    std::string text = "des (0," + std::to_string(lines.size()) + ',' + std::to_string(lts.size()) + ")\n";
    for (const std::string& line : lines) text += line;
    const Nfa expected = parse_nfa(text);
    Nfa system = parse_nfa(text, {}, context);
    ASSERT_EQ(system, expected);
    ASSERT_GT(system.transition_count(), 2048);
    detail::Operation operation(context);
    const Nfa shared = parse_nfa(text);
    EXPECT_EQ(make_nfa(reduce_system(operation, take_operand(operation, Nfa(shared)), {}).automaton),
              reduce(expected));
    EXPECT_EQ(shared, expected) << "another owner's table was changed";
    const void* edges = system.table().edges.data();
    detail::AutomatonData taken = take_operand(operation, std::move(system));
    ASSERT_EQ(detail::sole_access(taken.table)->edges.data(), edges);
    EXPECT_EQ(make_nfa(reduce_system(operation, std::move(taken), {}).automaton), reduce(expected));
  }
}

}  // namespace
}  // namespace nerode::test
