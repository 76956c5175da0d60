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

// The first gear. Its unit of work is a state or a move that is looked at, and a sweep is a round over all
// states.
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
        finder_(operation, table, table.states, blocks, scans_before_lists(operation, table)) {}

  // As run(), and reports the work.
  bool run_and_count() && {
    const bool is_stable = run();
    operation_.count_work(work_ + finder_.work());
    return is_stable;
  }

 private:
  // On the hard families the last gear takes as long as 20 to 50 sweeps, and the less, the fewer states
  // change block. So rounds may take some sweeps for each bit of n, about 50 for a million states. Beyond the
  // first five sweeps, they must also earn their work by giving states new blocks.
  bool gives_up() override {
    constexpr std::uint64_t kBitsForEachPatience = 4;
    constexpr std::uint64_t kLooksForANewBlock = 16;
    const std::uint64_t unit = (table_.edges.size() + table_.states) * operation_.tuning().stalled_sweeps;
    const bool is_long =
        work_ + finder_.work() >= unit * std::bit_width(table_.states) / kBitsForEachPatience;
    const bool is_vain = work_ >= unit / 2 + kLooksForANewBlock * moved_ * table_.row_weight();
    return (is_long || is_vain) && has_room_for_constellations(operation_, table_);
  }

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

  // A sweep lets the larger part of each block keep its number, so it also ends any needless moving.
  DirtyList dirty_after(std::span<const std::uint32_t> moved) override {
    constexpr std::uint64_t kManyOneIn = 4;  // once so many have moved, nearly all states are dirty
    constexpr std::uint64_t kSkippedForEachSwept = 16;  // passing over so many lone states costs as much
    const std::uint64_t sweep_cost = swept_ + table_.states / kSkippedForEachSwept;
    if (std::max(moved.size(), needlessly_moved_) > sweep_cost / kManyOneIn) return std::nullopt;
    return finder_.after(moved);
  }

  Operation& operation_;
  const TransitionTable& table_;
  StateBlocks& blocks_;
  PartsOf parts_of_;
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
      SystemRounds<Silence::visible>(operation, table, blocks, parts_of).run_and_count();
  if (!seems_stable || !is_strongly_stable(operation, table, blocks))
    split_by_constellations(operation, table, Silence::visible, blocks);
}

void refine_branching(Operation& operation, const TransitionTable& table,
                      std::span<const std::uint32_t> level_ends, StateBlocks& blocks) {
  operation.begin_phase("refine");
  BranchingSigner signer(operation, table, level_ends);
  const auto parts_of = [&](std::span<const std::uint32_t> states) { return signer.parts(blocks, states); };
  if (!SystemRounds<Silence::inert>(operation, table, blocks, parts_of).run_and_count())
    split_by_constellations(operation, table, Silence::inert, blocks);
}

}  // namespace nerode::detail
