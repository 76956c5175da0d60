// Automata in and out as whole arrays, builders that reserve, and hashes.
#include <unordered_set>

#include "tests/support/languages.hpp"

namespace nerode::test {
namespace {

using Numbers = std::vector<std::uint32_t>;
using Marks = std::vector<std::uint8_t>;

// An oracle's automaton as a caller would hold it.
struct Held {
  explicit Held(const Plain& plain) : initial(plain.initial.begin(), plain.initial.end()) {
    for (int state = 0; state < plain.size(); ++state) {
      accepting.push_back(plain.states[state].tag ? 1 + state % 200 : 0);
      tags.push_back(plain.states[state].tag.value_or(9));
      for (int symbol = 0; symbol < plain.symbols; ++symbol) cells.push_back(plain.next(state, symbol));
      for (const auto& [symbol, ends] : plain.states[state].moves) {
        for (const int target : ends) {
          sources.insert(sources.begin(), state);
          symbols.insert(symbols.begin(), symbol == kEmptyMove ? kNoSymbol : symbol);
          targets.insert(targets.begin(), target);
        }
      }
    }
  }

  Numbers initial, cells, sources, symbols, targets, tags;
  Marks accepting;
};

// Tiny chunks on several threads, or else the defaults.
Context context_for(int round) {
  static const detail::Tuning tiny{.kernels = {.grain = 2}};
  return round % 2 == 0 ? Context{} : detail::tuned(tiny, {.threads = 3});
}

TEST(Arrays, ATableGoesInAndComesOutAsItIs) {
  Random random(70);
  for (int round = 0; round < scaled(400); ++round) {
    const Plain plain = random_dfa(random, 80, 6);
    const Held held(plain);
    const Dfa dfa =
        Dfa::from_table(build(plain).alphabet(), {held.cells, held.accepting, held.tags, held.initial[0]},
                        context_for(round));
    ASSERT_EQ(plain_of(dfa), plain);
    ASSERT_EQ(dfa.to_table(context_for(round)), held.cells);
    const std::vector<std::uint32_t> by_column = dfa.to_column_table(context_for(round));
    std::vector<std::int64_t> wide(held.cells.begin(), held.cells.end());
    std::ranges::replace(wide, kNoMove, -1);
    const DfaArrays wide_arrays{.targets = {},
                                .accepting = held.accepting,
                                .tags = held.tags,
                                .initial = held.initial[0],
                                .wide_targets = wide};
    ASSERT_EQ(Dfa::from_table(dfa.alphabet(), wide_arrays, context_for(round)), dfa);
    if (!wide.empty()) {
      wide.back() = round % 3 == 0 ? -2 : std::int64_t{kNoMove};
      ASSERT_THAT(thrown<InputError>([&] { Dfa::from_table(dfa.alphabet(), wide_arrays); }),
                  StartsWith("table["));
    }
    const TableView view = dfa.table();
    ASSERT_EQ(Dfa::from_table(dfa.alphabet(),
                              {by_column, held.accepting, held.tags, held.initial[0], view.classes}),
              dfa);
    ASSERT_EQ(minimize(dfa).to_table(), Held(oracle_minimize(plain)).cells);
  }
}

TEST(Arrays, MovesGoInInAnyOrder) {
  Random random(71);
  for (int round = 0; round < scaled(400); ++round) {
    const Plain plain = random_automaton(random, 30, 4);
    const Held held(plain);
    const NfaArrays arrays{held.sources, held.symbols, held.targets, held.initial, held.accepting, held.tags};
    ASSERT_EQ(plain_of(Nfa::from_moves(build(plain).alphabet(), arrays, context_for(round))), plain);
    const auto [sources, symbols, targets] = build(plain).to_moves(context_for(round));
    ASSERT_EQ(sources.size(), build(plain).transition_count());
    ASSERT_EQ(plain_of(Nfa::from_moves(build(plain).alphabet(),
                                       {sources, symbols, targets, held.initial, held.accepting, held.tags})),
              plain);
  }
}

TEST(Arrays, ClassesMayBeNumberedInAnyWay) {
  // Column 2 is the digits, 0 is all else, and 1 is unused.
  const std::vector<ColumnSpan> classes{{0, ColumnId{0}}, {'0', ColumnId{2}}, {':', ColumnId{0}}};
  const Dfa digits = Dfa::from_table(
      Alphabet::unicode(),
      {.targets = Numbers{kNoMove, 0, 1, kNoMove, 0, 1}, .accepting = Marks{0, 1}, .classes = classes});
  EXPECT_EQ(digits, minimize(re("[0-9]+")));
  const std::vector<ColumnSpan> turned{{0, ColumnId{1}}, {1, ColumnId{0}}};
  EXPECT_EQ(Dfa::from_table(Alphabet::of_characters("ab"),
                            {.targets = Numbers{0, kNoMove}, .accepting = Marks{1}, .classes = turned})
                .to_table(),
            (Numbers{kNoMove, 0}));
}

TEST(Arrays, AWrongEntryIsNamed) {
  const Alphabet ab = Alphabet::of_characters("ab");
  const Marks two{0, 1};
  const Numbers cells{0, 1, 1, 0};
  const auto dfa = [&](const DfaArrays& arrays) {
    return thrown<InputError>([&] { Dfa::from_table(ab, arrays); });
  };
  EXPECT_THAT(dfa({Numbers{0, kNoMove, 2, 7}, two}),
              HasSubstr("table[1, 0] is 2, but the automaton has 2 states"));
  EXPECT_THAT(dfa({Numbers{0, 1, 1}, two}), HasSubstr("has 3 entries, but 2 states of 2 columns take 4"));
  EXPECT_THAT(dfa({{}, {}}), HasSubstr("at least one state"));
  EXPECT_THAT(dfa({cells, two, Numbers{1}}), HasSubstr("`tags` has 1"));
  EXPECT_THAT(dfa({cells, two, Numbers{0, kMaxTag + 1}}), HasSubstr("tags[1]"));
  EXPECT_THAT(dfa({cells, two, {}, 2}), HasSubstr("`initial` is 2"));
  for (const std::vector<ColumnSpan>& classes :
       {std::vector<ColumnSpan>{{1, {}}}, {{0, {}}, {0, ColumnId{1}}}, {{0, {}}, {2, ColumnId{1}}}})
    EXPECT_THAT(dfa({cells, two, {}, 0, classes}), HasSubstr("must ascend from 0"));

  const Numbers zero{0};
  const Numbers bad{2};
  const auto nfa = [&](const NfaArrays& arrays) {
    return thrown<InputError>([&] { Nfa::from_moves(ab, arrays); });
  };
  EXPECT_THAT(nfa({bad, zero, zero, zero, two}), HasSubstr("sources[0] is 2"));
  EXPECT_THAT(nfa({zero, bad, zero, zero, two}),
              HasSubstr("symbols[0] is 2, but the automaton has 2 symbols"));
  EXPECT_THAT(nfa({zero, zero, Numbers{kNoMove}, zero, two}), HasSubstr("targets[0]"));
  EXPECT_THAT(nfa({zero, zero, zero, bad, two}), HasSubstr("initial[0] is 2"));
  EXPECT_THAT(nfa({zero, {}, zero, zero, two}), HasSubstr("have 1, 0 and 1 entries"));
}

Plain plain_of_view(const TableView& view, int symbols) {
  Plain plain{symbols, {view.initial.begin(), view.initial.end()}, std::vector<Plain::Node>(view.states)};
  for (std::size_t state = 0; state < view.states; ++state) {
    Plain::Node& node = plain.states[state];
    if (view.is_accepting(state)) node.tag = view.tags.empty() ? 0 : view.tags[state];
    view.for_each_edge(state, [&](ColumnId column, int target) {
      if (column == kEpsilonColumn) node.moves[kEmptyMove].insert(target);
      for (int symbol = 0; symbol < symbols; ++symbol) {
        const auto after = std::ranges::upper_bound(view.classes, static_cast<std::uint32_t>(symbol), {},
                                                    &ColumnSpan::first);
        if (after[-1].column == column) node.moves[symbol].insert(target);
      }
    });
  }
  return plain;
}

TEST(Arrays, AViewHasAllOfItsAutomatonAndOutlivesIt) {
  Random random(72);
  for (int round = 0; round < scaled(300); ++round) {
    const Plain plain = random_automaton(random, 70, 5);
    const TableView view = build(plain).table();
    ASSERT_EQ(plain_of_view(view, plain.symbols), plain);
  }
  EXPECT_EQ(minimize(re("[a-z]+")).table().columns, 2);
}

TEST(Arrays, EachMoveIsVisitedOnce) {
  Random random(73);
  for (int round = 0; round < scaled(200); ++round) {
    Plain plain = round % 2 == 0 ? random_nfa(random, 8, 5) : oracle_minimize(random_dfa(random, 8, 12));
    const Nfa nfa = round % 2 == 0 ? build(plain) : minimize(build(plain));
    for (int state = 0; state < plain.size(); ++state) {
      std::map<int, std::set<int>> seen;
      nfa.for_each_move(static_cast<State>(state), [&](const Move& move) {
        for (auto symbol = index_of(move.symbols.first); symbol <= index_of(move.symbols.last); ++symbol)
          EXPECT_TRUE(seen[symbol].insert(index_of(move.target)).second);
      });
      plain.states[state].moves.erase(kEmptyMove);
      ASSERT_EQ(seen, plain.states[state].moves);
    }
  }
}

// The reservation is too small, right or too large, and comes before or among the moves.
TEST(Reserve, ChangesNoResult) {
  Random random(74);
  for (int round = 0; round < scaled(600); ++round) {
    const Plain plain = random_dfa(random, 140, 4);
    DfaBuilder builder(build(plain).alphabet());
    builder.add_states(plain.size());
    builder.set_initial(static_cast<State>(*plain.initial.begin()));
    const int reserve_at = round % 2 == 0 ? 0 : below(random, plain.size());
    for (int number = 0; number < plain.size(); ++number) {
      const auto state = static_cast<State>(number);
      if (number == reserve_at)
        builder.reserve(plain.size() * (1 + round % 3) / 2, round % 5 == 0 ? 1 : 1000);
      if (const std::optional<Tag> tag = plain.states[number].tag) {
        if (round % 7 == 0) builder.set_accepting(state, 5);
        builder.set_accepting(state, *tag);
      }
      for (const auto& [symbol, targets] : plain.states[number].moves) {
        const auto own = static_cast<Symbol>(symbol);
        const auto target = static_cast<State>(*targets.begin());
        builder.add_move(state, own, target);
        if (round % 11 == 0) builder.add_move(state, SymbolRange{own, own}, target);
      }
    }
    ASSERT_EQ(plain_of(builder.build()), plain);
    ASSERT_EQ(builder.build().is_tagged(), build(plain).is_tagged());
    ASSERT_EQ(plain_of(builder.build_and_clear()), plain);
    ASSERT_EQ(builder.state_count(), 0);
  }
}

TEST(Reserve, ASecondTargetIsStillRefusedAndTheBuilderServesAgain) {
  DfaBuilder builder(Alphabet::of_characters("a"));
  builder.reserve(2, 2);
  builder.add_states(2);
  builder.add_move(State{0}, Symbol{0}, State{0});
  builder.add_move(State{0}, Symbol{0}, State{1});
  EXPECT_THAT(thrown<InputError>([&] { builder.build_and_clear(); }), HasSubstr("two moves on 'a'"));
  builder.set_accepting(builder.add_state());
  EXPECT_EQ(count_words(builder.build_and_clear()), "1");

  NfaBuilder other(builder.alphabet());
  other.reserve(2, 1);
  other.add_initial(other.add_states(2));
  other.add_epsilon_move(State{0}, State{1});
  const Nfa copied = other.build();
  EXPECT_EQ(other.build_and_clear(), copied);
  EXPECT_EQ(other.state_count(), 0);
}

TEST(Reserve, TheTableIsHandedOverWithinItsOwnSize) {
  constexpr std::uint32_t kStates = 1 << 20;
  DfaBuilder builder(Alphabet::of_characters("ab"));
  builder.reserve(kStates, 2 * std::size_t{kStates});
  builder.add_states(kStates);
  for (std::uint32_t move = 0; move < 2 * kStates; ++move)
    builder.add_move(State{move / 2}, Symbol{move % 2}, State{move % kStates});
  EXPECT_TRUE(builder.build_and_clear({.max_memory = 9 * std::uint64_t{kStates}}).is_complete());
}

TEST(Hash, EqualAutomataAgreeWhateverTheirColumnsAndLayout) {
  Random random(75);
  Rig compressed({.layout = Layout::compressed});
  std::unordered_set<Dfa> automata;
  std::set<std::size_t> hashes;
  std::set<std::string> texts;
  for (int round = 0; round < scaled(800); ++round) {
    const Nfa input = build(random_automaton(random, 5, 12));
    const Dfa dfa = minimize(input);
    ASSERT_EQ(std::hash<Nfa>()(build(plain_of(dfa))), std::hash<Dfa>()(dfa));
    ASSERT_EQ(compressed.minimize(input).hash(), dfa.hash());
    automata.insert(dfa);
    hashes.insert(dfa.hash());
    texts.insert(to_string(dfa));
  }
  EXPECT_EQ(automata.size(), texts.size());
  EXPECT_EQ(hashes.size(), texts.size());
  const std::unordered_set<Alphabet> alphabets{Alphabet::of_characters("ab"), Alphabet::of_names({"b", "a"}),
                                               Alphabet::of_names({"ab"})};
  EXPECT_EQ(alphabets.size(), 2);
}

}  // namespace
}  // namespace nerode::test
