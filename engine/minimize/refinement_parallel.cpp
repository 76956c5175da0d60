// Refinement::split_at_once(), in two parallel passes. The first follows all edges into the waiting splitters
// backwards, and *touches* their sources: it sums a hash of those edges for each. The second splits each
// touched block by these sums.
#include <mutex>

#include "kernels/hash.hpp"
#include "kernels/hash_index.hpp"
#include "minimize/refinement.hpp"

namespace nerode::detail {

// Touching a node misses the cache in its place, its block, its Touch and its edges.
constexpr std::size_t kUnitsForEachTouch = 4;

// Splits touched blocks into their parts of equal signature, in time linear in the touched nodes. Each task
// has its own.
class Refinement::BlockSplitter {
 public:
  explicit BlockSplitter(Refinement& owner)
      : self_(owner),
        touched_(owner.operation_),
        parts_(owner.operation_),
        table_(owner.operation_),
        made_(owner.operation_) {}

  void split(BlockId number) {
    Block& block = self_.blocks_[number];
    gather(block);
    const std::uint32_t untouched = block.size() - static_cast<std::uint32_t>(touched_.size());
    parts_.push_back({0, untouched, 0});
    std::uint32_t position = block.begin;
    for (Part& part : parts_) part.cursor = std::exchange(position, position + part.size);
    for (const auto [node, part] : touched_) self_.move_to(node, parts_[part].cursor++);
    parts_.back().cursor = block.end;

    const Part* largest =
        number == kSinkBlock ? &parts_.back() : std::ranges::max_element(parts_, {}, &Part::size);
    for (const Part& part : parts_) {
      const Block range{part.cursor - part.size, part.cursor, 0};
      if (&part == largest) {
        block = range;
      } else if (part.size != 0) {
        add_block(range);
      }
    }
  }

  std::span<const Splitter> made() const { return made_; }

 private:
  struct Part {
    std::uint64_t signature;
    std::uint32_t size;
    std::uint32_t cursor;
  };
  struct Touched {
    NodeId node;
    std::uint32_t part;
  };

  // Takes the block's list of touched nodes, and finds the part of each.
  void gather(const Block& block) {
    touched_.clear();
    parts_.clear();
    for (NodeId node{block.marked}; node != 0; node = self_.touches_[node].next)
      touched_.push_back({node, 0});
    table_.resize(std::bit_ceil(2 * touched_.size()));
    std::ranges::fill(table_, kNone);
    for (auto& [node, part] : touched_) {
      const std::uint64_t signature =
          std::exchange(self_.touches_[node], {}).signature & self_.operation_.hash_mask();
      std::uint32_t& slot = kernels::probe_slots(table_, signature, [&](std::uint32_t known) {
        return known == kNone || parts_[known].signature == signature;
      });
      if (slot == kNone) {
        slot = static_cast<std::uint32_t>(parts_.size());
        parts_.push_back({signature, 0, 0});
      }
      part = slot;
      ++parts_[part].size;
    }
  }

  void add_block(Block range) {
    const BlockId number{kernels::add_relaxed(self_.block_count_, 1)};
    self_.blocks_[number] = range;
    for (std::uint32_t at = range.begin; at < range.end; ++at)
      self_.places_[self_.members_[at]].block = number;
    made_.push_back({number, range.size()});
  }

  Refinement& self_;
  Buffer<Touched> touched_;
  Buffer<Part> parts_;
  Buffer<std::uint32_t> table_;  // a hash table of places in parts_
  Buffer<Splitter> made_;
};

// Adds each edge into a waiting splitter to its source's signature, and links the source into its block's
// list. Returns the blocks that now have a list.
Buffer<BlockId> Refinement::touch_predecessors(std::uint64_t& edges) {
  const Buffer<std::uint64_t> starts = kernels::offsets_of(
      operation_, waiting_.size(), 1, [&](std::size_t at) { return blocks_[waiting_[at].block].size(); });
  const std::size_t weight = kUnitsForEachTouch * (1 + incoming_.items.size() / members_.size());
  Buffer<BlockId> touched_blocks(operation_);
  std::mutex appending;

  operation_.for_chunks(operation_.split(starts.back(), weight), [&](Chunk chunk) {
    Buffer<BlockId> own(operation_);
    std::size_t work = 0;
    std::size_t splitter = std::ranges::upper_bound(starts, chunk.begin) - starts.begin() - 1;
    for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
      if (at == starts[splitter + 1]) ++splitter;
      const BlockId target_block = waiting_[splitter].block;
      const NodeId target = members_[blocks_[target_block].begin + at - starts[splitter]];
      for (const auto [column, source] : incoming_[state_of(target)]) {
        ++work;
        Block& block = blocks_[places_[source].block];
        if (block.size() == 1) continue;
        Touch& touch = touches_[source];
        kernels::add_relaxed(touch.signature, kernels::mix(std::uint64_t{target_block} << 32 | column));
        if (std::atomic_ref(touch.touched).exchange(1, std::memory_order_relaxed) != 0) continue;
        touch.next = NodeId{std::atomic_ref(block.marked).exchange(source, std::memory_order_relaxed)};
        if (touch.next == 0) own.push_back(places_[source].block);
      }
    }
    kernels::add_relaxed(edges, work);
    const std::lock_guard lock(appending);
    touched_blocks.append(own);
  });
  return touched_blocks;
}

std::uint64_t Refinement::split_at_once() {
  if (touches_.empty()) touches_ = Buffer<Touch>::zeros(operation_, members_.size());
  std::uint64_t edges = 0;
  const Buffer<BlockId> touched_blocks = touch_predecessors(edges);
  const std::size_t weight = kUnitsForEachTouch * (1 + backlog_ / (1 + touched_blocks.size()));
  waiting_.clear();
  backlog_ = 0;
  std::mutex appending;
  operation_.for_chunks(operation_.split(touched_blocks.size(), weight), [&](Chunk chunk) {
    BlockSplitter splitter(*this);
    for (std::size_t at = chunk.begin; at < chunk.end; ++at) splitter.split(touched_blocks[at]);
    const std::lock_guard lock(appending);
    waiting_.append(splitter.made());
    for (const Splitter& made : splitter.made()) backlog_ += made.size;
  });
  operation_.reached(block_count_);
  operation_.count_work(edges);
  return edges;
}

}  // namespace nerode::detail
