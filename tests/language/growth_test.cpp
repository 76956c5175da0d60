// Shapes on which a careless method is quadratic or worse. The budget, or the counted effort, holds them
// down.
#include "language/comparison.hpp"
#include "tests/support/languages.hpp"

namespace nerode::test {
namespace {

const Context& in_little_memory() {
  static const Context context{.max_memory = 48 << 20};
  return context;
}

// The words "a" and then one of `width` symbols, each by a state of its own.
Nfa fan(int width) {
  std::string text = "@NFA-explicit\n%Initial p\n%Final f\n";
  for (int way = 0; way < width; ++way) text += fmt::format("p a q{0}\nq{0} s{0} f\n", way);
  return parse_nfa(text);
}

TEST(Growth, TwoFansMeetInLinearSpace) {
  const Nfa both = fan(10'000);
  EXPECT_EQ(count_words(intersect(both, both, in_little_memory())), "10000");
  EXPECT_EQ(find_common(both, both, in_little_memory()).value().size(), 2);
}

TEST(Growth, InclusionTakesLinearEffortOnFansAndFactors) {
  const auto effort_for = [](const Nfa& nfa) {
    const Context context{.threads = 1};
    detail::Operation operation(context);
    EXPECT_EQ(excess(operation, detail::data_of(nfa).table, detail::data_of(nfa).table), std::nullopt);
    return operation.effort();
  };
  EXPECT_LT(effort_for(fan(20'000)), 20 * effort_for(fan(2000)));
  EXPECT_LT(effort_for(generate(Family::factors, {.states = 10'000})),
            20 * effort_for(generate(Family::factors, {.states = 1000})));
}

// Breadth-first order meets 2^40 incomparable subsets before each of these witnesses.
TEST(Growth, ALongWitnessIsFound) {
  const std::pair<const char*, const char*> questions[] = {
      {"[ab]{80}", "[ab]*(a[ab]{39}b|b[ab]{39}a)[ab]*"},
      {"[ab]*", "[ab]{0,60}|[ab]*a[ab]{40}"},
      {"[ab]*c[ab]{50}", "[ab]*a[abc]{45}|[ab]*a[ab]{40}c[ab]*"}};
  for (const auto& [left, right] : questions) {
    const Word word = find_excess(re(left), re(right), in_little_memory()).value();
    EXPECT_TRUE(Matcher(re(left)).run(word)) << left;
    EXPECT_FALSE(Matcher(re(right)).run(word)) << right;
  }
}

TEST(Growth, TheFirstWordsOfACounterNeedFewLayers) {
  constexpr int kTop = 20'000;
  Plain counter{2, {0}, std::vector<Plain::Node>(kTop + 1)};
  for (int state = 0; state < kTop; ++state) {
    counter.states[state].moves[0] = {state + 1};
    counter.states[state + 1].moves[1] = {state};
  }
  counter.states[kTop].tag = 0;
  std::vector<std::string> texts;
  const auto keep = [&](const Word& word) {
    texts.push_back(text_of(word));
    return texts.size() < 2;
  };
  list_words(build(counter), keep, {}, in_little_memory());
  EXPECT_TRUE(texts == std::vector({std::string(kTop, 'a'), std::string(kTop, 'a') + "ba"}));
}

TEST(Growth, ALongDrawKeepsFewCountsAndGivesTheSameWord) {
  const Nfa genes = re("([ACGT]{3}|TT)*");
  const auto first_two = [&](std::uint64_t count, const Context& context) {
    std::vector<std::string> texts;
    const auto keep = [&](const Word& word) { texts.push_back(text_of(word)); };
    EXPECT_TRUE(sample_words(genes, keep, {.count = count, .length = 6001}, context));
    texts.resize(2);
    return texts;
  };
  const std::vector<std::string> texts = first_two(2, {.max_memory = 12 << 20});
  EXPECT_TRUE(texts == first_two(16, {}));
  EXPECT_EQ(texts[1].size(), 6001);
  EXPECT_TRUE(Matcher(genes).run(word_of(texts[1])));
}

TEST(Growth, OptionalFieldsAreLaidOutOnce) {
  constexpr int kFields = 30;
  std::string choice;
  std::string any_fields;
  for (int sure = 0; sure < kFields; ++sure) {
    choice += sure == 0 ? "" : "|";
    for (int field = 0; field < kFields; ++field)
      choice += fmt::format("(k{}:[a-j]{{0,200}},){}", field, field == sure ? "" : "?");
    any_fields += fmt::format("(k{}:[a-j]{{0,200}},)?", sure);
  }
  const Nfa nfa = re(choice);
  const Dfa dfa = minimize(nfa);
  EXPECT_LT(nfa.state_count(), 4 * dfa.state_count());
  EXPECT_EQ(find_difference(dfa, subtract(re(any_fields), re("()"))), std::nullopt);
}

TEST(Growth, AHopelessExpressionIsRefusedBeforeItFillsMemory) {
  const Nfa dfa = generate(Family::random, {.states = 5000});
  EXPECT_THAT(thrown<BudgetError>([&] { to_regex(dfa, {}, {.max_memory = 96 << 20}); }),
              HasSubstr("longer than"));
}

}  // namespace
}  // namespace nerode::test
