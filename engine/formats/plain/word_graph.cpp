#include "formats/plain/word_graph.hpp"

#include "formats/plain/word_lines.hpp"
#include "kernels/hash.hpp"
#include "kernels/interner.hpp"
#include "minimize/pipeline.hpp"

namespace nerode::detail {
namespace {

constexpr std::uint32_t kLeaf = 0;  // in a graph of SortedWords, the state that accepts and has no moves

// SortedWords forgets its finished states when they are so many, so that their index stays in the cache. That
// only leaves more states for minimization to merge.
constexpr std::size_t kMostRemembered = 1 << 13;

}  // namespace

WordGraph::WordGraph(const Operation& operation)
    : offsets_(operation), edges_(operation), accepts_(operation) {
  offsets_.push_back(0);
}

// The pairs of states that one word reaches in both graphs become new states. All others serve as they are.
std::size_t WordGraph::unite(Operation& operation, const WordGraph& other) {
  if (other.root_ == kNone) return 0;
  longest_word_ = std::max(longest_word_, other.longest_word_);
  const auto shift = static_cast<std::uint32_t>(states());
  const std::uint32_t first_pair = operation.checked_states(states() + other.states());
  std::ranges::transform(std::span(other.offsets_).subspan(1), offsets_.extend(other.states()),
                         [base = edges_.size()](std::uint64_t offset) { return base + offset; });
  std::ranges::transform(other.edges_, edges_.extend(other.edges_.size()), [shift](Edge edge) {
    return Edge{edge.column, edge.target + shift};
  });
  accepts_.append(other.accepts_);
  if (root_ == kNone) {
    root_ = other.root_ + shift;
    return 0;
  }

  kernels::Interner pairs(operation, 2);
  const auto state_for = [&](std::uint32_t one, std::uint32_t another) {
    return operation.checked_states(std::uint64_t{first_pair} + pairs.intern(std::array{one, another}));
  };
  root_ = state_for(root_, other.root_ + shift);
  kernels::Pacer pacer(operation);
  for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
    const std::uint32_t one = pairs.key(pair)[0];
    const std::uint32_t another = pairs.key(pair)[1];
    const std::size_t most = row(one).size() + row(another).size();
    edges_.reserve(edges_.size() + most);  // so that the rows stay in place
    std::span<const Edge> left = row(one);
    std::span<const Edge> right = row(another);
    while (!left.empty() && !right.empty()) {
      if (left[0].column > right[0].column) std::swap(left, right);
      const bool both = left[0].column == right[0].column;
      const auto [lesser, greater] = std::minmax(left[0].target, right[0].target);
      edges_.push_back(both ? Edge{left[0].column, state_for(lesser, greater)} : left[0]);
      left = left.subspan(1);
      right = right.subspan(both ? 1 : 0);
    }
    edges_.append(left.empty() ? right : left);
    offsets_.push_back(edges_.size());
    accepts_.push_back(accepts_[one] | accepts_[another]);
    pacer.advance(most);
  }
  return pairs.size();
}

TransitionTable WordGraph::take_table(Operation& operation) {
  if (root_ == kNone) {
    root_ = 0;
    offsets_.push_back(0);
    accepts_.push_back(0);
  }
  std::uint32_t columns = 0;
  for (const Edge& edge : edges_) columns = std::max(columns, edge.column + 1);
  TransitionTable table = blank_dfa(operation, states(), columns, Layout::compressed);
  table.initial[0] = root_;
  table.acceptance.accepting = Bitset::where(
      operation, states(), 1, [accepts = accepts_.data()](std::size_t state) { return accepts[state] != 0; });
  table.offsets = std::move(offsets_);
  table.edges = std::move(edges_);
  return table;
}

void WordGraph::minimize(Operation& operation) {
  if (root_ == kNone) return;
  const SharedTable dfa =
      with_layout(operation, minimal(operation, share(take_table(operation))), Layout::compressed);
  offsets_ = Buffer<std::uint64_t>::copy_of(operation, dfa->offsets);
  edges_ = Buffer<Edge>::copy_of(operation, dfa->edges);
  accepts_ = Buffer<std::uint8_t>(operation, dfa->states);
  operation.for_each(dfa->states, [&](std::size_t state) { accepts_[state] = dfa->label(state); });
  root_ = dfa->initial[0];
}

SortedWords::SortedWords(Operation& operation, std::size_t bytes)
    : graph_(operation),
      path_(operation),
      open_edges_(operation),
      finished_(operation, std::min(bytes / 8, kMostRemembered)),
      hash_mask_(static_cast<std::uint32_t>(operation.hash_mask())) {
  graph_.offsets_.push_back(0);
  graph_.accepts_.push_back(1);
  path_.push_back({0, 0, 0});
}

// Returns a state with these moves and this acceptance: one that it remembers, or else a new one.
inline std::uint32_t SortedWords::finished(std::span<const Edge> edges, bool accepts) {
  std::uint64_t sum = accepts ? 1 : 0;
  for (const Edge edge : edges)
    sum = (std::rotl(sum, 23) + std::bit_cast<std::uint64_t>(edge)) * kernels::kGoldenRatio;
  const std::uint32_t hash = kernels::fold(sum) & hash_mask_;
  const auto is_the_same = [&](std::uint32_t state) {
    const std::span<const Edge> known = graph_.row(state);
    if (known.size() != edges.size() || (graph_.accepts_[state] != 0) != accepts) return false;
    std::uint64_t difference = 0;
    for (std::size_t at = 0; at < edges.size(); ++at)
      difference |= std::bit_cast<std::uint64_t>(known[at]) ^ std::bit_cast<std::uint64_t>(edges[at]);
    return difference == 0;
  };
  const auto add = [&] {
    kernels::copy_short(edges, graph_.edges_.extend(edges.size()));
    graph_.offsets_.push_back(graph_.edges_.size());
    graph_.accepts_.push_back(accepts ? 1 : 0);
    return graph_.states() - 1;
  };
  if (finished_.size() == kMostRemembered) finished_.reset(kMostRemembered);
  return finished_.find_or_add(hash, is_the_same, add);
}

// Finishes the open states that lie more than so many bytes into the last word. The state at the word's end
// is not on the path, since the last edge leads to kLeaf.
inline void SortedWords::finish_beyond(std::size_t bytes) {
  const OpenState* top = &path_.back();
  Edge* edges = open_edges_.data();
  std::size_t end = open_edges_.size();
  for (; top->bytes > bytes; --top) {
    const std::uint32_t state = finished({edges + top->first_edge, edges + end}, top->accepts != 0);
    end = top->first_edge;
    edges[end - 1].target = state;
  }
  path_.resize(top + 1 - path_.data());
  open_edges_.resize(end);
}

bool SortedWords::add(std::string_view word) {
  std::size_t shared = last_.empty() ? 0 : kernels::common_prefix(last_, word);
  if (shared == word.size()) return shared == last_.size();
  const bool goes_on = shared == last_.size() && shared != 0;
  if (goes_on) {
    path_.push_back({static_cast<std::uint32_t>(shared), 1, open_edges_.size()});
  } else if (!last_.empty()) {
    if (static_cast<unsigned char>(word[shared]) < static_cast<unsigned char>(last_[shared])) return false;
    while (is_trail(word[shared])) --shared;
    finish_beyond(shared);
  }
  last_ = word;
  graph_.longest_word_ = std::max(graph_.longest_word_, word.size());
  for (std::string_view rest = word.substr(shared);;) {
    open_edges_.push_back({ColumnId{take_valid(rest)}, kLeaf});
    if (rest.empty()) return true;
    path_.push_back({static_cast<std::uint32_t>(word.size() - rest.size()), 0, open_edges_.size()});
  }
}

WordGraph SortedWords::finish() && {
  if (!last_.empty()) {
    finish_beyond(0);
    graph_.root_ = finished(open_edges_, false);
  }
  return std::move(graph_);
}

}  // namespace nerode::detail
