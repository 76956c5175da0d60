#include "kernels/union_find.hpp"
#include "language/comparison.hpp"

namespace nerode::detail {
namespace {

// Assumes pairs of states equal, breadth-first, and skips those that follow from the pairs before. All
// threads expand a slice of the queue and drop the pairs that were known when it began, which is most. One
// thread joins the rest.
class PairQueue {
 public:
  PairQueue(Run& run, const Graph& left, const Graph& right, bool with_tags)
      : run_(run),
        left_(left),
        right_(right),
        with_tags_(with_tags),
        offset_(left.states + 2),
        sets_(run, run.checked_states(std::uint64_t{left.states} + right.states + 2)),
        pairs_(run) {
    sets_.join(0, offset_ - 1);  // the two sinks
  }

  std::optional<ColumnWord> search() {
    if (!join(std::array{Pair{left_.initial[0], right_.initial[0], kNone, kNone}})) return last_word();
    const std::size_t step = run_.split(0, 2 * (left_.row_weight() + right_.row_weight())).step;
    for (std::size_t done = 0; done < pairs_.size();) {
      const std::size_t pending = pairs_.size() - done;
      const Chunks chunks{pending <= step ? pending : std::min(pending, 4 * step * run_.threads()), step};
      while (tasks_.size() < chunks.count())
        tasks_.push_back({Buffer<Pair>(run_), Buffer<Edge>(run_), Buffer<Edge>(run_)});
      run_.for_chunks(chunks, [&](Chunk chunk) {
        find_new_pairs(done + chunk.begin, done + chunk.end, tasks_[chunk.index]);
      });
      done += chunks.items;
      for (std::size_t task = 0; task < chunks.count(); ++task) {
        if (!join(tasks_[task].pairs)) return last_word();
      }
    }
    return std::nullopt;
  }

 private:
  struct Pair {
    std::uint32_t left;  // either may be kNone
    std::uint32_t right;
    std::uint32_t parent;
    std::uint32_t column;
  };
  struct alignas(64) Task {
    Buffer<Pair> pairs;
    Buffer<Edge> left_room;
    Buffer<Edge> right_room;
  };

  void fetch_rows(const Pair& pair) const {
    if (pair.left != kNone) with_rows(left_, [&](auto rows) { rows.prefetch_row(pair.left); });
    if (pair.right != kNone) with_rows(right_, [&](auto rows) { rows.prefetch_row(pair.right); });
  }
  void fetch_sets(std::span<const Pair> pairs, std::size_t at) const {
    if (at + kernels::kLookAhead >= pairs.size()) return;
    sets_.prefetch_item(pairs[at + kernels::kLookAhead].left + 1);
    sets_.prefetch_item(pairs[at + kernels::kLookAhead].right + offset_);
  }

  void find_new_pairs(std::size_t begin, std::size_t end, Task& task) const {
    task.pairs.clear();
    for (std::size_t at = begin; at < end; ++at) {
      if (at + kernels::kLookAhead < end) fetch_rows(pairs_[at + kernels::kLookAhead]);
      expand(static_cast<std::uint32_t>(at), task);
    }
    const std::span<Pair> pairs = task.pairs;
    std::size_t kept = 0;
    for (std::size_t at = 0; at < pairs.size(); ++at) {
      fetch_sets(pairs, at);
      const Pair pair = pairs[kept] = pairs[at];
      kept += sets_.together(pair.left + 1, pair.right + offset_) ? 0 : 1;
    }
    task.pairs.resize(kept);
  }

  void expand(std::uint32_t at, Task& task) const {
    const Pair pair = pairs_[at];
    if (left_.layout == Layout::dense && right_.layout == Layout::dense && pair.left != kNone &&
        pair.right != kNone) {
      const std::uint32_t* others = DenseRows(right_).row(pair.right).data();
      Pair* out = task.pairs.extend(left_.columns);
      DenseRows(left_).for_entries(pair.left, [&](std::uint32_t column, std::uint32_t one) {
        out[column] = {one, others[column], at, column};
      });
      return;
    }
    std::span<const Edge> ones = edges_of(left_, pair.left, task.left_room);
    std::span<const Edge> others = edges_of(right_, pair.right, task.right_room);
    while (!ones.empty() || !others.empty()) {
      const std::uint32_t column =
          std::min(ones.empty() ? kNone : ones[0].column, others.empty() ? kNone : others[0].column);
      const auto take = [column](std::span<const Edge>& edges) {
        return edges.empty() || edges[0].column != column ? kNone
                                                          : std::exchange(edges, edges.subspan(1))[0].target;
      };
      task.pairs.push_back({take(ones), take(others), at, column});
    }
  }

  Label label(const Graph& graph, std::uint32_t state) const {
    if (state == kNone) return 0;
    return with_tags_ ? graph.label(state) : static_cast<Label>(graph.acceptance.accepting.test(state));
  }

  // Enqueues the pairs that join two sets. Returns false at one whose labels differ.
  bool join(std::span<const Pair> pairs) {
    for (std::size_t at = 0; at < pairs.size(); ++at) {
      fetch_sets(pairs, at);
      const Pair pair = pairs[at];
      if (!sets_.unite(pair.left + 1, pair.right + offset_)) continue;
      pairs_.push_back(pair);
      if (label(left_, pair.left) != label(right_, pair.right)) return false;
    }
    return true;
  }

  ColumnWord last_word() const {
    ColumnWord word;
    for (std::size_t at = pairs_.size() - 1; pairs_[at].parent != kNone; at = pairs_[at].parent)
      word.push_back(pairs_[at].column);
    std::ranges::reverse(word);
    return word;
  }

  Run& run_;
  const Graph& left_;
  const Graph& right_;
  bool with_tags_;
  std::uint32_t offset_;  // of the right graph's states among the sets
  kernels::UnionFind sets_;
  Buffer<Pair> pairs_;
  std::vector<Task> tasks_;
};

}  // namespace

std::optional<ColumnWord> dfa_difference(Run& run, const Graph& left, const Graph& right, bool with_tags) {
  run.begin_phase("compare");
  return PairQueue(run, left, right, with_tags).search();
}

}  // namespace nerode::detail
