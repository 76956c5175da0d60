#include "kernels/threads/team.hpp"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <latch>

#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

using kernels::Team;

bool does_each_task_once(Team& team) {
  std::vector<int> done(64);
  team.run(done.size(), [&](std::size_t task) { ++done[task]; });
  return std::ranges::count(done, 1) == std::ssize(done);
}

// Returns only if that many threads work at once.
void meet(unsigned threads) {
  std::latch all_there(threads);
  Team(threads, Team::kNeverRests).run(threads, [&](std::size_t) { all_there.arrive_and_wait(); });
}

template <class Check>
bool holds_in_child(const Check& check) {
  const pid_t child = fork();
  if (child == 0) _exit(check() ? 0 : 1);
  int status = -1;
  waitpid(child, &status, 0);
  return status == 0;
}

bool forbid_new_threads() {
  constexpr uid_t kNobody = 65534;  // the limit does not bind root
  const rlimit one{1, 1};
  return (geteuid() != 0 || setuid(kNobody) == 0) && setrlimit(RLIMIT_NPROC, &one) == 0;
}

TEST(Team, HelpersRestOnSharedCoresAndEveryTaskIsStillDone) {
  Team team(2, Team::kAlwaysCrowded);
  EXPECT_TRUE(does_each_task_once(team));
  EXPECT_EQ(team.working(), 1);
  for (int loop = 0; loop < 1000; ++loop) ASSERT_TRUE(does_each_task_once(team));
}

TEST(Team, GoesOnWithTheThreadsThatCouldStart) {
  for (const unsigned started : {1, 3}) {
    ASSERT_TRUE(kernels::end_pool_threads());
    EXPECT_TRUE(holds_in_child([started] {
      meet(started);
      if (!forbid_new_threads()) return false;
      Team team(64, Team::kNeverRests);
      return does_each_task_once(team) && does_each_task_once(team);
    })) << started;
  }
}

TEST(Team, AForkedChildStartsItsOwnThreads) {
  if (kSanitized) GTEST_SKIP() << "a sanitizer may hold a lock as the process forks";
  Team parents(4, Team::kNeverRests);
  EXPECT_TRUE(does_each_task_once(parents));
  EXPECT_FALSE(kernels::end_pool_threads());
  EXPECT_TRUE(holds_in_child([] { return meet(4), true; }));
}

}  // namespace
}  // namespace nerode::test
