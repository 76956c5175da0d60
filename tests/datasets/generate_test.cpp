#include "kernels/hash.hpp"
#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

std::string acceptance_word(const Automaton& automaton) {
  std::string word;
  for (std::uint32_t state = 0; state < automaton.state_count(); ++state)
    word += automaton.is_accepting(State{state}) ? '1' : '0';
  return word;
}

TEST(Generate, CyclesAcceptAlongTheirWords) {
  EXPECT_EQ(acceptance_word(generate(Family::fibonacci, {.states = 21})), "010010100100101001010");
  EXPECT_EQ(acceptance_word(generate(Family::de_bruijn, {.states = 16})), "0000100110101111");
  const std::string word = acceptance_word(generate(Family::de_bruijn, {.states = 4096}));
  std::set<std::string> windows;
  for (std::size_t at = 0; at < word.size(); ++at) windows.insert((word + word).substr(at, 12));
  EXPECT_EQ(windows.size(), 4096);
}

TEST(Generate, FurtherSymbolsLoopOrTakeTurnsAtLeadingOn) {
  const Plain cycle = plain_of(generate(Family::fibonacci, {.states = 8, .symbols = 2}));
  const Plain path = plain_of(generate(Family::fibonacci_path, {.states = 8}));
  for (int state = 0; state < 8; ++state) {
    const int letter = "01001010"[state] - '0';
    EXPECT_EQ(std::pair(cycle.next(state, 0), cycle.next(state, 1)), std::pair((state + 1) % 8, state));
    EXPECT_EQ(std::pair(path.next(state, letter), path.next(state, 1 - letter)),
              std::pair((state + 1) % 8, state));
  }
}

TEST(Generate, TheBitSplitterFlipsABitBeforeAOneAndClearsTheRest) {
  const Nfa three_bits = generate(Family::bit_splitter, {.states = 30});
  EXPECT_EQ(acceptance_word(three_bits),
            "0000000"
            "00001111");
  const Plain plain = plain_of(three_bits);
  constexpr int kTargets[8][2] = {{0, 0}, {1, 2}, {4, 2}, {4, 0}, {4, 4}, {5, 6}, {0, 6}, {0, 4}};
  for (int string = 0; string < 8; ++string) {
    for (int symbol = 0; symbol < 2; ++symbol)
      EXPECT_EQ(plain.next(7 + string, symbol), 7 + kTargets[string][symbol]);
  }
  const std::vector<int> classes = oracle_classes(plain_of(generate(Family::bit_splitter, {.states = 255})));
  EXPECT_EQ(std::set(classes.begin() + 127, classes.begin() + 255).size(), 128);
}

TEST(Generate, MinimalSizesAreAsPromised) {
  EXPECT_EQ(minimize(generate(Family::fibonacci, {.states = 10946})).state_count(), 10946);
  EXPECT_EQ(minimize(generate(Family::de_bruijn, {.states = 5000})).state_count(), 5000);
  EXPECT_EQ(minimize(generate(Family::chain, {.states = 5000, .symbols = 3})).state_count(), 5000);
  EXPECT_EQ(minimize(generate(Family::nth_from_end, {.states = 13})).state_count(), 4096);
  EXPECT_EQ(
      minimize(generate(Family::redundant, {.states = 50'001, .symbols = 4, .seed = 5, .classes = 300})),
      minimize(generate(Family::random, {.states = 300, .symbols = 4, .seed = 5})));
}

TEST(Generate, EveryFamilyHasASmallestMember) {
  for (const Family family : {Family::random, Family::redundant, Family::fibonacci, Family::de_bruijn,
                              Family::chain, Family::random_nfa}) {
    EXPECT_EQ(generate(family, {.states = 1}).state_count(), 1);
  }
  EXPECT_EQ(minimize(generate(Family::nth_from_end, {.states = 2})).state_count(), 2);
}

TEST(Generate, StructuredFamiliesAreWhatTheyAreCalled) {
  EXPECT_EQ(minimize(generate(Family::counter, {.states = 500})).state_count(), 500);
  EXPECT_EQ(minimize(generate(Family::grid, {.states = 400})).state_count(), 400);
  // The multiples of an odd k times 2ⁿ need k + n states (Alexeev 2004).
  EXPECT_EQ(minimize(generate(Family::residues, {.states = 125 * 8})).state_count(), 125 + 3);
  EXPECT_EQ(find_accepted(generate(Family::hanoi, {.states = 243})).value().size(), 31);
  const Nfa plain = generate(Family::lattice);
  const Nfa mixed = generate(Family::lattice, {.shuffled = true});
  EXPECT_NE(plain, mixed);
  EXPECT_EQ(determinize(plain), determinize(mixed));
}

TEST(Generate, RandomNfasHaveExactDensities) {
  for (const double density : {0.0, 1.25, 40.0}) {
    const Nfa nfa =
        generate(Family::random_nfa, {.states = 40, .symbols = 3, .density = density, .accepting = 0.25});
    EXPECT_EQ(nfa.transition_count(), 3 * 40 * density);
    EXPECT_EQ(std::ranges::count(acceptance_word(nfa), '1'), 10);
    EXPECT_EQ(plain_of(nfa).states[0].moves.size(), density == 0 ? 0 : 3);
  }
}

// In a uniform DFA with two symbols, the share x of reachable states has x = 1 - exp(-2x) (Grusho 1973).
TEST(Generate, RandomTargetsAreUniform) {
  const Nfa dfa = generate(Family::random, {.states = 200'000});
  EXPECT_NEAR(static_cast<double>(determinize(dfa).state_count()) / 200'000, 0.7968, 0.005);
  EXPECT_NEAR(static_cast<double>(std::ranges::count(acceptance_word(dfa), '1')), 100'000, 1000);
}

// People publish seeds, so these may never change.
TEST(Generate, ASeedAlwaysGivesTheSameAutomaton) {
  const auto digest = [](Family family, std::uint64_t seed, unsigned threads) {
    const std::string text =
        to_string(generate(family, {.states = 30'000, .seed = seed}, {.threads = threads}));
    return kernels::hash_bytes(text.data(), text.size());
  };
  for (const unsigned threads : {1, 8}) {
    EXPECT_EQ(digest(Family::random, 1, threads), 7485011710475341942U);
    EXPECT_EQ(digest(Family::redundant, 2, threads), 18119309936087793285U);
    EXPECT_EQ(digest(Family::random_nfa, 3, threads), 12730942348348136195U);
  }
  EXPECT_NE(digest(Family::random, 2, 1), digest(Family::random, 1, 1));
}

TEST(Generate, RefusesOptionsThatMakeNoSense) {
  EXPECT_THROW(generate(Family::random, {.states = 0}), InputError);
  EXPECT_THROW(generate(Family::random, {.states = kMaxStates + 1}), InputError);
  EXPECT_THROW(generate(Family::random, {.classes = 3}), InputError);
  EXPECT_THROW(generate(Family::redundant, {.states = 2, .classes = 3}), InputError);
  EXPECT_THROW(generate(Family::fibonacci_path, {.symbols = 1}), InputError);
  EXPECT_THROW(generate(Family::bit_splitter, {.states = 14}), InputError);
  EXPECT_THROW(generate(Family::bit_splitter, {.states = 63, .symbols = 2}), InputError);
  EXPECT_THROW(generate(Family::random_nfa, {.states = 2, .density = 3}), InputError);
  EXPECT_THROW(generate(Family::random, {.accepting = 1.5}), InputError);
}

TEST(Generate, ASizeOutOfRangeIsMentionedAsAnOption) {
  try {
    generate(Family::chain, {.states = 0});
    FAIL();
  } catch (const InputError& error) {
    EXPECT_EQ(error.message().mentions().size(), 1U);
  }
}

}  // namespace
}  // namespace nerode::test
