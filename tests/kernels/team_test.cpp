#include "kernels/threads/team.hpp"

#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

bool does_each_task_once(kernels::Team& team) {
  std::vector<int> done(64);
  team.run(done.size(), [&](std::size_t task) { ++done[task]; });
  return std::ranges::count(done, 1) == std::ssize(done);
}

TEST(Team, HelpersRestOnSharedCoresAndEveryTaskIsStillDone) {
  kernels::Team team(2, kernels::Team::kAlwaysCrowded);
  EXPECT_TRUE(does_each_task_once(team));
  EXPECT_EQ(team.working(), 1);
  for (int loop = 0; loop < 1000; ++loop) ASSERT_TRUE(does_each_task_once(team));
}

}  // namespace
}  // namespace nerode::test
