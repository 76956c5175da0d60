// From the reasons why states differ, to a formula (Cleaveland 1990; Martens and Groote 2023 and 2024).
//
// Two states differ because one of them has a move that the other cannot answer: after each answer they
// differ again, for a reason that was known earlier. The formula says that the move is there, and that after
// it all of those earlier formulas hold.
#pragma once

#include "bisimulation/reasons/formula_truth.hpp"

namespace nerode::detail {

// A move of one state that the other cannot match, with all the answers that the other could try. With
// branching modalities, either side may take silent moves first.
struct Attack {
  struct Answer {
    bool differs_before;  // whether `state` is where it starts, or else where it ends
    std::uint32_t state;
    std::uint32_t other_end;
  };

  bool is_by_second = false;
  std::uint32_t source = kNone;  // where the move starts
  std::optional<Edge> move;      // none if it is enough to get there
  std::vector<Answer> answers;   // the first are likely to rule out the most
};

// Knows why states differ.
class Referee {
 public:
  virtual ~Referee() = default;
  // Returns an attack that tells the states apart, or nothing if their acceptance already does.
  virtual std::optional<Attack> attack(std::uint32_t first, std::uint32_t second) = 0;
};

// A formula that holds in `state` and in none of `others`.
Formula distinguishing_formula(Operation& operation, const TransitionTable& table, Modalities modalities,
                               ColumnId silent, Referee& referee, std::uint32_t state,
                               std::span<const std::uint32_t> others,
                               const std::function<std::string(ColumnId)>& name_of);

}  // namespace nerode::detail
