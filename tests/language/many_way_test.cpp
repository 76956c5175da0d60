// The operations on lists of automata, against their definitions.
#include "language/combination.hpp"
#include "language/operands.hpp"
#include "language/tuple_search.hpp"
#include "tests/support/languages.hpp"

namespace nerode::test {
namespace {

struct Inputs {
  std::vector<Plain> plains;
  std::vector<Nfa> automata;

  Inputs(Random& random, int count) {
    while (std::ssize(plains) < count) {
      Plain& plain = plains.emplace_back(random_automaton(random, 5, 2));
      plain.symbols = 2;
      automata.push_back(build(plain));
    }
  }

  std::vector<std::optional<Tag>> tags(const std::string& text) const {
    std::vector<std::optional<Tag>> all;
    for (const Plain& plain : plains) all.push_back(oracle_tag(plain, text));
    return all;
  }

  // The least among the inputs that have tags, if all accept.
  std::optional<Tag> common_tag(const std::string& text) const {
    std::optional<Tag> least;
    for (std::size_t at = 0; at < plains.size(); ++at) {
      const std::optional<Tag> tag = oracle_tag(plains[at], text);
      if (!tag) return std::nullopt;
      if (automata[at].is_tagged()) least = std::min(*tag, least.value_or(*tag));
    }
    return least.value_or(0);
  }
};

TEST(ManyWay, OperationsFollowTheirDefinitions) {
  Random random(152);
  for (int round = 0; round < scaled(600); ++round) {
    const Inputs inputs(random, 1 + round % 5);
    Matcher any(unite_all(inputs.automata));
    Matcher in_kind(unite_in_kind(inputs.automata, static_cast<Determinism>(round % 2), {}));
    Matcher all(intersect_all(inputs.automata));
    Matcher first_only(subtract_all(inputs.automata, {}));
    Matcher odd(symmetric_difference_all(inputs.automata, {}));
    for (const std::string& text : all_texts(2, 5)) {
      std::vector<std::optional<Tag>> tags = inputs.tags(text);
      const std::optional<Tag> first = tags[0];
      const std::optional<Tag> common = inputs.common_tag(text);
      std::erase(tags, std::nullopt);
      const std::optional<Tag> least = tags.empty() ? std::nullopt : std::ranges::min(tags);
      ASSERT_EQ(any.run_text(text), least);
      ASSERT_EQ(in_kind.run_text(text), least);
      ASSERT_EQ(all.run_text(text), common);
      ASSERT_EQ(first_only.run_text(text), tags.size() == 1 ? first : std::nullopt);
      ASSERT_EQ(odd.accepts_text(text), tags.size() % 2 == 1);
    }
    const std::optional<Word> word = find_common_to_all(inputs.automata);
    ASSERT_EQ(word.has_value(), find_accepted(intersect_all(inputs.automata)).has_value());
    ASSERT_TRUE(!word || all.accepts(*word));
  }
  EXPECT_EQ(unite_all({}), Nfa());
  EXPECT_THAT(thrown<InputError>([] { intersect_all({}); }), HasSubstr("empty"));
}

// Small operands are all cheap to complement, so the public functions never give it one to leave out.
TEST(ManyWay, TheSearchLeavesOutTheWordsOfAnNfa) {
  Random random(153);
  Rig rig({});
  for (int round = 0; round < scaled(600); ++round) {
    const Inputs inputs(random, 3);
    if (inputs.plains[0].initial.empty() || inputs.plains[1].initial.empty()) continue;
    const detail::Operands operands = detail::operands(rig.operation(), inputs.automata);
    std::vector<detail::SharedTable> factors{operands.tables[0], operands.tables[1]};
    yield_to_tags(rig.operation(), factors);
    const Nfa expected =
        subtract(intersect(inputs.automata[0], inputs.automata[1]), determinize(inputs.automata[2]));
    detail::TupleSearch whole(rig.operation(), factors, operands.tables[2], detail::TupleSearch::kForTable);
    ASSERT_TRUE(whole.advance(1 << 30));
    ASSERT_EQ(minimize(make_nfa(operands.like.with(std::move(whole).table()))), minimize(expected));
    detail::TupleSearch search(rig.operation(), factors, operands.tables[2], detail::TupleSearch::kForWord);
    ASSERT_TRUE(search.advance(1 << 30));
    const std::optional<Word> word = spelled(operands.like, search.word());
    ASSERT_TRUE(word ? accepts(expected, *word) : !find_accepted(expected));
  }
}

}  // namespace
}  // namespace nerode::test
