#include "determinize/product.hpp"
#include "language/combination.hpp"
#include "language/operands.hpp"
#include "tests/support/languages.hpp"

namespace nerode::test {
namespace {

// Checks a result on all short words.
template <class Holds>
void expect_language(const Automaton& result, const Holds& holds, int letters = 3, std::size_t longest = 4) {
  const Plain plain = plain_of(with_alphabet(result, Alphabet::of_characters("abc")));
  for (const std::string& text : all_texts(letters, longest))
    ASSERT_EQ(in(plain, text), holds(text)) << "on '" << text << "' of" << result;
}

// Whether the text is from `least` to `most` words of the language.
bool is_repeat(const Plain& plain, const std::string& text, int least, int most) {
  if (least <= 0 && text.empty()) return true;
  for (std::size_t cut = least > 0 ? 0 : 1; cut <= text.size() && most > 0; ++cut) {
    if (in(plain, text.substr(0, cut)) && is_repeat(plain, text.substr(cut), least - 1, most - 1))
      return true;
  }
  return false;
}

TEST(Operations, BooleanOnesMatchTheirDefinitions) {
  Random random(20);
  for (int round = 0; round < scaled(300) && !HasFailure(); ++round) {
    const Plain left = random_automaton(random, 5, 3);
    const Plain right = random_automaton(random, 5, 3);
    const Nfa one = build(left);
    const Nfa other = build(right);
    SCOPED_TRACE(testing::Message() << left << right);
    expect_language(unite(one, other), [&](auto& text) { return in(left, text) || in(right, text); });
    expect_language(intersect(one, other), [&](auto& text) { return in(left, text) && in(right, text); });
    expect_language(subtract(one, other), [&](auto& text) { return in(left, text) && !in(right, text); });
    expect_language(symmetric_difference(one, other),
                    [&](auto& text) { return in(left, text) != in(right, text); });
    expect_language(
        complement(one), [&](auto& text) { return !in(left, text); }, left.symbols);
    EXPECT_TRUE(complement(one).is_complete());
    if (!one.is_deterministic() || !other.is_deterministic()) continue;
    for (const Nfa& result : {unite(one, other), intersect(one, other), subtract(one, other)})
      EXPECT_EQ(determinize(result), result);
  }
}

TEST(Operations, RationalOnesMatchTheirDefinitions) {
  Random random(21);
  for (int round = 0; round < scaled(300) && !HasFailure(); ++round) {
    const Plain left = random_automaton(random, 5, 2);
    const Plain right = random_automaton(random, 5, 3);
    const Nfa one = build(left);
    SCOPED_TRACE(testing::Message() << left << right);
    expect_language(concatenate(one, build(right)), [&](const std::string& text) {
      bool any = false;
      for (std::size_t cut = 0; cut <= text.size(); ++cut)
        any |= in(left, text.substr(0, cut)) && in(right, text.substr(cut));
      return any;
    });
    const int exponent = round % 4;
    expect_language(
        power(one, exponent), [&](auto& text) { return is_repeat(left, text, exponent, exponent); }, 2);
    expect_language(
        star(one), [&](auto& text) { return is_repeat(left, text, 0, 9); }, 2);
    expect_language(
        plus(one), [&](auto& text) { return is_repeat(left, text, 1, 9); }, 2);
    expect_language(
        reverse(one),
        [&](auto& text) {
          return in(left, {text.rbegin(), text.rend()});
        },
        2);
    const Nfa direct = remove_epsilon(one);
    EXPECT_FALSE(has_epsilon_moves(*detail::data_of(direct).table));
    EXPECT_EQ(minimize(direct), minimize(one));
  }
}

TEST(Operations, HomomorphismsMatchTheirDefinitions) {
  Random random(22);
  const std::vector<std::string> choices = all_texts(3, 2);
  for (int round = 0; round < scaled(300) && !HasFailure(); ++round) {
    Plain plain = random_automaton(random, 4, 2);
    plain.symbols = 2;
    const std::array words{choices[random() % choices.size()], choices[random() % choices.size()]};
    const Homomorphism map{{"a", word_of(words[0])}, {"b", word_of(words[1])}};
    const auto applied = [&](const std::string& text) {
      std::string result;
      for (const char letter : text) result += words[letter - 'a'];
      return result;
    };
    SCOPED_TRACE(testing::Message() << plain << words[0] << ", " << words[1]);
    expect_language(
        preimage(build(plain), map), [&](auto& text) { return in(plain, applied(text)); }, 2);
    // A word of two letters in the image has a source with at most three erased letters in each of its three
    // gaps.
    std::set<std::string> images;
    for (const std::string& text : all_texts(2, 11)) {
      if (applied(text).size() <= 2 && !images.contains(applied(text)) && in(plain, text))
        images.insert(applied(text));
    }
    expect_language(
        image(build(plain), map), [&](auto& text) { return images.contains(text); }, 3, 2);
  }
}

TEST(Operations, AnImageKeepsTheOtherSymbols) {
  const Nfa swapped = image(re("[a-y]b.?"), {{"a", {"b"}}, {"b", {"go", "a"}}});
  EXPECT_TRUE(accepts(swapped, {"b", "go", "a", "é"}));
  EXPECT_TRUE(accepts(swapped, {"x", "go", "a"}));
  EXPECT_FALSE(accepts(swapped, {"a", "go", "a"}));
  EXPECT_THROW(image(re("a", Syntax::textbook), {{"z", {}}}), InputError);
}

TEST(Operations, DeMorganAndDoubleReversalHold) {
  Random random(23);
  const Alphabet letters = Alphabet::of_characters("abc");
  for (int round = 0; round < scaled(400); ++round) {
    const Nfa one = with_alphabet(build(untagged(random_automaton(random, 8, 3))), letters);
    const Nfa other = with_alphabet(build(untagged(random_automaton(random, 8, 3))), letters);
    ASSERT_EQ(minimize(complement(unite(one, other))),
              minimize(intersect(complement(one), complement(other))));
    ASSERT_EQ(minimize(complement(intersect(one, other))),
              minimize(unite(complement(one), complement(other))));
    ASSERT_EQ(minimize(reverse(reverse(one))), minimize(one));
  }
}

TEST(Operations, ProductsAreTheSameInEverySetting) {
  Random random(24);
  const auto rigs = rigs_for(all_settings());
  for (int round = 0; round < scaled(100); ++round) {
    const auto make = round % 2 == 0 ? random_dfa : random_nfa;
    const Nfa one = build(make(random, 12, 3));
    const Nfa other = build(make(random, 12, 3));
    const Nfa expected = round % 4 == 0 ? unite(one, other) : intersect(one, other);
    for (const auto& rig : rigs) {
      const auto [left, right] = operands(rig->operation(), make_nfa(rig->data(one)), other);
      const auto connective = round % 4 == 0 ? detail::Connective::either : detail::Connective::both;
      std::array tables{left.table, right.table};
      if (connective == detail::Connective::both) yield_to_tags(rig->operation(), tables);
      ASSERT_EQ(make_nfa(left.with(product(rig->operation(), tables[0], tables[1], connective))), expected)
          << rig->name();
    }
  }
}

TEST(Operations, OperandsAreAlignedBySymbolAndKeepTheirTags) {
  const Nfa one = parse_nfa("@NFA\n%Initial p\n%Tag 5 r\np b r\np go r\n");
  const Nfa other = parse_nfa("@NFA\n%Initial p\n%Tag 3 r\np a r\np b r\n");
  Matcher either(unite(one, other));
  EXPECT_EQ(either.run({"go"}), 5);
  EXPECT_EQ(either.run({"b"}), 3);
  EXPECT_EQ(find_accepted(intersect(one, other)), Word{"b"});
  EXPECT_EQ(Matcher(concatenate(other, one)).run({"a", "go"}), 5);
  EXPECT_EQ(Matcher(star(one)).run({"b", "go"}), 5);
  EXPECT_EQ(complement(compile_regex("a", {.alphabet = Alphabet::of_characters("ab")})).state_count(), 3);
}

TEST(Examples, AdditionHasTwoStatesInBothDirections) {
  const Nfa low_first = example("addition.mata");
  const Dfa high_first = minimize(reverse(low_first));
  EXPECT_EQ(minimize(low_first).state_count(), 2);
  EXPECT_EQ(high_first.state_count(), 2);
  for (int bits = 0; bits < 1 << 12; ++bits) {
    const std::array numbers{bits & 15, bits >> 4 & 15, bits >> 8};
    Word columns(4);
    for (int place = 0; place < 4; ++place) {
      for (const int number : numbers) columns[place] += (number >> place & 1) != 0 ? '1' : '0';
    }
    ASSERT_EQ(accepts(low_first, columns), numbers[0] + numbers[1] == numbers[2]);
    ASSERT_EQ(accepts(high_first, {columns.rbegin(), columns.rend()}), numbers[0] + numbers[1] == numbers[2]);
  }
}

TEST(Examples, SayWhatTheirNamesSay) {
  const Nfa no_101 = image(example("no-101.grammar"), {{"0", {"a"}}, {"1", {"b"}}});
  expect_language(
      no_101, [](const std::string& text) { return text.find("bab") == std::string::npos; }, 2, 8);
  expect_language(
      example("not-ending-in-ba.re"), [](const std::string& text) { return !text.ends_with("ba"); }, 2, 8);
  expect_language(
      example("third-from-end.2dfa"),
      [](const std::string& text) { return text.size() >= 3 && text.rbegin()[2] == 'a'; }, 2, 8);
}

}  // namespace
}  // namespace nerode::test
