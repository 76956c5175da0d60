// Automata whose states differ only on long words, which sweeps alone would take a round for each to part.
#include <cmath>

#include "minimize/sweeps.hpp"
#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

constexpr int kNoTarget = -1;

struct Shape {
  const char* name;
  std::function<int(int state, int symbol)> next;
  std::function<bool(int state)> accepts;
};

// `size` is a Fibonacci number.
std::vector<Shape> deep_shapes(int size) {
  std::string word = "01";
  for (std::string shorter = "0"; static_cast<int>(word.size()) < size;) word += std::exchange(shorter, word);
  const auto letter = [word](int state) { return word[state] - '0'; };
  const auto on = [size](int state, int steps = 1) { return (state + steps) % size; };
  const auto is_last = [size](int state) { return state == size - 1; };
  const int side = static_cast<int>(std::sqrt(size));
  return {
      {"a looping symbol", [=](int state, int symbol) { return symbol == 0 ? on(state) : state; }, letter},
      {"a symbol that resets", [=](int state, int symbol) { return symbol == 1 ? on(state) : 0; }, letter},
      {"changing symbols", [=](int state, int symbol) { return symbol == letter(state) ? on(state) : state; },
       letter},
      {"missing moves",
       [=](int state, int symbol) { return symbol == letter(state) ? on(state) : kNoTarget; },
       [](int) { return true; }},
      {"moves both ways",
       [=](int state, int symbol) { return on(state, symbol == letter(state) ? 1 : size - 1); }, letter},
      {"one or two steps", [=](int state, int symbol) { return on(state, 1 + symbol); }, letter},
      {"a subsequence",
       [=](int state, int symbol) { return symbol == letter(state) && !is_last(state) ? state + 1 : state; },
       is_last},
      {"all but a subsequence",
       [=](int state, int symbol) { return symbol == letter(state) && !is_last(state) ? state + 1 : state; },
       std::not_fn(is_last)},
      {"a counter", [=](int state, int symbol) { return std::clamp(state + 2 * symbol - 1, 0, size - 1); },
       [](int state) { return state == 0; }},
      {"two counters",
       [=](int state, int symbol) {
         return symbol == 0 ? state / side * side + (state + 1) % side : (state + side) % (side * side);
       },
       [](int state) { return state == 0; }},
  };
}

Plain plain_for(const Shape& shape, int size) {
  Plain plain{2, {0}, std::vector<Plain::Node>(size)};
  for (int state = 0; state < size; ++state) {
    if (shape.accepts(state)) plain.states[state].tag = 0;
    for (int symbol = 0; symbol < 2; ++symbol) {
      if (const int target = shape.next(state, symbol); target != kNoTarget && target < size)
        plain.states[state].moves[symbol] = {target};
    }
  }
  return plain;
}

// Each state gets a twin, and each move goes to either. The shortcuts must never part the two.
Plain doubled(Random& random, Plain plain) {
  const int size = plain.size();
  plain.states.resize(2 * plain.states.size());
  std::copy_n(plain.states.begin(), size, plain.states.begin() + size);
  for (Plain::Node& node : plain.states) {
    for (auto& [symbol, targets] : node.moves) targets = {*targets.begin() + size * below(random, 2)};
  }
  return plain;
}

TEST(DeepAutomata, AgreeWithTheOracleWhenChangedAtRandom) {
  constexpr int kSize = 89;
  Random random(31);
  const auto rigs = rigs_for(all_settings());
  for (const Shape& shape : deep_shapes(kSize)) {
    for (int round = 0; round < scaled(12); ++round) {
      Plain plain = plain_for(shape, kSize);
      for (int change = 0; change < round % 4; ++change) {
        Plain::Node& node = plain.states[below(random, kSize)];
        if (below(random, 2) == 0) node.moves[below(random, 2)] = {below(random, kSize)};
        if (below(random, 4) == 0) node.moves.erase(below(random, 2));
        if (below(random, 4) == 0) node.tag = below(random, 3);
      }
      // Without twins, the shortcuts may show that no two states are alike.
      const Nfa input = build(round / 4 % 2 == 0 ? shuffled(random, doubled(random, plain)) : plain);
      const Nfa expected = build(oracle_minimize(plain));
      for (const auto& rig : rigs)
        ASSERT_EQ(rig->minimize(input), expected) << shape.name << ", " << rig->name();
    }
  }
}

TEST(DeepAutomata, HashesPartThemInLogarithmicallyManyPasses) {
  constexpr int kSize = kSanitized ? 10'946 : 75'025;
  for (const Shape& shape : deep_shapes(kSize)) {
    const Dfa dfa = determinize(build(plain_for(shape, kSize)));
    Statistics statistics;
    std::size_t blocks = 0;
    {
      const Context context{.statistics = &statistics};
      detail::Operation operation(context);
      double patience = 10;
      const detail::Partition proposal = propose_by_hashing(operation, *detail::data_of(dfa).table, patience);
      blocks = proposal.discrete ? dfa.state_count()
                                 : std::set(proposal.blocks.begin(), proposal.blocks.end()).size();
    }
    const Dfa expected = minimize(dfa, {Algorithm::hopcroft});
    EXPECT_GT(blocks, 0.99 * expected.state_count()) << shape.name;
    EXPECT_LT(statistics.work, 4 * kSize * std::log2(kSize)) << shape.name;
    EXPECT_EQ(minimize(dfa), expected) << shape.name;
  }
}

TEST(DeepAutomata, StructuredFamiliesAgreeWithMooreInAnyNumbering) {
  const auto rigs =
      rigs_for({{}, {.threads = 2, .grain = 64}, {.threads = 8, .grain = 16, .weak_hash = true}});
  for (auto family = Family::counter; family < Family::scheduler;
       family = static_cast<Family>(static_cast<int>(family) + 1)) {
    for (const std::uint64_t states : {100, 1024, 1500}) {
      const Dfa expected =
          minimize(generate(family, {.states = states}), {Algorithm::moore, Strategy::forward});
      for (const auto& rig : rigs) {
        for (const bool is_shuffled : {false, true}) {
          ASSERT_EQ(rig->minimize(generate(family, {.states = states, .shuffled = is_shuffled})), expected)
              << static_cast<int>(family) << ", " << states << ", " << rig->name();
        }
      }
    }
  }
}

TEST(DeepAutomata, TheGeneratedWorstCasesAgreeWithHopcroft) {
  const auto states = static_cast<std::uint64_t>(scaled(130'000));
  for (const Nfa& input : {generate(Family::fibonacci, {.states = states, .symbols = 3}),
                           generate(Family::fibonacci_path, {.states = states, .symbols = 5}),
                           generate(Family::de_bruijn, {.states = states, .symbols = 2}),
                           generate(Family::bit_splitter, {.states = states})}) {
    const Dfa expected = minimize(input, {Algorithm::hopcroft}, {.threads = 1});
    for (const unsigned threads : {1, 2, 8}) EXPECT_EQ(minimize(input, {}, {.threads = threads}), expected);
  }
}

}  // namespace
}  // namespace nerode::test
