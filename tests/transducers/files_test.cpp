// Transducers in each format, and the commands' ways with them.
#include <nlohmann/json.hpp>
#include <sstream>

#include "tests/transducers/tuned.hpp"

namespace nerode::test {
namespace {

std::vector<Transducer> sections_in(const std::string& text, const Context& context = {}) {
  std::istringstream stream(text);
  return read_sections(stream, "<text>", {}, context);
}

TEST(TransducerFiles, EachFormatReadsBackFromItsContentAlone) {
  std::mt19937 random(12);
  for (int round = 0; round < scaled(200) && !HasFailure(); ++round) {
    const Transducer input =
        transducers::remove_epsilon(random_transducer(random, {.states = 2U + round % 30,
                                                               .arcs_for_each_state = 3,
                                                               .epsilons = 0.1,
                                                               .acceptor = round % 3 == 0,
                                                               .weighted = round % 5 != 0}))
            .in_semiring(semiring_of_round(round));
    for (const Format format : {Format::att, Format::att_openfst, Format::fst, Format::nrd, Format::json}) {
      const bool is_text = format == Format::att || format == Format::att_openfst;
      const std::string bytes = to_string(input, {.format = format, .lossy = is_text}, crowded());
      EXPECT_EQ(parse_transducer(bytes, {}, crowded()),
                is_text ? input.in_semiring(Semiring::tropical) : input);
    }
  }
}

TEST(TransducerFiles, NamesAndWeightsSurviveEveryFormat) {
  for (const char* text :
       {"0 1 a b 0.1;1 0 +Pl @0@ -1e-30;1 3.4028235e38", "0 1 0 1 0.500000;1 1 1 @0@ 1.2345679;1 7",
        "0 1 @_SPACE_@ x@_TAB_@;0 1 a 0.5 0.000000;1",
        "0 0 @_IDENTITY_SYMBOL_@ @_IDENTITY_SYMBOL_@;0 0 \" é;0"}) {
    const Transducer input = transducer_from(text);
    for (const Format format : {Format::att, Format::fst, Format::nrd, Format::json})
      EXPECT_EQ(parse_transducer(to_string(input, {format})), input) << text;
  }
}

TEST(TransducerFiles, AWildcardKeepsTheSymbolsThatNoArcHasAnyMore) {
  const Transducer minimal =
      transducers::minimize(transducer_from("0 1 @_IDENTITY_SYMBOL_@ @_IDENTITY_SYMBOL_@;0 2 a a;1"));
  const transducers::Lookup lookup(parse_transducer(to_string(minimal)));
  EXPECT_EQ(lookup.apply({"b"}, 1).size(), 1);
  EXPECT_EQ(lookup.apply({"a"}, 1).size(), 0);
}

TEST(TransducerFiles, AWeightedAcceptorHasOneLabelOnALine) {
  const WeightedPairs expected{{{{"a", "b"}, {"a", "b"}}, 2.5}};
  for (const char* text :
       {"0 1 a 0.5;1 2 b 2;2", "0 1 a 2;1 2 b 0.5;2", "0 1 a 2;1 2 b;2 0.5", "0 1 a;1 2 b 2.5;2"})
    EXPECT_EQ(pairs_of(transducer_from(text), 2, 2), expected) << text;
  EXPECT_EQ(pairs_of(transducer_from("0 1 a b;1 2 b 0.5;2"), 2, 2).begin()->first.second, (Word{"b", "0.5"}));
  EXPECT_THAT(thrown<ParseError>([] { transducer_from("0 1 5 6;1 2 7"); }), HasSubstr("cut short"));
}

TEST(TransducerFiles, OneWithoutArcsIsRecognizedByItsFinalWeight) {
  for (const auto& [text, weight] :
       {std::pair("0\t1.000000\n", 1.0F), {"0 -2.5", -2.5F}, {"0\t1e-3\n", 1e-3F}}) {
    const Transducer transducer = parse_transducer(text);
    EXPECT_EQ(transducer.final_weight(State{0}), weight);
    EXPECT_EQ(parse_transducer(to_string(transducer)).final_weight(State{0}), weight);
  }
  const std::string two = "0\t1.5\n--\n0\t2.5\n";
  std::istringstream stream(two);
  EXPECT_EQ(read_sections(stream, "two").size(), 2);
}

TEST(TransducerFiles, BlanksInLabelsAreKeptBetweenTabs) {
  const Transducer input = parse_transducer("0\t1\tice cream\tx\n1\t2\t \ty z\n2\t3\tb\t\t\t0,500000\n3\n");
  EXPECT_EQ(pairs_of(input, 3, 3), (WeightedPairs{{{{"ice cream", " ", "b"}, {"x", "y z", "\t"}}, 0.5}}));
}

TEST(TransducerFiles, SectionsStayApart) {
  const std::vector<Transducer> sections = sections_in("0\t1\ta\tb\n1\n--\n--\n0\t0\tc\tc\n0\n", crowded());
  ASSERT_EQ(sections.size(), 3);
  EXPECT_EQ(sections[1].state_count(), 0);
  for (const Format format : {Format::att, Format::nrd, Format::json}) {
    std::ostringstream stream;
    write_sections(sections, stream, {format});
    EXPECT_EQ(sections_in(stream.str()), sections);
    EXPECT_THAT(thrown<ParseError>([&] { parse_transducer(stream.str()); }), HasSubstr("3 sections"));
  }
  std::ostringstream stream;
  EXPECT_THAT(thrown<FormatError>([&] { write_sections(sections, stream, {Format::fst}); }),
              HasSubstr("3 sections"));
  write_sections(sections, stream, {.format = Format::fst, .lossy = true});
  EXPECT_EQ(pairs_of(parse_transducer(stream.str()), 1, 1).size(), 3);
}

TEST(TransducerFiles, StoredFilesStayReadable) {
  const fs::path folder = source_path("tests/formats/stored");
  const std::vector<Transducer> expected =
      read_sections(folder / "sections.att", {.semiring = Semiring::log});
  ASSERT_EQ(expected.size(), 2);
  EXPECT_EQ(read_sections(folder / "sections-v2.nrd"), expected);
  EXPECT_EQ(read_sections(folder / "sections-v1.json"), expected);
}

TEST(TransducerFiles, AnAutomatonIsNotReadFromThem) {
  for (const Format format : {Format::att, Format::fst, Format::nrd, Format::json}) {
    for (const char* text : {"0 1 a b;1", "0 1 a a 0.5;1"}) {
      EXPECT_THAT(thrown<ParseError>([&] { parse_nfa(to_string(transducer_from(text), {format})); }),
                  HasSubstr("transducers::project()"));
    }
    EXPECT_TRUE(parse_nfa(to_string(transducer_from("0 1 a a;1"), {format})).accepts_text("a"));
  }
  EXPECT_THAT(thrown<FormatError>([] { to_string(transducer_from("0 1 a b;1"), {Format::mata}); }),
              HasSubstr("holds only automata"));
}

TEST(TransducerFiles, WhatIsNoWeightIsRefused) {
  for (const char* weight : {"nan", "-inf", "1e39", "heavy"}) {
    EXPECT_THAT(thrown<ParseError>([&] { transducer_from(fmt::format("0 1 a b 1;1 1 a b {};1", weight)); }),
                AllOf(HasSubstr(":2: "), HasSubstr(weight)));
  }
  EXPECT_EQ(transducer_from("0 1 a b Infinity;0 1 a c;1").arc_count(), 1);
  std::string bytes = to_string(transducer_from("0 1 a b;1"), {Format::fst});
  bytes.replace(bytes.size() - 12, 4, "\xff\xff\xff\x7f");
  EXPECT_THAT(thrown<ParseError>([&] { parse_transducer(bytes); }),
              HasSubstr("state 1 has nan for a weight"));
}

TEST(TransducerFiles, DamageIsFound) {
  const Transducer input = transducer_from("0 1 a b 0.5;1 0 c @0@;1");
  const std::string bytes = to_string(input, {Format::nrd});
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    std::string flipped = bytes;
    flipped[at] ^= 1;
    EXPECT_THROW(parse_transducer(flipped, {Format::nrd}), ParseError) << at;
    EXPECT_THROW(parse_transducer(bytes.substr(0, at), {Format::nrd}), ParseError) << at;
  }
  const auto refusal = [](const std::string& section) {
    return thrown<ParseError>([&] {
      parse_transducer(R"({"sections": [{"initial": 0, "final": [], )" + section +
                       R"(}], "format": "nerode-transducer"})");
    });
  };
  EXPECT_THAT(refusal(R"("states": 1, "arcs": [[0, 1, 1, 1]])"), HasSubstr("mentions state 1"));
  EXPECT_THAT(refusal(R"("states": 1, "arcs": [[0, 0, "a", 1]])"), HasSubstr("an arc is"));
  EXPECT_THAT(refusal(R"("states": 1, "arcs": [[0, 0, 1.5, 1]])"), HasSubstr("whole number"));
  EXPECT_THAT(refusal(R"("states": 1)"), HasSubstr("\"arcs\" is missing"));
  EXPECT_THAT(refusal(R"("states": 1, "arcs": [], "tags": 1)"), HasSubstr("'tags' is not known"));
}

TEST(TransducerFiles, ALabelThatItsTableLacksIsNamedByItsNumber) {
  const std::vector<float> finals{0};
  const std::vector<std::uint32_t> sources{0};
  const std::vector<TransducerArc> arcs{{1, 1, 0, 0}};
  const Transducer sound = Transducer::from_arcs({.final_weights = finals,
                                                  .sources = sources,
                                                  .arcs = arcs,
                                                  .input_symbols = SymbolTable{{0, "<eps>"}, {1, "in"}},
                                                  .output_symbols = SymbolTable{{0, "<eps>"}, {1, "out"}}});
  std::string bytes = to_string(sound, {Format::fst});
  bytes.at(bytes.find(std::string("\2\0\0\0in\1", 7)) + 6) = 2;  // the label that follows the name
  EXPECT_EQ(parse_transducer(bytes).symbols(Side::input)->at(1), "1");
  EXPECT_EQ(to_string(parse_transducer(bytes), {Format::fst}), bytes);
  EXPECT_THAT(thrown<ParseError>([&] { parse_nfa(bytes); }), HasSubstr("its two symbol tables differ"));
}

TEST(TransducerCommands, TheyPipeAndReport) {
  const Scratch scratch;
  const Outcome outcome = scratch.run(R"sh(set -e -o pipefail; cp $cases/../examples/*.att .
    nerode compose plural.att spelling.att --to fst | nerode remove-epsilon - | nerode minimize - | nerode invert - > t
    head -c 4 t | cmp - <(printf '\xd6\xfd\xb2\x7e')
    nerode project t --side input | nerode words -
    nerode convert t --to dot | grep -c 'e:+Pl'
    nerode apply t foxes foxs || echo $?)sh");
  EXPECT_EQ(outcome.out, "c,a,t\nf,o,x\nc,a,t,s\nf,o,x,e,s\n1\nfoxes\tfox+Pl\t0\nfoxs\t+?\tinf\n1\n")
      << outcome.err;
  const nlohmann::json info = nlohmann::json::parse(scratch.run("nerode info t --json").out);
  EXPECT_EQ(info["acceptor"], false);
  EXPECT_EQ(info["deterministic"], true);
  EXPECT_EQ(info["sections"][0]["states"], info["states"]);
  const nlohmann::json applied =
      nlohmann::json::parse(scratch.run("echo cat | nerode apply t --words - --json").out);
  EXPECT_EQ(applied["results"][0]["outputs"][0]["symbols"], (Word{"c", "a", "t", "+Sg"}));
}

TEST(TransducerFiles, AWildcardStandsForWhatItsOwnSectionDoesNotMention) {
  const transducers::Lookup lookup(
      sections_in("0\t1\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n1\n--\n0\t1\ta\tb\n1\n"));
  EXPECT_EQ(lookup.apply({"a"}, 5).size(), 2);
}

TEST(TransducerCommands, TheAdviceOnADoubtfulTextWorks) {
  const Scratch scratch;
  scratch.write("whole.att", "0 1 a 3\n1\n");
  scratch.write("eps.att", "0 1 a eps\n1\n");
  EXPECT_THAT(scratch.run("nerode apply whole.att a").err,
              HasSubstr("for weights use --acceptor, and for outputs --from att-openfst or --from att-foma"));
  EXPECT_EQ(scratch.run("nerode apply whole.att a --acceptor").out, "a\ta\t3\n");
  EXPECT_EQ(scratch.run("nerode apply whole.att a --from att-foma").out, "a\t3\t0\n");
  EXPECT_THAT(scratch.run("nerode apply eps.att a").err, HasSubstr("set --epsilon to 'eps'"));
  EXPECT_EQ(scratch.run("nerode apply eps.att a --epsilon eps").out, "a\tε\t0\n");
  EXPECT_THAT(scratch.run("echo 0 1 a b 1 | nerode info - --acceptor").err,
              HasSubstr("leave out --acceptor"));
}

TEST(TransducerCommands, AFileGoesBackAsItCame) {
  const Scratch scratch;
  EXPECT_EQ(scratch.run(R"(printf '0\t1\t \tx\n1\n' | nerode invert -)").out, "0\t1\tx\t \n1\n");
  scratch.write("two.att", "0 1 a a\n0 2 a a\n1\n2\n");
  for (const std::string options : {"", " --to nrd", " --to fst"}) {
    EXPECT_THAT(scratch
                    .run("nerode convert two.att --semiring log" + options +
                         " | nerode minimize - | nerode apply - a")
                    .out,
                HasSubstr("a\ta\t-0.69"));
  }
  EXPECT_THAT(scratch.run("nerode minimize two.att --semiring log > one.att; nerode apply one.att a").out,
              HasSubstr("-0.69"));
  EXPECT_THAT(scratch.run("nerode convert two.att --semiring log -o log.att").err,
              HasSubstr("allow it with --lossy"));
  EXPECT_THAT(scratch.run("nerode convert two.att --semiring log --lossy").out, StartsWith("0\t1\ta\ta\n"));
}

TEST(TransducerCommands, ARefusalSaysWhatToDo) {
  const Scratch scratch;
  scratch.write("t.att", "0\t1\ta\tx\n1\n--\n0\t1\ta\tx\n0\t1\ta\ty\n1\n");
  const Outcome outcome = scratch.run("nerode minimize --sequential t.att --json -o out.att");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err,
              AllOf(HasSubstr("t.att, section 2: "), HasSubstr("the input 'a' has the outputs 'x' and 'y'"),
                    HasSubstr("leave out --sequential")));
  EXPECT_EQ(nlohmann::json::parse(outcome.out)["not_functional"]["input"], Word{"a"});
  EXPECT_FALSE(fs::exists(scratch / "out.att"));
  EXPECT_THAT(scratch.run("nerode reverse t.att").err, HasSubstr("nerode project --side"));
  EXPECT_THAT(scratch.run("nerode minimize t.att --complete").err, HasSubstr("--complete is for automata"));
  EXPECT_THAT(scratch.run("nerode minimize t.att --delta 0").err,
              HasSubstr("--delta takes a positive number"));
  EXPECT_THAT(scratch.run("nerode project t.att").err, HasSubstr("--side input"));
}

}  // namespace
}  // namespace nerode::test
