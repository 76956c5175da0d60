// What all the paths from some states weigh together, by the state in which they end.
//
// The strongly connected components are taken in order, so an acyclic graph costs one visit of each arc.
// Within a component, tropical weights are relaxed until they rest. Log weights are infinite sums there,
// which Kleene's algorithm gives exactly, once for each component, in cubic time.
//
// A cycle that weighs 0 in decimals may weigh a little more or less in floats. Only the slack of its own arcs
// (weights.hpp) decides whether it does, so no weight has any effect on a path that it is not on.
#pragma once

#include "transducers/arc_table.hpp"

namespace nerode::detail {

struct WeightedState {
  std::uint32_t state;
  double weight;
};

// The paths around a cycle through that state have no weight: they get ever lighter, or their probabilities
// have no finite sum. Whoever knows what the graph stands for words the error.
struct EndlessSum {
  std::uint32_t state;
};

// What causes an EndlessSum in that semiring, as a message puts it: "a negative cycle", say.
std::string_view endless_cycle_text(Semiring semiring);

class PathSums {
 public:
  // Labels are ignored. The graph must outlive this object. May throw EndlessSum.
  PathSums(Operation& operation, const ArcTable& graph);

  // Computes the sums. A Walker holds scratch space, so each thread needs its own.
  class Walker {
   public:
    Walker(Operation& operation, const PathSums& sums);

    // Returns each state that the sources reach, once, with what all its paths weigh together. The span is
    // valid until the next call. May throw EndlessSum.
    std::span<const WeightedState> from(std::span<const WeightedState> sources);

    // Throws EndlessSum if that component of a tropical graph has a negative cycle.
    void check_cycles(std::uint32_t component);

   private:
    void add(std::uint32_t state, double weight);
    void relax_within(std::uint32_t component);
    void sum_within(std::uint32_t component);

    const PathSums& sums_;
    kernels::Pacer pacer_;
    Buffer<double> weights_;      // by state; kNoPath between calls
    Buffer<double> slacks_;       // by state, during relax_within(): of the path that weights_ has
    Bitset pending_;              // by component: whether it is in heap_
    Buffer<std::uint32_t> heap_;  // of components
    Buffer<WeightedState> reached_;
    Buffer<double> entering_;  // by place in a component
    Buffer<std::uint32_t> queue_;
    Buffer<std::uint32_t> next_queue_;
  };

 private:
  bool is_cyclic(std::uint32_t component) const;
  void check_negative_cycles(Operation& operation) const;
  void close_component(Operation& operation, std::uint32_t component);
  // Computes a component's matrix, with `slack_factor` times its slack added to each arc. Returns the
  // lightest sum of cycles that it met.
  double fill_closure(Operation& operation, std::uint32_t component, double slack_factor);

  const ArcTable& graph_;
  Buffer<std::uint32_t> component_of_;  // arcs lead to equal or lower numbers
  kernels::Buckets<std::uint32_t> members_;
  // Log semiring: for each cyclic component, a square matrix with the weight of all paths between two
  // members.
  kernels::Buckets<double> closures_;
};

}  // namespace nerode::detail
