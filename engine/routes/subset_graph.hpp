// The part of the subset construction that a search has asked for: the subsets that it has met, numbered in
// order of arrival, and the moves of those that it has *expanded*. Each subset is stored and expanded once,
// so when one guess after another goes over nearly the same subsets, only the first pays for them.
//
// Any number of threads may call the const members, while the owner of the Operation calls no other.
#pragma once

#include "routes/subset_space.hpp"

namespace nerode::detail {

class SubsetGraph {
 public:
  // The number of the subset of the initial states.
  static constexpr std::uint32_t kInitial = 0;

  // Starts with just the initial subset. The space must be ready, and outlive the graph.
  SubsetGraph(Operation& operation, const SubsetSpace& space);

  std::size_t size() const { return subsets_.size(); }
  // Returns a subset's key (subset_space.hpp), which is valid until the graph grows.
  Key key(std::uint32_t subset) const { return subsets_.key(subset); }
  std::uint32_t group(std::uint32_t subset) const { return key(subset).back(); }
  // Returns the number of the empty subset of a group, and adds it if need be. No move leads to it.
  std::uint32_t empty(std::uint32_t group);

  // Finds the moves of those of the subsets that have not been expanded, and adds their targets. Parallel.
  void expand(std::span<const std::uint32_t> subsets);
  bool is_expanded(std::uint32_t subset) const { return rows_[subset].size != kNone; }
  // Returns the moves of an expanded subset to subsets that are not empty, by column. The span is valid until
  // the next expand().
  std::span<const Edge> row(std::uint32_t subset) const {
    assert(is_expanded(subset));
    return {edges_.data() + rows_[subset].begin, rows_[subset].size};
  }

 private:
  struct [[gnu::packed]] Row {
    std::uint64_t begin;  // in edges_
    std::uint32_t size;   // kNone until the subset is expanded
  };

  void add_blank_rows();

  Operation& operation_;
  std::unique_ptr<SubsetExpander> expander_;
  Interner subsets_;
  Buffer<Row> rows_;  // by subset
  Buffer<Edge> edges_;
  KeyBatches keys_;        // scratch for expand(), with an element for each task of a round
  Expansions expansions_;  // likewise
};

// Extends an array that is indexed by subset to the size of the graph, with kNone for the new subsets.
inline void cover_graph(Buffer<std::uint32_t>& table, const SubsetGraph& graph) {
  assert(table.size() <= graph.size());
  const std::size_t more = graph.size() - table.size();
  std::fill_n(table.extend(more), more, kNone);
}

}  // namespace nerode::detail
