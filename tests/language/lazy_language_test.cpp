// Language: questions about lists of conditions, whose automata are never built.
#include "tests/support/languages.hpp"

namespace nerode::test {
namespace {

// The texts that have every letter up to `last`. Their minimal DFA has a state for each set of letters.
std::string all_letters(char last) {
  std::string pattern;
  for (char letter = 'a'; letter <= last; ++letter)
    pattern += fmt::format("{}.*{}.*", letter == 'a' ? "" : "&", letter);
  return pattern;
}

Language lazy(const std::string& pattern) { return compile_language(pattern, {Syntax::extended}); }

TEST(Language, QuestionsNeedNoProduct) {
  const Context small{.max_memory = 64 << 20};
  const Language pangrams = lazy(all_letters('z'));
  EXPECT_EQ(pangrams.if_built(), nullptr);
  EXPECT_EQ(pangrams.pattern(), all_letters('z'));
  EXPECT_THROW(pangrams.automaton({.max_memory = 4 << 20}), BudgetError);

  const std::string found = text_of(find_accepted(pangrams, small).value());
  for (char letter = 'a'; letter <= 'z'; ++letter) EXPECT_THAT(found, HasSubstr(std::string(1, letter)));
  EXPECT_FALSE(is_universal(pangrams, small));
  EXPECT_FALSE(are_disjoint(pangrams, re("[a-z]*"), small));
  EXPECT_TRUE(are_disjoint(pangrams, re("[^a]*"), small));
  EXPECT_FALSE(is_included(lazy(all_letters('y')), pangrams, small));
  EXPECT_FALSE(are_equivalent(pangrams, re(".*"), small));

  Matcher matcher(pangrams, small);
  EXPECT_TRUE(matcher.accepts_text("the quick brown fox jumps over the lazy dog"));
  EXPECT_FALSE(matcher.accepts_text("the quick brown fox jumps over the lazy cat"));
  EXPECT_THROW(matcher.states(), InputError);
}

TEST(Language, AListHasTheWordsAndTagsThatItsPartsAllow) {
  Random random(28);
  for (int round = 0; round < scaled(300); ++round) {
    const std::array parts{random_automaton(random, 5, 2), untagged(random_automaton(random, 5, 2))};
    const Language both = Language::all_of(std::array<Language, 2>{build(parts[0]), build(parts[1])});
    Matcher matcher(both);
    Matcher built(both.automaton());
    for (const std::string& text : all_texts(2, 5)) {
      const std::optional<Tag> tag = in(parts[1], text) ? oracle_tag(parts[0], text) : std::nullopt;
      ASSERT_EQ(matcher.run_text(text), tag) << parts[0] << parts[1] << text;
      ASSERT_EQ(built.run(word_of(text)), tag) << parts[0] << parts[1] << text;
    }
    const std::optional<Word> word = find_accepted(both);
    ASSERT_EQ(word.has_value(), !are_disjoint(build(parts[0]), build(parts[1])));
    ASSERT_TRUE(!word || (in(parts[0], text_of(*word)) && in(parts[1], text_of(*word))));
    ASSERT_TRUE(is_included(both, build(parts[1])));
    ASSERT_EQ(are_equivalent(both, build(parts[1])), is_included(build(parts[1]), build(parts[0])));
  }
}

TEST(Language, TagsOfAListCountAsThoseOfItsAutomaton) {
  const Language rules = Language::all_of(std::array<Language, 2>{compile_regexes({"a", "b"}), re("[ab]")});
  EXPECT_TRUE(are_equivalent(rules, compile_regexes({"a", "b"})));
  EXPECT_FALSE(are_equivalent(rules, compile_regexes({"b", "a"})));
  EXPECT_FALSE(is_included(compile_regexes({"b", "a"}), rules));
  EXPECT_TRUE(are_equivalent(rules, re("a|b")));
}

TEST(Language, AComplementHasNoWordWithAnUnknownSymbol) {
  Matcher matcher(compile_language("~a&~b", {Syntax::extended, Alphabet::of_characters("ab")}));
  EXPECT_TRUE(matcher.accepts_text("aab"));
  EXPECT_FALSE(matcher.accepts_text("aabc"));
  EXPECT_FALSE(matcher.accepts(word_of("aabc")));
  EXPECT_FALSE(matcher.accepts_text("b"));
}

TEST(Language, EachQuestionHasAFormThatSaysYesOrNo) {
  EXPECT_TRUE(is_empty(Dfa()));
  EXPECT_FALSE(is_empty(re("")));
  EXPECT_TRUE(is_universal(re("(?s).*")));
  EXPECT_TRUE(is_finite(re("a{1,9}")));
  EXPECT_FALSE(is_finite(re("a+")));
  EXPECT_TRUE(is_included(re("ab"), re("a.*")));
  EXPECT_FALSE(is_included(re("a.*"), re("ab")));
  EXPECT_TRUE(are_equivalent(re("(a*b*)*"), minimize(re("[ab]*"))));
}

TEST(Operations, TheProductOfDfasHasTheTypeDfa) {
  const Dfa dfa = minimize(re("a*"));
  static_assert(std::is_same_v<decltype(intersect(dfa, dfa)), Dfa>);
  static_assert(std::is_same_v<decltype(unite(dfa, re("b"))), Nfa>);
  EXPECT_TRUE(is_empty(subtract(dfa, dfa)));
}

TEST(Operations, AnAutomatonThatIsGivenUpIsLeftEmptyAndItsCopiesWhole) {
  Nfa given = re("[ab]*a[ab]{4}");
  const Nfa copy = given;
  EXPECT_EQ(minimize_and_free(std::move(given)), minimize(copy));
  EXPECT_EQ(given, Dfa());  // NOLINT(bugprone-use-after-move)
  given = copy;
  EXPECT_EQ(reduce_and_free(std::move(given)), reduce(copy));
  EXPECT_TRUE(copy.accepts_text("abbbb"));
}

}  // namespace
}  // namespace nerode::test
