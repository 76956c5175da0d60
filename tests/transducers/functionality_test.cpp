// Options::sequential on transducers whose arcs may read ε.
#include <set>

#include "tests/transducers/tuned.hpp"
#include "transducers/functionality.hpp"
#include "transducers/transducer_data.hpp"

namespace nerode::test {
namespace {

// By walking the transducer along both words.
bool relates(const Transducer& transducer, const Word& input, const Word& output) {
  using Place = std::tuple<State, std::size_t, std::size_t>;
  const auto fits = [](std::uint32_t label, const Word& word, std::size_t at) {
    return label == 0 || (at < word.size() && word[at] == std::to_string(label));
  };
  std::vector<Place> queue{{transducer.initial_state().value(), 0, 0}};
  std::set<Place> seen;
  while (!queue.empty()) {
    const auto [state, read, written] = queue.back();
    queue.pop_back();
    if (!seen.emplace(state, read, written).second) continue;
    if (read == input.size() && written == output.size() && transducer.final_weight(state) != kNoPath)
      return true;
    for (const TransducerArc& arc : transducer.arcs(state)) {
      if (fits(arc.input, input, read) && fits(arc.output, output, written))
        queue.emplace_back(State{arc.target}, read + (arc.input != 0 ? 1 : 0),
                           written + (arc.output != 0 ? 1 : 0));
    }
  }
  return false;
}

void expect_witness(const Transducer& transducer, const Word& input, const std::array<Word, 2>& outputs) {
  EXPECT_NE(outputs[0], outputs[1]) << transducer;
  for (const Word& output : outputs) EXPECT_TRUE(relates(transducer, input, output)) << transducer;
}

void expect_one_output_each(const Transducer& transducer) {
  constexpr std::size_t kLongestInput = 5;
  constexpr std::size_t kLongestOutput = 9;
  std::set<Word> inputs;
  for (const auto& [pair, weight] : pairs_of(transducer, kLongestInput, kLongestOutput))
    ASSERT_TRUE(inputs.insert(pair.first).second) << transducer;
}

// The same relation, in which some arcs read before they write, some after, and some do both.
Transducer with_split_arcs(std::mt19937& random, const Transducer& transducer) {
  std::vector<float> finals(transducer.state_count());
  std::vector<std::uint32_t> sources;
  std::vector<TransducerArc> arcs;
  for (std::uint32_t state = 0; state < transducer.state_count(); ++state) {
    finals[state] = transducer.final_weight(State{state});
    for (const TransducerArc& arc : transducer.arcs(State{state})) {
      const std::uint32_t ways = 1 + random() % 7;
      for (const std::uint32_t way : {1, 2, 4}) {
        if ((ways & way) == 0) continue;
        const auto middle = static_cast<std::uint32_t>(finals.size());
        finals.push_back(kNoPath);
        const TransducerArc first{way == 1 ? 0 : arc.input, way == 2 ? 0 : arc.output, arc.weight, middle};
        sources.insert(sources.end(), {state, middle});
        arcs.insert(arcs.end(), {first, {arc.input - first.input, arc.output - first.output, 0, arc.target}});
      }
    }
  }
  return Transducer::from_arcs({finals, State{0}, sources, arcs});
}

// A refusal is proved by its witness, and a result is checked on all short words.
TEST(Functionality, EachSequentialResultIsAFunctionAndEachRefusalIsProved) {
  std::mt19937 random(14);
  std::map<std::string, int> outcomes;
  for (int round = 0; round < scaled(3000) && !HasFailure(); ++round) {
    const Transducer input = random_transducer(random, {.states = 2U + round % 6,
                                                        .labels = 1U + round % 2,
                                                        .arcs_for_each_state = 1.2 + round % 3 * 0.2,
                                                        .epsilons = 0.35,
                                                        .acyclic = round % 5 < 2,
                                                        .weighted = round % 7 == 0});
    const auto optimize = [round](const Transducer& own, const transducers::Options& options,
                                  const Context& context) {
      return round % 4 < 2 ? transducers::determinize(own, options, context)
                           : transducers::minimize(own, options, context);
    };
    try {
      optimize(input, {.sequential = true, .encode_weights = round % 7 == 0},
               round % 11 == 0 ? crowded() : Context());
      expect_one_output_each(input);
      ++outcomes["functional"];
    } catch (const transducers::NotFunctionalError& error) {
      expect_witness(input, error.witness().input, error.witness().outputs);
      ++outcomes["refused"];
    } catch (const transducers::DriftError&) {
      ++outcomes["drift"];
    }
  }
  EXPECT_GT(outcomes["functional"], scaled(3000) / 10);
  EXPECT_GT(outcomes["refused"], scaled(3000) / 10);
}

std::optional<detail::TwoOutputs> two_outputs_of(const Transducer& transducer, const Context& context = {}) {
  detail::Operation operation(context);
  return find_two_outputs(operation, *detail::data_of(transducer).table);
}

TEST(Functionality, AFunctionStaysOneWhereverItsOutputsStand) {
  std::mt19937 random(15);
  for (int round = 0; round < scaled(200) && !HasFailure(); ++round) {
    const Transducer input = with_split_arcs(
        random, random_functional(random, {.states = 2U + round % 4, .acyclic = round % 2 == 0}));
    EXPECT_FALSE(two_outputs_of(transducers::remove_epsilon(input), crowded())) << input;
    if (round % 2 == 0) {
      EXPECT_NO_THROW(transducers::minimize(input, {.sequential = true})) << input;
    }
  }
}

TEST(Functionality, TheWitnessIsOneThatApplyTakes) {
  const auto refusal = [](const char* text, bool encode_weights = false) {
    return thrown<transducers::NotFunctionalError>([&] {
      transducers::determinize(transducer_from(text), {true, encode_weights});
    });
  };
  EXPECT_THAT(refusal("0 1 @0@ x;0 2 a y;1 2 a @0@;2"),
              HasSubstr("the input 'a' has the outputs 'x' and 'y'"));
  EXPECT_THAT(refusal("0 0 @0@ x;0"), HasSubstr("the input ε has the outputs 'x' and ε"));
  EXPECT_THAT(refusal("0 1 a x 1;0 1 a y 2;1", true), HasSubstr("the input 'a' has"));
  EXPECT_THAT(refusal("0 1 a x;0 3 ab x;1 2 b y;1 2 b z;2;3"), HasSubstr("the input 'a b' has"));
}

TEST(Functionality, LongChainsOfEpsilonHaveFewPairs) {
  std::string text = "0 1 a x;0 1 b x;";
  const int length = static_cast<int>(scaled(20'000));
  for (int state = 1; state < length; ++state)
    text += fmt::format("{} {} @0@ y;{} {} @0@ y;", state, state + 1, length + state, length + state + 1);
  text += fmt::format("0 {} a x;{};{}", length + 1, length, 2 * length);
  EXPECT_FALSE(two_outputs_of(transducer_from(text), {.max_memory = 64 << 20}));
}

TEST(TransducerRefusals, TwoOutputsAreFoundThoughTheSearchWouldNeverEnd) {
  const Transducer input =
      transducer_from("0 1 a x;2 1 <eps> x;0 2 a y;1 2 <eps> x;2 2 b y;1 1 a x 1;1 2 a x;0;2");
  EXPECT_THROW(transducers::determinize(input, {.sequential = true}, {.max_memory = 50 << 20}),
               transducers::NotFunctionalError);
}

}  // namespace
}  // namespace nerode::test
