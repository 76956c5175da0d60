// Comparing two tables over the same columns.
#pragma once

#include "language/operands.hpp"

namespace nerode::detail {

// A shortest word on which two DFAs differ, by Hopcroft and Karp's union-find (1971), in nearly linear time.
std::optional<ColumnWord> dfa_difference(Operation& operation, const TransitionTable& left,
                                         const TransitionTable& right, bool with_tags);

// A search for a word of one table that is not in another, which can take turns with other work.
class ExcessSearch {
 public:
  virtual ~ExcessSearch() = default;
  // Does a bounded amount of work. Returns true once `word` is settled.
  virtual bool advance() = 0;

  std::optional<ColumnWord> word;
};

// With antichains (De Wulf, Doyen, Henzinger and Raskin 2006). `right` has an initial state.
std::unique_ptr<ExcessSearch> antichain_search(Operation& operation, const SharedTable& left,
                                               const TransitionTable& right);

// These choose the method by the operands, and ignore tags.
std::optional<ColumnWord> excess(Operation& operation, const SharedTable& left, const SharedTable& right);
std::optional<ColumnWord> difference(Operation& operation, const SharedTable& left, const SharedTable& right);
// The same, or else a word that both accept with different tags. A tagged NFA is minimized for that.
std::optional<ColumnWord> tagged_excess(Operation& operation, const SharedTable& left,
                                        const SharedTable& right);
std::optional<ColumnWord> tagged_difference(Operation& operation, const SharedTable& left,
                                            const SharedTable& right);

}  // namespace nerode::detail
