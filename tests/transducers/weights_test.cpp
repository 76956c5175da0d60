// Weights of very different sizes: none may have any effect on a path that it is not on.
#include "tests/transducers/tuned.hpp"

namespace nerode::test {
namespace {

constexpr std::size_t kLongest = 8;

struct ArcList {
  explicit ArcList(const Transducer& transducer) : semiring(transducer.semiring()) {
    for (std::uint32_t state = 0; state < transducer.state_count(); ++state) {
      finals.push_back(transducer.final_weight(State{state}));
      for (const TransducerArc& arc : transducer.arcs(State{state})) add(state, arc);
    }
  }
  void add(std::uint32_t source, TransducerArc arc) {
    sources.push_back(source);
    arcs.push_back(arc);
  }
  Transducer build() const { return Transducer::from_arcs({finals, State{0}, sources, arcs, semiring}); }

  Semiring semiring;
  std::vector<float> finals;
  std::vector<std::uint32_t> sources;
  std::vector<TransducerArc> arcs;
};

// A pair may be off by a little, and by the last bits of its own weight.
void expect_each_near(const WeightedPairs& found, const WeightedPairs& expected, double little = 1e-2) {
  ASSERT_EQ(found.size(), expected.size());
  for (const auto& [pair, weight] : expected)
    EXPECT_NEAR(found.at(pair), weight, little + 1e-5 * std::abs(weight));
}

WeightedPairs applied(const Transducer& transducer, const WeightedPairs& pairs) {
  const transducers::Lookup lookup(transducer);
  WeightedPairs found;
  for (const auto& [pair, unused] : pairs) {
    const auto outputs = lookup.all_outputs(pair.first);
    for (const auto& [output, weight] : outputs.value()) found[{pair.first, output}] = weight;
  }
  return found;
}

// There is one such weight in each, so that a path's weight shows the size of its largest arc.
TEST(WeightSizes, AHugeWeightLeavesTheOtherPathsAlone) {
  std::mt19937 random(12);
  constexpr float kHuge[] = {-12345.67F, -1e7F, -3.3e9F, -1e20F, -1e30F, 1e7F, 2.5e12F, 1e30F};
  for (int round = 0; round < scaled(640) && !HasFailure(); ++round) {
    const TransducerShape shape{.states = 4U + round % 5,
                                .arcs_for_each_state = 2.5,
                                .epsilons = 0.3,
                                .acyclic = true,
                                .acceptor = round % 3 == 0,
                                .semiring = semiring_of_round(round)};
    ArcList list(random_transducer(random, shape));
    float& weight = round % 7 == 0 ? list.finals.back() : list.arcs[random() % list.arcs.size()].weight;
    weight = kHuge[random() % std::size(kHuge)];
    const Transducer input = list.build();
    SCOPED_TRACE(testing::Message() << input);
    const WeightedPairs expected = pairs_of(input, kLongest, kLongest);
    for (const Transducer& result :
         {transducers::remove_epsilon(input), transducers::determinize(input), transducers::minimize(input),
          transducers::minimize(input, {.encode_weights = true})})
      expect_each_near(pairs_of(result, kLongest, kLongest), expected);
    expect_each_near(applied(input, expected), expected);
  }
}

TEST(WeightSizes, CyclesOfEpsilonAreExactBesideAHugeWeight) {
  std::mt19937 random(13);
  for (int round = 0; round < scaled(300) && !HasFailure(); ++round) {
    const TransducerShape shape{.states = 3U + round % 5,
                                .arcs_for_each_state = 3,
                                .epsilons = 0.8,
                                .acceptor = true,
                                .semiring = semiring_of_round(round)};
    ArcList list(random_transducer(random, shape));
    list.finals.insert(list.finals.end(), {kNoPath, 0});
    list.add(0, {3, 3, 0, shape.states});
    list.add(shape.states, {0, 0, round % 4 < 2 ? -1e7F : -1e25F, shape.states + 1});
    const Transducer input = list.build();
    SCOPED_TRACE(testing::Message() << input);
    const WeightedPairs expected = pairs_of(input, 2, 2);
    expect_each_near(pairs_of(transducers::remove_epsilon(input), 2, 2), expected, 1e-4);
    expect_each_near(applied(input, expected), expected, 1e-4);
  }
}

double weight_of(const Transducer& transducer, const Word& input) {
  return transducers::Lookup(transducer).apply(input, 1).at(0).weight;
}

TEST(WeightSizes, TinyOnesCountToo) {
  const Transducer input =
      transducer_from("0 1 @0@ @0@ 5e-9;0 2 @0@ @0@ 1e-9;2 1 @0@ @0@ 1e-9;1 0 @0@ @0@ 1e-9;1 3 a a;3");
  EXPECT_FLOAT_EQ(weight_of(transducers::remove_epsilon(input), {"a"}), 2e-9);
  EXPECT_THROW(transducers::remove_epsilon(transducer_from("0 0 @0@ @0@ -1e-9;0")), InputError);
  // The loop is taken some ten million times.
  EXPECT_NEAR(weight_of(transducer_from("0 0 @0@ @0@ 1e-7;0", Semiring::log), {}), std::log(1e-7), 1e-4);
}

TEST(WeightSizes, NoWeightHidesANegativeCycle) {
  for (const char* other : {"-1e7", "-1e30", "1e30"}) {
    for (const char* place : {"0 3 b b;3 4 @0@ @0@ {};4;0 1 @0@ @0@", "0 1 @0@ @0@ {}"}) {
      const Transducer input =
          transducer_from(fmt::format(fmt::runtime(place), other) + ";1 2 @0@ @0@ -2;2 1 @0@ @0@ 1;2");
      EXPECT_THAT(thrown<InputError>([&] { transducers::remove_epsilon(input); }),
                  HasSubstr("negative cycle"));
      EXPECT_THAT(thrown<InputError>([&] { weight_of(input, {}); }), HasSubstr("negative cycle"));
    }
  }
  EXPECT_THROW(transducers::minimize(transducer_from("0 1 a a -2;1 0 b b 1;0 2 c c;2 3 d d -1e7;3")),
               InputError);
  EXPECT_THROW(transducers::remove_epsilon(transducer_from("0 1 @0@ @0@ 10000000;1 0 @0@ @0@ -10000001;1")),
               InputError);
}

TEST(WeightSizes, ACycleOfZeroInDecimalsStaysOne) {
  const Transducer minimal =
      transducers::minimize(transducer_from("0 1 a a 100.1;1 2 b b -50.9;2 0 c c -49.2;0"));
  EXPECT_EQ(transducers::minimize(minimal).state_count(), 3);
  const std::string cycle = "0 1 @0@ {0} 100.1;1 2 @0@ {0} -50.9;2 0 @0@ {0} -49.2;0";
  EXPECT_EQ(
      transducers::Lookup(transducer_from(fmt::format(fmt::runtime(cycle), "x"))).apply({}, 2).at(1).output,
      Word(3, "x"));
  EXPECT_EQ(weight_of(transducer_from(fmt::format(fmt::runtime(cycle), "@0@")), {}), 0);
  for (const char* text : {"0 1 @0@ @0@ 100.1;1 2 @0@ @0@ -50.9;2 0 @0@ @0@ -49.2;0",
                           "0 1 @0@ @0@ -100.1;1 2 @0@ @0@ 50.9;2 0 @0@ @0@ 49.2;0"})
    EXPECT_THROW(transducers::remove_epsilon(transducer_from(text, Semiring::log)), InputError);
}

TEST(WeightSizes, StatesMergeAndDriftsShowFarBelowZero) {
  const Transducer twins =
      transducer_from("0 1 a a;0 2 b b;1 3 c c;1 3 d d -100000;2 3 c c 5;2 3 d d -99995;3");
  EXPECT_EQ(transducers::minimize(twins).state_count(), 3);
  const Transducer drifting = transducer_from("0 1 a a;0 2 a a;1 1 b b -9000;2 2 b b 1;1 3 c c;2 3 d d;3");
  EXPECT_THROW(transducers::determinize(drifting, {}, {.max_memory = 256 << 20}), transducers::DriftError);
}

TEST(WeightSizes, ASumBeyondAFloatIsRefused) {
  const auto expect_refusal = [](const auto& call) {
    EXPECT_THAT(thrown<InputError>(call), HasSubstr("beyond 3.4e38"));
  };
  for (const char* weight : {"3e38", "-3e38"}) {
    for (const Semiring semiring : {Semiring::tropical, Semiring::log}) {
      const auto twice = [&](const char* text) {
        return transducer_from(fmt::format(fmt::runtime(text), weight), semiring);
      };
      const Transducer chain = twice("0 1 a a {0};1 2 a a {0};2");
      expect_refusal([&] { weight_of(chain, {"a", "a"}); });
      expect_refusal([&] { weight_of(twice("0 1 a a {0};1 {0}"), {"a"}); });
      expect_refusal([&] { transducers::minimize(chain); });
      expect_refusal([&] { transducers::compose(chain, chain); });
      expect_refusal([&] { transducers::remove_epsilon(twice("0 1 @0@ @0@ {0};1 2 a a {0};2")); });
      expect_refusal([&] { transducers::determinize(twice("0 1 a a;0 2 a a {0};2 3 b b {0};1;3")); });
      expect_refusal([&] { transducers::minimize(chain, {.encode_weights = true, .delta = 1.8e38F}); });
    }
  }
}

// Its probabilities add up to more than 1 on each round, though no weight is negative.
TEST(WeightSizes, ALogCycleThatGainsIsMinimized) {
  const Transducer input = transducer_from(
      "0 1 b b;0 2 c c;1 1 a a 0;1 1 a a 1;2 2 a a 0;2 2 a a 1;1 3 d d 1;2 3 d d 4;3", Semiring::log);
  const Transducer minimal = transducers::minimize(input);
  EXPECT_EQ(minimal.state_count(), 3);
  expect_each_near(pairs_of(minimal, 5, 5), pairs_of(input, 5, 5), 1e-4);
}

}  // namespace
}  // namespace nerode::test
