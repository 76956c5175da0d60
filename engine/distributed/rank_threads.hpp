// How many threads a rank should start, and what to tell a user whose launcher holds it back.
#pragma once

#include <optional>
#include <string>

namespace nerode::distributed {

struct RankPlacement {
  unsigned machine_cores;  // the cores that the job may use on this machine
  unsigned own_cores;      // the cores that this rank is bound to
  std::optional<unsigned> cpu_quota;
  unsigned local_ranks;  // the ranks that share this machine
  bool allows_threads;   // whether MPI allows threads beside the one that calls it
};

RankPlacement find_placement(unsigned local_ranks, bool allows_threads);

struct RankThreads {
  unsigned threads;
  std::string remark = {};  // empty if all is well
};

// Chooses this rank's threads. `asked` is the user's number, or 0 for an even share of the machine.
RankThreads choose_threads(const RankPlacement& placement, unsigned asked);

}  // namespace nerode::distributed
