// The subsets that some searches have met, and the moves of those that they have expanded. One guess after
// another goes over nearly the same subsets, and only the first pays for them.
#pragma once

#include "routes/subset_space.hpp"

namespace nerode::detail {

class SubsetGraph {
 public:
  static constexpr std::uint32_t kInitial = 0;

  SubsetGraph(Operation& operation, const SubsetSpace& space);

  std::size_t size() const { return subsets_.size(); }
  Key key(std::uint32_t subset) const { return subsets_.key(subset); }
  std::uint32_t group(std::uint32_t subset) const { return key(subset).back(); }
  // The empty subset of a group. No move leads to it.
  std::uint32_t empty(std::uint32_t group);

  // Finds the moves of those that have none yet. Parallel.
  void expand(std::span<const std::uint32_t> subsets);
  bool is_expanded(std::uint32_t subset) const { return rows_[subset].size != kNone; }
  // Of a subset that has been expanded, until the next is.
  std::span<const Edge> row(std::uint32_t subset) const {
    return {edges_.data() + rows_[subset].begin, rows_[subset].size};
  }

 private:
  struct [[gnu::packed]] Row {
    std::uint64_t begin;
    std::uint32_t size;  // kNone until it is expanded
  };

  void add_blank_rows();

  Operation& operation_;
  std::unique_ptr<Expander> expander_;
  Interner subsets_;
  Buffer<Row> rows_;
  Buffer<Edge> edges_;
  KeyBatches keys_;  // these two have an element for each task of a round
  Expansions expansions_;
};

// Makes a table by subset as long as the graph.
inline void cover_graph(Buffer<std::uint32_t>& table, const SubsetGraph& graph) {
  const std::size_t more = graph.size() - table.size();
  std::fill_n(table.extend(more), more, kNone);
}

}  // namespace nerode::detail
