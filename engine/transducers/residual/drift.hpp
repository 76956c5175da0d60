// Looks for a word that pumping.hpp can prove to make determinization endless.
//
// It takes walks through the subsets: along the search's own path to a subset with large residuals, and on
// from there by chance. Wherever a walk meets the same states again with other residuals, the word between is
// a candidate. A drift that one look misses only grows, and the next look has twice the time.
#pragma once

#include "transducers/arc_explorer.hpp"
#include "transducers/residual/pumping.hpp"

namespace nerode::detail {

// The arc by which the search first found each of its states.
class SearchTree {
 public:
  // Takes the rows of a search, finished or not.
  SearchTree(Operation& operation, const ArcTable& rows);

  std::uint32_t parent(std::uint32_t state) const { return parents_[state]; }
  const TransducerArc& arc_to(std::uint32_t state) const;
  // The labels on one side of the path from the start to a state, with any ε among them.
  Labels path_to(std::uint32_t state, Side side) const;

 private:
  const ArcTable& rows_;
  Buffer<std::uint32_t> parents_;
};

// Returns a drift among the subsets of an unfinished search, if about `most_work` units and a pass over the
// search's arcs find one. The result depends only on how many states the search has expanded.
std::optional<Drift> find_drift(Operation& operation, const ResidualRules& rules, const ArcExplorer& search,
                                std::uint64_t most_work);

}  // namespace nerode::detail
