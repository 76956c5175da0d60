#include "automata/automaton_data.hpp"
#include "determinize/narrow_keys.hpp"
#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

using detail::SubsetMethod;

std::vector<Settings> with_every_method(const std::vector<Settings>& settings_list) {
  std::vector<Settings> result;
  for (Settings settings : settings_list) {
    result.push_back(settings);
    for (const SubsetMethod method : {SubsetMethod::rows, SubsetMethod::byte_rows, SubsetMethod::lists,
                                      SubsetMethod::scatter, SubsetMethod::slices, SubsetMethod::members}) {
      settings.subsets = method;
      result.push_back(settings);
    }
  }
  return result;
}

// Many copies of each state, which all occur together. The subsets are as few as before, but far wider.
Plain widened(Random& random, const Plain& nfa, int most_copies) {
  std::vector<int> starts{0};
  for (int state = 0; state < nfa.size(); ++state)
    starts.push_back(starts.back() + 1 + below(random, most_copies));
  Plain wide{nfa.symbols, {}, std::vector<Plain::Node>(starts.back())};
  const auto any_copy = [&](int state) {
    return starts[state] + below(random, starts[state + 1] - starts[state]);
  };
  for (int state = 0; state < nfa.size(); ++state) {
    wide.states[any_copy(state)].tag = nfa.states[state].tag;
    for (int copy = starts[state]; copy < starts[state + 1] && nfa.initial.contains(state); ++copy)
      wide.initial.insert(copy);
    for (const auto& [symbol, targets] : nfa.states[state].moves) {
      for (const int target : targets) {
        for (int copy = starts[target]; copy < starts[target + 1]; ++copy)
          wide.states[any_copy(state)].moves[symbol].insert(copy);
      }
    }
  }
  return wide;
}

TEST(Determinize, EveryMethodAgreesWithTheOracle) {
  Random random(10);
  const auto rigs = rigs_for(with_every_method(all_settings()));
  for (int round = 0; round < scaled(250); ++round) {
    const Plain nfa = random_nfa(random, 12, 4);
    const Nfa input = build(nfa);
    const Nfa expected = build(oracle_determinize(nfa));
    for (const auto& rig : rigs) ASSERT_EQ(rig->determinize(input), expected) << nfa << rig->name();
  }
}

TEST(Determinize, EveryWidthAgreesWithTheOracle) {
  Random random(11);
  const auto rigs = rigs_for(with_every_method({{}, {.threads = 2, .grain = 20, .weak_hash = true}}));
  for (int round = 0; round < scaled(240); ++round) {
    const Plain nfa = random_nfa(random, 9, 3);
    const Nfa input = build(widened(random, nfa, 2 << round % 10));
    const Nfa expected = build(oracle_determinize(nfa));
    for (const auto& rig : rigs) ASSERT_EQ(rig->determinize(input), expected) << nfa << rig->name();
  }
}

TEST(Determinize, TheMethodsAgreeOnManySubsets) {
  Random random(12);
  const Plain nfa = plain_of(generate(Family::nth_from_end, {.states = kSanitized ? 11 : 14, .symbols = 3}));
  const Nfa expected = build(oracle_determinize(nfa));
  for (const int copies : {1, 20, 300}) {
    const Nfa input = build(widened(random, nfa, copies));
    for (const auto& rig : rigs_for(with_every_method({{.threads = 1}, {.threads = 8, .grain = 2000}}))) {
      ASSERT_EQ(rig->determinize(input), expected) << rig->name();
    }
  }
}

// Each symbol enters states of its own, and now and then one of the first three, so that a subset may arrive
// on several and all states are in one group.
Plain with_narrow_images(Random& random, int symbols, int for_each_symbol) {
  constexpr int kShared = 3;
  const int states = kShared + symbols * for_each_symbol;
  Plain nfa{symbols, {0, below(random, states)}, std::vector<Plain::Node>(states)};
  for (Plain::Node& state : nfa.states) {
    if (below(random, 4) == 0) state.tag = below(random, 3);
    for (int symbol = 0; symbol < symbols; ++symbol) {
      const int own = kShared + symbol * for_each_symbol + below(random, for_each_symbol);
      state.moves[symbol].insert(below(random, 3) == 0 ? below(random, kShared) : own);
    }
  }
  return nfa;
}

TEST(Determinize, StatesThatNeverMeetShareABit) {
  Random random(14);
  const auto rigs = rigs_for(with_every_method({{}, {.threads = 2, .grain = 200, .weak_hash = true}}));
  for (const auto& [symbols, for_each_symbol, words] : {std::tuple(4, 20, 1), {40, 3, 2}, {66, 2, 4}}) {
    const Plain nfa = with_narrow_images(random, symbols, for_each_symbol);
    const Nfa input = build(nfa);
    Rig plain({});
    const detail::SubsetNfa arranged(plain.operation(), *detail::data_of(input).table);
    EXPECT_EQ(detail::NarrowKeys::choose(plain.operation(), arranged)->words(), words) << symbols;
    const Nfa expected = build(oracle_determinize(nfa));
    for (const auto& rig : rigs) ASSERT_EQ(rig->determinize(input), expected) << symbols << rig->name();
  }
}

TEST(Determinize, KeepsDeadSubsetsAndTakesTheSmallestTag) {
  const Dfa dfa =
      determinize(parse_nfa("@NFA\n%Initial s\n%Tag 9 x\n%Tag 4 y\ns a x\ns a y\ns b x\ns c dead\n"));
  EXPECT_EQ(dfa.state_count(), 4);
  EXPECT_EQ(dfa.tag(State{1}), 4);
  EXPECT_EQ(dfa.tag(State{2}), 9);
  EXPECT_EQ(minimize(dfa).state_count(), 3);
}

TEST(Determinize, ALargeSparseNfaNeedsLittleMemory) {
  Random random(13);
  NfaBuilder builder(Alphabet::of_ranges({{U'a', U'z'}}));
  const State start = builder.add_state();
  builder.add_initial(start);
  std::string list;
  for (int word = 0; word < scaled(50'000); ++word) {
    State state = builder.add_state();
    builder.add_epsilon_move(start, state);
    for (int length = 1 + below(random, 12); length > 0; --length) {
      const int letter = below(random, 26);
      list += static_cast<char>('a' + letter);
      const State next = builder.add_state();
      builder.add_move(std::exchange(state, next), static_cast<Symbol>(letter), next);
    }
    builder.set_accepting(state);
    list += '\n';
  }
  EXPECT_EQ(determinize(builder.build(), {.threads = 2, .max_memory = 100 << 20}),
            parse_nfa(list, {Format::words}));
}

TEST(Determinize, ALongChainOfEpsilonMovesNeedsNoRecursion) {
  constexpr std::uint32_t kStates = 500'000;
  NfaBuilder builder(Alphabet::of_characters("a"));
  builder.add_initial(builder.add_states(kStates));
  for (std::uint32_t state = 0; state + 1 < kStates; ++state)
    builder.add_epsilon_move(State{state}, State{state + 1});
  builder.add_move(State{kStates - 1}, Symbol{0}, State{1});
  builder.set_accepting(State{kStates - 1});
  EXPECT_EQ(determinize(builder.build()).state_count(), 2);
  EXPECT_EQ(minimize(builder.build()).state_count(), 1);
}

}  // namespace
}  // namespace nerode::test
