// Finds the states that the next round (rounds.hpp) must look at: those with a move to a state that has just
// changed its block.
//
// There are two ways. A scan reads the whole table, and needs only a bit for each state. Lists of each
// target's sources cost a few scans to build and more memory than the partition, but with them a round takes
// time only for what has changed.
#pragma once

#include "minimize/rounds.hpp"

namespace nerode::detail {

// What the ε-column of a table is to the refinement.
enum class Silence {
  visible,  // a label like any other: strong bisimulation
  inert,    // not seen within a block: branching bisimulation. Each such move leads to a lower number.
};

// Returns the words of a Bitset of the states with a move to one of `moved`, by a scan. All targets are below
// `targets`, which is more than the table's states if it has only one rank's rows. Parallel.
Buffer<std::uint64_t> scan_for_sources(Operation& operation, const TransitionTable& table,
                                       std::size_t targets, std::span<const std::uint32_t> moved);

// By target, the sources of its moves. Those that were alone when the lists were made are left out.
struct MoveSources {
  kernels::Buckets<std::uint32_t> silent;  // of the ε-moves, if those may be inert
  kernels::Buckets<std::uint32_t> others;
};

// Blocks::is_alone(state) says whether a state's block can never split again. No result has such a state, and
// each ascends.
template <class Blocks, Silence EpsilonMoves = Silence::visible>
class DirtyStates {
 public:
  // The lists are built after `scans` scans, if the budget has room. Inert moves always need them.
  DirtyStates(Operation& operation, const TransitionTable& table, std::size_t targets, const Blocks& blocks,
              std::size_t scans)
      : operation_(operation), table_(table), targets_(targets), blocks_(blocks), scans_left_(scans) {}

  StateList all() const {
    return Bitset::where(operation_, table_.states, 1,
                         [&](std::size_t state) { return !blocks_.is_alone(state); })
        .members(operation_);
  }

  // Returns the states that are dirty because `moved` are in new blocks.
  StateList after(std::span<const std::uint32_t> moved) {
    if (!has_lists() && wants_lists()) build_lists();
    return has_lists() ? by_lists(moved) : by_scan(moved);
  }

  bool has_lists() const { return !sources_.others.offsets.empty(); }

  // Returns the lists, and makes them if need be.
  const MoveSources& sources() {
    if (!has_lists()) build_lists();
    return sources_;
  }

  // The moves that have been read so far. A scan counts as a part of the table, since it reads in order.
  std::uint64_t work() const { return work_; }

 private:
  static constexpr bool kHasInertMoves = EpsilonMoves == Silence::inert;

  bool wants_lists() const {
    constexpr double kBytesForEach = 12;  // while they are sorted
    return kHasInertMoves ||
           (scans_left_ == 0 &&
            operation_.fits(kBytesForEach * static_cast<double>(table_.entries() + targets_)));
  }

  StateList by_scan(std::span<const std::uint32_t> moved) {
    constexpr std::size_t kScansForASweep = 4;
    work_ += (table_.entries() + table_.states) / kScansForASweep;
    if (scans_left_ > 0) --scans_left_;
    Buffer<std::uint64_t> words = scan_for_sources(operation_, table_, targets_, moved);
    operation_.for_chunks(operation_.split(words.size(), 64), [&](Chunk chunk) {
      for (std::size_t word = chunk.begin; word < chunk.end; ++word) {
        kernels::for_each_bit(words[word], 64 * word, [&](std::uint32_t state) {
          words[word] ^= std::uint64_t{blocks_.is_alone(state)} << state % 64;
        });
      }
    });
    return Bitset(std::move(words), table_.states).members(operation_);
  }

  void build_lists() {
    const auto list = [&](bool of_inert_moves) {
      return with_rows(table_, [&](auto rows) {
        const Chunks chunks = operation_.split_coarsely(table_.states, table_.row_weight());
        return kernels::sort_by_key<std::uint32_t>(operation_, chunks, targets_, [&](Chunk chunk, auto emit) {
          for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
            if (blocks_.is_alone(state)) continue;
            rows.for_edges(state, [&](ColumnId column, std::uint32_t target) {
              if (!kHasInertMoves || (column == kEpsilon) == of_inert_moves) emit(target, state);
            });
          }
        });
      });
    };
    sources_.others = list(false);
    if (kHasInertMoves) sources_.silent = list(true);
    listed_ = Bitset(operation_, table_.states);
  }

  // Calls visit(source) for each state that the move of `target` makes dirty. Returns the moves it has read.
  template <class Visit>
  std::size_t for_dirty_sources(std::uint32_t target, const Visit& visit) const {
    for (const std::uint32_t source : sources_.others[target]) {
      if (!blocks_.is_alone(source)) visit(source);
    }
    if constexpr (kHasInertMoves) {
      for (const std::uint32_t source : sources_.silent[target]) {
        if (!blocks_.are_together(source, target) && !blocks_.is_alone(source)) visit(source);
      }
    }
    return sources_.others[target].size() + (kHasInertMoves ? sources_.silent[target].size() : 0);
  }

  // A state can do all that its inert moves lead to, so it is dirty if one of their targets is.
  void add_inert_sources(StateList& dirty) {
    kernels::Pacer pacer(operation_);
    for (std::size_t at = 0; at < dirty.size(); ++at) {
      const std::uint32_t target = dirty[at];
      for (const std::uint32_t source : sources_.silent[target]) {
        if (blocks_.are_together(source, target) && listed_.insert(source)) dirty.push_back(source);
      }
      pacer.advance(1 + sources_.silent[target].size());
    }
    work_ += pacer.done();
  }

  StateList by_lists(std::span<const std::uint32_t> moved) {
    StateList dirty(operation_);
    const Chunks chunks = operation_.split(moved.size(), table_.lookup_weight());
    if (chunks.count() > 1) {
      work_ += kernels::sum_chunks(operation_, chunks, [&](Chunk chunk) {
        std::size_t read = 0;
        for (std::size_t at = chunk.begin; at < chunk.end; ++at)
          read += for_dirty_sources(moved[at], [&](std::uint32_t source) { listed_.set_shared(source); });
        return read;
      });
      dirty = listed_.members(operation_);
    } else {
      for (const std::uint32_t target : moved) {
        work_ += for_dirty_sources(target, [&](std::uint32_t source) {
          if (listed_.insert(source)) dirty.push_back(source);
        });
      }
    }
    if constexpr (kHasInertMoves) add_inert_sources(dirty);

    constexpr std::size_t kWordsForASortedState = 16;  // reading so many takes as long as sorting one state
    if (dirty.size() * kWordsForASortedState >= listed_.words().size())
      return std::exchange(listed_, Bitset(operation_, table_.states)).members(operation_);
    std::ranges::sort(dirty);
    for (const std::uint32_t state : dirty) listed_.reset(state);
    return dirty;
  }

  Operation& operation_;
  const TransitionTable& table_;
  std::size_t targets_;
  const Blocks& blocks_;
  std::size_t scans_left_;
  MoveSources sources_;
  Bitset listed_;  // scratch, by state; clear between calls
  std::uint64_t work_ = 0;
};

}  // namespace nerode::detail
