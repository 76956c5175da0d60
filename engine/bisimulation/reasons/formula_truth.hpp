// Whether a formula holds in a state.
//
// A *claim* is a pair of a formula and a state. At first only the claims that the answer depends on are
// decided, and remembered. Once they take more memory than a bit for every possible claim would, all those
// bits are computed instead.
#pragma once

#include "bisimulation/reasons/formulas.hpp"

namespace nerode::detail {

// How the table stands for the system that the formulas are about.
enum class Modalities {
  strong,     // as it is
  weak,       // saturated: see reductions.hpp. A `step` is only made between two `until`s.
  branching,  // contracted: see contraction.hpp. An `until` or a `forever` only keeps to states that accept
              // alike.
};

class FormulaTruth {
 public:
  using Id = Formulas::Id;

  // The table and the formulas outlive this.
  FormulaTruth(Operation& operation, const TransitionTable& table, Modalities modalities,
               const Formulas& formulas);

  bool holds(Id formula, std::uint32_t state);

 private:
  enum Truth : std::uint8_t { kFalse, kTrue, kUnknown };

  std::uint32_t claim(Id formula, std::uint32_t state);
  Truth known(Id formula, std::uint32_t state);
  Truth known_after(std::span<const Edge> moves, Id formula, Truth otherwise);
  Truth known_after_step(ColumnId column, Id formula, std::uint32_t state);
  Truth decide(Id formula, std::uint32_t state);
  void decide_everywhere(Id formula);

  Operation& operation_;
  const TransitionTable& table_;
  Modalities modalities_;
  const Formulas& formulas_;
  kernels::Interner claims_;
  Buffer<Truth> truths_;            // by claim
  Buffer<std::uint32_t> open_;      // the claims that holds() has yet to decide
  std::vector<Bitset> everywhere_;  // by formula, for the first few: the states where it holds
  kernels::Pacer pacer_;
};

}  // namespace nerode::detail
