#include "tests/support/files.hpp"
#include "tests/support/languages.hpp"

namespace nerode::test {
namespace {

// The length of a shortest word on which the two automata give a pair of answers that is wanted.
std::optional<std::size_t> oracle_shortest(Plain left, Plain right, bool (*wanted)(bool, bool)) {
  left.symbols = right.symbols = std::max(left.symbols, right.symbols);
  left = oracle_minimize(left, true);
  right = oracle_minimize(right, true);
  std::set<std::pair<int, int>> reached{{0, 0}};
  for (std::size_t length = 0, size = 0; size != reached.size(); ++length) {
    size = reached.size();
    for (const auto& [one, other] : std::set(reached)) {
      if (wanted(left.states[one].tag.has_value(), right.states[other].tag.has_value())) return length;
      for (int symbol = 0; symbol < left.symbols; ++symbol)
        reached.emplace(left.next(one, symbol), right.next(other, symbol));
    }
  }
  return std::nullopt;
}

// The other automaton is often the same language, or nearly.
Plain relative_of(Random& random, const Plain& plain) {
  if (below(random, 3) == 0) return random_automaton(random, 8, 3);
  Plain other =
      below(random, 2) == 0 ? shuffled(random, plain) : oracle_minimize(plain, below(random, 2) == 0);
  if (below(random, 2) == 0) other.states[below(random, other.size())].tag = 0;
  return other;
}

TEST(Decisions, EveryAnswerIsRightAndEveryWitnessShowsIt) {
  Random random(25);
  for (int round = 0; round < scaled(2500) && !HasFailure(); ++round) {
    const Plain left = random_automaton(random, 9, 3);
    const Plain right = untagged(relative_of(random, left));
    const Nfa one = build(left);
    const Nfa other = build(right);
    const auto check = [&](const std::optional<Word>& word, const Plain& second, bool (*wanted)(bool, bool)) {
      const std::optional<std::size_t> shortest = oracle_shortest(left, second, wanted);
      ASSERT_EQ(word.has_value(), shortest.has_value()) << left << second;
      if (!word) return;
      EXPECT_TRUE(wanted(in(left, text_of(*word)), in(second, text_of(*word)))) << left << second;
      EXPECT_TRUE(word->size() == shortest || !one.is_deterministic() || !build(second).is_deterministic())
          << left << second;
    };
    check(find_accepted(one), left, [](bool first, bool) { return first; });
    check(find_rejected(one), left, [](bool first, bool) { return !first; });
    check(find_common(one, other), right, [](bool first, bool second) { return first && second; });
    check(find_excess(one, other), right, [](bool first, bool second) { return first && !second; });
    check(find_difference(one, other), right, [](bool first, bool second) { return first != second; });
  }
}

TEST(Decisions, TheMatcherGivesTheOraclesTags) {
  Random random(26);
  for (int round = 0; round < scaled(300); ++round) {
    const Plain plain = random_automaton(random, 8, 3);
    Matcher matcher(build(plain));
    for (const std::string& text : all_texts(3, 3))
      ASSERT_EQ(matcher.run(word_of(text)), oracle_tag(plain, text)) << plain << text;
  }
  EXPECT_TRUE(accepts(re("[ab]*a[ab]{60}"), word_of(std::string(100, 'a'))));
}

TEST(Decisions, AnInfiniteLanguageCanBePumped) {
  Random random(27);
  for (int round = 0; round < scaled(1500); ++round) {
    const Plain plain = round % 2 == 0 ? random_automaton(random, 6, 2) : random_acyclic(random, 8, 2);
    // In a trim DFA, a path as long as there are states has a cycle.
    const Plain dfa = oracle_minimize(plain);
    std::set<int> ends{0};
    for (int step = 0; step < dfa.size(); ++step) {
      for (const int state : std::exchange(ends, {})) {
        for (auto [symbol, targets] : dfa.states[state].moves) ends.merge(targets);
      }
    }
    const std::optional<Pumping> split = find_pumping(build(plain));
    ASSERT_EQ(split.has_value(), !ends.empty()) << plain;
    ASSERT_EQ(count_words(build(plain)).has_value(), ends.empty()) << plain;
    if (!split) continue;
    ASSERT_FALSE(split->y.empty());
    for (std::string start = text_of(split->x); start.size() < 30; start += text_of(split->y))
      ASSERT_TRUE(in(plain, start + text_of(split->z))) << plain;
  }
}

TEST(Decisions, NfasWithHugeDfasAreCompared) {
  const Nfa far = re("[ab]*a[ab]{50}");
  EXPECT_EQ(find_difference(far, re("(a|b)*a(b|a){50}")), std::nullopt);
  EXPECT_EQ(find_excess(far, re("[ab]*")), std::nullopt);
  EXPECT_EQ(find_difference(far, re("[ab]*a[ab]{50}|b")), Word{"b"});
  EXPECT_EQ(find_excess(re("ab"), re("a")), word_of("ab"));
  EXPECT_EQ(find_rejected(re("a*")), Word{"b"});
}

TEST(Decisions, LongWitnessesNeedNoRecursion) {
  const std::uint64_t states = scaled(400'000);
  const Nfa chain = generate(Family::chain, {.states = states});
  EXPECT_EQ(find_difference(chain, generate(Family::chain, {.states = states + 1})).value_or(Word()).size(),
            states - 1);
  EXPECT_EQ(find_pumping(chain).value_or(Pumping()).x.size(), states - 1);
  EXPECT_EQ(find_flaw(chain, chain), std::nullopt);
}

TEST(Words, AListerThatWasStoppedDoesNotPassForFinished) {
  WordLister lister(compile_regex("[ab]*"));
  const auto keep_on = [](const Word&) { return true; };
  EXPECT_THROW(lister.resume(keep_on, {.deadline = std::chrono::steady_clock::now()}), BudgetError);
  EXPECT_THAT(thrown<InputError>([&] { lister.resume(keep_on); }), HasSubstr("was stopped"));
}

TEST(Words, CountsAndListsMatchTheDefinition) {
  Random random(28);
  for (int round = 0; round < scaled(400); ++round) {
    const Plain plain = round % 2 == 0 ? random_automaton(random, 6, 3) : random_acyclic(random, 6, 3);
    std::vector<std::string> expected = all_texts(3, 5);
    std::erase_if(expected, [&](const std::string& text) { return !in(plain, text); });
    std::vector<std::string> listed;
    list_words(build(plain), [&](const Word& word) { return listed.push_back(text_of(word)), true; }, {0, 5});
    ASSERT_EQ(listed, expected) << plain;
    listed.clear();
    WordLister lister(build(plain), {0, 5});
    const auto keep_a_few = [&](const Word& word) {
      listed.push_back(text_of(word));
      return below(random, 3) != 0;
    };
    while (lister.resume(keep_a_few)) {
    }
    ASSERT_FALSE(lister.resume(keep_a_few));
    ASSERT_EQ(listed, expected) << plain;
    const std::size_t length = round % 6;
    ASSERT_EQ(count_words_of_length(build(plain), length),
              std::to_string(std::ranges::count(expected, length, &std::string::size)))
        << plain;
    if (const auto all = count_words(build(plain)); all && round % 2 == 1) {
      ASSERT_EQ(*all, std::to_string(expected.size())) << plain;
    }
  }
}

TEST(Words, CountsAreExactAtAnySize) {
  EXPECT_EQ(count_words_of_length(re("[01]*"), 100), "1267650600228229401496703205376");
  EXPECT_EQ(count_words(re("[0-9]{0,40}")), std::string(41, '1'));
  EXPECT_EQ(count_words(re(".")), "1112063");
  EXPECT_EQ(count_words_of_length(re("a"), 1'000'000'000'000), "0");
}

TEST(Words, DrawsAreUniformAndSeeded) {
  const auto tally = [](const Nfa& nfa, const SampleOptions& options) {
    std::map<std::string, int> counts;
    sample_words(
        nfa, [&](const Word& word) { ++counts[text_of(word)]; }, options);
    return counts;
  };
  // A walk that chose among moves would take `aaa` half the time, and one that counted paths would favour
  // `bbb`.
  const Nfa lopsided = re("aaa|b[a-c][a-c]|bbb|a?");
  for (const SampleOptions& options : {SampleOptions{12'000, std::nullopt}, SampleOptions{10'000, 3}}) {
    const auto counts = tally(lopsided, options);
    EXPECT_EQ(counts.size(), options.count / 1000);
    for (const auto& [text, count] : counts) EXPECT_NEAR(count, 1000, 130) << text;
  }
  EXPECT_EQ(tally(re("[a-z]*"), {3, 200, 7}), tally(re("[a-m]*[a-z]*"), {3, 200, 7}));
  EXPECT_NE(tally(re("[a-z]*"), {3, 200, 7}), tally(re("[a-z]*"), {3, 200, 8}));
  // A seed gives the same words in every release. These have ranks of three limbs.
  EXPECT_THAT(tally(re("[a-z]{0,30}"), {2, std::nullopt, 7}),
              testing::ElementsAre(testing::Key("pbqfiqdsasfgtreykgjoztfsdwdrjo"),
                                   testing::Key("trymsapedyreghnbexxoqqgczzowlh")));
  EXPECT_FALSE(sample_words(re("(aa)*"), [](const Word&) { FAIL(); }, {1, 5}));
  EXPECT_THROW(tally(re("a*"), {}), InputError);
}

TEST(Explain, TheEightStates) {
  const Explanation explanation = explain(read_nfa(case_path("eight-states.mata")));
  const auto letter = [&](State state) { return explanation.dfa.state_name(state).substr(1); };
  ASSERT_EQ(explanation.unreachable.size(), 1);
  EXPECT_EQ(letter(explanation.unreachable[0]), "D");
  ASSERT_EQ(explanation.pairs.size(), 21);
  for (const auto& [first, second, word] : explanation.pairs) {
    const std::string pair = letter(first) + letter(second);
    ASSERT_EQ(word.has_value(), pair != "AE" && pair != "BH") << pair;
    EXPECT_TRUE(!word ||
                word->size() ==
                    (pair.find('C') != std::string::npos ? 0 : (pair == "AG" || pair == "EG" ? 2 : 1)))
        << pair;
  }
  std::string classes;
  for (const auto& own : explanation.classes)
    classes += explanation.quotient.state_name(own.image.value_or(State{})) + ":" + text_of(own.word) + " ";
  EXPECT_EQ(classes, "{qA,qE}: {qB,qH}:0 qF:1 qG:00 qC:01 ");
}

TEST(Explain, EveryWordIsAShortestThatTellsItsPairApart) {
  Random random(29);
  for (int round = 0; round < scaled(200); ++round) {
    const Nfa input = build(untagged(random_automaton(random, 5, 2)));
    const Explanation explanation = explain(input);
    ASSERT_EQ(explanation.quotient, minimize(input));
    Plain one = plain_of(explanation.dfa);
    Plain other = one;
    for (const auto& [first, second, word] : explanation.pairs) {
      one.initial = {static_cast<int>(first)};
      other.initial = {static_cast<int>(second)};
      ASSERT_EQ(word ? std::optional(word->size()) : std::nullopt,
                oracle_shortest(one, other, [](bool left, bool right) { return left != right; }));
      ASSERT_TRUE(!word || in(one, text_of(*word)) != in(other, text_of(*word)));
    }
  }
  EXPECT_EQ(explain(parse_nfa("p\na,p->p\na,p->r\nr\n")).dfa.state_name(State{1}), "{p,r}");
  EXPECT_THROW(explain(re("[ab]*a[ab]{40}")), BudgetError);
}

TEST(Verify, AcceptsExactlyTheMinimalDfas) {
  Random random(30);
  for (int round = 0; round < scaled(2000); ++round) {
    const Plain input = random_automaton(random, 12, 3);
    Plain claim =
        shuffled(random, round % 3 == 0 ? oracle_determinize(input) : oracle_minimize(input, round % 3 == 1));
    if (below(random, 4) == 0) claim.states[below(random, claim.size())].tag = below(random, 2);
    const Plain numbered = oracle_determinize(claim);
    const bool right = numbered.size() == claim.size() &&
                       (numbered == oracle_minimize(input) || numbered == oracle_minimize(input, true));
    const std::optional<Flaw> flaw = find_flaw(build(input), build(claim));
    if (claim.size() == 1 && !claim.states[0].tag)
      continue;  // loops on the only state of the empty language do no harm
    ASSERT_EQ(!flaw, right) << input << claim;
    if (!flaw) continue;
    ASSERT_TRUE(!flaw->word ||
                oracle_tag(input, text_of(*flaw->word)) != oracle_tag(claim, text_of(*flaw->word)));
    if (flaw->kind != Flaw::Kind::equivalent_states) continue;
    ASSERT_NE(flaw->states[0], flaw->states[1]);
    ASSERT_EQ(oracle_classes(claim)[index_of(flaw->states[0])],
              oracle_classes(claim)[index_of(flaw->states[1])]);
  }
  const Nfa eight = read_nfa(case_path("eight-states.mata"));
  EXPECT_EQ(find_flaw(eight, eight).value_or(Flaw{}).kind, Flaw::Kind::unreachable_state);
  EXPECT_EQ(find_flaw(re("a*"), star(re("a"))).value_or(Flaw{}).kind, Flaw::Kind::not_deterministic);
}

TwoWayDfa random_two_way(Random& random) {
  using Direction = TwoWayDfa::Direction;
  TwoWayDfa::Definition machine{Alphabet::of_characters("ab"), 2U + below(random, 6)};
  machine.accepting = {State{machine.states - 1}};
  const TwoWayDfa::Cell cells[] = {TwoWayDfa::Marker::left, TwoWayDfa::Marker::right, Symbol{0}, Symbol{1}};
  for (std::uint32_t state = 0; state < machine.states; ++state) {
    for (int cell = 0; cell < 4; ++cell) {
      const bool right = cell == 0 || (cell > 1 && below(random, 3) != 0);
      const auto target =
          static_cast<State>(below(random, static_cast<int>(machine.states) - (cell == 1 ? 0 : 1)));
      if (below(random, 20) != 0)
        machine.moves[{State{state}, cells[cell]}] = {target, right ? Direction::right : Direction::left};
    }
  }
  return TwoWayDfa(machine);
}

TEST(TwoWay, RunsAndConversionsAgreeWithAPlainSimulation) {
  using Outcome = TwoWayDfa::Outcome;
  Random random(31);
  std::set<Outcome> seen;
  for (int round = 0; round < scaled(400); ++round) {
    const TwoWayDfa machine = random_two_way(random);
    const Plain dfa = plain_of(machine.to_dfa());
    for (const std::string& text : all_texts(2, 5)) {
      Outcome expected = Outcome::loops;
      State state{0};
      for (std::size_t step = 0, place = 0; step < 100 && expected == Outcome::loops; ++step) {
        TwoWayDfa::Cell cell = place == 0 ? TwoWayDfa::Marker::left : TwoWayDfa::Marker::right;
        if (place != 0 && place <= text.size()) cell = static_cast<Symbol>(text[place - 1] - 'a');
        const auto move = machine.definition().moves.find({state, cell});
        if (move == machine.definition().moves.end()) {
          expected = Outcome::rejects;
          break;
        }
        state = move->second.target;
        place += move->second.direction == TwoWayDfa::Direction::left ? -1 : 1;
        if (machine.definition().accepting.contains(state)) expected = Outcome::accepts;
      }
      ASSERT_EQ(machine.run(word_of(text)), expected);
      ASSERT_EQ(in(dfa, text), expected == Outcome::accepts);
      seen.insert(expected);
    }
  }
  EXPECT_EQ(seen.size(), 3);
}

// All threads seek the verdict once the search is wide, which with tiny chunks is soon.
TEST(Decisions, LargeDfasGiveTheSameWitnessOnAnyNumberOfThreads) {
  Random random(26);
  const detail::Tuning tiny{.kernels = {.grain = 128}};
  for (std::uint64_t seed = 0; seed < scaled(24); ++seed) {
    const auto inflated = [&](std::uint64_t states) {
      return generate(Family::redundant, {.states = states, .symbols = 3, .seed = seed, .classes = 700});
    };
    Plain changed = plain_of(inflated(seed % 2 == 0 ? 700 : 3000));
    Plain::Node& node = changed.states[below(random, changed.size())];
    if (seed % 3 == 1) node.tag = node.tag ? std::nullopt : std::optional<Tag>(0);
    if (seed % 3 == 2) node.moves.erase(below(random, 3));
    const Nfa left = build(plain_of(inflated(2000)));
    const Nfa right = build(changed);
    const std::optional<Word> expected = find_difference(left, right, {.threads = 1});
    ASSERT_EQ(expected.has_value(), minimize(left) != minimize(right));
    for (const unsigned threads : {2, 8})
      EXPECT_EQ(find_difference(left, right, detail::tuned(tiny, {.threads = threads})), expected);
  }
}

}  // namespace
}  // namespace nerode::test
