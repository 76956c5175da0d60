// Splits one block in two, in time that follows the lighter part (Groote and Wijs 2016).
//
// A move is inert if it is silent and stays in its block, and a bottom state has no inert move. Red states
// are those whose inert moves can reach a red seed, and the others are blue. One search goes back from the
// red seeds. Another goes back from the blue bottom states, and takes a state once all its inert moves lead
// to blue ones. They take turns so that both have had the same work, and the first to end has found the part
// that is moved. A state weighs as much as it has moves, in and out, so it is moved O(log m) times.
#pragma once

#include "bisimulation/state_blocks.hpp"

namespace nerode::detail {

class BlockSplitter {
 public:
  // `incoming` has a list of moves for each target, and outlives this.
  BlockSplitter(Operation& operation, const TransitionTable& table, Silence silence, StateBlocks& blocks,
                const kernels::Buckets<std::uint32_t>& incoming);

  std::span<const std::uint32_t> states(std::uint32_t block) const {
    return {order_.data() + ranges_[block].begin, blocks_.sizes[block]};
  }
  std::span<const std::uint32_t> bottom_states(std::uint32_t block) const {
    return states(block).first(ranges_[block].bottoms);
  }
  bool is_bottom(std::uint32_t state) const { return states_[state].inert_moves == 0; }
  bool has_colour(std::uint32_t state) const { return states_[state].colour != kNoColour; }

  // Seeds may be given before a split or during it.
  void make_red(std::uint32_t state) { paint(state, kRed); }
  void make_blue(std::uint32_t state) { paint(state, kBlue); }

  // Splits the block into its red and blue states. more_red() and more_blue() take one step towards further
  // seeds, or return false if there are none. is_red_seed(state) is asked of a state that would otherwise be
  // blue.
  template <class MoreRed, class MoreBlue, class IsRedSeed>
  void split(std::uint32_t block, MoreRed more_red, MoreBlue more_blue, const IsRedSeed& is_red_seed) {
    const auto take_red = [&](std::uint32_t source) { make_red(source); };
    const auto take_blue = [&](std::uint32_t source) {
      if (has_colour(source) || !is_last_inert_move(source)) return;
      if (is_red_seed(source)) {
        make_red(source);
      } else {
        make_blue(source);
      }
    };
    for (;;) {
      if (searches_[kBlue].work <= searches_[kRed].work) {
        if (!step(searches_[kBlue], block, more_blue, take_blue)) return move_out(block, kBlue);
      } else if (!step(searches_[kRed], block, more_red, take_red)) {
        return move_out(block, kRed);
      }
    }
  }
  // The states that the last split put in a new block.
  std::span<const std::uint32_t> moved() const { return moved_; }

  // The states that have become bottom states, until the user clears the list. At first it has every bottom
  // state that is not alone.
  Buffer<std::uint32_t> new_bottom_states;

 private:
  enum Colour : std::uint8_t { kRed, kBlue, kNoColour };
  struct StateFacts {
    std::uint32_t place;  // in order_
    std::uint32_t inert_moves;
    std::uint32_t inert_moves_to_blue;
    Colour colour;
  };
  struct Range {
    std::uint32_t begin;  // in order_, where the bottom states come first
    std::uint32_t bottoms;
  };
  struct Search {
    Buffer<std::uint32_t> found;
    std::size_t expanded = 0;
    std::uint64_t work = 0;  // a state is paid for when it is found
  };

  void paint(std::uint32_t state, Colour colour) {
    if (has_colour(state)) return;
    states_[state].colour = colour;
    searches_[colour].found.push_back(state);
    searches_[colour].work += 1 + CompressedRows(table_).row(state).size() + incoming_[state].size();
  }
  // Counts one more inert move from `source` to a blue state. Returns whether all its inert moves now lead to
  // blue states.
  bool is_last_inert_move(std::uint32_t source) {
    StateFacts& facts = states_[source];
    if (facts.inert_moves_to_blue++ == 0) counted_.push_back(source);
    return facts.inert_moves_to_blue == facts.inert_moves;
  }
  template <class Visit>
  void for_silent_sources(std::uint32_t target, std::uint32_t block, const Visit& visit) const {
    if (silence_ == Silence::visible) return;
    for (const std::uint32_t source : silent_sources_[target]) {
      if (blocks_.block_of[source] == block) visit(source);
    }
  }
  template <class More, class Take>
  bool step(Search& search, std::uint32_t block, More& more_seeds, const Take& take) {
    ++search.work;
    if (search.expanded == search.found.size()) return more_seeds();
    for_silent_sources(search.found[search.expanded++], block, take);
    return true;
  }

  std::span<const Edge> silent_moves(std::uint32_t state) const;
  void move_out(std::uint32_t block, Colour colour);
  void carve(std::uint32_t block);
  void exchange(std::uint32_t state, std::uint32_t place);
  void add_bottom_state(std::uint32_t state);
  void lose_inert_move(std::uint32_t state);

  Operation& operation_;
  const TransitionTable& table_;
  Silence silence_;
  StateBlocks& blocks_;
  const kernels::Buckets<std::uint32_t>& incoming_;
  kernels::Buckets<std::uint32_t> silent_sources_;  // by target, of the moves that were inert at first
  Buffer<std::uint32_t> order_;                     // the states, block by block
  Buffer<StateFacts> states_;
  Buffer<Range> ranges_;  // by block
  std::array<Search, 2> searches_;
  Buffer<std::uint32_t> counted_;  // the states with inert moves to blue
  Buffer<std::uint32_t> moved_;
  kernels::Pacer pacer_;
};

}  // namespace nerode::detail
