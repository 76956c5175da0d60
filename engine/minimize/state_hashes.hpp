// A hash for each state that depends only on its language, and passes that make it depend on more of that.
//
// Equivalent states thus always have one hash, and dead ones have 0. A *sweep* hashes each state with its
// targets. That is a round of Moore's algorithm with no renumbering, and looks one symbol further. Where
// states differ only on long words, three shortcuts look much further along a few paths.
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

  // Whether so many states are alone that comparing the others is cheaper than another sweep.
  bool are_nearly_all_apart() const {
    constexpr double kNearlyAll = 0.85;
    return distinct_ >= kNearlyAll * static_cast<double>(states_);
  }

  // One sweep, on as many columns as seem to be needed.
  Gain sweep();

  // Sweeps until nearly all states are alone, nothing splits, or `stalls` sweeps have gained little. Returns
  // how many stalls were not used, so any result but 0 means that more hashing is of no use. At most O(log n)
  // sweeps can gain much.
  std::size_t sweep_until_stalled(std::size_t stalls);

  // What the first two shortcuts start from. Either list may miss some.
  struct Rarities {
    std::vector<std::uint32_t> lone;    // states whose hashes no other state has
    std::vector<std::uint32_t> hashes;  // the rarest, if few states have them; ascending, and never 0
  };
  // The hashes are from the later half of the states or from the earlier one, as preferred if both have any.
  Rarities find_rarities(bool prefers_late) const;

  // The first shortcut: gives a hash of its own to each state that is shown to be lone (lone_states.hpp),
  // starting from some that are. Returns true, and changes nothing, if that is every state.
  bool part_lone_states(std::span<const std::uint32_t> seeds);

  // The second shortcut: mixes into each state's hash the least word that leads to a state with one of these
  // hashes. They ascend, are not 0, and some state has one.
  void add_least_words(std::span<const std::uint32_t> goals);

  // The third shortcut: mixes the labels along a path from each state into its hash, doubling the path's
  // length in each pass. Each attempt chooses other paths. Returns the cost of the passes that gained little,
  // in sweeps.
  double double_paths(std::size_t attempt);

  // Replaces all hashes. rehash(chunk) writes the new hashes of some states to `spare`, and costs `weight`
  // units for each. The sweeps and the shortcuts are such passes.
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
  bool are_labels_ = true;    // whether there has been no pass yet
  bool looks_random_ = true;  // whether each sweep has told as many states apart as its columns could
};

}  // namespace nerode::detail
