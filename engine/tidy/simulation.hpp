// The greatest simulation of a table, for all pairs of states at once.
//
// A state *simulates* another if it has the other's tag wherever that accepts, and can match each of the
// other's moves by a move on the same column into a state that simulates the target. It then accepts all that
// the other does. ε counts as a column like any other.
//
// Each state has a row of bits: the states that may yet simulate it. If s moves to t on a column, then
// whatever simulates s must move into the row of t on that column. So whenever a row has shrunk, the
// predecessors of its members restrict the rows of its state's own predecessors, until no row shrinks. The
// result is the same in any order, so the threads need only clear bits atomically.
//
// That takes a bit for each pair of states in one group, and time of about the pairs times the edges of a
// state for each time that the rows are used. Where that is too much, inclusions.hpp proves single pairs.
//
// Only the thread that owns the Operation may build and refine it. After that, any thread may ask.
#pragma once

#include "automata/transition_table.hpp"
#include "kernels/scratch_pool.hpp"

namespace nerode::detail {

class Simulation {
 public:
  // Starts from the pairs that a look at the states' own columns and at some sampled words leaves possible.
  // `table` is compressed, and must outlive the Simulation.
  //
  // `bases` divides the states into runs, or *groups*: it has the first state of each, and then the number
  // of states. Only states of one group are compared. So all moves of a group on one column must lead into
  // one group, as in a SubsetNfa. If `bases` is empty, all states are one group.
  Simulation(Operation& operation, const TransitionTable& table, std::span<const std::uint32_t> bases = {});

  // Rules out pairs for a few milliseconds, and returns true once none is left to rule out. If it throws, it
  // may be called again.
  bool refine();
  // Refines to the end.
  void finish() {
    while (!refine()) operation_.reached(has_shrunk_.count());
  }
  // How often the mean row has been used so far. A few times are usual, but long cycles may take thousands.
  std::uint64_t passes() const { return rows_used_ / std::max(table_.states, 1U); }

  // The members below are for a finished simulation.

  // Whether `upper` simulates `lower`. Both are in one group.
  bool simulates(std::uint32_t upper, std::uint32_t lower) const {
    assert(is_finished_ && first_words_[upper] == first_words_[lower]);
    return (row(lower)[upper / 64 - first_words_[lower]] >> upper % 64 & 1) != 0;
  }
  // Calls visit(upper) for each state that simulates `lower`, itself included, in ascending order.
  template <class Visit>
  void for_simulators(std::uint32_t lower, const Visit& visit) const {
    for (std::size_t word = 0; word < width_; ++word)
      kernels::for_each_bit(kernels::load_relaxed(row(lower)[word]), 64 * (first_words_[lower] + word),
                            visit);
  }

  // The *delegate* of a state is the least state that simulates it and is simulated by it.
  Buffer<std::uint32_t> delegates() const;
  // Returns a table with the same states and language, in which only delegates have moves, are their targets
  // or are initial. A move is dropped if another on its column leads to a state that simulates its target,
  // and so is an initial state that another simulates (Bustan and Grumberg 2003). The initial states and
  // the targets on one column are in no order: see put_in_order().
  TransitionTable pruned(std::span<const std::uint32_t> delegates) const;

 private:
  struct Ends {
    std::uint32_t source;
    std::uint32_t target;
  };
  // What a task needs to use a row. It has its full size from the start, so that using a row cannot throw.
  struct Scratch {
    Buffer<std::span<const Edge>> incoming;  // for each member of the row, its edges that are yet to be read
    Buffer<std::uint64_t> allowed;           // a bitset of all states
  };

  std::uint64_t* row(std::uint32_t state) { return words_.data() + state * width_; }
  const std::uint64_t* row(std::uint32_t state) const { return words_.data() + state * width_; }
  // Cuts the states into chunks for a loop that goes over the cache lines of their rows.
  Chunks split_rows(std::size_t states) const { return operation_.split(states, width_ / 8 + 1); }

  kernels::Buckets<Ends> moves_by_column() const;
  kernels::Buckets<Edge> sources_by_target(const kernels::Buckets<Ends>& moves) const;
  void start_with_samples(std::span<const std::uint32_t> bases);
  void start_with_columns_and_tags(const kernels::Buckets<Ends>& moves);
  std::uint64_t use_rows(Chunk chunk, std::uint64_t most_work, std::uint64_t& work, Scratch& scratch);
  std::uint64_t restrict_sources(std::uint32_t target, Scratch& scratch);
  void restrict_row(std::uint32_t state, const std::uint64_t* allowed);

  Operation& operation_;
  const TransitionTable& table_;
  kernels::Buckets<Edge> sources_;  // by state: the edges into it, each with its source as its `target`
  // A row is the `width_` words, of a bitset of all states, from the word in which the state's group begins.
  std::size_t width_ = 0;
  Buffer<std::uint32_t> first_words_;  // by state
  // The tasks of refine() share these three, and change them atomically.
  Buffer<std::uint64_t> words_;  // the rows, end to end
  Buffer<std::uint32_t> sizes_;  // by state: the members of its row
  Bitset has_shrunk_;            // by state: whether its row has lost members since it was last used

  // A *sweep* goes over order_ and uses the rows that have shrunk, unless they have too many members.
  Buffer<std::uint32_t> order_;
  Buffer<std::uint32_t> progress_;  // by chunk of order_: how many states the sweep has passed
  std::uint64_t most_members_ = 1;
  std::uint64_t rows_used_ = 0;
  std::uint64_t rows_used_before_sweep_ = 0;
  bool is_finished_ = false;
  kernels::ScratchPool<Scratch> pool_;
};

}  // namespace nerode::detail
