// trim, retag, the comparison of tags, texts as words, and results that stay small.
#include <malloc.h>

#include "tests/support/languages.hpp"

namespace nerode::test {
namespace {

// The states that are both reachable and live.
int useful_states(Plain plain) {
  const std::set<int> initial = plain.initial;
  std::set<int> reached = initial;
  for (int round = 0; round < plain.size(); ++round) {
    for (int state = 0; state < plain.size(); ++state) {
      for (const auto& [symbol, targets] : plain.states[state].moves) {
        if (reached.contains(state)) reached.insert(targets.begin(), targets.end());
        for (const int target : targets) {
          if (plain.states[target].tag) plain.states[state].tag = 0;
        }
      }
    }
  }
  return static_cast<int>(
      std::ranges::count_if(reached, [&](int state) { return plain.states[state].tag.has_value(); }));
}

TEST(Trim, KeepsExactlyTheUsefulStates) {
  Random random(77);
  for (int round = 0; round < scaled(500); ++round) {
    const Plain plain = random_automaton(random, 9, 3);
    const Nfa trimmed = trim(build(plain));
    ASSERT_EQ(trimmed.state_count(), std::max(1, useful_states(plain))) << plain;
    ASSERT_EQ(oracle_minimize(plain_of(trimmed)), oracle_minimize(plain));
    if (const std::optional<Dfa> dfa = build(plain).as_dfa()) {
      const Dfa own = trim(*dfa);
      ASSERT_EQ(plain_of(own), oracle_determinize(plain_of(trimmed)));
    }
  }
}

TEST(Retag, ChangesOnlyTheTags) {
  Random random(78);
  const auto map = [](Tag tag) { return tag == 1 ? std::nullopt : std::optional<Tag>(kMaxTag - tag % 7); };
  for (int round = 0; round < scaled(300); ++round) {
    Plain plain = random_automaton(random, 9, 3);
    const Nfa input = build(plain);
    ASSERT_EQ(retag(input, 0), build(untagged(plain)));
    for (Plain::Node& node : plain.states) node.tag = node.tag ? map(*node.tag) : std::nullopt;
    ASSERT_EQ(retag(input, map), build(plain));
  }
  const Dfa named = retag(parse_nfa("@NFA\n%Initial p\n%Final r\np a r\n").as_dfa().value_or(Dfa()), 7);
  EXPECT_EQ(named.state_name(State{1}), "r");
  EXPECT_EQ(named.tag(State{1}), 7);
  EXPECT_THAT(thrown<InputError>([&] { retag(named, kMaxTag + 1); }), HasSubstr("too large"));
}

TEST(TagDifference, IsAWordOnWhichTheOracleDiffers) {
  Random random(79);
  int only_tags = 0;
  for (int round = 0; round < scaled(800); ++round) {
    const Plain left = random_automaton(random, 6, 2);
    Plain right = shuffled(random, left);
    if (right.size() == 0) continue;
    if (std::optional<Tag>& tag = right.states[below(random, right.size())].tag) tag = below(random, 3);
    const std::optional<Word> word = find_tag_difference(build(left), build(right));
    ASSERT_EQ(word.has_value(), oracle_minimize(left) != oracle_minimize(right)) << left << right;
    if (!word) continue;
    ASSERT_NE(oracle_tag(left, text_of(*word)), oracle_tag(right, text_of(*word)));
    ++only_tags;
  }
  EXPECT_GT(only_tags, 5);
  EXPECT_EQ(find_tag_difference(retag(re("a|b"), 1), retag(re("a"), 1)), Word{"b"});
}

TEST(Tags, CountInAComparisonWhereBothHaveThem) {
  Random random(160);
  int only_tags = 0;
  for (int round = 0; round < scaled(1500); ++round) {
    const Plain left = random_automaton(random, 4, 2);
    Plain right = shuffled(random, left);
    right.states[below(random, right.size())].tag = below(random, 3);
    const Nfa one = build(left);
    const Nfa other = build(right);
    const auto differs = [&](const std::string& text) {
      if (one.is_tagged() && other.is_tagged()) return oracle_tag(left, text) != oracle_tag(right, text);
      return in(left, text) != in(right, text);
    };
    const auto exceeds = [&](const std::string& text) { return in(left, text) && differs(text); };
    const std::optional<Word> difference = find_difference(one, other);
    const std::optional<Word> excess = find_excess(one, other);
    ASSERT_TRUE(difference ? differs(text_of(*difference)) : std::ranges::none_of(all_texts(2, 6), differs))
        << left << right;
    ASSERT_TRUE(excess ? exceeds(text_of(*excess)) : std::ranges::none_of(all_texts(2, 6), exceeds))
        << left << right;
    ASSERT_EQ(difference.has_value(), excess || find_excess(other, one)) << left << right;
    only_tags += excess && in(right, text_of(*excess)) ? 1 : 0;
  }
  EXPECT_GT(only_tags, 5);
}

TEST(Tags, SurviveReversalAndAnOperandWithoutAny) {
  Random random(161);
  for (int round = 0; round < scaled(300); ++round) {
    const Plain plain = random_automaton(random, 6, 2);
    const Nfa input = build(plain);
    Matcher backwards(reverse(input));
    Matcher filtered(intersect(re("a*b*"), input));
    Matcher ended(concatenate(input, re("c+")));
    for (const std::string& text : all_texts(2, 4)) {
      const std::optional<Tag> tag = oracle_tag(plain, text);
      ASSERT_EQ(backwards.run_text(std::string(text.rbegin(), text.rend())), tag) << plain << text;
      ASSERT_EQ(filtered.run_text(text), std::ranges::is_sorted(text) ? tag : std::nullopt) << plain << text;
      ASSERT_EQ(ended.run_text(text + "cc"), tag) << plain << text;
    }
  }
}

TEST(Texts, HaveCharactersBesideStrayBytes) {
  const Dfa mixed = dfa_of_words(std::vector<Word>{{"é", "\xff"}, {"\xce", "\xbb"}});
  EXPECT_TRUE(mixed.accepts_text("é\xff"));
  EXPECT_TRUE(mixed.accepts_text("λ"));
}

TEST(Texts, AreCharactersOrBytes) {
  const Nfa greek = re("λ.");
  EXPECT_TRUE(greek.accepts_text("λé"));
  EXPECT_FALSE(greek.accepts_text("λ"));
  EXPECT_FALSE(greek.accepts_text("λ\xff"));
  EXPECT_TRUE(re("a\\x00").accepts_text(std::string("a\0", 2)));
  const Nfa two_bytes = compile_regex("..", {.alphabet = Alphabet::bytes()});
  EXPECT_TRUE(two_bytes.accepts_text("é"));
  EXPECT_TRUE(two_bytes.accepts_text("\xff,"));
  Matcher matcher(unite(retag(re("if"), 1), retag(re("[a-z]*"), 2)));
  EXPECT_EQ(matcher.run_text("if"), 1);
  EXPECT_EQ(matcher.run_text("i1f"), std::nullopt);
  EXPECT_EQ(matcher.run_text(""), 2);
}

TEST(DfaOperations, GiveWhatTheGeneralOnesGive) {
  const Dfa left = minimize(re("a*b"));
  const Dfa right = minimize(re("[ab]{2}"));
  EXPECT_EQ(minimize(unite(left, right)), minimize(re("a*b|[ab]{2}")));
  EXPECT_EQ(minimize(intersect(left, right)), minimize(re("ab")));
  EXPECT_EQ(minimize(subtract(left, right)), minimize(re("b|aaa*b")));
}

// Each step tells one more pair of symbols apart, which the next no longer needs.
TEST(Columns, DoNotPileUp) {
  const auto loop_up_to = [](std::uint32_t last) {
    DfaBuilder builder(Alphabet::unicode());
    builder.set_accepting(builder.add_state());
    builder.add_move(State{0}, SymbolRange{Symbol{0}, Symbol{last}}, State{0});
    return builder.build();
  };
  Dfa united = loop_up_to(0);
  Dfa common = loop_up_to(5000);
  for (std::uint32_t step = 1; step <= 300; ++step) {
    united = minimize(unite(united, loop_up_to(2 * step)));
    common = intersect(common, loop_up_to(5000 - 2 * step));
  }
  EXPECT_EQ(united, loop_up_to(600));
  EXPECT_EQ(common, loop_up_to(4400));
  EXPECT_LE(united.table().columns, 8);
  EXPECT_LE(common.table().columns, 8);
}

TEST(Columns, AMinimalDfaHasOnlyThoseThatItNeeds) {
  Dfa all = minimize(re("(?s).*"));
  for (char letter = 'a'; letter < 'z'; letter += 2) {
    const std::string one(1, letter);
    const std::string other(1, static_cast<char>(letter + 1));
    all = minimize(image(all, {{one, {other}}, {other, {one}}}));
  }
  EXPECT_LE(all.table().columns, 8);

  const Alphabet latin = Alphabet::of_ranges({{0, 0x24f}});
  const Dfa words = minimize(compile_regex("[a-z]+", {.alphabet = latin}));
  const Dfa by_symbol = Dfa::from_table(latin, {words.to_table(), std::vector<std::uint8_t>{0, 1}});
  EXPECT_GT(by_symbol.memory_bytes(), latin.size() * sizeof(ColumnSpan));
  EXPECT_EQ(minimize(by_symbol).table().columns, 2);
}

TEST(SmallResults, DoNotKeepTheirOperationsArena) {
  if (kSanitized) GTEST_SKIP() << "the sanitizers replace malloc";
  const Nfa nfa = re("[ab]*a");
  const std::string nrd = to_string(parse_nfa("@NFA\n%Initial p\n%Final r\np a r\n"), {Format::nrd});
  const std::map<std::string, std::function<Nfa()>> makers{
      {"minimize", [&] { return minimize(nfa); }},
      {"intersect", [&] { return intersect(nfa, re("a+")); }},
      {"retag", [&] { return retag(nfa, 3); }},
      {"build",
       [] {
         return build({1, {0}, {{0, {{0, {0}}}}}});
       }},
      {"mata", [] { return parse_nfa("@NFA\n%Initial p\n%Final r\np a r\n"); }},
      {"nrd", [&] { return parse_nfa(nrd); }},
      {"words", [] { return parse_nfa("ab\ncd\n", {Format::words}); }},
      {"explain", [&] { return explain(nfa).dfa; }}};
  for (const auto& [name, make] : makers) {
    constexpr std::size_t kKept = 200;
    std::vector<Nfa> kept;
    const std::size_t before = mallinfo2().uordblks;
    while (kept.size() < kKept) kept.push_back(make());
    EXPECT_LT((mallinfo2().uordblks - before) / kKept, 4096) << name;
  }
}

}  // namespace
}  // namespace nerode::test
