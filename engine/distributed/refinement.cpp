// Refinement on all ranks, in two gears. While nearly every state's block changes, sweeps of hashes
// (minimize/state_hashes.hpp) run on each rank's rows. Then exact rounds (minimize/rounds.hpp) take only the
// dirty states, and send only changes.
#include "bisimulation/system_hashes.hpp"
#include "distributed/blocks.hpp"
#include "distributed/phases.hpp"
#include "kernels/hash.hpp"
#include "minimize/dirty_states.hpp"
#include "minimize/state_hashes.hpp"

namespace nerode::distributed {
namespace {

using detail::DirtyList;
using detail::StateList;

class RankedRefinement final : detail::SweepPeers, detail::Rounds {
 public:
  RankedRefinement(Operation& operation, World& world, Shard& shard, Refined refined, Checkpoint& checkpoint)
      : operation_(operation),
        world_(world),
        shard_(shard),
        table_(shard.table),
        refined_(refined),
        checkpoint_(checkpoint),
        patience_(operation.tuning().stalled_sweeps),
        mirror_(operation, world),
        blocks_(operation, world, shard.table, mirror_, refined) {}

  Representatives finish() && {
    const bool resumes = checkpoint_.stage() == Checkpoint::kRefining;
    StateList dirty;
    if (resumes) checkpoint_.load(contents_with(dirty));
    states_ = world_.sum(table_.states);
    if (!resumes) {
      mirror_.link(shard_);
      blocks_.group_by(sweep());
    }
    finder_.emplace(operation_, table_, mirror_.nodes() - 1, blocks_, patience_ + 1);
    const bool is_stable = run(resumes ? std::move(dirty) : finder_->all());
    finder_.reset();
    return {is_stable ? std::move(blocks_).representatives() : std::move(blocks_).places(), is_stable};
  }

 private:
  Checkpoint::Contents contents_with(StateList& dirty) {
    return [this, &dirty](Archive& archive) {
      shard_.archive(archive);
      mirror_.archive(archive);
      blocks_.archive(archive);
      archive.arrays(dirty);
    };
  }

  // The first gear: sweeps.

  std::uint64_t states() const override { return states_; }
  void share(std::uint32_t* hashes) override { mirror_.publish(hashes); }
  bool combine(kernels::DistinctCounter& counter, bool has_split) override {
    world_.lower(counter.registers());
    return world_.any(has_split);
  }

  // Returns, by node, a hash that equivalent states share. It is 0 for the states of block 0.
  Buffer<std::uint32_t> sweep() {
    detail::StateHashes hashed(operation_, table_, mirror_.nodes(), this);
    constexpr std::size_t kSweepsForARound = 4;  // what an exact round over all states costs
    if (refined_ == Refined::dfa) {
      hashed.sweep_until_stalled(kSweepsForARound * patience_);
    } else {
      sweep_system(hashed, kSweepsForARound * patience_ + 1);
    }
    return std::move(hashed.hashes);
  }

  // A system's sweep hashes the set of each state's moves, so it costs more than a DFA's. The sweeps end as
  // soon as the hashes stop growing in number.
  void sweep_system(detail::StateHashes& hashed, std::size_t most_sweeps) {
    const Bitset reachable = mirror_.reachable(table_);
    constexpr double kLeastGrowth = 1.02;  // less is within the error of the estimate
    for (std::size_t sweeps = 0; sweeps < most_sweeps; ++sweeps) {
      const double before = sweeps == 0 ? 0 : hashed.distinct();
      mirror_.publish(hashed.hashes.data());
      detail::sweep_system(operation_, table_, &reachable, hashed);
      if (world_.any(hashed.distinct() < kLeastGrowth * before)) break;
    }
    reachable.for_each([hashes = hashed.hashes.data() + 1](std::uint32_t state) {
      hashes[state] = std::max(hashes[state], 1U);
    });
  }

  // The second gear: exact rounds.

  bool has_any(const StateList& dirty) override { return (dirty_count_ = world_.sum(dirty.size())) != 0; }

  // Each round waits for the network, so after many of them the root is faster alone, if it has the room.
  bool gives_up() override {
    constexpr std::uint64_t kRoundsForEachSweep = 20;  // of patience; a late round asks about few states
    return (rounds_ > kRoundsForEachSweep * patience_ || asked_ > patience_ * states_) &&
           std::exchange(may_gather_, false) && fits_on_root(operation_, world_, table_);
  }

  StateList split(DirtyList dirty) override {
    StateList states = dirty ? std::move(*dirty) : finder_->all();
    checkpoint_.save_if_due(Checkpoint::kRefining, contents_with(states));
    ++rounds_;
    asked_ += dirty_count_;
    operation_.reached(dirty_count_);
    operation_.count_work(states.size() * (table_.row_weight() - 1));
    return blocks_.split(states);
  }

  // Never all states, since each state that is asked is sent to another rank.
  DirtyList dirty_after(std::span<const std::uint32_t> moved) override { return finder_->after(moved); }

  Operation& operation_;
  World& world_;
  Shard& shard_;
  TransitionTable& table_;
  Refined refined_;
  Checkpoint& checkpoint_;
  std::uint64_t patience_;
  Mirror mirror_;
  Blocks blocks_;
  std::optional<detail::DirtyStates<Blocks>> finder_;  // during the rounds

  // These are the same on every rank, since all must take the same turns.
  std::uint64_t states_ = 0;
  std::uint64_t dirty_count_ = 0;  // in the round at hand
  std::uint64_t asked_ = 0;        // the dirty states of all rounds so far
  std::uint64_t rounds_ = 0;
  bool may_gather_ = true;
};

}  // namespace

Representatives least_bisimilar_states(Operation& operation, World& world, Shard& shard,
                                       Checkpoint& checkpoint) {
  operation.begin_phase("refine");
  return RankedRefinement(operation, world, shard, Refined::system, checkpoint).finish();
}

bool merge_equivalent(Operation& operation, World& world, Shard& shard, Checkpoint& checkpoint) {
  operation.begin_phase("refine");
  const auto [places, finished] =
      RankedRefinement(operation, world, shard, Refined::dfa, checkpoint).finish();
  operation.begin_phase("quotient");
  shard.initial = world.sum(rank_of(shard.initial) == world.rank() ? places[state_of(shard.initial) + 1] : 0);
  shard.owners = Buffer<std::uint16_t>(operation, shard.table.entries());
  operation.for_chunks(operation.split(shard.owners.size()), [&shard, entries = Entries(shard.table),
                                                              by_node = places.data()](Chunk chunk) {
    for (std::size_t entry = chunk.begin; entry < chunk.end; ++entry) {
      kernels::prefetch(by_node + (entries.target(std::min(entry + kernels::kLookAhead, chunk.end - 1)) + 1));
      const Place place = by_node[entries.target(entry) + 1];
      entries.target(entry) = state_of(place);
      shard.owners[entry] = place == kNowhere ? 0 : rank_of(place);
    }
  });
  return finished;
}

}  // namespace nerode::distributed
