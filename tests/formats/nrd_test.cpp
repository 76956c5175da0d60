#include "formats/native/nrd.hpp"

#include <cstring>

#include "tests/support/files.hpp"
#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

// Between them, these use every part of the format. All were written by release 0.1.0.
constexpr const char* kStoredFiles[] = {"tests/formats/stored/nfa-v1", "tests/formats/stored/dfa-v1"};

TEST(Stored, FilesOfVersionOneStayReadable) {
  for (const std::string stem : kStoredFiles) {
    const Nfa expected = read_nfa(source_path(stem + ".mata"));
    for (const char* extension : {".nrd", ".json"}) {
      const Nfa stored = read_nfa(source_path(stem + extension));
      EXPECT_EQ(stored, expected) << stem << extension;
      EXPECT_EQ(to_string(stored), to_string(expected)) << "the states' names differ";
    }
  }
}

TEST(Nrd, EveryTruncationAndBitFlipIsRefused) {
  for (const std::string stem : kStoredFiles) {
    const std::string bytes = read_file(source_path(stem + ".nrd"));
    for (std::size_t size = 0; size < bytes.size(); ++size)
      EXPECT_THROW(parse_nfa(bytes.substr(0, size)), ParseError) << size;
    for (std::size_t bit = 0; bit < 8 * bytes.size(); ++bit) {
      std::string flipped = bytes;
      flipped[bit / 8] = static_cast<char>(flipped[bit / 8] ^ 1 << bit % 8);
      EXPECT_THROW(parse_nfa(flipped), ParseError) << bit;
    }
    EXPECT_THROW(parse_nfa(bytes + bytes), ParseError);
  }
}

// The writer trusts its input, so it makes files with right checksums and wrong contents.
TEST(Nrd, RightChecksumsDoNotExcuseWrongContents) {
  const auto refusal = [](const std::string& moves, void (*spoil)(detail::TransitionTable&)) {
    const Nfa nfa = parse_nfa("@NFA\n%Initial 0\n%Tag 4 1\n" + moves);
    spoil(const_cast<detail::TransitionTable&>(*detail::data_of(nfa).table));
    return thrown<ParseError>([&] { parse_nfa(to_string(nfa, {Format::nrd})); });
  };
  const std::string dense = "0 a 1\n1 a 0\n";
  const std::string compressed = "0 a 0\n0 a 1\n";
  EXPECT_THAT(refusal(dense, [](auto& table) { table.cells[1] = 2; }), HasSubstr("moves"));
  EXPECT_THAT(refusal(dense, [](auto& table) { table.initial[0] = 2; }), HasSubstr("initial states"));
  EXPECT_THAT(refusal(dense, [](auto& table) { table.initial.push_back(1); }), HasSubstr("initial states"));
  const auto accept_past_the_end = [](auto& table) {
    kernels::Buffer<std::uint64_t> words;
    words.push_back(0b100);
    table.acceptance.accepting = kernels::Bitset(std::move(words), table.states);
  };
  EXPECT_THAT(refusal(dense, accept_past_the_end), HasSubstr("accepting states"));
  EXPECT_THAT(refusal(dense, [](auto& table) { table.acceptance.tags[0] = 1; }), HasSubstr("tags"));
  EXPECT_THAT(refusal(compressed, [](auto& table) { table.edges[1].target = 2; }), HasSubstr("moves"));
  EXPECT_THAT(refusal(compressed, [](auto& table) { table.edges[1].target = 0; }), HasSubstr("moves"));
  EXPECT_THAT(refusal(compressed, [](auto& table) { table.edges[1].column = ColumnId{1}; }),
              HasSubstr("moves"));
  EXPECT_THAT(refusal(compressed, [](auto& table) { table.offsets[1] = 9; }), HasSubstr("moves"));
}

TEST(Nrd, ANewerVersionIsNamed) {
  std::string bytes = to_string(Dfa(), {Format::nrd});
  bytes[offsetof(detail::nrd::Header, version)] = 3;
  EXPECT_THAT(thrown<ParseError>([&] { parse_nfa(bytes); }), HasSubstr("version 3"));
}

TEST(Nrd, OneLanguageHasOneFile) {
  Random random(17);
  const auto rigs = rigs_for(all_settings());
  for (int round = 0; round < scaled(100); ++round) {
    const Plain nfa = random_nfa(random, 7, 6);
    const std::string expected = to_string(build(oracle_minimize(nfa)), {Format::nrd});
    for (const auto& rig : rigs) {
      ASSERT_EQ(to_string(rig->minimize(build(shuffled(random, nfa))), {Format::nrd}), expected)
          << nfa << rig->name();
    }
  }
}

}  // namespace
}  // namespace nerode::test
