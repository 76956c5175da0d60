// determinize, minimize and remove_epsilon against the slow oracle.
#include <set>

#include "tests/transducers/tuned.hpp"

namespace nerode::test {
namespace {

using transducers::Options;

constexpr std::size_t kLongestCompared = 4;

void expect_same_pairs(const Transducer& one, const Transducer& other) {
  // Each arc of a path may be off by half of 1/1024.
  const double tolerance = one.semiring() == Semiring::tropical ? 1e-4 : 1e-2;
  EXPECT_EQ(first_difference(pairs_of(one, kLongestCompared, kLongestCompared),
                             pairs_of(other, kLongestCompared, kLongestCompared), tolerance),
            "")
      << one << other;
}

bool has_one_arc_for_each_symbol(const Transducer& transducer, const Options& options) {
  for (std::uint32_t state = 0; state < transducer.state_count(); ++state) {
    std::set<std::tuple<std::uint32_t, std::uint32_t, float>> symbols;
    for (const TransducerArc& arc : transducer.arcs(State{state})) {
      if (arc.input == 0 && options.sequential) continue;  // it may end the input, beside one that was there
      if (!symbols
               .emplace(arc.input, options.sequential ? 0 : arc.output,
                        options.encode_weights ? arc.weight : 0)
               .second)
        return false;
    }
  }
  return true;
}

void check_both(const Transducer& input, const Options& options) {
  const Transducer deterministic = transducers::determinize(input, options);
  const Transducer minimal = transducers::minimize(input, options);
  expect_same_pairs(input, deterministic);
  expect_same_pairs(input, minimal);
  if (input.semiring() == Semiring::tropical || !options.encode_weights) {
    EXPECT_TRUE(has_one_arc_for_each_symbol(deterministic, options)) << deterministic;
    EXPECT_TRUE(has_one_arc_for_each_symbol(minimal, options)) << minimal;
  }
  if (deterministic.state_count() < 500) {
    EXPECT_EQ(transducers::minimize(input, options, crowded()), minimal);
  }
}

// Each path's outputs are pushed to its first arc, and then wait to be written one at a time.
TEST(Sequential, LongOutputsTakeLinearSpace) {
  for (const int length : {31, 32, 33, 20'000}) {
    for (const int paths : {1, 2}) {
      std::string text;
      for (int path = 0, state = 0; path < paths; ++path) {
        for (int at = 0; at < length; ++at, ++state) {
          text += fmt::format("{}\t{}\t{}\t{}\n", at == 0 ? 0 : state, state + 1, "abc"[(at + path) % 3],
                              "vwxyz"[(at * at + path) % 5]);
        }
        text += fmt::format("{}\n", state);
      }
      const Transducer strings = transducer_from(text);
      const Transducer minimal =
          transducers::minimize(strings, {.sequential = true}, {.max_memory = 48 << 20});
      EXPECT_EQ(minimal.state_count(), paths * (length - 1) + 2);
      if (length > 100) continue;
      EXPECT_EQ(first_difference(pairs_of(strings, length, length), pairs_of(minimal, length, length), 0),
                "");
    }
  }
}

TEST(TransducerOracle, AcyclicOnesKeepTheirWeights) {
  std::mt19937 random(1);
  for (int round = 0; round < scaled(600) && !HasFailure(); ++round) {
    const Transducer input = random_transducer(random, {.states = 3U + round % 7,
                                                        .arcs_for_each_state = 2.5,
                                                        .acyclic = true,
                                                        .acceptor = round % 3 == 0,
                                                        .weighted = round % 5 != 0,
                                                        .semiring = semiring_of_round(round)});
    check_both(input, {.encode_weights = round % 8 >= 6});
  }
}

TEST(TransducerOracle, FunctionalOnesBecomeSequential) {
  std::mt19937 random(2);
  for (int round = 0; round < scaled(600) && !HasFailure(); ++round) {
    const bool is_log = semiring_of_round(round) == Semiring::log;
    const Transducer input = random_functional(random, {.states = 2U + round % 5,
                                                        .acyclic = is_log || round % 3 == 0,
                                                        .weighted = round % 5 != 0,
                                                        .semiring = semiring_of_round(round)});
    check_both(input, {.sequential = true, .encode_weights = round % 8 >= 6});
  }
}

TEST(TransducerOracle, EncodedWeightsAlwaysEnd) {
  std::mt19937 random(3);
  for (int round = 0; round < scaled(200) && !HasFailure(); ++round)
    check_both(random_transducer(random, {.states = 2U + round % 5, .weighted = round % 2 == 0}),
               {.encode_weights = true});
}

TEST(TransducerOracle, EpsilonArcsGoAndCyclesAreSummed) {
  std::mt19937 random(4);
  for (int round = 0; round < scaled(300) && !HasFailure(); ++round) {
    const Transducer input = random_transducer(random, {.states = 2U + round % 6,
                                                        .arcs_for_each_state = 2.5,
                                                        .epsilons = 0.7,
                                                        .semiring = semiring_of_round(round)});
    const Transducer result = transducers::remove_epsilon(input);
    EXPECT_EQ(first_difference(pairs_of(input, 2, 2), pairs_of(result, 2, 2), 1e-4), "") << input;
    for (std::uint32_t state = 0; state < result.state_count(); ++state) {
      for (const TransducerArc& arc : result.arcs(State{state})) EXPECT_NE(arc.input + arc.output, 0);
    }
    EXPECT_EQ(transducers::remove_epsilon(input, crowded()), result);
  }
}

// The states that the word leads to from some, with their weights.
std::map<State, double> reached_by(const Transducer& transducer, std::map<State, double> states,
                                   const Word& word) {
  for (const std::string& symbol : word) {
    std::map<State, double> next;
    for (const auto& [state, weight] : states) {
      for (const TransducerArc& arc : transducer.arcs(state)) {
        if (std::to_string(arc.input) != symbol) continue;
        double& sum = next.try_emplace(State{arc.target}, kNoPath).first->second;
        sum = weight_of_either(transducer.semiring(), sum, weight + arc.weight);
      }
    }
    states = next;
  }
  return states;
}

void check_drift(const Transducer& input, const transducers::DriftError::Witness& witness) {
  std::set<double> cycle_weights;
  for (const State state : witness.states) {
    EXPECT_TRUE(reached_by(input, {{State{0}, 0}}, witness.word).contains(state)) << input;
    const std::map<State, double> again = reached_by(input, {{state, 0}}, witness.cycle);
    ASSERT_TRUE(again.contains(state)) << input;
    cycle_weights.insert(again.at(state));
  }
  EXPECT_TRUE(witness.in_outputs || cycle_weights.size() == 2) << input;
}

void check_two_outputs(const Transducer& input, const transducers::NotFunctionalError::Witness& witness) {
  EXPECT_NE(witness.outputs[0], witness.outputs[1]);
  const WeightedPairs pairs = pairs_of(input, witness.input.size(), witness.input.size());
  for (const Word& output : witness.outputs) EXPECT_TRUE(pairs.contains({witness.input, output})) << input;
}

// The oracle counts subsets up to a bound. Within it the sizes must agree, and past it a reason must be
// right.
TEST(TransducerOracle, ItEndsOrSaysWhyNot) {
  constexpr std::size_t kMostSubsets = 300;
  std::mt19937 random(5);
  std::map<std::string, int> outcomes;
  for (int round = 0; round < scaled(900) && !HasFailure(); ++round) {
    const bool sequential = round % 3 == 0;
    const Transducer input =
        transducers::remove_epsilon(random_transducer(random, {.states = 3U + round % 4,
                                                               .arcs_for_each_state = sequential ? 1.4 : 2,
                                                               .epsilons = 0,
                                                               .acceptor = !sequential,
                                                               .weighted = !sequential || round % 2 == 0}));
    const std::optional<std::size_t> subsets = residual_subsets(input, sequential, kMostSubsets);
    try {
      const Transducer result = transducers::determinize(input, {sequential}, {.max_memory = 256 << 20});
      expect_same_pairs(input, result);
      EXPECT_TRUE(sequential || subsets.value_or(result.state_count()) == result.state_count()) << input;
      ++outcomes["ends"];
    } catch (const transducers::DriftError& error) {
      EXPECT_EQ(subsets, std::nullopt) << input;
      check_drift(input, error.witness());
      ++outcomes[error.witness().in_outputs ? "outputs" : "weights"];
    } catch (const transducers::NotFunctionalError& error) {
      check_two_outputs(input, error.witness());
      ++outcomes["two outputs"];
    } catch (const BudgetError&) {
      ADD_FAILURE() << "no reason was found for" << input;
    }
  }
  for (const char* outcome : {"ends", "weights", "two outputs"}) EXPECT_GT(outcomes[outcome], 0) << outcome;
}

constexpr const char* kTwoRates = "0 1 a a 1;0 2 a a 2;1 1 b b 3;2 2 b b 4;1 3 c c;2 3 d d;3";

TEST(TransducerRefusals, ADriftOfWeightsIsNamedWithItsCure) {
  for (const Semiring semiring : {Semiring::tropical, Semiring::log}) {
    const Transducer input = transducer_from(kTwoRates, semiring);
    const std::string message = thrown<transducers::DriftError>([&] { transducers::minimize(input); });
    EXPECT_THAT(message, AllOf(HasSubstr("'a' reaches the states 1 and 2, both have the cycle 'b'"),
                               HasSubstr("it weighs 3 at the one and 4 at the other"),
                               HasSubstr("Options::encode_weights")));
    EXPECT_EQ(thrown<transducers::DriftError>([&] { transducers::minimize(input, {}, crowded()); }), message);
    EXPECT_EQ(transducers::minimize(input, {.encode_weights = true}).state_count(), 4);
  }
}

TEST(TransducerRefusals, ADriftOfOutputsIsNamedWithItsCure) {
  const Transducer input = transducer_from("0 1 a x;0 2 a y;1 1 a x;2 2 a y;1 3 b b;2 3 c c;3");
  EXPECT_THAT(thrown<transducers::DriftError>([&] { transducers::determinize(input, {.sequential = true}); }),
              AllOf(HasSubstr("'a' reaches the states 1 and 2, both have the cycle 'a'"),
                    HasSubstr("leave out Options::sequential")));
}

TEST(TransducerRefusals, AFailedTwinsPropertyAloneIsNoReason) {
  // The heavier state can also be reached through the lighter one, which bounds its residual. That takes so
  // many subsets that the search is looked at on the way.
  const Transducer hidden = transducer_from(std::string(kTwoRates) + ";1 2 b b 200003");
  EXPECT_EQ(transducers::determinize(hidden).state_count(), 200002);
  // Rounding swallows this drift.
  const Transducer slight = transducer_from("0 1 a a;0 2 a a;1 1 b b 1;2 2 b b 1.0001;1 3 c c;2 3 d d;3");
  EXPECT_EQ(transducers::determinize(slight).state_count(), 3);
  EXPECT_THROW(transducers::determinize(slight, {.delta = 1e-5F}), transducers::DriftError);
  // The state that drifts away leads nowhere.
  EXPECT_EQ(transducers::minimize(transducer_from("0 1 a a;0 2 a a;1 1 b b 1;2 2 b b 2;1")).state_count(), 2);
}

TEST(TransducerRefusals, ADriftIsFoundInsideALargeTransducer) {
  // Its cycles are 40 arcs long, and come after a part that has many subsets.
  std::string text = "0 0 a a;0 0 b b;0 1 a a;";
  for (int state = 1; state < 18; ++state) text += fmt::format("{0} {1} a a;{0} {1} b b;", state, state + 1);
  text += "18;0 100 c c;0 200 c c;100 18 d d;200 18 e e;";
  for (int step = 0; step < 40; ++step) {
    for (const int base : {100, 200})
      text += fmt::format("{} {} a a {};", base + step, base + (step + 1) % 40, step == 7 ? base : 0);
  }
  EXPECT_THAT(thrown<transducers::DriftError>([&] { transducers::determinize(transducer_from(text)); }),
              HasSubstr("it weighs 100 at the one and 200 at the other"));
}

TEST(TransducerRefusals, ADriftIsFoundWhereEachLetterAloneUndoesItself) {
  const Transducer input =
      transducer_from("0 1 c c;0 2 c c;1 2 a a 1;2 1 a a 2;1 2 b b 2;2 1 b b 1;1 3 d d;2 3 e e;3");
  EXPECT_THROW(transducers::determinize(input), transducers::DriftError);
}

TEST(TransducerRefusals, ACycleThatIsNegativeOnlyInItsLastBitsIsNone) {
  const Transducer input = transducer_from("0 1 a a 100.1;1 2 b b -50.9;2 0 c c -49.2;0");
  EXPECT_EQ(transducers::minimize(input).state_count(), 3);
}

TEST(TransducerOracle, AWeightBeforeAStartOnACycleGoesToTheFinalWeights) {
  const Transducer minimal = transducers::minimize(transducer_from("0 0 a a 0.1;0 5000"));
  EXPECT_EQ(minimal, transducer_from("0 0 a a 0.1;0 5000"));
}

TEST(TransducerRefusals, NegativeCyclesHaveNoWeight) {
  const Transducer loop = transducer_from("0 1 a a;1 2 b b -2;2 1 c c 1;2");
  EXPECT_THAT(thrown<InputError>([&] { transducers::minimize(loop); }),
              HasSubstr("leads to a negative cycle"));
  EXPECT_EQ(transducers::minimize(loop, {.encode_weights = true}).state_count(), 3);
  EXPECT_THAT(thrown<InputError>(
                  [] { transducers::remove_epsilon(transducer_from("0 1 @0@ @0@ -2;1 0 @0@ @0@ 1;1")); }),
              HasSubstr("form a negative cycle"));
  EXPECT_THAT(
      thrown<InputError>([] {
        transducers::remove_epsilon(transducer_from("0 0 @0@ @0@ 0.5;0 0 @0@ @0@ 0.5;0", Semiring::log));
      }),
      HasSubstr("add up to 1 or more"));
  // Negative arcs are no fault, nor is a cycle that weighs 0 but for the floats' last bits.
  const Transducer level = transducer_from("0 1 a a 0.1;1 2 b b 0.2;2 0 c c -0.3;0 3 d d -5;3");
  expect_same_pairs(level, transducers::minimize(level));
}

TEST(TransducerMinimization, WeightsAndOutputsArePushed) {
  const Transducer weights = transducer_from("0 1 a a 0;0 2 b b 0;1 3 c c 1;2 3 c c 5;3");
  EXPECT_EQ(transducers::minimize(weights), transducer_from("0 1 a a 1;0 1 b b 5;1 2 c c;2"));
  EXPECT_EQ(transducers::minimize(weights, {.encode_weights = true}).state_count(), 4);
  const Transducer outputs = transducer_from("0 1 a @0@;0 2 b @0@;1 3 c x;2 3 c y;3");
  EXPECT_EQ(transducers::minimize(outputs, {.sequential = true}),
            transducer_from("0 1 a x;0 1 b y;1 2 c @0@;2"));
  EXPECT_EQ(transducers::minimize(outputs).state_count(), 4);
}

TEST(TransducerMinimization, AWeightBeforeACyclicStartNeedsNoState) {
  const Transducer input = transducer_from("0 1 a a 1;1 0 b b 1;1 3");
  EXPECT_EQ(transducers::minimize(input).state_count(), 2);
  expect_same_pairs(input, transducers::minimize(input));
}

TEST(TransducerMinimization, FlagsAndWildcardsPassOrAreRefusedByName) {
  const Transducer input = transducer_from("0 1 @P.F.A@ @P.F.A@;1 2 @_UNKNOWN_SYMBOL_@ b;2");
  EXPECT_EQ(transducers::minimize(input), input);
  EXPECT_THAT(thrown<InputError>([&] { transducers::minimize(input, {.sequential = true}); }),
              HasSubstr("'@P.F.A@' is a flag diacritic"));
}

}  // namespace
}  // namespace nerode::test
