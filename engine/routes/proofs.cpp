#include "routes/proofs.hpp"

#include "kernels/cover_index.hpp"

namespace nerode::detail {
namespace {

// A breadth-first search of the pairs of an NFA state and a state of the guess that one word leads to. The
// guess is wrong if the NFA state accepts a test that its partner fails.
class AcceptsEnough final : public Proof {
 public:
  AcceptsEnough(Operation& operation, const SubsetNfa& nfa, const Hypothesis& guess)
      : Proof(operation, guess, kPairsForEachState * guess.size()),
        operation_(operation),
        nfa_(nfa),
        guess_(guess),
        seen_(operation, nfa.table.states + guess.size() * nfa.widest),
        pairs_(operation) {
    for (const std::uint32_t state : nfa.table.initial) {
      seen_.set(bit_of({state, 0}));
      pairs_.push_back({state, 0});
      came_by_.push_back(kAtStart);
    }
  }

  bool step() override {
    for (const std::size_t enough = next_ + operation_.grain(); next_ < enough && !has_ended();) take_round();
    return has_ended();
  }

 private:
  // A pair costs far less than a state of the guess does, so many pairs are searched for wrong words before
  // the guess is built again.
  static constexpr std::size_t kPairsForEachState = 32;
  static constexpr std::size_t kUnitsForEachPair = 8;

  struct Pair {
    std::uint32_t state;    // of the NFA
    std::uint32_t guessed;  // a state of the guess, or kNone
  };
  // A node whose NFA state accepts a test that its guessed state fails.
  struct Lack {
    std::uint32_t node;
    const ColumnWord* test;
  };
  // What one task of a round has found.
  struct alignas(64) Task {
    explicit Task(const Operation& operation) : pairs(operation), arrivals(operation), lacks(operation) {}

    Buffer<Pair> pairs;
    Buffer<Arrival> arrivals;
    Buffer<Lack> lacks;
  };

  // Returns the pair's bit in seen_. A state of the guess is paired only with NFA states of its own group.
  std::size_t bit_of(Pair pair) const {
    assert(pair.guessed == kNone || guess_.group(pair.guessed) == nfa_.group_of[pair.state]);
    return pair.guessed == kNone ? pair.state
                                 : nfa_.table.states + pair.guessed * nfa_.widest + nfa_.bit(pair.state);
  }

  bool has_ended() const { return next_ == size() || has_enough(next_); }

  // Expands the next nodes on all threads. Which thread first meets a pair is a race, but that changes only
  // which wrong words are found, and never the final DFA.
  void take_round() {
    const std::size_t step = operation_.split(0, kUnitsForEachPair + nfa_.table.row_weight()).step;
    const Chunks chunks = kernels::next_round(operation_, size() - next_, step);
    while (tasks_.size() < chunks.count()) tasks_.emplace_back(operation_);
    operation_.for_chunks(chunks, [&](Chunk chunk) { expand(chunk, tasks_[chunk.index]); });
    for (const Task& task : kernels::span_of(tasks_).first(chunks.count())) {
      pairs_.append(task.pairs);
      came_by_.append(task.arrivals);
      for (const auto [node, test] : task.lacks) {
        if (!has_enough(node)) note_wrong(node, node, *test);
      }
    }
    operation_.checked_states(size());
    next_ += chunks.items;
  }

  // Expands a chunk of the round's nodes, and leaves the pairs that it is the first to meet in `task`.
  void expand(Chunk chunk, Task& task) {
    task.pairs.clear();
    task.arrivals.clear();
    task.lacks.clear();
    const CompressedRows rows(nfa_.table);
    std::uint64_t moves = 0;  // the states with most moves are met most often
    for (std::size_t at = next_ + chunk.begin; at < next_ + chunk.end; ++at) {
      const auto node = static_cast<std::uint32_t>(at);
      const auto [state, guessed] = pairs_[node];
      if (const ColumnWord* test = guess_.find_lack(guessed, state)) {
        task.lacks.push_back({node, test});
        continue;
      }
      moves += rows.row(state).size();
      for (const auto [column, target] : rows.row(state)) {
        const Pair pair{target, guess_.next(guessed, column)};
        if (!seen_.insert_shared(bit_of(pair))) continue;
        task.pairs.push_back(pair);
        task.arrivals.push_back({column, node});
      }
    }
    operation_.spend(moves);
  }

  Operation& operation_;
  const SubsetNfa& nfa_;
  const Hypothesis& guess_;
  Bitset seen_;
  Buffer<Pair> pairs_;  // by node
  kernels::ShortList<Task, 1> tasks_;
  std::size_t next_ = 0;  // the first node that is not expanded
};

// A priority queue of nodes with small numbers as priorities: the least number goes first, and equal ones in
// order of arrival. It keeps a linked list for each number.
class LeastFirst {
 public:
  explicit LeastFirst(const Operation& operation) : ends_(operation), next_(operation) {}

  std::size_t size() const { return size_; }
  // Adds the next node with that number. Nodes are 0, 1, 2, ... in the order of these calls.
  void push(std::size_t number) {
    const auto node = static_cast<std::uint32_t>(next_.size());
    next_.push_back(kNone);
    while (ends_.size() <= number) ends_.push_back({kNone, kNone});
    Ends& list = ends_[number];
    (list.first == kNone ? list.first : next_[list.last]) = node;
    list.last = node;
    least_ = std::min(least_, number);
    ++size_;
  }
  std::uint32_t pop() {
    assert(size_ > 0);
    while (ends_[least_].first == kNone) ++least_;
    --size_;
    return std::exchange(ends_[least_].first, next_[ends_[least_].first]);
  }

 private:
  struct Ends {
    std::uint32_t first;
    std::uint32_t last;
  };

  Buffer<Ends> ends_;           // of the list for each number
  Buffer<std::uint32_t> next_;  // by node: the next in its list, or kNone
  std::size_t least_ = 0;       // no list for a lesser number has a node
  std::size_t size_ = 0;
};

// A search of the pairs of a subset and a state of the guess that one word leads to, with the smallest
// subsets first. A pair is *covered*, and skipped, if its state has been *kept* with a subset that lies
// within its own. The guess is wrong if a kept subset differs from its state on a test.
class AcceptsNoMore final : public Proof {
 public:
  AcceptsNoMore(Operation& operation, const SubsetSpace& space, SubsetGraph& graph, const Hypothesis& guess,
                Buffer<std::uint32_t>& covers)
      : Proof(operation, guess, guess.size()),
        operation_(operation),
        space_(space),
        graph_(graph),
        guess_(guess),
        covers_(covers),
        pairs_(operation, 2),
        queue_(operation),
        minimal_(operation, guess.size(), space.words()),
        kept_(operation),
        kept_with_(operation),
        bits_(operation, space.words()) {
    pairs_.intern(std::array{SubsetGraph::kInitial, 0U});
    queue_.push(0);
    came_by_.push_back(kAtStart);
  }

  bool step() override {
    // The pairs of a batch cannot be covered by the smaller subsets that the batch itself leads to. So a
    // batch stays a small share of the pairs that have been kept.
    constexpr std::size_t kShareOneIn = 8;
    constexpr std::size_t kLeastBatch = 16;
    // This bound keeps a step short, since routes take turns only between steps.
    const std::size_t most = operation_.grain() / 8 + 1;
    std::vector<std::uint32_t> batch(
        std::min({queue_.size(), minimal_.size() / kShareOneIn + kLeastBatch, most}));
    for (std::uint32_t& node : batch) node = queue_.pop();
    cover_graph(covers_, graph_);
    cover_graph(kept_with_, graph_);
    expand(without_flaws(minimal_among(batch)));
    return queue_.size() == 0 || has_enough(minimal_.size());
  }

 private:
  std::uint32_t subset_of(std::uint32_t node) const { return pairs_.key(node)[0]; }
  std::uint32_t state_of(std::uint32_t node) const { return pairs_.key(node)[1]; }

  // Whether the subset's last cover has been kept with this state. That needs no search. `subset` may be
  // kNone.
  bool is_known_to_be_covered(std::uint32_t subset, std::uint32_t state) const {
    return subset < covers_.size() && covers_[subset] != kNone && kept_with_[covers_[subset]] == state;
  }

  // Adds the node's pair to the minimal ones, and the node to `kept`.
  void keep(std::uint32_t node, std::vector<std::uint32_t>& kept) {
    const std::uint32_t subset = subset_of(node);
    minimal_.add(state_of(node), packed_part(graph_.key(subset)));
    kept_.push_back(subset);
    assert(kept_.size() == minimal_.size());
    kept_with_[subset] = state_of(node);
    covers_[subset] = subset;
    kept.push_back(node);
  }

  // Returns a subset that has been kept with the node's state and lies within the node's subset, or kNone.
  // The first `since` kept subsets may be passed over. `bits` is scratch.
  std::uint32_t find_cover(std::uint32_t node, std::size_t since, std::uint32_t* bits) const {
    if (!minimal_.has_grown(state_of(node), since)) return kNone;
    space_.saturate(graph_.key(subset_of(node)), bits);
    const std::optional<std::uint32_t> found = minimal_.find_subset_of(state_of(node), bits, since);
    return found ? kept_[*found] : kNone;
  }

  // Keeps and returns those of the nodes that are not covered. Keeping a covered pair costs only time, so a
  // subset that was minimal for the last guess is kept without a search. The others are searched for in
  // parallel, and then once more in order, among only the subsets that this batch has added.
  std::vector<std::uint32_t> minimal_among(const std::vector<std::uint32_t>& batch) {
    std::vector<std::uint32_t> kept;
    std::vector<std::uint32_t> open;
    for (const std::uint32_t node : batch) {
      const std::uint32_t subset = subset_of(node);
      if (covers_[subset] == subset && kept_with_[subset] == kNone) {
        keep(node, kept);
      } else if (!is_known_to_be_covered(subset, state_of(node))) {
        open.push_back(node);
      }
    }
    // Nodes with one state search the same part of the index, so they are put side by side.
    std::ranges::stable_sort(open, {}, [&](std::uint32_t node) { return state_of(node); });
    std::vector<std::uint32_t> found(open.size());
    constexpr std::size_t kUnitsForEachSearch = 1024;
    operation_.for_chunks(operation_.split(open.size(), kUnitsForEachSearch), [&](Chunk chunk) {
      Buffer<std::uint32_t> bits(operation_, space_.words());
      for (std::size_t at = chunk.begin; at < chunk.end; ++at)
        found[at] = find_cover(open[at], 0, bits.data());
    });
    for (std::size_t at = 0, since = minimal_.size(); at < open.size(); ++at) {
      const std::uint32_t cover = found[at] != kNone ? found[at] : find_cover(open[at], since, bits_.data());
      if (cover == kNone) {
        keep(open[at], kept);
      } else {
        covers_[subset_of(open[at])] = cover;
      }
    }
    return kept;
  }

  // Returns the nodes whose subsets agree with their states on all tests, and notes a wrong word for each
  // other.
  std::vector<std::uint32_t> without_flaws(const std::vector<std::uint32_t>& nodes) {
    std::vector<const ColumnWord*> flaws(nodes.size());
    constexpr std::size_t kUnitsForTheTests = 128;
    operation_.for_chunks(operation_.split(nodes.size(), kUnitsForTheTests), [&](Chunk chunk) {
      std::vector<std::uint32_t> room;
      for (std::size_t at = chunk.begin; at < chunk.end; ++at)
        flaws[at] = guess_.find_flaw(state_of(nodes[at]), graph_.key(subset_of(nodes[at])), room);
    });
    std::vector<std::uint32_t> sound;
    for (std::size_t at = 0; at < nodes.size(); ++at) {
      if (flaws[at] == nullptr) {
        sound.push_back(nodes[at]);
      } else {
        note_wrong(nodes[at], minimal_.size(), *flaws[at]);
      }
    }
    return sound;
  }

  // Queues the successors of the nodes, on each column on which the guess has a move.
  void expand(const std::vector<std::uint32_t>& nodes) {
    std::vector<std::uint32_t> subsets(nodes.size());
    std::ranges::transform(nodes, subsets.begin(), [&](std::uint32_t node) { return subset_of(node); });
    graph_.expand(subsets);
    KeyBatch successors(operation_);
    Buffer<Arrival> arrivals(operation_);
    for (const std::uint32_t node : nodes) {
      std::span<const Edge> row = graph_.row(subset_of(node));
      for (ColumnId column{0}; column < space_.nfa().table.columns; ++column) {
        const bool moves = !row.empty() && row[0].column == column;
        const std::uint32_t target = moves ? std::exchange(row, row.subspan(1))[0].target : kNone;
        const std::uint32_t next = guess_.next(state_of(node), column);
        if (next == kNone || is_known_to_be_covered(target, next)) continue;
        // Where the subset has no move, the pair goes on with the empty subset.
        successors.words.append(std::array{moves ? target : graph_.empty(guess_.group(next)), next});
        arrivals.push_back({column, node});
      }
    }
    pairs_.look_up(successors);
    pairs_.admit({&successors, 1}, [](std::size_t) {});
    for (std::size_t at = 0; at < arrivals.size(); ++at) {
      if (successors.ids[at] != size()) continue;
      queue_.push(
          kernels::count_packed(packed_part(graph_.key(subset_of(successors.ids[at]))), space_.words()));
      came_by_.push_back(arrivals[at]);
      assert(size() <= pairs_.size());
    }
  }

  Operation& operation_;
  const SubsetSpace& space_;
  SubsetGraph& graph_;
  const Hypothesis& guess_;
  Buffer<std::uint32_t>& covers_;    // see accepts_no_more()
  Interner pairs_;                   // by node: a subset, and a state of the guess
  LeastFirst queue_;                 // the waiting nodes, by the size of their subsets
  kernels::CoverIndex minimal_;      // the kept subsets, by state of the guess
  Buffer<std::uint32_t> kept_;       // their numbers, in the order of minimal_
  Buffer<std::uint32_t> kept_with_;  // by subset: the last state that it was kept with, or kNone
  Buffer<std::uint32_t> bits_;       // scratch for find_cover()
};

}  // namespace

std::unique_ptr<Proof> accepts_enough(Operation& operation, const SubsetNfa& nfa, const Hypothesis& guess) {
  return std::make_unique<AcceptsEnough>(operation, nfa, guess);
}

std::unique_ptr<Proof> accepts_no_more(Operation& operation, const SubsetSpace& space, SubsetGraph& graph,
                                       const Hypothesis& guess, Buffer<std::uint32_t>& covers) {
  return std::make_unique<AcceptsNoMore>(operation, space, graph, guess, covers);
}

}  // namespace nerode::detail
