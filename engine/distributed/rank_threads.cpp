#include "distributed/rank_threads.hpp"

#include <fmt/core.h>
#include <oneapi/tbb/info.h>
#include <sched.h>

#include <algorithm>
#include <cstring>

#include "runtime/container.hpp"
#include "runtime/text.hpp"

namespace nerode::distributed {
namespace {

// A binding is only a wish that the thread may change, while a container's or a batch system's set of cores
// is not. So asking for every core shows how many the job was given.
unsigned cores_without_binding() {
  cpu_set_t bound;
  cpu_set_t all;
  std::memset(&all, 0xff, sizeof all);
  if (sched_getaffinity(0, sizeof bound, &bound) != 0 || sched_setaffinity(0, sizeof all, &all) != 0)
    return 0;
  const int count = sched_getaffinity(0, sizeof all, &all) == 0 ? CPU_COUNT(&all) : 0;
  sched_setaffinity(0, sizeof bound, &bound);
  return count;
}

}  // namespace

RankPlacement find_placement(unsigned local_ranks, bool allows_threads) {
  const auto own = static_cast<unsigned>(tbb::info::default_concurrency());
  return {std::max(own, cores_without_binding()), own, detail::cpu_quota(), local_ranks, allows_threads};
}

RankThreads choose_threads(const RankPlacement& placement, unsigned asked) {
  const unsigned usable =
      std::min(placement.machine_cores, placement.cpu_quota.value_or(placement.machine_cores));
  const unsigned share = std::max(1U, usable / placement.local_ranks);
  const unsigned wanted = asked == 0 ? share : asked;
  if (!placement.allows_threads) {
    return {
        1,
        "this MPI allows no threads, so each rank has one and no watchdog; start a rank for each core, or "
        "use an MPI with MPI_THREAD_FUNNELED"};
  }
  RankThreads choice{asked == 0 ? std::min(share, placement.own_cores) : asked};
  if (const unsigned possible = std::min(wanted, share); placement.own_cores < possible) {
    choice.remark = fmt::format(
        "each rank is bound to {}, but could use {}; unless that is meant, pass --bind-to none to mpirun, or "
        "--cpus-per-task={} to "
        "srun",
        detail::counted(placement.own_cores, "core"), possible, possible);
  }
  return choice;
}

}  // namespace nerode::distributed
