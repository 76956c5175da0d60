// The moves of a system, in slices: those with one source block, one label and one target constellation.
//
// This class only keeps the sets, and its user knows what the blocks and the constellations are. When either
// is split, the user takes some moves of a slice out into a new one, its *twin*. Every step takes constant
// time.
#pragma once

#include "automata/transition_table.hpp"

namespace nerode::detail {

class Slices {
 public:
  struct Slice {
    std::uint32_t begin;  // in order_
    std::uint32_t end;
    std::uint32_t block;
    std::uint32_t previous;  // of its block's slices, or kNone
    std::uint32_t next;
    std::uint32_t twin;  // where its moves are going, or kNone
    // For a splitter: the slice with the same block and label that leads into the rest of the old
    // constellation. That slice may since have been emptied and used again.
    std::uint32_t rest;
    bool is_splitter;
    bool is_marked;
  };

  // For moves with numbers below `moves`, none of which is in a slice yet.
  Slices(Operation& operation, std::size_t moves, std::size_t blocks)
      : order_(operation),
        places_(operation, moves),
        slices_(operation),
        unused_(operation),
        twinned_(operation),
        first_of_(Buffer<std::uint32_t>::filled(operation, blocks, kNone)) {}

  void add_block() { first_of_.push_back(kNone); }
  // Starts a slice, to which append() then adds.
  void start_slice(std::uint32_t block) { make(block, static_cast<std::uint32_t>(order_.size())); }
  void append(std::uint32_t move) {
    places_[move] = {static_cast<std::uint32_t>(slices_.size() - 1), slices_.back().end++};
    order_.push_back(move);
  }

  Slice& operator[](std::uint32_t slice) { return slices_[slice]; }
  std::uint32_t slice_of(std::uint32_t move) const { return places_[move].slice; }
  std::uint32_t first_of(std::uint32_t block) const { return first_of_[block]; }
  std::span<const std::uint32_t> moves(std::uint32_t slice) const {
    return {order_.data() + slices_[slice].begin, order_.data() + slices_[slice].end};
  }

  // Moves `move` from its slice to the slice's twin. A twin that does not exist yet is made in `block`, at
  // the end of its slice's range.
  void take_to_twin(std::uint32_t move, std::uint32_t block) {
    const Place place = places_[move];
    if (slices_[place.slice].twin == kNone) {
      const std::uint32_t twin = make(block, slices_[place.slice].end);
      slices_[place.slice].twin = twin;
      twinned_.push_back(place.slice);
    }
    Slice& slice = slices_[place.slice];
    const std::uint32_t last = --slice.end;
    order_[place.index] = order_[last];
    places_[order_[last]].index = place.index;
    order_[last] = move;
    places_[move] = {slice.twin, last};
    slices_[slice.twin].begin = last;
  }
  // The slices that have twins.
  std::span<const std::uint32_t> twinned() const { return twinned_; }
  // Makes the twins slices like any other, and drops those that were left empty.
  void part_twins() {
    for (const std::uint32_t id : twinned_) {
      Slice& slice = slices_[id];
      slice.twin = kNone;
      if (slice.begin != slice.end) continue;
      (slice.previous == kNone ? first_of_[slice.block] : slices_[slice.previous].next) = slice.next;
      if (slice.next != kNone) slices_[slice.next].previous = slice.previous;
      slice.is_splitter = false;
      unused_.push_back(id);
    }
    twinned_.clear();
  }

 private:
  struct Place {
    std::uint32_t slice;
    std::uint32_t index;  // in order_
  };

  std::uint32_t make(std::uint32_t block, std::uint32_t index) {
    if (unused_.empty()) {
      unused_.push_back(static_cast<std::uint32_t>(slices_.size()));
      slices_.extend(1);
    }
    const std::uint32_t id = unused_.pop_back();
    const std::uint32_t next = std::exchange(first_of_[block], id);
    if (next != kNone) slices_[next].previous = id;
    slices_[id] = {index, index, block, kNone, next, kNone, kNone, false, false};
    return id;
  }

  Buffer<std::uint32_t> order_;  // the moves, slice by slice
  Buffer<Place> places_;         // by move
  Buffer<Slice> slices_;
  Buffer<std::uint32_t> unused_;
  Buffer<std::uint32_t> twinned_;
  Buffer<std::uint32_t> first_of_;  // by block
};

}  // namespace nerode::detail
