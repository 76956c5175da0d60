// compose, invert, project and Lookup.
#include "tests/transducers/tuned.hpp"

namespace nerode::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

// Such as "cats/0.5".
std::vector<std::string> outputs_for(const Transducer& transducer, std::string_view text,
                                     std::size_t most = 10) {
  const transducers::Lookup lookup(transducer);
  std::vector<std::string> outputs;
  for (const auto& [output, weight] : lookup.apply(lookup.split(text), most))
    outputs.push_back(lookup.join(output) + (weight == 0 ? "" : fmt::format("/{:.4g}", weight)));
  return outputs;
}

TEST(Composition, EachPairOfPathsCountsOnce) {
  std::mt19937 random(6);
  constexpr std::size_t kAll = 10;
  for (int round = 0; round < scaled(500) && !HasFailure(); ++round) {
    const TransducerShape shape{.states = 3U + round % 4,
                                .arcs_for_each_state = 2.5,
                                .epsilons = 0.4,
                                .acyclic = true,
                                .semiring = semiring_of_round(round)};
    const Transducer first = random_transducer(random, shape);
    const Transducer second = random_transducer(random, shape);
    WeightedPairs expected;
    for (const auto& [left, left_weight] : pairs_of(first, kAll, kAll)) {
      for (const auto& [right, right_weight] : pairs_of(second, kAll, kAll)) {
        if (left.second != right.first) continue;
        double& sum = expected.try_emplace({left.first, right.second}, kNoPath).first->second;
        sum = weight_of_either(shape.semiring, sum, left_weight + right_weight);
      }
    }
    const Transducer result = transducers::compose(first, second);
    EXPECT_EQ(first_difference(pairs_of(result, kAll, kAll), expected, 1e-4), "") << first << second;
    EXPECT_EQ(transducers::compose(first, second, crowded()), result);
  }
}

TEST(Composition, NamesMeetWhateverTheirLabels) {
  const Transducer result =
      transducers::compose(transducer_from("0 1 a z 1;0 1 b y;1"), transducer_from("0 1 z k 2;0 1 c c;1"));
  EXPECT_EQ(pairs_of(result, 2, 2), (WeightedPairs{{{{"a"}, {"k"}}, 3}}));
}

Transducer one_arc(const std::optional<SymbolTable>& table, Semiring semiring = Semiring::tropical) {
  return Transducer::from_arcs({std::array{kNoPath, 0.0F}, State{0}, std::array{0U},
                                std::array{TransducerArc{2, 2, 0, 1}}, semiring, table, table});
}

TEST(Composition, OperandsThatDisagreeAreRefused) {
  const auto refusal = [](const Transducer& first, const Transducer& second) {
    return thrown<InputError>([&] { transducers::compose(first, second); });
  };
  EXPECT_THAT(refusal(one_arc({}), one_arc({}, Semiring::log)), HasSubstr("the semirings disagree"));
  const Transducer named = one_arc(SymbolTable{{1, "a"}, {2, "b"}});
  EXPECT_THAT(refusal(named, one_arc(SymbolTable{{2, "c"}})), HasSubstr("the label 2 is 'b' in the first"));
  EXPECT_THAT(refusal(named, one_arc(SymbolTable{{2, "b"}, {3, "a"}})), HasSubstr("'a' is 1 in the first"));
  EXPECT_THAT(refusal(one_arc({}), transducer_from("0 1 a b;1")), HasSubstr("bare numbers"));
  EXPECT_EQ(transducers::compose(named, one_arc({})).arc_count(), 1);
  // Given labels keep their numbers where they meet names.
  const Transducer mixed = transducers::compose(named, transducer_from("0 1 b x;1"));
  EXPECT_EQ(mixed.arcs(State{0})[0].input, 2);
  EXPECT_THAT(outputs_for(mixed, "b"), ElementsAre("x"));
}

TEST(Composition, FlagsPassTheOtherOperandBy) {
  const Transducer flags = transducer_from("0 1 @P.F.A@ @P.F.A@;0 1 b b;1 2 a c;2 3 @R.F.A@ @R.F.A@;3");
  const Transducer plain = transducer_from("0 0 b x;0 0 c y;0");
  const Transducer result = transducers::compose(flags, plain);
  EXPECT_THAT(outputs_for(result, "a"), ElementsAre("y"));
  EXPECT_THAT(outputs_for(result, "ba"), IsEmpty());
  EXPECT_THAT(outputs_for(transducers::compose(transducer_from("0 0 k a;0 0 l b;0"), flags), "k"),
              ElementsAre("c"));
  EXPECT_THAT(thrown<InputError>([&] { transducers::compose(flags, flags); }), HasSubstr("'@P.F.A@'"));
  EXPECT_THAT(thrown<InputError>([&] { transducers::compose(transducer_from("0 1 @P.F.A@ b;1"), plain); }),
              HasSubstr("'@P.F.A@' is on only one side"));
}

TEST(Composition, UnrelatedWildcardsMayBeOneSymbol) {
  const Transducer result = transducers::compose(transducer_from("0 1 @_UNKNOWN_SYMBOL_@ d;1"),
                                                 transducer_from("0 1 d @_UNKNOWN_SYMBOL_@;1"));
  EXPECT_THAT(outputs_for(result, "q"), testing::UnorderedElementsAre("q", "@_UNKNOWN_SYMBOL_@"));
}

TEST(Sides, InvertingAndProjectingMoveOnlyLabels) {
  std::mt19937 random(7);
  for (int round = 0; round < scaled(100); ++round) {
    const Transducer input =
        random_transducer(random, {.acyclic = true, .semiring = semiring_of_round(round)});
    WeightedPairs inverse;
    WeightedPairs outputs;
    for (const auto& [pair, weight] : pairs_of(input, 5, 5)) {
      inverse[{pair.second, pair.first}] = weight;
      double& sum = outputs.try_emplace({pair.second, pair.second}, kNoPath).first->second;
      sum = weight_of_either(input.semiring(), sum, weight);
    }
    EXPECT_EQ(first_difference(pairs_of(transducers::invert(input), 5, 5), inverse, 1e-6), "");
    const Transducer projection = transducers::project(input, Side::output);
    EXPECT_EQ(first_difference(pairs_of(projection, 5, 5), outputs, 1e-6), "");
    EXPECT_EQ(count_words(transducers::remove_weights(projection).as_nfa().value()),
              std::to_string(outputs.size()));
  }
}

TEST(Lookup, OutputsComeBestFirstWithTheirWholeWeights) {
  std::mt19937 random(8);
  for (int round = 0; round < scaled(300) && !HasFailure(); ++round) {
    const Transducer input = random_transducer(random, {.states = 3U + round % 3,
                                                        .arcs_for_each_state = 3,
                                                        .epsilons = 0.35,
                                                        .acyclic = round % 3 == 0,
                                                        .semiring = semiring_of_round(round)});
    const Word word(round % 4, "1");
    constexpr std::size_t kLongest = 6;
    constexpr std::size_t kMost = 5;
    WeightedPairs expected = pairs_of(input, word.size(), kLongest);
    std::erase_if(expected, [&](const auto& entry) { return entry.first.first != word; });
    const std::vector<transducers::Translation> best = transducers::Lookup(input).apply(word, kMost);
    double last = 0;
    for (const auto& [output, weight] : best) {
      EXPECT_GE(weight, std::exchange(last, weight) - 1e-4) << input;
      if (output.size() > kLongest) continue;
      EXPECT_NEAR(weight, expected.at({word, output}), 1e-4) << input;
      expected.erase({word, output});
    }
    for (const auto& [pair, weight] : expected)
      EXPECT_TRUE(best.size() == kMost && weight > last - 1e-4) << input;
  }
}

TEST(Lookup, TiesGoByLengthAndFewOfManyAreQuick) {
  EXPECT_THAT(outputs_for(transducer_from("0 0 @0@ y;0 0 @0@ x;0"), "", 4), ElementsAre("", "x", "y", "xx"));
  const std::string many(200, 'a');
  EXPECT_THAT(outputs_for(transducer_from("0 0 a x;0 0 a y;0"), many, 2),
              ElementsAre(std::string(200, 'x'), std::string(199, 'x') + 'y'));
  EXPECT_THAT(thrown<InputError>([] { outputs_for(transducer_from("0 0 @0@ x -1;0"), ""); }),
              HasSubstr("a negative cycle"));
}

TEST(Lookup, ATextIsCutIntoTheLongestSymbols) {
  const Transducer tags = transducer_from("0 0 + p;0 0 P P;0 0 l l;0 0 +Pl s;0");
  EXPECT_THAT(outputs_for(tags, "l+Pl+P"), ElementsAre("lspP"));
  EXPECT_THAT(outputs_for(tags, "+ P l"), ElementsAre("pPl"));
  EXPECT_THAT(outputs_for(transducer_from("0 0 12 7;0 0 1 8;0"), "12,1"), ElementsAre("7 8"));
  EXPECT_THAT(outputs_for(tags, "x"), IsEmpty());
}

TEST(Lookup, SingleCharactersHaveNoSeparators) {
  const Transducer letters = transducer_from("0\t0\ta\tch;0\t0\tb\tsh;0\t0\tc\tab;0");
  EXPECT_THAT(outputs_for(letters, "ab"), ElementsAre("chsh"));
  EXPECT_THAT(outputs_for(letters, "ε"), ElementsAre(""));
  for (const char* text : {"a,b", "a b", "a,", " a"})
    EXPECT_THAT(outputs_for(letters, text), IsEmpty()) << text;
}

TEST(Lookup, DigitsAndDigraphsNeedNoBlanksInAnyFormat) {
  EXPECT_THAT(outputs_for(transducer_from("0 0 1 2;0 0 2 3;0"), "12"), ElementsAre("2 3"));
  const Transducer digraph = transducer_from("0\t1\tch\tch;1\t2\ta\ta;2");
  for (const Format format : {Format::mata, Format::fst, Format::att_openfst})
    EXPECT_THAT(outputs_for(parse_transducer(to_string(digraph, {format})), "cha"), ElementsAre("cha"));
  for (const char* text : {"cha,", " ch a"}) EXPECT_THAT(outputs_for(digraph, text), IsEmpty());
}

TEST(Lookup, OpenFstsWordsHaveBlanksBetweenThem) {
  const SymbolTable names{{1, "K"}, {2, "AE"}, {3, ","}, {4, "cat"}};
  const Transducer words =
      Transducer::from_arcs({std::array{0.0F}, State{0}, std::array{0U, 0U, 0U},
                             std::array<TransducerArc, 3>{{{1, 4, 0, 0}, {2, 1, 0.5, 0}, {3, 3, 0, 0}}},
                             Semiring::tropical, names, names});
  EXPECT_THAT(outputs_for(words, "K AE"), ElementsAre("cat K/0.5"));
  EXPECT_THAT(outputs_for(words, "K , K"), ElementsAre("cat , cat"));
  const Transducer text = transducer_from("0 1 K cat;1 2 AE dog;2");
  EXPECT_THAT(outputs_for(text, "K AE"), ElementsAre("cat dog"));
  for (const Format format : {Format::nrd, Format::json})
    EXPECT_THAT(outputs_for(parse_transducer(to_string(text, {format})), "K AE"), ElementsAre("cat dog"));
}

TEST(Lookup, AllOutputsAreGivenUnlessTheyAreTooMany) {
  const transducers::Lookup choices(transducer_from("0 0 a x;0 0 a y;0 1 b b;1 1 @0@ z;0;1"));
  EXPECT_EQ(choices.all_outputs(Word(8, "a")).value().size(), 256);
  EXPECT_EQ(choices.all_outputs({"b"}), std::nullopt);
  EXPECT_THAT(choices.all_outputs({"c"}).value(), IsEmpty());
  EXPECT_THAT(thrown<InputError>([&] { choices.all_outputs(Word(30, "a")); }),
              HasSubstr("over 10,000 outputs"));
}

TEST(Lookup, ADisputedFlagIsRefusedByName) {
  const Transducer input = transducer_from("0 1 @N.F.A@ @N.F.A@;1 2 @D.F.B@ @D.F.B@;2 3 a b;3");
  EXPECT_THAT(thrown<InputError>([&] { outputs_for(input, "a"); }), HasSubstr("'@D.F.B@'"));
}

TEST(TransducerValue, WrongArraysAreNamed) {
  const auto refusal = [](TransducerArc arc, float final_weight = 0, std::optional<SymbolTable> names = {}) {
    return thrown<InputError>([&] {
      Transducer::from_arcs(
          {std::array{final_weight}, State{0}, std::array{0U}, std::array{arc}, Semiring::log, names});
    });
  };
  EXPECT_THAT(refusal({1, 1, 0, 1}), HasSubstr("arc 0 has the state 1"));
  EXPECT_THAT(refusal({1, 1, std::nanf(""), 0}), HasSubstr("arc 0 weighs nan"));
  EXPECT_THAT(refusal({kMaxLabel + 1, 1, 0, 0}), HasSubstr("a label above"));
  EXPECT_THAT(refusal({1, 1, 0, 0}, -kNoPath), HasSubstr("final_weights[0]"));
  EXPECT_THAT(refusal({1, 1, 0, 0}, 0, SymbolTable{{2, "b"}}),
              HasSubstr("the label 1 is not in input_symbols"));
  EXPECT_THAT(refusal({1, 1, 0, 0}, 0, SymbolTable{{1, "b"}, {2, "b"}}),
              HasSubstr("two labels have the name 'b'"));
  EXPECT_THROW(Transducer().arcs(State{0}), InputError);
}

TEST(TransducerValue, AnAutomatonGoesThereAndBack) {
  const Nfa nfa = compile_regex("(ab|c)*", {.alphabet = Alphabet::of_characters("abc")});
  EXPECT_EQ(find_difference(Transducer::from_automaton(nfa).as_nfa().value(), nfa), std::nullopt);
  EXPECT_EQ(transducer_from("0 1 a b;1").as_nfa(), std::nullopt);
  EXPECT_EQ(transducer_from("0 1 a a;1 2").as_nfa(), std::nullopt);
  for (const Transducer& result :
       {transducers::minimize({}), transducers::determinize({}, {.sequential = true}),
        transducers::remove_epsilon({}), transducers::compose({}, {})})
    EXPECT_EQ(result, Transducer());
}

TEST(Lookup, ALongWordWithVeryManyOutputsGetsItsBestInTheLogSemiring) {
  const Transducer input = transducer_from("0 0 a x 1;0 0 a y 2;0", Semiring::log);
  EXPECT_THAT(outputs_for(input, std::string(200, 'a'), 1), ElementsAre(std::string(200, 'x') + "/200"));
}

}  // namespace
}  // namespace nerode::test
