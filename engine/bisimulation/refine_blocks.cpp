#include "bisimulation/refine_blocks.hpp"

#include "bisimulation/block_splits.hpp"

namespace nerode::detail {
namespace {

std::uint64_t moves_of(Operation& operation, const TransitionTable& table,
                       std::span<const std::uint32_t> states) {
  return kernels::sum_chunks(operation, operation.split(states.size()), [&](Chunk chunk) {
    std::uint64_t moves = 0;
    for (std::size_t at = chunk.begin; at < chunk.end; ++at)
      moves += CompressedRows(table).row(states[at]).size();
    return moves;
  });
}

// Lists of sources take more memory than all else beside the table. So a huge system gets them only after
// more rounds than most real systems need.
std::size_t scans_before_lists(const Operation& operation, const TransitionTable& table) {
  const std::size_t patience = operation.tuning().stalled_sweeps;
  return is_huge(operation, table.edges.size()) ? 16 * patience : patience / 3;
}

// On the hard families the last gear takes as long as 20 to 50 sweeps over all states, and the less, the
// fewer states change block. So the others may take some sweeps for each bit of n, about 50 for a million
// states, of which five need not be earned. Where the last gear may not fit the budget, they get several
// times that.
Allowance allowance_for(const Operation& operation, const TransitionTable& table) {
  constexpr std::uint64_t kBitsForEachPatience = 4;
  constexpr std::uint64_t kLooksForANewBlock = 16;
  constexpr std::uint64_t kTimesIfCramped = 16;
  const std::uint64_t times = has_room_for_constellations(operation, table) ? 1 : kTimesIfCramped;
  const std::uint64_t unit = times * (table.edges.size() + table.states) * operation.tuning().stalled_sweeps;
  return {unit * std::bit_width(table.states) / kBitsForEachPatience, unit / 2,
          times * kLooksForANewBlock * table.row_weight()};
}

// The first gear, which hands over to the second. Its unit of work is a state or a move that is looked at,
// and a sweep is a round over all states.
template <Silence EpsilonMoves>
class SystemRounds final : public Rounds {
 public:
  // Sorts a list of states by their signatures.
  using PartsOf = std::function<SignatureParts(std::span<const std::uint32_t>)>;

  SystemRounds(Operation& operation, const TransitionTable& table, StateBlocks& blocks, PartsOf parts_of)
      : operation_(operation),
        table_(table),
        blocks_(blocks),
        parts_of_(std::move(parts_of)),
        allowance_(allowance_for(operation, table)),
        finder_(operation, table, table.states, blocks, scans_before_lists(operation, table)) {}

  // Runs the first two gears. Returns whether they have come to an end. Rounds that would be sequential
  // are left out.
  bool run_both(bool is_sequential) && {
    const bool skips_rounds = is_sequential && may_use_next_gear();
    if (skips_rounds) for_next_gear_ = finder_.all();
    const bool has_ended = skips_rounds || run();
    operation_.count_work(work_ + finder_.work());
    if (!has_ended || for_next_gear_.empty()) return has_ended;
    return split_dirty_blocks(operation_, table_, EpsilonMoves, blocks_, finder_.sources(), for_next_gear_,
                              allowance_.after(work_ + finder_.work(), moved_));
  }

 private:
  bool gives_up() override { return !allowance_.covers(work_ + finder_.work(), moved_); }

  StateList split(DirtyList dirty) override {
    const StateList states = dirty ? std::move(*dirty) : finder_.all();
    if (states.empty()) return {};
    if (!dirty) {
      swept_ = states.size();
      needlessly_moved_ = 0;
    }
    BlockSplits splits = split_blocks(operation_, blocks_, states, parts_of_(states));
    constexpr std::uint64_t kWorkOfARound = 128;  // however few states it has
    work_ += kWorkOfARound + states.size() + moves_of(operation_, table_, states);
    moved_ += splits.moved.size();
    needlessly_moved_ += splits.in_majorities;
    operation_.reached(blocks_.sizes.size() - 1);
    return std::move(splits.moved);
  }

  // The second gear looks at fewer states in all, and takes about as long for one as two threads do here. So
  // it takes over once a round would leave most threads idle or most states alone, or would be mostly in
  // vain.
  bool suits_next_gear(std::size_t dirty, std::size_t moved) {
    constexpr std::size_t kLooksForAMove = 16;
    const std::size_t threads = table_.states > operation_.grain() ? operation_.threads() : 1;
    const bool are_few = dirty * threads * threads < table_.states;
    return (are_few || dirty > kLooksForAMove * moved) && may_use_next_gear();
  }

  bool may_use_next_gear() const {
    constexpr double kBytesForEachState = 64;
    constexpr double kBytesForEachMove = 12;
    return blocks_.origins.empty() && table_.states <= kMostStatesOfWorklist &&
           (finder_.has_lists() || !is_huge(operation_, table_.edges.size())) &&
           operation_.fits(kBytesForEachState * table_.states +
                           kBytesForEachMove * static_cast<double>(table_.edges.size()));
  }

  // A sweep lets the larger part of each block keep its number, so it also ends any needless moving.
  DirtyList dirty_after(std::span<const std::uint32_t> moved) override {
    constexpr std::uint64_t kManyOneIn = 4;  // once so many have moved, nearly all states are dirty
    constexpr std::uint64_t kSkippedForEachSwept = 16;  // passing over so many lone states costs as much
    const std::uint64_t sweep_cost = swept_ + table_.states / kSkippedForEachSwept;
    if (std::max(moved.size(), needlessly_moved_) > sweep_cost / kManyOneIn) return std::nullopt;
    StateList dirty = finder_.after(moved);
    if (suits_next_gear(dirty.size(), moved.size())) std::swap(dirty, for_next_gear_);
    return dirty;
  }

  Operation& operation_;
  const TransitionTable& table_;
  StateBlocks& blocks_;
  PartsOf parts_of_;
  Allowance allowance_;
  StateList for_next_gear_;  // the dirty states, once they are few
  DirtyStates<StateBlocks, EpsilonMoves> finder_;
  std::uint64_t work_ = 0;              // of all rounds, without the finder's
  std::uint64_t moved_ = 0;             // how often a state has changed its block
  std::uint64_t swept_ = 0;             // the states that the last sweep looked at
  std::uint64_t needlessly_moved_ = 0;  // since that sweep; see BlockSplits::in_majorities
};

}  // namespace

void refine_strongly(Operation& operation, const TransitionTable& table, StateBlocks& blocks) {
  operation.begin_phase("refine");
  const auto parts_of = [&](std::span<const std::uint32_t> states) {
    return strong_parts(operation, table, blocks, states);
  };
  const bool seems_stable =
      SystemRounds<Silence::visible>(operation, table, blocks, parts_of).run_both(/*is_sequential=*/false);
  if (!seems_stable || !is_strongly_stable(operation, table, blocks))
    split_by_constellations(operation, table, Silence::visible, blocks);
}

void refine_branching(Operation& operation, const TransitionTable& table,
                      std::span<const std::uint32_t> level_ends, StateBlocks& blocks) {
  operation.begin_phase("refine");
  BranchingSigner signer(operation, table, level_ends);
  const auto parts_of = [&](std::span<const std::uint32_t> states) { return signer.parts(blocks, states); };
  if (!SystemRounds<Silence::inert>(operation, table, blocks, parts_of)
           .run_both(/*is_sequential=*/level_ends.empty()))
    split_by_constellations(operation, table, Silence::inert, blocks);
}

}  // namespace nerode::detail
