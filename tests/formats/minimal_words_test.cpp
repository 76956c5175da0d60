#include "formats/plain/minimal_words.hpp"

#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

using Words = std::vector<std::string>;

Words random_words(Random& random, int count, const std::string& stem) {
  const Words letters = {"a", "b", "B", "é", "ê", "€", "😀", "a b"};
  Words words(count, stem);
  for (std::string& word : words) {
    for (int length = 1 + below(random, 1 + below(random, 14)); length > 0; --length)
      word += letters[below(random, 1 + below(random, 8))];
  }
  return words;
}

// Sorted, sorted but for a few, as two sorted lists, backwards, and shuffled.
std::vector<Words> orders_of(Random& random, const Words& words) {
  std::vector<Words> orders(5, words);
  for (std::size_t at = 0; at < 2; ++at) std::ranges::sort(orders[at]);
  for (std::size_t at = 1; at < words.size(); at += 1 + below(random, 40))
    std::swap(orders[1][at - 1], orders[1][at]);
  const auto middle = orders[2].begin() + static_cast<std::ptrdiff_t>(words.size() / 2);
  std::sort(orders[2].begin(), middle);
  std::sort(middle, orders[2].end());
  std::ranges::sort(orders[3], std::greater());
  return orders;
}

std::string list_of(const Words& words) {
  std::string list;
  for (std::size_t at = 0; at < words.size(); ++at)
    list += (at % 11 == 3 ? "\t" : "") + words[at] + (at % 9 == 0 ? " \r\n\n" : "\n");
  return list;
}

void check(Rig& rig, const Words& words, Random& random, const Nfa& expected) {
  const std::size_t trie = parse_nfa(list_of(words), {Format::words}).state_count();
  for (const Words& order : orders_of(random, words)) {
    const Nfa actual = rig.parse(list_of(order), {.format = Format::words, .minimize_words = true});
    ASSERT_EQ(actual, expected) << rig.name();
    ASSERT_EQ(count_trie_states(actual.as_dfa().value()), trie);
  }
}

TEST(MinimalWords, AgreeWithTheOracleInEveryOrder) {
  Random random(51);
  for (const auto& rig : rigs_for(all_settings())) {
    for (const int count : {0, 1, 2, 5, 60}) {
      const Words words = random_words(random, count, "");
      const Nfa trie = parse_nfa(list_of(words), {Format::words});
      ASSERT_EQ(plain_of(minimize(trie)), oracle_minimize(plain_of(trie)));
      check(*rig, words, random, minimize(trie));
    }
  }
}

// No line of a list could hold most of these.
TEST(MinimalWords, GivenOnesMayHaveAnySymbols) {
  Random random(53);
  const Words characters = {std::string(1, '\0'), "\n", "\r", " ", "a", "é", "\uFEFF", "😀"};
  const Words names = {"a", "\xff", "go", "10", "9", "a b"};
  detail::Tuning tiny;
  tiny.kernels.grain = 16;
  for (int round = 0; round < scaled(200); ++round) {
    const Words& symbols = round % 2 == 0 ? characters : names;
    std::vector<Word> words(below(random, 40));
    Words texts;
    Words used;
    for (Word& word : words) {
      texts.emplace_back();
      for (int length = below(random, 5); length > 0; --length) {
        word.push_back(symbols[below(random, static_cast<int>(symbols.size()))]);
        texts.back() += used.emplace_back(word.back());
      }
    }
    NfaBuilder paths(Alphabet::of_names(used));
    for (const Word& word : words) {
      State end = paths.add_state();
      paths.add_initial(end);
      for (const std::string& name : word) {
        const State next = paths.add_state();
        paths.add_move(std::exchange(end, next), paths.alphabet().at(name), next);
      }
      paths.set_accepting(end);
    }
    const Context context = round % 4 < 2 ? Context{} : detail::tuned(tiny, {.threads = 3});
    const Dfa expected = minimize(paths.build(), {Algorithm::hopcroft, Strategy::forward});
    ASSERT_EQ(dfa_of_words(words, context), expected);
    const std::vector<std::string_view> views(texts.begin(), texts.end());
    if (&symbols == &characters) {
      ASSERT_EQ(dfa_of_texts(views, TextUnit::character, context), expected);
    }
  }
}

TEST(MinimalWords, GivenTextsAreBytesOrElseUtf8) {
  const std::vector<std::string_view> texts{"é", "a\xff"};
  EXPECT_EQ(dfa_of_texts(texts, TextUnit::byte),
            dfa_of_words(std::vector<Word>{{"\xc3", "\xa9"}, {"a", "\xff"}}));
  EXPECT_THAT(thrown<InputError>([&] { dfa_of_texts(texts); }), StartsWith("word 1, "));
}

// A list of several blocks is cut into ranges once it shows no order.
TEST(MinimalWords, LongListsAgreeWithTheirTries) {
  Random random(52);
  for (const std::string stem : {"", "https://example.org/a/long/stem/"}) {
    Words words = random_words(random, kSanitized ? 6000 : 20'000, stem);
    words.insert(words.end(), {"A", "zz", std::string(70'000, 'a')});
    std::ranges::shuffle(words, random);
    const Dfa expected = minimize(parse_nfa(list_of(words), {Format::words}), {Algorithm::hopcroft});
    for (const auto& rig : rigs_for({{}, {.threads = 8, .grain = 64}, {.threads = 2, .grain = 512}}))
      check(*rig, words, random, expected);
  }
}

std::uint64_t peak_bytes_for(const Words& words, const detail::Tuning& tuning = {}) {
  Statistics statistics;
  parse_nfa(list_of(words), {.format = Format::words, .minimize_words = true},
            detail::tuned(tuning, {.threads = 1, .statistics = &statistics}));
  return statistics.peak_bytes;
}

TEST(MinimalWords, ASortedListIsNotHeldWhateverItsWordsHaveInCommon) {
  if (kSanitized) GTEST_SKIP() << "it is about memory, and slow here";
  Words long_stem;
  for (int number = 100'000; number < 300'000; ++number)
    long_stem.push_back(std::string(100, 'x') + std::to_string(number));
  EXPECT_LT(peak_bytes_for(long_stem), 8 << 20);

  Random random(53);
  Words endings(5000);
  for (std::string& ending : endings) ending = std::to_string(random());
  std::ranges::sort(endings);
  Words same_endings;
  for (int number = 100; number < 300; ++number) {
    for (const std::string& ending : endings) same_endings.push_back(std::to_string(number) + ending);
  }
  EXPECT_LT(peak_bytes_for(same_endings, {.kernels = {.grain = 1024}}), 24 << 20);
}

TEST(MinimalWords, AShuffledListOfLongWordsIsHeldOnce) {
  if (kSanitized) GTEST_SKIP() << "it is about memory, and slow here";
  Random random(54);
  Words words(10'000, std::string(3000, 'x'));
  for (std::string& word : words) word += std::to_string(random());
  EXPECT_LT(peak_bytes_for(words), 50 << 20);
}

TEST(MinimalWords, ABadLineIsNamed) {
  std::string list;
  for (int line = 0; line < 50'000; ++line) list += "ż" + std::to_string(line * 7919 % 50'000) + "\n";
  for (const std::string& bad : {std::string("caf\xe9"), std::string("a\0b", 3), std::string("\xbf")}) {
    for (const bool minimize_words : {false, true}) {
      EXPECT_THAT(thrown<ParseError>([&] {
                    parse_nfa(list + bad + "\nz\n",
                              {.format = Format::words, .minimize_words = minimize_words});
                  }),
                  HasSubstr(":50001: "));
    }
  }
}

TEST(MinimalWords, TakeAnAlphabet) {
  const ReadOptions options{
      .format = Format::words, .alphabet = Alphabet::of_characters("abc"), .minimize_words = true};
  EXPECT_EQ(parse_nfa("ab\nbb\n", options), minimize(compile_regex("[ab]b", {.alphabet = options.alphabet})));
  EXPECT_THROW(parse_nfa("ad\n", options), ParseError);
}

}  // namespace
}  // namespace nerode::test
