#include "routes/subset_graph.hpp"

namespace nerode::detail {

SubsetGraph::SubsetGraph(Operation& operation, const SubsetSpace& space)
    : operation_(operation),
      expander_(space.expander()),
      subsets_(operation, Interner::kVaryingWidth),
      rows_(operation),
      edges_(operation) {
  subsets_.intern(expander_->initial_key());
  assert(size() == kInitial + 1);
  add_blank_rows();
}

// Gives each new subset a row that says that it is not expanded.
void SubsetGraph::add_blank_rows() {
  const std::size_t more = size() - rows_.size();
  std::fill_n(rows_.extend(more), more, Row{0, kNone});
}

std::uint32_t SubsetGraph::empty(std::uint32_t group) {
  const std::uint32_t subset = subsets_.intern(std::array{group});
  add_blank_rows();
  rows_[subset].size = 0;
  return subset;
}

void SubsetGraph::expand(std::span<const std::uint32_t> subsets) {
  // An Expander takes keys that have consecutive numbers, so the wanted subsets are copied to a table of
  // their own. `owners` has the number that each has in the graph.
  Interner run(operation_, Interner::kVaryingWidth);
  Buffer<std::uint32_t> owners(operation_);
  for (const std::uint32_t subset : subsets) {
    if (!is_expanded(subset) && run.intern(key(subset)) == owners.size()) owners.push_back(subset);
  }
  for (std::size_t first = 0; first < run.size();) {
    const Chunks chunks = kernels::next_round(operation_, run.size() - first, expander_->plan(run, first));
    expand_chunks(operation_, *expander_, run, first, chunks, keys_, expansions_,
                  [&](KeyBatch& keys) { subsets_.look_up(keys); });
    kernels::ByChunk<std::uint64_t> bases(chunks.count());
    for (std::size_t task = 0; task < chunks.count(); ++task) {
      bases[task] = edges_.size();
      edges_.extend(keys_[task].ids.size());
    }
    const auto take = [&](std::size_t task) {
      const Expansion& out = expansions_[task];
      const Buffer<std::uint32_t>& ids = keys_[task].ids;
      for (std::size_t at = 0; at < ids.size(); ++at) edges_[bases[task] + at] = {out.columns[at], ids[at]};
      for (std::size_t at = 0, begin = 0; at < out.row_ends.size(); begin = out.row_ends[at++])
        rows_[owners[first + chunks[task].begin + at]] = {
            bases[task] + begin, static_cast<std::uint32_t>(out.row_ends[at] - begin)};
    };
    subsets_.admit(kernels::span_of(keys_).first(chunks.count()), std::cref(take));
    add_blank_rows();
    first += chunks.items;
  }
}

}  // namespace nerode::detail
