// Explores pairs of a state of the left table and a subset of the right one. A pair is of no use if another
// has the same state and a smaller subset, since that one fails on every word on which it does. A pair
// *fails* if its state accepts a word that is shorter than any that its subset does.
//
// Four ways to a failing pair take turns. Breadth-first order finds short witnesses, and mostly keeps the
// fewest pairs. Depth-first order gets to a long witness without going through all shorter words, but may get
// lost below one early choice. So *dives* go depth-first from the pairs that wait for breadth-first order.
// And random words of the left table find a witness that is common. The first three share their pairs, so a
// proof of inclusion makes each once.
#include "kernels/hash.hpp"
#include "language/comparison.hpp"
#include "language/lazy_dfa.hpp"

namespace nerode::detail {
namespace {

// Returns the target of a row of a DFA on that column, or kNone, and drops the edges before it.
std::uint32_t follow(std::span<const Edge>& row, ColumnId column) {
  constexpr std::size_t kShortRow = 32;
  if (row.size() > kShortRow && row[kShortRow].column < column)
    row = {std::ranges::lower_bound(row, column, {}, &Edge::column), row.end()};
  while (!row.empty() && row[0].column < column) row = row.subspan(1);
  return !row.empty() && row[0].column == column ? row[0].target : kNone;
}

class AntichainSearch final : public ExcessSearch {
 public:
  AntichainSearch(Operation& operation, const SharedTable& left, const TransitionTable& right)
      : operation_(operation),
        left_(left),
        distances_(distances_to_acceptance(operation, *left)),
        right_(operation, right),
        pairs_(operation, 2),
        nodes_(operation),
        stack_(operation),
        dive_(operation),
        room_(operation),
        heads_(Buffer<std::uint32_t>::filled(operation, left_->states, kNone)) {
    for (const std::uint32_t state : left_->initial) push(add(state, 0, kAtStart));
  }

  bool advance() override {
    constexpr std::size_t kBreadthFirstPairs = 128;
    constexpr std::size_t kDepthFirstPairs = 32;
    constexpr std::size_t kRandomSteps = 16;
    operation_.begin_phase("compare");
    operation_.reached(nodes_.size());
    operation_.poll();
    for (std::size_t count = 0; count < kBreadthFirstPairs && !has_ended(); ++next_)
      count += expand_if_new(next_) ? 1 : 0;
    for (std::size_t count = 0; count < kDepthFirstPairs && !has_ended();) count += dive() ? 1 : 0;
    // This order also goes through the pairs that the others have expanded.
    for (std::size_t count = 0; count < kDepthFirstPairs && !has_ended() && !stack_.empty(); ++count) {
      const std::uint32_t node = stack_.pop_back();
      if (nodes_[node].is_of_use) expand(node, [&](std::uint32_t successor) { push(successor); });
    }
    for (std::size_t count = 0; count < kRandomSteps && !has_ended(); ++count) take_random_step();
    return has_ended();
  }

 private:
  struct Node {
    Arrival came_by;
    std::uint32_t next;  // in its state's antichain
    bool is_of_use = true;
    bool is_expanded = false;
    bool was_on_stack = false;
  };
  // Where a random word has led.
  struct Walk {
    std::uint32_t state = kNone;
    std::uint32_t subset = 0;
    ColumnWord word = {};
    std::size_t steps_left = 0;
  };

  bool has_ended() const { return word || next_ == nodes_.size(); }

  // Calls visit(node) for each successor, or with kNone for one that has no node.
  template <class Visit>
  void expand(std::uint32_t node, const Visit& visit) {
    nodes_[node].is_expanded = true;
    const std::uint32_t subset = pairs_.key(node)[1];
    std::span<const Edge> row = right_.row(subset);
    for (const auto [column, target] : edges_of(*left_, pairs_.key(node)[0], room_))
      visit(add(target, column == kEpsilon ? subset : follow(row, column), {column, node}));
  }

  bool expand_if_new(std::uint32_t node) {
    if (!nodes_[node].is_of_use || nodes_[node].is_expanded) return false;
    expand(node, [](std::uint32_t) {});
    return true;
  }

  // Expands the newest node that the dives have made. Without one, a dive starts from the oldest that waits.
  bool dive() {
    const auto first_new = static_cast<std::uint32_t>(nodes_.size());
    if (!expand_if_new(dive_.empty() ? next_++ : dive_.pop_back())) return false;
    for (std::uint32_t node = first_new; node < nodes_.size(); ++node) dive_.push_back(node);
    return true;
  }

  void push(std::uint32_t node) {
    if (node != kNone && nodes_[node].is_of_use && !std::exchange(nodes_[node].was_on_stack, true))
      stack_.push_back(node);
  }

  // The lengths of the words follow the ruler sequence, 1 2 1 4 1 2 1 8 ..., so each length has equal work. A
  // word begins at random, and ends by the shortest way to acceptance.
  void take_random_step() {
    const auto draw = [&](std::size_t bound) { return kernels::mix(++draws_) % bound; };
    if (walk_.state == kNone) {
      constexpr std::size_t kShortest = 8;
      const std::uint32_t start = left_->initial[draw(left_->initial.size())];
      if (distances_[start] == kNone) return;
      walk_ = {start, 0, {}, kShortest << std::countr_zero(++walks_)};
    }
    const bool is_ending = walk_.steps_left == 0;
    walk_.steps_left -= is_ending ? 0 : 1;
    const std::uint32_t too_far = is_ending ? distances_[walk_.state] : kNone;
    const std::span<const Edge> edges = edges_of(*left_, std::exchange(walk_.state, kNone), room_);
    for (std::size_t tried = 0, first = edges.empty() ? 0 : draw(edges.size()); tried < edges.size();
         ++tried) {
      const auto [column, target] = edges[(first + tried) % edges.size()];
      if (distances_[target] >= too_far) continue;
      walk_.state = target;
      if (column != kEpsilon) {
        std::span<const Edge> row = right_.row(walk_.subset);
        walk_.subset = follow(row, column);
        walk_.word.push_back(column);
      }
      if (fails(target, walk_.subset)) end_with(walk_.word, target);
      return;
    }
  }

  bool fails(std::uint32_t state, std::uint32_t subset) const {
    return distances_[state] < right_.shortest(subset);
  }

  // The witness is that word, and then the shortest way from the state to acceptance.
  void end_with(ColumnWord start, std::uint32_t state) {
    Buffer<Edge> room(operation_);
    while (distances_[state] != 0) {
      const std::span<const Edge> edges = edges_of(*left_, state, room);
      const Edge edge =
          *std::ranges::min_element(edges, {}, [&](Edge own) { return distances_[own.target]; });
      if (edge.column != kEpsilon) start.push_back(edge.column);
      state = edge.target;
    }
    word = std::move(start);
  }

  // Returns the pair's node, or kNone if its state accepts nothing or the search has ended.
  std::uint32_t add(std::uint32_t state, std::uint32_t subset, Arrival came_by) {
    if (word || distances_[state] == kNone) return kNone;
    const std::uint32_t node = pairs_.intern(std::array{state, subset});
    if (node < nodes_.size()) return node;
    nodes_.push_back({came_by, kNone});
    if (fails(state, subset)) {
      end_with(word_along(node, [&](std::uint32_t at) { return nodes_[at].came_by; }), state);
      return kNone;
    }
    // Where subsets are seldom comparable, a long antichain would cost more than it saves.
    constexpr std::size_t kMostComparisons = 512;
    right_.compare_with(subset, [&](auto compare) {
      std::uint32_t* link = &heads_[state];
      for (std::size_t count = 0; *link != kNone && count < kMostComparisons && nodes_[node].is_of_use;
           ++count) {
        Node& other = nodes_[*link];
        const LazyDfa::Order order = compare(pairs_.key(*link)[1]);
        nodes_[node].is_of_use = order != LazyDfa::Order::within;
        if (order == LazyDfa::Order::around) {
          other.is_of_use = false;
          *link = other.next;  // it leaves the antichain
        } else {
          link = &other.next;
        }
      }
    });
    if (nodes_[node].is_of_use) nodes_[node].next = std::exchange(heads_[state], node);
    return node;
  }

  Operation& operation_;
  SharedTable left_;
  Buffer<std::uint32_t> distances_;  // of the left table's states, to acceptance
  LazyDfa right_;
  Interner pairs_;  // also the queue
  Buffer<Node> nodes_;
  Buffer<std::uint32_t> stack_;
  Buffer<std::uint32_t> dive_;
  Buffer<Edge> room_;
  Buffer<std::uint32_t> heads_;  // of each state's antichain, newest first
  std::uint32_t next_ = 0;
  Walk walk_;
  std::uint64_t walks_ = 0;
  std::uint64_t draws_ = 0;
};

}  // namespace

std::unique_ptr<ExcessSearch> antichain_search(Operation& operation, const SharedTable& left,
                                               const TransitionTable& right) {
  return std::make_unique<AntichainSearch>(operation, left, right);
}

}  // namespace nerode::detail
