// Real automata with known answers. NERODE_CORPUS names their folder, and NERODE_SLOW_TESTS adds the largest.
#include "tests/support/files.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/systems.hpp"

namespace nerode::test {
namespace {

class Corpus : public testing::Test {
 protected:
  void SetUp() override {
    const char* folder = std::getenv("NERODE_CORPUS");
    if (folder == nullptr || *folder == '\0') GTEST_SKIP() << "NERODE_CORPUS is not set";
    root_ = folder;
  }

  static bool slow_tests() { return std::getenv("NERODE_SLOW_TESTS") != nullptr; }

  void check_minimal_sizes(const std::string& folder) {
    int checked = 0;
    for (const auto& row : read_table(root_ / folder / "expected.tsv")) {
      if (row.at("minimal") == "-") continue;
      const Nfa nfa = read_nfa(root_ / folder / row.at("file"));
      const Dfa dfa = minimize(nfa);
      EXPECT_EQ(dfa.state_count(), std::stoul(row.at("minimal"))) << row.at("file");
      for (const Algorithm algorithm : {Algorithm::hopcroft, Algorithm::moore}) {
        if (kSanitized && dfa.state_count() > 1000) continue;
        EXPECT_EQ(minimize(nfa, {algorithm, Strategy::forward}), dfa) << row.at("file");
      }
      ++checked;
    }
    EXPECT_GT(checked, 0);
  }

  fs::path root_;
};

TEST_F(Corpus, Snort) { check_minimal_sizes("snort"); }

TEST_F(Corpus, Arithmetic) { check_minimal_sizes("arithmetic"); }

TEST_F(Corpus, Timbuk) { check_minimal_sizes("timbuk"); }

TEST_F(Corpus, Inclusion) {
  const auto rows = read_table(root_ / "inclusion/expected.tsv");
  ASSERT_FALSE(rows.empty());
  for (const auto& row : rows) {
    const std::vector<Nfa> two =
        read_nfas({root_ / "inclusion" / row.at("left"), root_ / "inclusion" / row.at("right")});
    const std::optional<Word> witness = find_excess(two[0], two[1]);
    EXPECT_EQ(witness ? "no" : "yes", row.at("included")) << row.at("left");
    EXPECT_TRUE(!witness || (accepts(two[0], *witness) && !accepts(two[1], *witness))) << row.at("left");
  }
}

TEST_F(Corpus, WalnutWithNoFlags) {
  const double most_seconds = slow_tests() ? 1e9 : (kSanitized ? 0.15 : 40);
  int checked = 0;
  for (const auto& row : read_table(root_ / "walnut/expected.tsv")) {
    if (std::stod(row.at("published_best_seconds")) > most_seconds) continue;
    const Dfa dfa = minimize(read_nfa(root_ / "walnut" / row.at("file")), {.complete = true},
                             {.max_memory = std::uint64_t{8} << 30});
    EXPECT_EQ(dfa.state_count(), std::stoul(row.at("minimal_complete"))) << row.at("file");
    ++checked;
  }
  EXPECT_GT(checked, 0);
}

TEST_F(Corpus, Systems) {
  const std::map<std::string, Relation> relations{{"strong", Relation::strong},
                                                  {"branching", Relation::branching},
                                                  {"divergence", Relation::divergence_branching}};
  const detail::Tuning last_gear{.stalled_sweeps = 0};
  int checked = 0;
  for (const auto& row : read_table(root_ / "systems/expected.tsv")) {
    const std::uint64_t moves = std::stoul(row.at("transitions"));
    if (kSanitized && moves > 50'000) continue;
    const Nfa system = read_nfa(root_ / "systems" / row.at("file"));
    for (const auto& [name, by] : relations) {
      const Nfa result = reduce(system, {by});
      EXPECT_EQ(result.state_count(), std::stoul(row.at(name + "_states"))) << row.at("file") << ' ' << name;
      EXPECT_EQ(result.transition_count(), std::stoul(row.at(name + "_transitions")))
          << row.at("file") << ' ' << name;
      if (moves > 600'000 && !slow_tests()) continue;
      EXPECT_EQ(reduce(system, {by}, detail::tuned(last_gear, {.threads = 1})), result)
          << row.at("file") << ' ' << name;
      EXPECT_FALSE(find_distinction(system, result, {by})) << row.at("file") << ' ' << name;
    }
    ++checked;
  }
  EXPECT_GT(checked, 0);
}

TEST_F(Corpus, SystemsAndTheirSpecifications) {
  const auto read = [&](const std::string& name) { return read_nfa(root_ / "systems" / (name + ".aut.gz")); };
  const auto expect_reason = [](const Nfa& left, const Nfa& right, Relation by) {
    const Distinction reason = find_distinction(left, right, {by}).value();
    for (const Nfa* system : {&left, &right}) {
      EXPECT_EQ(reason.trace ? oracle_has_trace(lts_of(*system), *reason.trace, by == Relation::weak_trace)
                             : oracle_satisfies(lts_of(*system), to_string(reason.formula.value())),
                reason.is_of_left == (system == &left));
    }
  };
  for (const Relation by : {Relation::strong, Relation::branching, Relation::divergence_branching,
                            Relation::weak, Relation::simulation, Relation::trace, Relation::weak_trace})
    expect_reason(read("pracNonBlock_impl"), read("pracNonBlock_spec"), by);
  if (kSanitized) return;
  const Nfa stack = read("treiberStack_impl");
  const Nfa specification = read("treiberStack_spec");
  EXPECT_FALSE(find_distinction(stack, specification, {Relation::branching}));
  expect_reason(stack, specification, Relation::strong);
}

TEST_F(Corpus, WalnutSubsets) {
  const std::size_t most = slow_tests() ? kMaxStates : (kSanitized ? 100'000 : 4'000'000);
  int checked = 0;
  for (const auto& row : read_table(root_ / "walnut/expected.tsv")) {
    if (row.at("subsets") == "-" || std::stoul(row.at("subsets")) > most) continue;
    const Context context{.max_memory = std::uint64_t{6} << 30};
    const Dfa subsets = determinize(read_nfa(root_ / "walnut" / row.at("file")), context);
    EXPECT_EQ(subsets.state_count(), std::stoul(row.at("subsets"))) << row.at("file");
    EXPECT_EQ(minimize(subsets, {.complete = true}, context).state_count(),
              std::stoul(row.at("minimal_complete")))
        << row.at("file");
    ++checked;
  }
  EXPECT_GT(checked, 0);
}

}  // namespace
}  // namespace nerode::test
