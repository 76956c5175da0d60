#include "bisimulation/block_splitter.hpp"

namespace nerode::detail {

BlockSplitter::BlockSplitter(Operation& operation, const TransitionTable& table, Silence silence,
                             StateBlocks& blocks, const kernels::Buckets<std::uint32_t>& incoming)
    : new_bottom_states(operation),
      operation_(operation),
      table_(table),
      silence_(silence),
      blocks_(blocks),
      incoming_(incoming),
      order_(operation, table.states + std::size_t{1}),
      states_(operation, table.states),
      ranges_(operation, blocks.sizes.size()),
      searches_{Search{Buffer<std::uint32_t>(operation)}, Search{Buffer<std::uint32_t>(operation)}},
      counted_(operation),
      moved_(operation),
      pacer_(operation) {
  const auto for_inert_moves = [&](std::uint32_t state, const auto& visit) {
    for (const Edge edge : silent_moves(state)) {
      if (blocks.are_together(state, edge.target)) visit(edge.target);
    }
  };
  if (silence == Silence::inert) {
    silent_sources_ = kernels::sort_by_key<std::uint32_t>(
        operation, operation.split_coarsely(table.states, table.row_weight()), table.states,
        [&](Chunk chunk, auto emit) {
          for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state)
            for_inert_moves(state, [&](std::uint32_t target) { emit(target, state); });
        });
  }
  // Each range is filled from its end.
  for (std::uint32_t block = 0, end = 0; block < ranges_.size(); ++block)
    ranges_[block] = {end += blocks.sizes[block], 0};
  for (std::uint32_t state = table.states; state-- > 0; pacer_.advance()) {
    if (blocks.block_of[state] == StateBlocks::kOutside) continue;
    StateFacts& facts = states_[state] = {--ranges_[blocks.block_of[state]].begin, 0, 0, kNoColour};
    order_[facts.place] = state;
    for_inert_moves(state, [&](std::uint32_t) { ++facts.inert_moves; });
  }
  for (std::uint32_t state = 0; state < table.states; ++state, pacer_.advance()) {
    if (blocks.is_alone(state) || !is_bottom(state)) continue;
    add_bottom_state(state);
    new_bottom_states.push_back(state);
  }
}

std::span<const Edge> BlockSplitter::silent_moves(std::uint32_t state) const {
  return silence_ == Silence::inert ? CompressedRows(table_).on(state, kEpsilon) : std::span<const Edge>();
}

// Exchanges the state with the one at that place of order_.
void BlockSplitter::exchange(std::uint32_t state, std::uint32_t place) {
  const std::uint32_t other = std::exchange(order_[place], state);
  const std::uint32_t old_place = std::exchange(states_[state].place, place);
  order_[old_place] = other;
  states_[other].place = old_place;
}

void BlockSplitter::add_bottom_state(std::uint32_t state) {
  Range& range = ranges_[blocks_.block_of[state]];
  exchange(state, range.begin + range.bottoms++);
}

void BlockSplitter::lose_inert_move(std::uint32_t state) {
  if (--states_[state].inert_moves != 0) return;
  add_bottom_state(state);
  new_bottom_states.push_back(state);
}

// Makes a block of moved_, at the end of the old one's range.
void BlockSplitter::carve(std::uint32_t block) {
  ++blocks_.time;
  const std::uint32_t fresh = blocks_.add_blocks(operation_, 1);
  blocks_.note_origin(fresh, block);
  blocks_.sizes[fresh] = static_cast<std::uint32_t>(moved_.size());
  Range& range = ranges_[block];
  for (const std::uint32_t state : moved_) {
    if (is_bottom(state)) exchange(state, range.begin + --range.bottoms);
    exchange(state, range.begin + --blocks_.sizes[block]);
    blocks_.block_of[state] = fresh;
  }
  ranges_.push_back({range.begin + blocks_.sizes[block], 0});
  for (const std::uint32_t state : moved_) {
    if (is_bottom(state)) add_bottom_state(state);
  }
}

void BlockSplitter::move_out(std::uint32_t block, Colour colour) {
  for (const std::uint32_t state : counted_) states_[state].inert_moves_to_blue = 0;
  counted_.clear();
  for (const Search& search : searches_) {
    for (const std::uint32_t state : search.found) states_[state].colour = kNoColour;
  }
  const std::uint64_t work = 2 * searches_[colour].work;
  pacer_.advance(work);
  operation_.count_work(work);
  std::swap(moved_, searches_[colour].found);
  for (Search& search : searches_) {
    search.found.clear();
    search.expanded = 0;
    search.work = 0;
  }

  if (moved_.size() == blocks_.sizes[block]) moved_.clear();
  if (moved_.empty()) return;
  carve(block);
  // The silent moves from red to blue are inert no more, and there are none from blue to red.
  for (const std::uint32_t state : moved_) {
    if (colour == kBlue) {
      for_silent_sources(state, block, [&](std::uint32_t source) { lose_inert_move(source); });
      continue;
    }
    for (const Edge edge : silent_moves(state)) {
      if (blocks_.block_of[edge.target] == block) lose_inert_move(state);
    }
  }
}

}  // namespace nerode::detail
