// Subset construction that minimizes as it goes (Nicol and Frohme, "Deconstructing Subset Construction",
// 2026).
//
// Now and then the part built so far is minimized, with the unexplored subsets kept apart. If two subsets
// turn out equivalent, so is every set between one of them and their union. Such a set joins their class when
// it is met, and is not explored. Equivalent subsets have one sample of their language (tidy/samples.hpp), so
// only the few classes with that sample, which share a *bucket*, are searched.
#include <cstring>

#include "automata/assemble.hpp"
#include "determinize/determinizer.hpp"
#include "kernels/cover_index.hpp"
#include "minimize/partition.hpp"
#include "routes/subset_graph.hpp"
#include "tidy/samples.hpp"

namespace nerode::detail {
namespace {

class OnTheFly final : public Determinizer {
 public:
  OnTheFly(Operation& operation, const SubsetSpace& space)
      : operation_(operation),
        space_(space),
        graph_(operation, space),
        samples_(sample_languages(operation, space.nfa().table)),
        buckets_(operation, kBucketWords),
        nodes_(operation),
        stack_(operation),
        roots_(operation),
        merged_(operation),
        unions_(operation) {
    add_nodes();
  }

  std::size_t reached() const override { return nodes_.size(); }

  SharedTable step() override {
    operation_.begin_phase("determinize");
    explore();
    if (stack_.empty()) return canonical(operation_, share(partial_dfa())).table;
    // Minimizing once the DFA has grown by a quarter keeps its cost in step with that of exploring.
    constexpr std::size_t kGrowthOneIn = 4;
    constexpr std::size_t kLeastBatches = 4;  // so that a small DFA is not minimized after every one
    const std::size_t least_growth = kLeastBatches * batch_size();
    if (explored_ >= std::max(least_growth, roots_.size() / kGrowthOneIn)) minimize();
    return nullptr;
  }

 private:
  // The key of a bucket is a group, a word of padding, and a sample.
  static constexpr std::size_t kSampleAt = 2;
  static constexpr std::size_t kBucketWords = kSampleAt + sizeof(Sample) / 4;
  static constexpr std::size_t kUnitsForEachCover = 256;  // the work of one call of cover_of()
  static constexpr std::size_t kChunksInABatch = 8;

  // What is known of a subset besides its moves. The nodes of a class form a tree, whose root stands for it.
  struct Node {
    std::uint32_t parent;          // an equivalent node, or itself
    std::uint32_t bucket = kNone;  // set when the node leaves the stack
    std::uint32_t number = 0;      // of a root, in the last partial DFA
  };
  // The members of a class that lie in one bucket. Every set that contains one of them and lies within the
  // union of all belongs to the class too.
  struct Interval {
    std::uint32_t root;
    std::uint32_t family;  // its family in members_, and its row in unions_
  };

  std::size_t batch_size() const { return kChunksInABatch * operation_.grain() / kUnitsForEachCover; }

  // Returns the node that stands for this node's class, and halves the path to it.
  std::uint32_t root_of(std::uint32_t node) {
    while (nodes_[node].parent != node) {
      const std::uint32_t grandparent = nodes_[nodes_[node].parent].parent;
      nodes_[node].parent = grandparent;
      node = grandparent;
    }
    return node;
  }

  // Makes an unexplored node for each subset that is new in the graph.
  void add_nodes() {
    for (auto node = static_cast<std::uint32_t>(nodes_.size()); node < graph_.size(); ++node) {
      nodes_.push_back({node});
      stack_.push_back(node);
      roots_.push_back(node);
    }
  }

  // Whether a node that has a bucket accepts. The first word of a sample is the empty word.
  bool accepts(std::uint32_t node) const { return (buckets_.key(nodes_[node].bucket)[kSampleAt] & 1) != 0; }

  // Returns the number of the subset's bucket, which is new if no subset has had its group and its sample.
  std::uint32_t bucket_of(Key subset) {
    Sample sample{};
    space_.for_members(subset, [&](std::uint32_t state) {
      for (std::size_t part = 0; part < sample.size(); ++part) sample[part] |= samples_[state][part];
    });
    std::array<std::uint32_t, kBucketWords> key{subset.back()};
    std::memcpy(&key[kSampleAt], sample.data(), sizeof sample);
    return buckets_.intern(key);
  }

  // Returns the root of a class that has the node's subset in one of its intervals, or kNone. `bits` is
  // scratch. Any number of threads may call this.
  std::uint32_t cover_of(std::uint32_t node, std::uint32_t* bits) const {
    assert(nodes_[node].bucket != kNone);
    if (nodes_[node].bucket >= intervals_.size()) return kNone;
    const Key subset = graph_.key(node);
    space_.saturate(subset, bits);
    for (const auto [root, family] : intervals_[nodes_[node].bucket]) {
      std::uint32_t outside = 0;
      kernels::for_packed_words(
          packed_part(subset), space_.words(),
          [&, all = &unions_[family * space_.words()]](std::size_t index, std::uint32_t word) {
            outside |= word & ~all[index];
          });
      if (outside == 0 && members_->has_subset_of(family, bits)) return root;
    }
    return kNone;
  }

  // Takes a batch of subsets from the stack, and either finds a class for each or expands it. It takes the
  // newest, since going deep closes off parts of the DFA that can then be minimized.
  void explore() {
    std::vector<std::uint32_t> batch;
    while (!stack_.empty() && batch.size() <= batch_size()) {
      batch.push_back(stack_.pop_back());
      nodes_[batch.back()].bucket = bucket_of(graph_.key(batch.back()));
    }
    std::vector<std::uint32_t> covers(batch.size());
    operation_.for_chunks(operation_.split(batch.size(), kUnitsForEachCover), [&](Chunk chunk) {
      Buffer<std::uint32_t> bits(operation_, space_.words());
      for (std::size_t at = chunk.begin; at < chunk.end; ++at) covers[at] = cover_of(batch[at], bits.data());
    });
    std::vector<std::uint32_t> uncovered;
    for (std::size_t at = 0; at < batch.size(); ++at) {
      if (covers[at] != kNone) {
        nodes_[batch[at]].parent = covers[at];
      } else {
        uncovered.push_back(batch[at]);
      }
    }
    graph_.expand(uncovered);
    explored_ += uncovered.size();
    add_nodes();
    operation_.reached(reached());
  }

  // Returns the DFA so far, with a state for each root. An unexplored root has a tag of its own, so that
  // minimization merges it with no other.
  TransitionTable partial_dfa() {
    assert(nodes_.size() == graph_.size());
    roots_.resize(std::remove_if(roots_.begin(), roots_.end(),
                                 [&](std::uint32_t node) { return nodes_[node].parent != node; }) -
                  roots_.begin());
    for (std::uint32_t number = 0; number < roots_.size(); ++number) nodes_[roots_[number]].number = number;
    DraftTable draft(operation_);
    draft.states = static_cast<std::uint32_t>(roots_.size());
    draft.columns = space_.nfa().table.columns;
    draft.initial.push_back(nodes_[root_of(0)].number);
    kernels::Pacer pacer(operation_);
    for (const std::uint32_t root : roots_) {
      const std::uint32_t number = nodes_[root].number;
      const bool is_explored = graph_.is_expanded(root);
      if (!is_explored || accepts(root)) draft.accepting.push_back({number, is_explored ? 0 : number + 1});
      const std::span<const Edge> row = is_explored ? graph_.row(root) : std::span<const Edge>();
      for (const auto [column, target] : row)
        draft.arcs.push_back({number, column, nodes_[root_of(target)].number});
      pacer.advance(row.size() + 1);
    }
    return assemble(operation_, std::move(draft));
  }

  // Minimizes the partial DFA, and merges the classes of the roots that turn out equivalent.
  void minimize() {
    explored_ = 0;
    const Partition partition = parallel_hopcroft(operation_, partial_dfa());
    if (partition.discrete) return;
    const Buffer<std::uint32_t> least = least_members(operation_, partition.blocks, partition.bound);
    for (std::size_t number = 0; number < roots_.size(); ++number) {
      const std::uint32_t first = least[partition.blocks[number + 1]];
      if (first == 0 || first == number + 1) continue;
      nodes_[roots_[number]].parent = roots_[first - 1];
      merged_.append(std::array{roots_[number], roots_[first - 1]});
    }
    index_classes();
  }

  // Builds the intervals anew from the merged nodes, smallest subsets first. It forgets the nodes that
  // neither are minimal in their interval nor add to its union.
  void index_classes() {
    const auto place = [&](std::uint32_t node) { return std::pair(root_of(node), nodes_[node].bucket); };
    std::ranges::sort(merged_, {}, [&](std::uint32_t node) {
      return std::tuple(place(node), graph_.key(node).size(), node);
    });
    merged_.resize(std::unique(merged_.begin(), merged_.end()) - merged_.begin());
    const std::size_t words = space_.words();
    members_.emplace(operation_, merged_.size(), words);
    intervals_.assign(buckets_.size(), {});
    unions_.clear();
    Buffer<std::uint32_t> bits(operation_, words);
    std::size_t kept = 0;
    for (std::size_t at = 0; at < merged_.size(); ++at, operation_.poll()) {
      const std::uint32_t node = merged_[at];
      if (kept == 0 || place(node) != place(merged_[kept - 1])) {
        intervals_[nodes_[node].bucket].push_back(
            {root_of(node), static_cast<std::uint32_t>(unions_.size() / words)});
        std::fill_n(unions_.extend(words), words, 0);
      }
      const std::size_t family = unions_.size() / words - 1;
      space_.saturate(graph_.key(node), bits.data());
      bool useful = !members_->has_subset_of(family, bits.data());
      if (useful) members_->add(family, packed_part(graph_.key(node)));
      for (std::size_t word = 0; word < words; ++word) {
        useful |= (bits[word] & ~unions_[family * words + word]) != 0;
        unions_[family * words + word] |= bits[word];
      }
      if (useful) merged_[kept++] = node;
    }
    merged_.resize(kept);
  }

  Operation& operation_;
  const SubsetSpace& space_;
  SubsetGraph graph_;       // its subsets are the nodes
  Buffer<Sample> samples_;  // by state of the NFA
  Interner buckets_;        // a bucket for each group and sample
  Buffer<Node> nodes_;
  Buffer<std::uint32_t> stack_;                   // the unexplored nodes
  Buffer<std::uint32_t> roots_;                   // the roots, and nodes that were roots until lately
  std::size_t explored_ = 0;                      // nodes expanded since the last minimization
  Buffer<std::uint32_t> merged_;                  // the nodes that bound the intervals
  std::vector<std::vector<Interval>> intervals_;  // by bucket
  Buffer<std::uint32_t> unions_;                  // by interval: the union of its saturated members
  std::optional<kernels::CoverIndex> members_;    // by interval: its minimal members
};

}  // namespace

std::unique_ptr<Determinizer> on_the_fly(Operation& operation, const SubsetSpace& space) {
  return std::make_unique<OnTheFly>(operation, space);
}

}  // namespace nerode::detail
