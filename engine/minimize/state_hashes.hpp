// A hash for each state that depends only on its language, and passes that make it depend on more of that.
//
// Equivalent states thus always have one hash, and dead ones have 0. A *sweep* hashes each state with its
// targets. That is a round of Moore's algorithm with no renumbering, and looks one symbol further. Where
// states differ only on long words, two shortcuts look much further along a few paths.
#pragma once

#include <functional>

#include "automata/transition_table.hpp"
#include "kernels/grouping.hpp"

namespace nerode::detail {

// Connects the sweeps over one part of a table, such as an MPI rank's, with those over the other parts.
// Targets beyond a part's own states are copies of other parts' states.
class SweepPeers {
 public:
  virtual ~SweepPeers() = default;
  // The number of states in all parts.
  virtual std::uint64_t states() const = 0;
  // Fills in the hashes of the copies.
  virtual void share(std::uint32_t* hashes) = 0;
  // Merges the counters of all parts into `counter`. Returns whether any part has seen a split.
  virtual bool combine(kernels::DistinctCounter& counter, bool split) = 0;
};

class StateHashes {
 public:
  // How many states a pass has parted.
  enum Gain { kNothing, kLittle, kMuch };

  // Starts from the labels. With peers, `nodes` includes the copies.
  StateHashes(Operation& operation, const TransitionTable& table, std::size_t nodes,
              SweepPeers* peers = nullptr);

  // Sweeps until nearly all states are alone, nothing splits, or `stalls` sweeps have gained little. Returns
  // how many stalls were not used, so any result but 0 means that more hashing is of no use. At most O(log n)
  // sweeps can gain much.
  std::size_t sweep_until_stalled(std::size_t stalls);

  // Whether the breadth-first levels are narrow, and so many. Moves then stay close, which makes the
  // shortcuts cheap.
  bool is_deep() const;
  // The first shortcut: mixes each state's distance from a rare label into its hash. It does nothing unless
  // the table is deep and the distances are quick to find.
  Gain add_distances();
  // The second shortcut: mixes the labels along a path from each state into its hash, doubling the path's
  // length in each pass. Each attempt chooses other paths. Returns the cost of the passes that gained little,
  // in sweeps.
  double double_paths(std::size_t attempt);

  // Replaces all hashes. rehash(chunk) writes the new hashes of some states to `spare`, and costs `weight`
  // units for each. The sweeps and both shortcuts are such passes.
  Gain pass(std::size_t weight, const std::function<void(Chunk)>& rehash);

  // An estimate of the number of distinct hashes, after the last pass.
  double distinct() const { return distinct_; }

  Buffer<std::uint32_t> hashes;  // by node
  Buffer<std::uint32_t> spare;   // scratch of the same size

 private:
  Gain sweep(std::size_t columns);
  std::size_t columns_for_next_sweep() const;

  Operation& operation_;
  const TransitionTable& table_;
  SweepPeers* peers_;
  std::uint64_t states_;  // of all parts
  Buffer<std::uint32_t> factors_;
  double distinct_ = 2;
  double most_ = 2;  // the greatest of distinct_ so far
  std::size_t sweeps_ = 0;
  bool looks_random_ = true;  // whether each sweep has told as many states apart as its columns could
};

}  // namespace nerode::detail
