// One partition refinement in three gears, chosen by the work that is pending.
//   1. Most states are affected: sweep all rows (sweeps.hpp). Most inputs end here.
//   2. Many splitters wait: take them all at once, in parallel.
//   3. Few wait: take them in turn, with no synchronization.
// The first gear stops after O(log n) passes, and the others follow Hopcroft's rule. So the work is
// O(m log n).
#include "minimize/dirty_states.hpp"
#include "minimize/refinement.hpp"
#include "minimize/sweeps.hpp"

namespace nerode::detail {
namespace {

// Measures how many edges a gear visits in a second.
class Pace {
 public:
  // `work` returns how many edges it visited.
  template <class Work>
  void add(const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    edges_ += static_cast<double>(work());
    seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
  bool is_slower_than(const Pace& other) const { return seconds_ * other.edges_ > other.seconds_ * edges_; }

 private:
  double edges_ = 0;
  double seconds_ = 0;
};

Partition refine_by_splitters(Operation& operation, const TransitionTable& table, Partition partition,
                              const Bitset& unstable) {
  constexpr std::size_t kNever = std::numeric_limits<std::size_t>::max();
  bool exact = true;
  {
    Refinement refinement(operation, table, std::move(partition), &unstable);
    const bool parallel = table.states > operation.grain() && operation.threads() > 1;
    // The parallel gear starts once the waiting splitters' edges would fill two chunks. It costs several
    // times as much for each edge, so whenever it proves slower than the sequential gear, that threshold
    // grows.
    constexpr std::size_t kGrowthIfSlower = 16;
    std::size_t many = parallel ? 2 * operation.grain() / table.row_weight() + 1 : kNever;
    Pace in_turn;
    in_turn.add([&] { return refinement.split_in_turn(kNever, operation.grain()); });
    for (;;) {
      in_turn.add([&] { return refinement.split_in_turn(many); });
      if (refinement.stable()) break;
      Pace at_once;
      at_once.add([&] { return refinement.split_at_once(); });
      exact = false;
      if (at_once.is_slower_than(in_turn)) many = std::min(many, kNever / kGrowthIfSlower) * kGrowthIfSlower;
    }
    partition = std::move(refinement).finish();
  }
  if (exact || partition.discrete) return partition;

  elect_leaders(operation, partition);
  if (find_strays(operation, table, partition).count == 0) return partition;
  // split_at_once() missed a split because two signatures had one hash. The exact gear finishes the job.
  Refinement refinement(operation, table, std::move(partition), nullptr);
  refinement.split_in_turn(kNever);
  return std::move(refinement).finish();
}

// The exact rounds of the first gear. Nearly every state agrees with its leader by now, so a round compares
// rows, and takes the signatures of the strays alone. It keeps no sizes of blocks, and no lists of sources,
// since the splitters take over before those would pay.
class LeaderRounds final : public Rounds {
 public:
  LeaderRounds(Operation& operation, const TransitionTable& table, Partition& partition, double patience)
      : operation_(operation), table_(table), partition_(partition), patience_(patience) {}

  // The strays of the last round. The partition is stable against all blocks but theirs.
  const Bitset& unstable() const { return strays_.states; }

 private:
  // In sweeps: listing the followers, finding the dirty states, and comparing or regrouping every state.
  static constexpr double kListCost = 0.25;
  static constexpr double kDirtyCost = 0.5;
  static constexpr double kCompareCost = 2;

  double share_of(std::size_t states) const { return static_cast<double>(states) / table_.states; }

  // The first round always runs, since the splitters start from its strays.
  bool gives_up() override { return strays_.count != 0 && patience_ <= 0; }

  StateList split(DirtyList dirty) override {
    strays_ = find_strays(operation_, table_, partition_, dirty);
    partition_.discrete = strays_.followers == 0;
    if (strays_.count == 0) return {};
    patience_ -=
        kListCost + (dirty ? kDirtyCost : 0) + kCompareCost * share_of(strays_.compared + strays_.count);
    dirty.reset();
    StateList moved = strays_.states.members(operation_);
    regroup(operation_, table_, moved, partition_);
    return moved;
  }

  // Finding the dirty states pays if it spares the comparison of most of many followers.
  DirtyList dirty_after(std::span<const std::uint32_t> moved) override {
    constexpr std::size_t kFewOneIn = 4;
    const bool affects_few = moved.size() * table_.row_weight() < table_.states / kFewOneIn;
    if (gives_up() || !affects_few || kCompareCost * share_of(strays_.followers) <= kDirtyCost)
      return std::nullopt;
    return Bitset(scan_for_sources(operation_, table_, table_.states, moved), table_.states)
        .members(operation_);
  }

  Operation& operation_;
  const TransitionTable& table_;
  Partition& partition_;
  double patience_;  // what is left, in sweeps
  Strays strays_;    // of the last round
};

}  // namespace

// Splitters, with their reverse edges, cost some tens of sweeps, so that is what may be spent on avoiding
// them. If they would take gigabytes, up to five times as much may be spent.
double patience_for(const Operation& operation, const TransitionTable& table) {
  constexpr double kBytesForEachEntry = 20;
  constexpr double kGigabyte = 1 << 30;
  constexpr double kLongestWait = 5;
  const double reverse_bytes = kBytesForEachEntry * static_cast<double>(table.entries());
  constexpr double kLongerIfShallow = 4;  // since few more sweeps will then do
  return (moves_stay_close(table) ? 1 : kLongerIfShallow) *
         static_cast<double>(operation.tuning().stalled_sweeps) *
         std::min(kLongestWait, 1 + reverse_bytes / kGigabyte);
}

Partition confirm(Operation& operation, const TransitionTable& table, Partition partition, double patience) {
  LeaderRounds rounds(operation, table, partition, patience);
  if (rounds.run()) return partition;
  return refine_by_splitters(operation, table, std::move(partition), rounds.unstable());
}

Partition parallel_hopcroft(Operation& operation, const TransitionTable& table) {
  double patience = patience_for(operation, table);
  // Collisions leave strays even after the last split, so some exact rounds are always allowed.
  const double reserve = patience / 4;
  Partition proposal = propose_by_hashing(operation, table, patience);
  if (proposal.discrete) return proposal;
  return confirm(operation, table, std::move(proposal), std::max(patience, reserve));
}

}  // namespace nerode::detail
