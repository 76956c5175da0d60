// Proves that repeating one word gives ever new subsets, so that determinization cannot end.
//
// Failing the twins property does not prove that: a lighter path may hide the drift, or rounding may swallow
// it. So the word is run with the very steps that the search takes.
//
// Outputs drift if two members each come back to themselves with another delay between them than they had,
// since that delay then changes with every round (Choffrut, 1977).
//
// Weights drift if, over some rounds, one part of the subset comes back as it was and all the rest gets
// heavier, while the first part, run alone, does just the same and reaches none of the rest. A step is
// monotone, and adds to its result what was added to its input. So the rest gains as much again and again.
#pragma once

#include "transducers/residual/residuals.hpp"

namespace nerode::detail {

struct Drift {
  Labels word;   // reaches both states
  Labels cycle;  // leads from each back to itself
  std::array<std::uint32_t, 2> states;
  bool in_outputs;
  std::array<double, 2> cycle_weights = {};  // if it is in the weights
};

class Pump {
 public:
  Pump(const Operation& operation, const ResidualRules& rules)
      : rules_{rules.table, rules.delays_outputs, rules.delta, /*spares_small_paths=*/false},
        successors_(operation, rules_),
        key_(operation) {}

  // Returns the drift that repeating `cycle` causes, without its `word`. The cycle must lead from the subset
  // to one with the same states. Empty if it causes none, or if about `most_work` units do not prove one.
  std::optional<Drift> prove(kernels::Key subset, std::span<const std::uint32_t> cycle,
                             std::uint64_t most_work);
  std::uint64_t work() const { return work_; }

 private:
  // A subset some steps after a first one.
  struct Course {
    Labels key;
    std::vector<std::uint32_t> origins;  // for each member, the one in the first subset that it stems from
    std::vector<float> weights;          // of the steps
  };

  std::vector<Member> members_of(kernels::Key key) const;
  Course begin(std::span<const Member> members);
  void follow(Course& course, std::span<const std::uint32_t> word);
  std::optional<Drift> in_outputs(std::span<const Member> before, const Course& course) const;
  std::optional<Drift> in_weights(std::span<const Member> before, const Course& course, const Labels& word);
  double weight_of_cycle(std::uint32_t state, const Labels& word);

  ResidualRules rules_;  // the proof needs the lightest path at 0
  Successors successors_;
  Buffer<std::uint32_t> key_;
  std::uint64_t work_ = 0;
};

}  // namespace nerode::detail
