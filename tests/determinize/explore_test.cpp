// explore() and find_reachable(), against the oracle's subset construction and against a plain queue.
#include <oneapi/tbb/global_control.h>

#include "tests/support/languages.hpp"

namespace nerode::test {
namespace {

const Alphabet two_letters = Alphabet::of_characters("ab");

// The caller's own subset construction, with its symbols in reverse.
TEST(Explore, ListsAsStatesGiveTheCanonicalDfa) {
  const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, 4);
  Random random(76);
  for (int round = 0; round < scaled(200); ++round) {
    const Plain plain = plain_of(remove_epsilon(build(random_nfa(random, 9, 3))));
    using Subset = std::string;
    const auto expand = [&](const Subset& subset, Successors<Subset>& out) {
      std::set<Tag> tags;
      for (const char member : subset) {
        if (const std::optional<Tag> tag = plain.states[member].tag) tags.insert(*tag);
      }
      if (!tags.empty()) out.accept(*tags.begin());
      for (int symbol = plain.symbols; symbol-- > 0;) {
        std::set<int> next;
        for (const char member : subset) {
          const auto& moves = plain.states[member].moves;
          if (moves.contains(symbol)) next.insert(moves.at(symbol).begin(), moves.at(symbol).end());
        }
        if (!next.empty()) out.add(static_cast<Symbol>(symbol), Subset(next.begin(), next.end()));
      }
    };
    const detail::Tuning tuning{
        .kernels = {.grain = 100, .hash_mask = round % 3 == 0 ? 3 : ~std::uint64_t{0}}};
    const Nfa found = explore(build(plain).alphabet(), Subset(plain.initial.begin(), plain.initial.end()),
                              expand, {}, detail::tuned(tuning, {.threads = 1U + round % 4}));
    ASSERT_TRUE(found.is_deterministic());
    ASSERT_EQ(plain_of(found), oracle_determinize(plain));
  }
}

// Of several sizes, so that every kind of key is used.
template <std::size_t Bytes>
void expect_the_same_nfa() {
  using Own = std::array<std::uint8_t, Bytes>;
  const auto own = [](int state) {
    Own bytes{};
    bytes.back() = state;
    return bytes;
  };
  Random random(Bytes);
  for (int round = 0; round < scaled(60); ++round) {
    const Plain plain = random_nfa(random, 40, 3);
    if (plain.initial.empty()) continue;
    std::vector<Own> states;
    ExploreOptions<Own> options{.states = &states};
    for (const int state : plain.initial) options.more_initial.push_back(own(state));
    const auto expand = [&](const Own& state, Successors<Own>& out) {
      const Plain::Node& node = plain.states[state.back()];
      if (node.tag) out.accept(*node.tag);
      for (const auto& [symbol, targets] : node.moves) {
        for (const int target : targets) {
          if (symbol == kEmptyMove) out.add_epsilon(own(target));
          if (symbol != kEmptyMove) out.add(static_cast<Symbol>(symbol), own(target));
        }
      }
    };
    const Plain found = plain_of(explore(build(plain).alphabet(), options.more_initial[0], expand, options));
    ASSERT_EQ(states.size(), found.states.size());
    ASSERT_EQ(found.initial.size(), plain.initial.size());
    for (int state = 0; state < found.size(); ++state) {
      Plain::Node renamed{found.states[state].tag, {}};
      for (const auto& [symbol, targets] : found.states[state].moves) {
        for (const int target : targets) renamed.moves[symbol].insert(states[target].back());
      }
      ASSERT_EQ(renamed, plain.states[states[state].back()]);
    }
  }
}

TEST(Explore, FlatStatesGiveTheNfaThatTheyDescribe) {
  expect_the_same_nfa<1>();
  expect_the_same_nfa<9>();
  expect_the_same_nfa<70>();
}

TEST(Explore, ListsThatDifferOnlyInTrailingZerosAreDistinct) {
  const Nfa zeros = explore(two_letters, std::string(), [](const std::string& state, auto& out) {
    if (state.size() < 9) out.add(Symbol{0}, state + '\0');
  });
  EXPECT_EQ(zeros.state_count(), 10);
}

TEST(Explore, ALargeAlphabetCostsOnlyTheSymbolsInUse) {
  const Alphabet unicode = Alphabet::unicode();
  const Nfa found = explore(unicode, 0, [&](int state, auto& out) {
    if (state == 0) out.accept();
    out.add(unicode.at(state == 0 ? "é" : "😀"), 1 - state);
  });
  EXPECT_EQ(found, minimize(re("(é😀)*")));
  EXPECT_EQ(found.table().columns, 5);
}

// In an endless space: from 1, double or take away 3.
TEST(Explore, ASearchStopsAtANearestAcceptingState) {
  std::map<std::int64_t, std::string> first_word{{1, ""}};
  for (const std::string& text : all_texts(2, 12)) {
    std::int64_t value = 1;
    for (const char letter : text) value = letter == 'a' ? 2 * value : value - 3;
    first_word.try_emplace(value, text);
  }
  for (const std::int64_t goal : {1, 2, -2, 13, 61, 250, -100}) {
    const auto expand = [&](std::int64_t value, Successors<std::int64_t>& out) {
      if (value == goal) out.accept();
      out.add(Symbol{1}, value - 3);
      out.add(Symbol{0}, 2 * value);
    };
    EXPECT_EQ(find_reachable(two_letters, std::int64_t{1}, expand), word_of(first_word.at(goal))) << goal;
  }
  EXPECT_EQ(find_reachable(two_letters, 0, [](int state, auto& out) { out.add(Symbol{0}, (state + 1) % 5); }),
            std::nullopt);
}

TEST(Explore, ASearchFromSeveralStatesGivesItsPath) {
  std::vector<int> path;
  const auto expand = [](int state, Successors<int>& out) {
    if (state == 13) out.accept();
    out.add(Symbol{0}, state == 0 ? 10 : state + 1);
  };
  EXPECT_EQ(find_reachable(two_letters, 0, expand, {.more_initial = {10, 0}, .states = &path}),
            word_of("aaa"));
  EXPECT_THAT(path, testing::ElementsAre(10, 11, 12, 13));
}

TEST(Explore, ACancellationIsSeenAfterEachState) {
  std::stop_source source;
  int calls = 0;
  const auto expand = [&](int state, Successors<int>& out) {
    if (++calls == 5) source.request_stop();
    for (int next = 0; next < 50; ++next) out.add(Symbol{0}, 50 * state + next);
  };
  EXPECT_THROW(explore(two_letters, 1, expand, {}, {.threads = 1, .cancellation = source.get_token()}),
               BudgetError);
  EXPECT_EQ(calls, 5);
}

TEST(Explore, EndsOnTheBudgetAndOnWhatTheCallerThrows) {
  const auto endless = [](std::uint64_t state, Successors<std::uint64_t>& out) {
    if (state == 100'000) throw std::domain_error("ours");
    out.add(Symbol{0}, 2 * state);
    out.add(Symbol{1}, 2 * state + 1);
  };
  EXPECT_EQ(thrown<std::domain_error>([&] { explore(two_letters, std::uint64_t{1}, endless); }), "ours");
  EXPECT_THAT(thrown<BudgetError>(
                  [&] { explore(two_letters, std::uint64_t{1}, endless, {}, {.max_memory = 1 << 19}); }),
              HasSubstr("phase 'explore'"));
  EXPECT_THAT(
      thrown<InputError>([] { explore(two_letters, 0, [](int, auto& out) { out.add(Symbol{2}, 0); }); }),
      HasSubstr("no symbol 2"));
}

static_assert(!FlatState<double> && !FlatState<std::string_view> && !ListState<std::string_view> &&
              !FlatState<const char*> && !FlatState<std::span<const int>> &&
              !ListState<std::span<const int>>);

}  // namespace
}  // namespace nerode::test
