// Which labels are silent, what the result is over, and what the commands say.
#include <nlohmann/json.hpp>

#include "tests/support/files.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/systems.hpp"

namespace nerode::test {
namespace {

// A path with those labels.
Nfa path_of(const std::vector<std::string>& labels) {
  std::string text =
      "des (0," + std::to_string(labels.size()) + ',' + std::to_string(labels.size() + 1) + ")\n";
  for (std::size_t at = 0; at < labels.size(); ++at)
    text += '(' + std::to_string(at) + ",\"" + labels[at] + "\"," + std::to_string(at + 1) + ")\n";
  return parse_nfa(text);
}

TEST(SilentLabels, AreTauOrElseI) {
  EXPECT_EQ(reduce(path_of({"a", "tau", "i"}), {Relation::branching}), path_of({"a", "i"}));
  EXPECT_EQ(reduce(path_of({"a", "i", "b"}), {Relation::branching}), path_of({"a", "b"}));
  EXPECT_EQ(reduce(path_of({"a", "i", "b"})), path_of({"a", "i", "b"}));
  EXPECT_EQ(reduce(path_of({"a", "i"}), {Relation::branching, {"tau"}}), path_of({"a", "i"}));
  EXPECT_EQ(reduce(path_of({"a", "i", "tau"}), {Relation::strong, {"i"}}), path_of({"a", "tau", "tau"}));
  EXPECT_EQ(reduce(path_of({"a", "i"}), {.hide = "a"}), path_of({"i", "i"}));
}

// Whether its `i` is seen.
bool shows_i(const Nfa& system) {
  return find_distinction(system, image(system, {{"i", {}}}), {Relation::weak_trace}).has_value();
}

TEST(SilentLabels, OutsideAldebaranIIsALetter) {
  const RegexOptions letters{.alphabet = Alphabet::of_characters("ai")};
  for (const Nfa& nfa :
       {parse_nfa("ai\n", {Format::words}), Nfa(minimize(compile_regex("(ai?)?", letters))),
        parse_nfa("0 1 a\n1 2 i\n0\n1\n2\n", {Format::att}), build(Lts{{0}, {0, 0}, {{{"i", 1}}, {}}})})
    EXPECT_TRUE(shows_i(nfa)) << nfa;
}

TEST(SilentLabels, AVisibleISurvivesEveryFormat) {
  const Nfa once = reduce(path_of({"tau", "i", "a"}), {Relation::branching});
  EXPECT_EQ(to_string(once, {Format::aut}), "des (0,3,4)\n(0,\"i\",1)\n(1,\"a\",2)\n(3,\"tau\",3)\n");
  EXPECT_TRUE(shows_i(reduce(path_of({"i", "a"}), {.tau = {"tau"}})));
  for (const Format format : {Format::aut, Format::mata, Format::nrd, Format::json, Format::ba, Format::att,
                              Format::fst, Format::jflap, Format::csv}) {
    const Nfa back = parse_nfa(to_string(once, {format}));
    EXPECT_EQ(back, once) << format_name(format);
    EXPECT_TRUE(shows_i(back) && shows_i(parse_nfa(to_string(minimize(back), {Format::aut}))))
        << format_name(format);
  }
}

TEST(SilentLabels, OnlyTheVeryMarkerIsDropped) {
  for (const char* moves :
       {"(0,i,1)\n(1,a,2)\n(2,tau,2)", "(0,i,1)\n(0,tau,1)\n(2,tau,2)", "(0,i,1)\n(0,a,1)\n(1,tau,1)",
        "(0,i,1)\n(0,a,1)\n(2,tau,1)", "(0,b,1)\n(0,a,1)\n(2,tau,2)"}) {
    const Nfa system = parse_nfa(std::string("des (0,3,3)\n") + moves);
    EXPECT_EQ(std::pair(system.state_count(), system.transition_count()), std::pair(3UL, 3UL)) << moves;
  }
  EXPECT_EQ(parse_nfa("des (2,2,3)\n(0,i,1)\n(2,tau,2)").state_count(), 3);
}

TEST(SilentLabels, ASilentISurvivesOperationsAndNerodesFormats) {
  const Nfa system = path_of({"a", "i", "b"});
  for (const Format format : {Format::aut, Format::mata, Format::nrd, Format::json}) {
    const Nfa back = parse_nfa(to_string(system, {format}));
    EXPECT_EQ(to_string(back, {Format::aut}), to_string(system, {Format::aut})) << format_name(format);
    EXPECT_FALSE(shows_i(back)) << format_name(format);
  }
  for (const Nfa& result : {reduce(system), Nfa(minimize(system)), Nfa(reverse(system)), Nfa(star(system)),
                            Nfa(unite(path_of({"tau"}), system)), Nfa(image(system, {{"a", {"x"}}})),
                            Nfa(image(path_of({"a", "tau"}), {{"tau", {"i"}}})),
                            Nfa(with_alphabet(system, Alphabet::of_characters("abci")))})
    EXPECT_FALSE(shows_i(result)) << result;
  EXPECT_FALSE(shows_i(subtract(system, compile_regex("x"))));
  for (const Format format : {Format::att, Format::fst, Format::ba, Format::csv}) {
    EXPECT_THAT(thrown<FormatError>([&] { to_string(system, {format}); }),
                HasSubstr("cannot say that i is silent"));
    EXPECT_TRUE(shows_i(parse_nfa(to_string(system, {format, true}))));
  }
  EXPECT_TRUE(shows_i(image(system, {{"i", {"tau"}}, {"a", {"i"}}})));
  EXPECT_TRUE(shows_i(unite(system, parse_nfa("i\n", {Format::words}))));
  EXPECT_THAT(thrown<FormatError>([&] {
                to_string(image(system, {{"a", {"tau"}}}), {Format::aut});
              }),
              HasSubstr("a silent i beside tau"));
}

TEST(SilentLabels, EpsilonMovesLeaveTheLetterAlone) {
  const Nfa nfa = concatenate(star(compile_regex("h", {.alphabet = Alphabet::of_characters("hi")})),
                              parse_nfa("@NFA\n%Initial p\n%Final r\n%Epsilon e\np e q\nq i r\n"));
  for (const Relation by : {Relation::branching, Relation::weak})
    EXPECT_FALSE(find_difference(reduce(nfa, {by}), nfa));
  const Nfa pattern = compile_regex("[a-z]+[0-9]|Hi");
  EXPECT_FALSE(find_difference(reduce(pattern, {Relation::weak}), pattern));
}

TEST(SilentLabels, NamesStandForActionsAndPatternsForWholeLabels) {
  const Nfa system = path_of({"get(1, 2)", "get", "getter", "put(f(a|b))|get(3)", "get(1)|get(2)", "i"});
  EXPECT_EQ(reduce(system, {Relation::strong, {"get", "tau"}}),
            path_of({"tau", "tau", "getter", "put(f(a|b))", "tau", "i"}));
  EXPECT_EQ(reduce(system, {Relation::weak, {"get(1, 2)", "get(2)", "getter", "put", "tau"}}),
            path_of({"get", "get(3)", "get(1)", "i"}));
  EXPECT_EQ(reduce(system, {.by = Relation::branching, .hide = "get(\\([^a-z]*)?"}),
            path_of({"getter", "put(f(a|b))|get(3)", "get(1)|get(2)"}));
}

TEST(SilentLabels, AGateOfCadpIsHiddenWithAllItsOffers) {
  for (const std::string label : {"PUT !\"a|b\"", "PUT !x|b", "PUT !\")|b\" !1"}) {
    EXPECT_EQ(reduce(path_of({label}), {.tau = {"PUT"}}), path_of({"tau"})) << label;
    EXPECT_EQ(reduce(path_of({label}), {.tau = {"b", "b\""}}).alphabet(), Alphabet::of_names({label}));
  }
  EXPECT_EQ(reduce(path_of({"a(!x)|b"}), {.tau = {"a"}}), path_of({"b"}));
}

TEST(MultiActions, HaveNoOrder) {
  EXPECT_EQ(path_of({"b|a", "a|b", "c(y|x)|a(2)|a(1)", "b|a"}),
            path_of({"a|b", "a|b", "a(1)|a(2)|c(y|x)", "a|b"}));
  EXPECT_EQ(path_of(Word(5000, "b|a")).alphabet(), Alphabet::of_names({"a|b"}));
  EXPECT_TRUE(find_distinction(path_of({"a|a"}), path_of({"a"})));
  EXPECT_TRUE(find_distinction(path_of({"G !b|a"}), path_of({"a|G !b"})));
  EXPECT_EQ(reduce(path_of({"b|a", "a"}), {.tau = {"b|a"}}), path_of({"tau", "a"}));
}

TEST(Aldebaran, WritesOnlyWhatMcrl2ReadsAlikeUnlessItIsLossy) {
  for (const std::string label : {"b|a", ")", "a|", "PUT !\"a\""}) {
    const Nfa system = build(Lts{{0}, {0}, {{{label, 0}}}});
    EXPECT_THAT(thrown<FormatError>([&] { to_string(system, {Format::aut}); }),
                HasSubstr("WriteOptions::lossy"));
    EXPECT_EQ(to_string(system, {Format::aut, true}), "des (0,1,1)\n(0,\"" + label + "\",0)\n");
  }
}

TEST(SilentLabels, MayBePartOfAClassOfSymbols) {
  const RegexOptions letters{.alphabet = Alphabet::of_characters("abcd")};
  const Nfa hidden = reduce(compile_regex("[a-d]d", letters), {.hide = "[bc]"});
  EXPECT_EQ(hidden.alphabet(), Alphabet::of_names({"a", "d", "tau"}));
  EXPECT_EQ(lts_of(hidden).moves[0], (std::set<Lts::Step>{{"", 1}, {"a", 1}, {"d", 1}}));
}

// The native format gives labels with the same moves one column.
TEST(SilentLabels, MayShareAColumnWithAnother) {
  const Nfa system = parse_nfa("des (0,5,4)\n(0,i,1)\n(0,j,1)\n(1,a,2)\n(1,b,2)\n(3,c,0)\n");
  const Nfa stored = parse_nfa(to_string(system, {Format::nrd}));
  ASSERT_LT(detail::data_of(stored).table->columns, system.alphabet().size());
  EXPECT_FALSE(find_distinction(stored, parse_nfa("des (0,4,3)\n(0,tau,1)\n(0,j,1)\n(1,a,2)\n(1,b,2)\n")));
  EXPECT_EQ(to_string(reduce(stored, {Relation::weak}), {Format::aut}),
            to_string(reduce(system, {Relation::weak}), {Format::aut}));
}

TEST(SilentLabels, TwoOperandsAgreeOnThem) {
  EXPECT_FALSE(find_distinction(path_of({"a", "i"}), path_of({"a", "tau"})));
  EXPECT_FALSE(find_distinction(path_of({"a", "i"}), path_of({"a"}), {Relation::branching}));
  EXPECT_FALSE(find_distinction(path_of({"tau", "i"}), path_of({"i"}), {Relation::branching, {"tau"}}));
  EXPECT_TRUE(find_distinction(path_of({"tau", "i", "a"}), path_of({"a"}), {Relation::branching}));
  EXPECT_FALSE(find_distinction(path_of({"a", "i"}), path_of({"x", "i"}), {.hide = "a|x"}));
  EXPECT_EQ(find_unmatched(path_of({"i", "a"}), path_of({"i"}), {Relation::trace}).value().trace,
            (Word{"i", "a"}));
  EXPECT_EQ(to_string(find_unmatched(path_of({"i", "G !1"}), path_of({"i"})).value().formula.value()),
            "<i><\"G !1\">true");
}

TEST(Reduce, ASystemKeepsOnlyItsLabelsAndAnAutomatonItsAlphabet) {
  const Nfa system = parse_nfa("des (0,2,3)\n(0,a,1)\n(2,b,0)\n");
  EXPECT_EQ(to_string(reduce(system), {Format::aut}), "des (0,1,2)\n(0,\"a\",1)\n");
  const Nfa nfa = parse_nfa("@NFA\n%Initial p\n%Final q\np a q\nr b p\n");
  EXPECT_EQ(reduce(nfa).alphabet(), nfa.alphabet());
}

TEST(Reduce, NoInitialStateLeavesNoState) {
  const Nfa none = build(Lts{{}, {0}, {{{"", 0}}}});
  for (const Relation by : {Relation::strong, Relation::branching, Relation::weak, Relation::simulation}) {
    EXPECT_EQ(reduce(none, {by}).state_count(), 0);
    EXPECT_EQ(to_string(find_distinction(none, path_of({"a"}), {by}).value().formula.value()), "true");
  }
  EXPECT_EQ(find_distinction(none, path_of({"a"}), {Relation::trace}).value().trace, Word());
}

TEST(Reduce, RefusesWhatHasNoMeaningOrNoRoom) {
  const Nfa system = path_of({"a"});
  EXPECT_THAT(thrown<InputError>([&] { reduce(system, {Relation::trace}); }), HasSubstr("minimize"));
  EXPECT_THAT(thrown<InputError>([&] { find_unmatched(system, system, {Relation::weak}); }),
              HasSubstr("no direction"));
  EXPECT_THAT(thrown<InputError>([&] { reduce(system, {.hide = "a("}); }),
              StartsWith("RelationOptions::hide 'a('"));
  EXPECT_THAT(thrown<BudgetError>([&] {
                reduce(generate(Family::fan, {.states = 40'000}), {Relation::simulation},
                       {.max_memory = 100 << 20});
              }),
              HasSubstr("a bit for each pair of 39,999 states"));
}

TEST(Formulas, SharedPartsAreWrittenOnceIfTheyWouldBeTooLong) {
  using Kind = Formula::Kind;
  Formula formula{{{Kind::conjunction}}};
  const auto double_it = [&] {
    const std::size_t last = formula.nodes.size() - 1;
    formula.nodes.push_back({Kind::step, {last}, "a"});
    formula.nodes.push_back({Kind::conjunction, {last, last + 1}});
  };
  double_it();
  double_it();
  EXPECT_EQ(to_string(formula), "((true && <a>true) && <a>(true && <a>true))");
  for (int count = 2; count < 100; ++count) double_it();
  const std::string text = to_string(formula);
  EXPECT_THAT(
      text, StartsWith("mu F(n: Nat = 0).((val(n == 0) && (F(1) && <a>F(1))) || (val(n == 1) && (F(2) && "));
  EXPECT_TRUE(oracle_satisfies(lts_of(path_of(Word(100, "a"))), text));
  EXPECT_FALSE(oracle_satisfies(lts_of(path_of(Word(99, "a"))), text));
  EXPECT_THAT(thrown<InputError>([] { to_string(Formula{{{Kind::negation, {0}}}}); }), HasSubstr("node 0"));
}

// Each level is the exclusive or of the one below it, here and after a move, so both signs of each are used.
TEST(Formulas, SharedPartsMayBeNegated) {
  using Kind = Formula::Kind;
  Formula formula{{{Kind::conjunction}, {Kind::step, {0}, "a"}}};
  constexpr int kLevels = 40;
  std::vector<bool> truths(kLevels + 2, true);  // by the length of the path
  truths[0] = false;
  for (int level = 0; level < kLevels; ++level) {
    const std::size_t last = formula.nodes.size() - 1;
    formula.nodes.insert(formula.nodes.end(), {{Kind::step, {last}, "a"},
                                               {Kind::conjunction, {last, last + 1}},
                                               {Kind::negation, {last + 2}},
                                               {Kind::disjunction, {last, last + 1}},
                                               {Kind::conjunction, {last + 3, last + 4}}});
    for (std::size_t length = truths.size() - 1; length > 0; --length)
      truths[length] = truths[length] != truths[length - 1];
  }
  const std::string text = to_string(formula);
  EXPECT_LT(text.size(), 20'000);
  for (std::size_t length = 0; length < truths.size(); ++length)
    EXPECT_EQ(oracle_satisfies(lts_of(path_of(Word(length, "a"))), text), truths[length]) << length;
}

TEST(Formulas, OnlyWhatIsNoActionOfMcrl2IsQuoted) {
  const auto text = [](const std::string& label) {
    return to_string(Formula{{{Formula::Kind::conjunction}, {Formula::Kind::step, {0}, label}}});
  };
  for (const std::string label :
       {"tau", "rate(1 / 2)", "a'_1|b(-1, [d1, d2])", "m", "delays(3)", "s({ n: Nat | n > 2 && !b })",
        "f(lambda x: Nat. x * 2 + 1)", "g(f[0 -> 1], {d: 2}, {:})", "l(1 |> [] ++ m)"})
    EXPECT_EQ(text(label), '<' + label + ">true");
  EXPECT_EQ(text("a(1) @ 3 / 2|b"), "<(a(1)|b @ 3 / 2)>true");
  EXPECT_EQ(text("tau @ 1"), "<(tau @ 1)>true");
  for (const std::string label : {"G !1", "7", "true", "val(1)", "in", "delay(3)", "a|false", "a|tau", "a|",
                                  "a()", "a(1)(2)", "a(1", "a b", "a(%)", "a.b"})
    EXPECT_EQ(text(label), "<\"" + label + "\">true");
}

class SystemCommands : public testing::Test {
 protected:
  Outcome run(const std::string& script) const {
    return scratch_.run("cp $cases/../examples/*.aut .; " + script);
  }
  nlohmann::json report(const std::string& command) const {
    return nlohmann::json::parse(run(command + " --json").out);
  }

  Scratch scratch_;
};

TEST_F(SystemCommands, ReduceReportsItsSilentLabelAndWritesAMap) {
  const nlohmann::json json =
      report("nerode reduce protocol.aut --by weak --tau 'send(0), lose,ack' -o out.aut --map map");
  EXPECT_EQ(json["by"], "weak");
  EXPECT_EQ(json["silent"], "tau");
  EXPECT_EQ(json["hidden"], nlohmann::json({"ack", "lose", "send(0)"}));
  EXPECT_EQ(json["input_transitions"], 12);
  EXPECT_EQ(json["states"], 5);
  EXPECT_EQ(scratch_.read("map"), "0\t0\n1\t1\n2\t2\n3\t1\n4\t3\n5\t1\n6\t4\n7\t0\n8\t0\n");
  EXPECT_EQ(report("nerode reduce buffer.aut")["silent"], nullptr);
  EXPECT_EQ(report("sed s/tau/i/ protocol.aut | nerode reduce -")["silent"], "i");
  EXPECT_EQ(report("nerode star buffer.aut | nerode reduce -")["silent"], "ε");
  EXPECT_EQ(run("sed s/tau/i/ protocol.aut | nerode reduce - --by weak -o out.aut").err,
            "nerode: reduced by weak; the silent label is i\n");
  EXPECT_THAT(run("script -qec 'nerode reduce protocol.aut --hide \"l.*\" -o out.aut' typescript").out,
              HasSubstr("reduced by strong; the silent label is tau, and 'lose' is hidden"));
}

TEST_F(SystemCommands, ANoHasItsReasonAndItsStatus) {
  const nlohmann::json json =
      report("nerode equal protocol.aut buffer.aut --by divergence-branching --tau send,lose,ack");
  EXPECT_EQ(json["answer"], false);
  const Lts protocol =
      lts_of(read_nfa(scratch_ / "protocol.aut"), {"tau", "send(0)", "send(1)", "lose", "ack"});
  EXPECT_EQ(oracle_satisfies(protocol, json["formula"]), json["holds_in"] == "first");
  EXPECT_EQ(oracle_satisfies(lts_of(read_nfa(scratch_ / "buffer.aut")), json["formula"]),
            json["holds_in"] == "second");
  const nlohmann::json trace = report("nerode included buffer.aut protocol.aut --by weak-trace --tau ack");
  EXPECT_EQ(trace["accepted_by"], "first");
  EXPECT_EQ(trace["witness"].size(), 2);
  EXPECT_EQ(run("nerode included buffer.aut protocol.aut --by simulation").status, 1);
  EXPECT_EQ(run("nerode equal buffer.aut protocol.aut --by weak --hide 'send.*|lose|ack'").status, 0);
}

TEST_F(SystemCommands, TheRecipesForTracesDropALabelThatIsNotReached) {
  scratch_.write("in.aut", "des (0,3,4)\n(0,tau,1)\n(1,a,2)\n(3,b,1)\n");
  EXPECT_EQ(run("nerode minimize in.aut --to aut").out, "des (0,2,3)\n(0,\"tau\",1)\n(1,\"a\",2)\n");
  EXPECT_EQ(run("nerode map in.aut tau= | nerode minimize - --to aut").out, "des (0,1,2)\n(0,\"a\",1)\n");
}

TEST_F(SystemCommands, TagsCountInTracesIfBothHaveThem) {
  scratch_.write("one.re", "a\nb\n");
  scratch_.write("other.re", "b\na\n");
  EXPECT_EQ(run("nerode equal one.re other.re --by trace").out,
            "no: the trace 'a' has another tag in each\n");
  EXPECT_EQ(run("nerode equal one.re other.re --by weak-trace --untagged").status, 0);
  EXPECT_EQ(run("nerode equal one.re 're:a|b' --by trace").status, 0);
}

TEST_F(SystemCommands, AListOfLabelsIsNotCutWithinAnOffer) {
  scratch_.write("in.aut", "des (0,2,3)\n(0,\"G !\"a,b\"\",1)\n(1,\"G !{1, 2}\",2)\n");
  EXPECT_EQ(run("nerode reduce in.aut --by weak --tau 'G !\"a,b\",G !{1, 2}' --to aut").out, "des (0,0,1)\n");
}

TEST_F(SystemCommands, TheMapHasTheNumbersThatTheFileHas) {
  scratch_.write("late.aut", "des (2,2,4)\n(2,a,0)\n(0,b,1)\n");
  ASSERT_EQ(run("nerode reduce late.aut -o out.att --map map").status, 0);
  EXPECT_THAT(scratch_.read("out.att"), StartsWith("0\t2\ta"));
  EXPECT_EQ(scratch_.read("map"), "0\t2\n1\t1\n2\t0\n3\t-\n");
}

TEST_F(SystemCommands, ANoStandsWithoutItsReason) {
  run("nerode generate fan --states 20000 -o one.aut; nerode generate fan --states 19990 -o other.aut");
  const Outcome brief = run("nerode equal one.aut other.aut --by strong --no-reason");
  EXPECT_EQ(std::tie(brief.status, brief.out, brief.err), std::tuple(1, "no\n", ""));
  if (kSanitized) return;
  const Outcome tight = run("nerode equal one.aut other.aut --by strong --max-memory 20M");
  EXPECT_EQ(std::tie(tight.status, tight.out), std::tuple(1, "no\n"));
  EXPECT_THAT(tight.err, HasSubstr("no memory for a formula"));
}

TEST_F(SystemCommands, AnIThatCouldBeEitherIsRefused) {
  write(path_of({"tau", "i", "x,y"}), scratch_ / "both.aut");
  write(path_of({"i", "G !1"}), scratch_ / "cadp.aut");
  write(path_of({"i", "G(1)"}), scratch_ / "either.aut");
  for (const char* command :
       {"nerode reduce either.aut --tau G", "nerode equal both.aut cadp.aut --by weak"}) {
    const Outcome outcome = run(command);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("add i to --tau if it is silent, or tau if it is visible"));
  }
  EXPECT_EQ(run("nerode reduce cadp.aut --tau G --by weak --to aut").out, "des (0,0,1)\n");
  EXPECT_EQ(run("nerode reduce either.aut --tau G,i --by weak --to aut").out, "des (0,0,1)\n");
  EXPECT_EQ(run("nerode reduce either.aut --tau G,tau --by weak | nerode words -").out, "\ni\n");
  EXPECT_THAT(run("nerode equal both.aut cadp.aut --by weak-trace --tau G,tau").out, HasSubstr("'i,x,y'"));
}

TEST_F(SystemCommands, ReducingTwiceThroughAnyFormatIsReducingOnce) {
  write(path_of({"tau", "i", "a"}), scratch_ / "visible.aut");
  write(path_of({"i", "a"}), scratch_ / "silent.aut");
  for (const std::string to : {"auto", "aut", "nrd", "json", "ba", "att", "fst", "csv"}) {
    const std::string again = " --to " + to + " | nerode reduce - --by weak | nerode count -";
    EXPECT_EQ(run("nerode reduce visible.aut --by weak" + again).out, "3\n") << to;
    EXPECT_EQ(run("nerode reduce silent.aut" + again).out, "2\n") << to;
  }
}

TEST_F(SystemCommands, MistakesAreNamed) {
  EXPECT_THAT(run("nerode reduce protocol.aut out.aut").err, HasSubstr("after -o"));
  const auto refusal = [&](const std::string& command) {
    const Outcome outcome = run(command);
    EXPECT_EQ(outcome.status, 2) << command;
    return outcome.err;
  };
  EXPECT_THAT(refusal("nerode reduce protocol.aut --by trace"), HasSubstr("nerode minimize"));
  EXPECT_THAT(refusal("nerode included protocol.aut buffer.aut --by strong"), HasSubstr("weak-trace"));
  EXPECT_THAT(refusal("nerode equal protocol.aut buffer.aut --tau ack"), HasSubstr("add --by"));
  EXPECT_THAT(refusal("nerode reduce protocol.aut --hide '['"), StartsWith("nerode: --hide '['"));
  EXPECT_THAT(run("nerode reduce protocol.aut --tau sned --hide send").err,
              AllOf(HasSubstr("--tau names 'sned', which is no label"),
                    HasSubstr("--hide 'send' matches no whole label")));
}

TEST_F(SystemCommands, Mcrl2ReadsTheResultAndAgrees) {
  if (!scratch_.has_tool("ltscompare")) GTEST_SKIP() << "mCRL2 is not on the path";
  const Outcome outcome = run(R"sh(set -e
    nerode generate scheduler --processes 5 -o scheduler.aut
    for pair in strong:bisim branching:branching-bisim divergence-branching:dpbranching-bisim weak:weak-bisim simulation:sim; do
      for system in protocol scheduler; do
        nerode reduce $system.aut --by ${pair%:*} --tau send,lose,b -q -o ours.aut
        ltscompare -e ${pair#*:} --tau=send,lose,b $system.aut ours.aut | grep -qx true
        ltsconvert -e ${pair#*:} --tau=send,lose,b $system.aut theirs.aut
        [ "$(head -1 ours.aut | cut -d, -f2-)" = "$(head -1 theirs.aut | cut -d, -f2- | tr -d ' ')" ]
      done
    done)sh");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
}

// Labels of every length around the words that the scanner loads, which differ only in their last byte.
TEST(Aldebaran, LabelsThatAreNearlyAlikeStayApart) {
  Word labels;
  for (int round = 0; round < 300; ++round) {
    for (std::size_t length = 0; length < 40; ++length)
      labels.push_back(std::string(length, 'x') + static_cast<char>('a' + (round + length) % 26));
  }
  const Lts lts = lts_of(path_of(labels));
  for (std::size_t at = 0; at < labels.size(); ++at) ASSERT_EQ(lts.moves[at].begin()->first, labels[at]);
}

}  // namespace
}  // namespace nerode::test
