// Whatever a transducer is written to, and by whichever command, it reads back with its meaning or is
// refused.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "tests/transducers/tuned.hpp"

namespace nerode::test {
namespace {

constexpr Format kFormatsOfTransducers[] = {Format::att, Format::att_foma, Format::att_openfst,
                                            Format::fst, Format::nrd,      Format::json};

// Each group is drawn from alone, so that a side often has nothing but digits, or nothing but Greek.
nlohmann::json misleading_table(std::mt19937& random, std::uint32_t labels) {
  std::vector<std::vector<std::string>> groups = {{"0", "1", "2", "3"},
                                                  {"0", "00", "-1", "2147483648"},
                                                  {"0", "0.5", "1e3", "Infinity"},
                                                  {"ε", "a", "b", "0"},
                                                  {"ε", "α", "β", "eps"},
                                                  {"eps", "<epsilon>", "<EPS>", "epsilon"},
                                                  {"<eps>", "@0@", "a", "--"},
                                                  {" ", "a b", "b 1", "\t"},
                                                  {"@P.F.A@", "@_UNKNOWN_SYMBOL_@", "a", "@_SPACE_@"},
                                                  {"yes", "no", "+Pl", "é"}};
  std::vector<std::string>& names = groups[random() % groups.size()];
  std::shuffle(names.begin(), names.end(), random);
  nlohmann::json table{{"0", "nothing"}};
  for (std::uint32_t label = 1; label <= labels; ++label) table[std::to_string(label)] = names[label - 1];
  return table;
}

// Each side has bare numbers, a symbol table, or names alone.
Transducer with_misleading_sides(std::mt19937& random, int round) {
  const TransducerShape shape{.states = 2U + round % 4,
                              .labels = 1U + round % 3,
                              .epsilons = round % 7 < 3 ? 0.0 : 0.3,
                              .acyclic = true,
                              .acceptor = round % 5 == 0,
                              .weighted = round % 11 < 5,
                              .semiring = round % 13 < 2 ? Semiring::log : Semiring::tropical};
  nlohmann::json text = nlohmann::json::parse(
      to_string(transducers::remove_epsilon(random_transducer(random, shape)), {Format::json}));
  if (random() % 4 != 0) text["input_symbols"] = misleading_table(random, shape.labels);
  if (random() % 4 != 0) text["output_symbols"] = misleading_table(random, shape.labels);
  // An acceptor's one table serves both its sides.
  const nlohmann::json& arcs = text["sections"][0]["arcs"];
  const bool is_acceptor =
      std::all_of(arcs.begin(), arcs.end(), [](const auto& arc) { return arc[2] == arc[3]; });
  if (is_acceptor) text.erase("output_symbols");
  if (text.contains("input_symbols") && (is_acceptor || random() % 3 == 0)) {
    text["output_symbols"] = text["input_symbols"];
    text["match_by_name"] = random() % 2 == 0;
  }
  return parse_transducer(text.dump());
}

std::string difference_in_meaning(const Transducer& one, const Transducer& other) {
  constexpr std::size_t kLongest = 6;
  if (one.semiring() != other.semiring()) return "the semirings differ";
  return first_difference(pairs_of(one, kLongest, kLongest), pairs_of(other, kLongest, kLongest), 0);
}

TEST(TransducerRoundTrip, EveryFormatGivesTheSameMeaningOrARefusal) {
  std::mt19937 random(27);
  std::map<Format, int> successes;
  const int rounds = scaled(3000);
  for (int round = 0; round < rounds; ++round) {
    const Transducer input = with_misleading_sides(random, round);
    for (const Format format : kFormatsOfTransducers) {
      std::string text;
      if (thrown<FormatError>([&] { text = to_string(input, {format}); }) != "nothing was thrown") continue;
      ++successes[format];
      Transducer back;
      ASSERT_EQ(thrown<Error>([&] { back = parse_transducer(text); }), "nothing was thrown") << text;
      ASSERT_EQ(difference_in_meaning(back, input), "") << text << input;
      if (format == Format::fst || format == Format::nrd || format == Format::json) {
        ASSERT_EQ(back, input);
      }
    }
  }
  for (const Format format : kFormatsOfTransducers) EXPECT_GT(successes[format], rounds / 2);
  for (const Format format : {Format::fst, Format::nrd, Format::json}) EXPECT_EQ(successes[format], rounds);
}

// With no --to, a command picks the format itself, and the next one in the pipe must get what it computed.
TEST(TransducerRoundTrip, EveryCommandHandsOnWhatItComputed) {
  const std::map<std::string, std::function<Transducer(const Transducer&)>> commands{
      {"convert in", [](const Transducer& input) { return input; }},
      {"invert in", [](const Transducer& input) { return transducers::invert(input); }},
      {"project in --side output",
       [](const Transducer& input) { return transducers::project(input, Side::output); }},
      {"remove-epsilon in", [](const Transducer& input) { return transducers::remove_epsilon(input); }},
      {"determinize in", [](const Transducer& input) { return transducers::determinize(input); }},
      {"minimize in", [](const Transducer& input) { return transducers::minimize(input); }},
      {"compose in <(nerode invert in --to nrd)",
       [](const Transducer& input) { return transducers::compose(input, transducers::invert(input)); }}};
  std::mt19937 random(28);
  const Scratch scratch;
  int handed_on = 0;
  const int rounds = scaled(70);
  for (int round = 0; round < rounds; ++round) {
    const Format format = kFormatsOfTransducers[round % std::size(kFormatsOfTransducers)];
    std::string text;
    if (thrown<FormatError>([&] { text = to_string(with_misleading_sides(random, round), {format}); }) !=
            "nothing was thrown" ||
        text.find("@P.") != std::string::npos || text.find("@_UNKNOWN") != std::string::npos)
      continue;
    scratch.write("in", text);
    for (const auto& [command, computed] : commands) {
      const Outcome outcome = scratch.run("nerode " + command);
      if (outcome.status == 2 && outcome.err.find("cannot hold") != std::string::npos) continue;
      ASSERT_EQ(outcome.status, 0) << command << text << outcome.err;
      ASSERT_EQ(difference_in_meaning(parse_transducer(outcome.out), computed(parse_transducer(text))), "")
          << command << '\n'
          << text << outcome.out;
      EXPECT_TRUE(format != Format::fst || outcome.out.starts_with(text.substr(0, 24))) << command;
      ++handed_on;
    }
  }
  EXPECT_GT(handed_on, 3 * rounds);
}

TEST(TransducerRoundTrip, LabelsAndTheirWrittenTablesGiveTheNamesBack) {
  std::mt19937 random(29);
  const Scratch scratch;
  int returned = 0;
  const int rounds = scaled(60);
  for (int round = 0; round < rounds; ++round) {
    const Transducer input = with_misleading_sides(random, round).in_semiring(Semiring::tropical);
    write(input, scratch / "in.nrd");
    const Outcome outcome = scratch.run(
        "nerode convert in.nrd --to att-openfst --symbols-to i --output-symbols-to o -o text && "
        "nerode convert text --symbols-from i --output-symbols-from o --to json");
    ASSERT_THAT(outcome.status, testing::AnyOf(0, 2)) << outcome.err;
    if (outcome.status == 2) continue;
    ASSERT_EQ(difference_in_meaning(parse_transducer(outcome.out), input), "")
        << scratch.read("text") << input;
    ++returned;
  }
  EXPECT_GT(returned, rounds / 3);
}

}  // namespace
}  // namespace nerode::test
