#include "minimize/refinement.hpp"

namespace nerode::detail {

Refinement::Refinement(Operation& operation, const TransitionTable& table, Partition start,
                       const Bitset* unstable)
    : operation_(operation),
      waiting_(operation),
      marked_blocks_(operation),
      column_heads_(Buffer<std::uint64_t>::zeros(operation, table.columns)) {
  assert(start.blocks.size() == std::size_t{table.states} + 1 && start.blocks[0] == kSinkBlock);
  arrange(std::move(start));
  reverse_edges(table);
  for (std::uint32_t block = kSinkBlock + 1; block < block_count_; ++block) {
    if (unstable == nullptr || unstable->test(state_of(members_[blocks_[block].begin]))) wait(BlockId{block});
  }
}

// Numbers the blocks without gaps, and lays their members side by side.
void Refinement::arrange(Partition start) {
  const std::size_t nodes = start.blocks.size();
  places_ = Buffer<Place>(operation_, nodes);
  blocks_ = Buffer<Block>(operation_, nodes);
  kernels::Pacer pacer(operation_);
  {
    auto numbers = Buffer<std::uint32_t>::filled(operation_, start.bound, kNone);
    for (std::size_t node = 0; node < nodes; ++node) {
      std::uint32_t& number = numbers[start.blocks[node]];
      if (number == kNone) {
        number = block_count_++;
        blocks_[number] = {};
      }
      places_[node] = {BlockId{number}, blocks_[number].end++};
      pacer.advance();
    }
  }
  std::uint32_t total = 0;
  for (Block& block : std::span(blocks_).first(block_count_)) {
    block.begin = total;
    total += block.end;  // which so far is its size
    block.end = total;
  }
  members_ = std::move(start.blocks).reused_as<NodeId>();
  operation_.for_each(nodes, [this](std::size_t node) {
    places_[node].position += blocks_[places_[node].block].begin;
    members_[places_[node].position] = static_cast<NodeId>(node);
  });
}

// A state that is alone in its block can never split, so its edges are left out.
void Refinement::reverse_edges(const TransitionTable& table) {
  with_rows(table, [&](auto rows) {
    const Chunks chunks = operation_.split_coarsely(table.states, table.scan_weight());
    incoming_ = kernels::sort_by_key<Incoming>(operation_, chunks, table.states, [&](Chunk chunk, auto emit) {
      for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
        if (blocks_[places_[node_of(state)].block].size() == 1) continue;
        rows.for_edges(state, [&](ColumnId column, std::uint32_t target) {
          emit(target, Incoming{column, node_of(state)});
        });
      }
    });
  });
  operation_.count_work(table.entries());
}

// Moves the node to the marked front of its block.
inline void Refinement::mark(NodeId node) {
  const BlockId number = places_[node].block;
  Block& block = blocks_[number];
  if (block.size() == 1) return;
  assert(places_[node].position >= block.begin + block.marked && "a node is marked once for each column");
  if (block.marked == 0) marked_blocks_.push_back(number);
  move_to(node, block.begin + block.marked++);
}

// Parts the marked nodes of each block from the others, and makes the new block a splitter.
inline void Refinement::split_marked() {
  for (const BlockId number : marked_blocks_) {
    Block& block = blocks_[number];
    const std::uint32_t marked = std::exchange(block.marked, 0);
    if (marked == block.size()) continue;
    const std::uint32_t middle = block.begin + marked;
    const BlockId fresh{block_count_++};
    Block& part = blocks_[fresh];
    // The smaller part leaves, but never the sink's, which is not marked.
    if (number == kSinkBlock || marked <= block.size() / 2) {
      part = {block.begin, middle, 0};
      block.begin = middle;
    } else {
      part = {middle, block.end, 0};
      block.end = middle;
    }
    for (std::uint32_t at = part.begin; at < part.end; ++at) places_[members_[at]].block = fresh;
    wait(fresh);
  }
  marked_blocks_.clear();
}

std::uint64_t Refinement::split_in_turn(std::size_t limit, std::uint64_t enough) {
  // The sources of the splitter's incoming edges, in one linked list for each column.
  struct Link {
    NodeId source;
    std::uint64_t next;  // a position + 1, or 0; one splitter may have more than 2³² edges
  };
  Buffer<Link> links(operation_);
  Buffer<ColumnId> columns(operation_);
  kernels::Pacer pacer(operation_);
  constexpr std::size_t kAhead = 8;

  while (!waiting_.empty() && backlog_ < limit && pacer.done() < enough) {
    const Splitter splitter = waiting_.pop_back();
    backlog_ -= splitter.size;
    const Block block = blocks_[splitter.block];
    links.clear();
    for (std::size_t at = block.begin; at < block.end; ++at) {
      if (at + 2 * kAhead < block.end) {
        kernels::prefetch(&incoming_.offsets[state_of(members_[at + 2 * kAhead])]);
        kernels::prefetch(incoming_[state_of(members_[at + kAhead])].data());
      }
      for (const auto [column, source] : incoming_[state_of(members_[at])]) {
        kernels::prefetch(&places_[source]);
        if (column_heads_[column] == 0) columns.push_back(column);
        links.push_back({source, std::exchange(column_heads_[column], links.size() + 1)});
      }
    }
    for (const ColumnId column : columns) {
      for (std::uint64_t at = std::exchange(column_heads_[column], 0); at != 0; at = links[at - 1].next) {
        mark(links[at - 1].source);
        pacer.advance();
      }
      split_marked();
    }
    columns.clear();
    operation_.reached(block_count_);
  }
  operation_.count_work(pacer.done());
  return pacer.done();
}

Partition Refinement::finish() && {
  Partition result{std::move(members_).reused_as<std::uint32_t>(), block_count_};
  operation_.for_each(places_.size(), [&](std::size_t node) { result.blocks[node] = places_[node].block; });
  result.discrete = block_count_ == places_.size();
  return result;
}

}  // namespace nerode::detail
