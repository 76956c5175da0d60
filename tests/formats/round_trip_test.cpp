#include <sstream>

#include "formats/formats.hpp"
#include "runtime/text.hpp"
#include "tests/support/files.hpp"
#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

constexpr Format kWrittenAndRead[] = {Format::mata,        Format::nrd, Format::ba,    Format::att,
                                      Format::att_openfst, Format::fst, Format::jflap, Format::json,
                                      Format::csv,         Format::tsv};

std::optional<std::string> written(const Automaton& automaton, const WriteOptions& options) {
  std::ostringstream stream;
  try {
    write(automaton, stream, options);
  } catch (const FormatError&) {
    EXPECT_EQ(stream.str(), "");
    return std::nullopt;
  }
  return stream.str();
}

// Over the symbols 1, 2, 3, ..., or 0, 1, 2, ...
Nfa with_digits(const Plain& plain, char32_t first) {
  detail::AutomatonData automaton = detail::data_of(build(plain));
  automaton.alphabet = Alphabet::of_ranges({{first, first + plain.symbols - 1}});
  return make_nfa(automaton);
}

TEST(RoundTrip, GivesTheSameAutomatonOrARefusal) {
  Random random(14);
  const auto rigs = rigs_for(all_settings());
  std::map<Format, int> successes;
  const int rounds = scaled(700);
  for (int round = 0; round < rounds; ++round) {
    const Plain plain = round % 3 == 0 ? random_nfa(random, 6, 3) : random_dfa(random, 1 + round % 30, 3);
    const Nfa nfa = with_digits(plain, U'0' + round % 2);
    for (const Format format : kWrittenAndRead) {
      const std::optional<std::string> text = written(nfa, {format});
      if (!text) continue;
      ++successes[format];
      Rig& rig = *rigs[round % rigs.size()];
      const Nfa back = rig.parse(*text);
      if (format == Format::att || format == Format::att_openfst) {  // the initial state is renumbered
        ASSERT_EQ(back.state_count(), nfa.state_count()) << *text;
        ASSERT_EQ(back.transition_count(), nfa.transition_count()) << *text;
        ASSERT_EQ(determinize(back), determinize(nfa)) << *text;
      } else {
        ASSERT_EQ(back, nfa) << *text << rig.name();
      }
    }
  }
  EXPECT_EQ(successes[Format::mata], rounds);
  EXPECT_EQ(successes[Format::nrd], rounds);
  for (const Format format : kWrittenAndRead) EXPECT_GT(successes[format], rounds / 10);
}

TEST(RoundTrip, LossyWritingKeepsTheLanguage) {
  Random random(15);
  for (int round = 0; round < scaled(1500); ++round) {
    const Plain plain = random_nfa(random, 5, 2);
    const Nfa nfa = with_digits(plain, U'1');
    for (const Format format :
         {Format::ba, Format::att, Format::att_openfst, Format::fst, Format::jflap, Format::csv}) {
      const std::optional<std::string> text = written(nfa, {format, true});
      ASSERT_EQ(text.has_value(), format != Format::ba || !has_epsilon_moves(*detail::data_of(nfa).table));
      if (!text) continue;
      ASSERT_EQ(plain_of(minimize(parse_nfa(*text, {.alphabet = nfa.alphabet()}))),
                oracle_minimize(untagged(plain)))
          << *text;
    }
  }
}

TEST(RoundTrip, RefusalsSayWhatTheFormatCannotHold) {
  const auto refusal = [](const std::string& body, Format format) {
    return thrown<FormatError>([&] { to_string(parse_nfa("@NFA\n" + body), {format}); });
  };
  EXPECT_THAT(refusal("%Epsilon e\n%Initial p\n%Final r\np e r\n", Format::ba),
              HasSubstr("BA cannot hold ε-moves"));
  EXPECT_THAT(refusal("%Initial p\n%Final\np a p\n", Format::ba), HasSubstr("no accepting state"));
  EXPECT_THAT(refusal("%Initial\n%Final p\np a p\n", Format::ba), HasSubstr("no initial state"));
  EXPECT_THAT(refusal("%Initial p\n%Tag 2 p\np a p\n", Format::ba), HasSubstr("tags"));
  EXPECT_THAT(refusal("%Alphabet a b\n%Initial p\n%Final p\np a p\n", Format::att),
              AllOf(HasSubstr("'b'"), HasSubstr("WriteOptions::lossy")));
  EXPECT_THAT(refusal("%States p r\n%Initial p\n%Final p\np a p\n", Format::att), HasSubstr("'r'"));
  EXPECT_THAT(refusal("%Initial p r\n%Final p\nr a p\n", Format::att), HasSubstr("2 initial states"));
  EXPECT_THAT(refusal("%Initial p\n%Final p\np 0 p\n", Format::att_openfst), HasSubstr("the symbol '0'"));
  EXPECT_THAT(refusal("%Initial p\n%Final p\np \"@0@\" p\n", Format::att), HasSubstr("the symbol '@0@'"));
  EXPECT_THAT(refusal("%Initial p\n%Final p\n", Format::words), HasSubstr("not written"));
}

TEST(RoundTrip, AwkwardNamesComeBackUnchanged) {
  for (const std::string name :
       {"a b", " ",     "\"",     "\\",      "a,b", "a->b",       "a-",   "<",  "=1",
        "[",   "]",     "[x]",    "[1][2]",  "#",   "%Final",     "@NFA", "ż",  "eps",
        "!",   "(p,q)", "\\true", "\\u{41}", "007", "4000000000", "\t",   "\n", "\xff",
        "a\\", "-",     "->p",    "*",       "{}",  "'=1",        "a;b",  "ε",  "&lt;"}) {
    detail::AutomatonData automaton =
        detail::data_of(build({1, {0}, {{std::nullopt, {{0, {1}}}}, {0, {{0, {1}}}}}}));
    automaton.alphabet = Alphabet::of_names({name});
    const auto names = std::make_shared<detail::StringTable>();
    names->push_back(name == "\xff" || name == "[" || name == "]" ? "first" : name);
    names->push_back("last");
    automaton.names.table = names;
    for (const Format format : {Format::mata, Format::nrd, Format::ba, Format::att, Format::fst,
                                Format::jflap, Format::json, Format::csv, Format::tsv}) {
      const std::optional<std::string> text = written(make_nfa(automaton), {format});
      const bool unprintable = (name == "\t" && format != Format::att) || name == "\n" || name == "\xff";
      const bool cuts_ba = name.find_first_of(",->") != std::string::npos || name[0] == '%' || name == "@NFA";
      const bool refused = (format == Format::att && unprintable) ||
                           (format == Format::ba && (unprintable || cuts_ba)) ||
                           (format == Format::jflap && (unprintable || !detail::named_character(name)));
      ASSERT_EQ(text.has_value(), !refused) << name << " in " << format_name(format);
      if (!text) continue;
      const Nfa back = parse_nfa(*text);
      EXPECT_EQ(back, make_nfa(automaton)) << *text;
      EXPECT_EQ(back.state_name(State{0}), format == Format::att || format == Format::fst ? "0" : (*names)[0])
          << *text;
    }
  }
}

// An automaton of random shape, whose names look like the lines of all formats.
Nfa with_misleading_names(Random& random) {
  std::vector<std::string> names = {"0",         "1 2",          "des(",       "Ops",      "{",   "{\"a\":",
                                    "<?xml",     "<structure>",  "state",      "->",       ",",   "->p;r",
                                    "S→a",       "S::=",         "% a",        "%Initial", "# a", "@2DFA",
                                    "digraph {", "Final States", "(p,r)",      "()",       "&",   "a&",
                                    "<eps>",     "<EPS>",        "ε",          "[",        "a:1", "p:0",
                                    "a#b",       "\\",           "\\true",     "true",     "--",  "@_SPACE_@",
                                    "a b",       "LTTB",         "##foma-net "};
  Plain plain = below(random, 2) == 0 ? random_nfa(random, 4, 3) : random_dfa(random, 3, 3);
  const int kind = below(random, 4);
  for (Plain::Node& state : plain.states) {
    if (kind == 0) state.moves.clear();
    if (kind == 1) state.tag = 0;
  }
  detail::AutomatonData automaton = detail::data_of(build(untagged(plain)));
  std::shuffle(names.begin(), names.end(), random);
  automaton.alphabet = Alphabet::of_names({names.begin(), names.begin() + plain.symbols});
  const auto states = std::make_shared<detail::StringTable>();
  for (int state = 0; state < plain.size(); ++state) states->push_back(names[names.size() - 1 - state]);
  automaton.names.table = states;
  return make_nfa(automaton);
}

TEST(RoundTrip, WhatGoesIntoAPipeIsRecognizedFromOne) {
  Random random(17);
  std::map<Format, int> successes;
  for (int round = 0; round < scaled(3000); ++round) {
    const Nfa nfa = with_misleading_names(random);
    for (const detail::FormatEntry& entry : detail::format_table()) {
      if (entry.read == nullptr || entry.write == nullptr) continue;
      const std::optional<std::string> text = written(nfa, {entry.format, true});
      if (!text) continue;
      ++successes[entry.format];
      Nfa back;
      ASSERT_EQ(thrown<Error>([&] { back = parse_nfa(*text); }), "nothing was thrown") << *text;
      ASSERT_EQ(find_difference(back, nfa), std::nullopt) << *text;
    }
  }
  EXPECT_EQ(successes.size(), 13);
  EXPECT_THAT(thrown<ParseError>([] { parse_nfa(to_string(Nfa(), {Format::dot})); }), HasSubstr("not read"));
}

TEST(RoundTrip, LargeFilesInAnyLineOrder) {
  const Scratch scratch;
  const Nfa dfa = generate(Family::random, {.states = scaled(300'000), .symbols = 3});
  for (const std::string name :
       {"a.mata", "a.ba", "a.att", "a.nrd", "a.mata.gz", "a.nrd.gz", "a.fst", "a.json", "a.tsv"}) {
    write(dfa, scratch / name, {}, {.threads = 3});
    EXPECT_EQ(read_dfa(scratch / name, {}, {.threads = 3}), dfa) << name;
  }
  ASSERT_EQ(
      scratch.run("{ head -1 a.mata; tail -n +2 a.mata | shuf --random-source=a.nrd; } > b.mata").status, 0);
  EXPECT_EQ(read_dfa(scratch / "b.mata"), dfa);
}

TEST(RoundTrip, NumbersOfEveryLengthAreSpelledRight) {
  std::string text = "@NFA-explicit\n%Alphabet-auto\n%Initial q0\n%Final\n";
  for (std::uint64_t number = 1; number < 100'000'000'000; number = number * 10 + number % 7) {
    text += "q0 a q" + std::to_string(number) + "\n";
  }
  EXPECT_EQ(to_string(parse_nfa(text, {}, {.max_memory = 1 << 20})), text);
}

}  // namespace
}  // namespace nerode::test
