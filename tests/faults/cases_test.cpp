// Inputs that once went wrong. Each line of a folder's cases.tsv is a command that succeeds in a copy of that
// folder.
#include "tests/support/files.hpp"
#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

class KnownFaults : public testing::TestWithParam<std::string> {};

TEST_P(KnownFaults, StayMended) {
  const Scratch scratch;
  for (const char* tool : {"hfst-txt2fst", "fstcompile"}) {
    if (!scratch.has_tool(tool)) GTEST_SKIP() << tool << " is not installed";
  }
  const fs::path folder = source_path("tests/faults/" + GetParam());
  fs::copy(folder, scratch / ".");
  ASSERT_EQ(scratch.run("find . -name '*.gz' -exec gunzip {} +").status, 0);
  const auto cases = read_table(folder / "cases.tsv");
  EXPECT_GE(cases.size(), 10);
  for (const auto& row : cases) {
    // The sanitized build needs minutes for the first kind, and terabytes of addresses, which the second
    // denies.
    if (kSanitized && (row.at("kind") == "budget" || row.at("kind") == "abort no threads")) continue;
    const Outcome outcome = scratch.run("set +o pipefail; export TMPDIR=$PWD; " + row.at("command"));
    EXPECT_EQ(outcome.status, 0) << row.at("command") << '\n' << outcome.err;
  }
}

INSTANTIATE_TEST_SUITE_P(Each, KnownFaults, testing::Values("formats", "defaults", "flex"),
                         [](const auto& folder) { return folder.param; });

}  // namespace
}  // namespace nerode::test
