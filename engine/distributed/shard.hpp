// One rank's part of a DFA, or of a transition system. A state is known by its rank and its number there, so
// there may be more than 2^32.
#pragma once

#include "automata/transition_table.hpp"
#include "distributed/checkpoint.hpp"

namespace nerode::distributed {

using detail::Bitset;
using detail::kNone;
using detail::TransitionTable;

// A rank in the high half, and a state in the low one.
using Place = std::uint64_t;
inline constexpr Place kNowhere = ~Place{0};
constexpr Place place_of(std::uint32_t rank, std::uint32_t state) { return Place{rank} << 32 | state; }
constexpr std::uint16_t rank_of(Place place) { return static_cast<std::uint16_t>(place >> 32); }
constexpr std::uint32_t state_of(Place place) { return static_cast<std::uint32_t>(place); }

// The cells or the edges of a table, as one array. In either layout a target may be kNone.
class Entries {
 public:
  explicit Entries(TransitionTable& table)
      : dense_(table.layout == Layout::dense),
        width_(table.columns),
        cells_(table.cells.data()),
        offsets_(table.offsets.data()),
        edges_(table.edges.data()) {}

  // The state may be one past the last.
  std::size_t begin(std::size_t state) const { return dense_ ? state * width_ : offsets_[state]; }
  ColumnId column(std::size_t state, std::size_t entry) const {
    return dense_ ? static_cast<ColumnId>(entry - state * width_) : edges_[entry].column;
  }
  const void* address(std::size_t entry) const {
    return dense_ ? static_cast<const void*>(cells_ + entry) : edges_ + entry;
  }
  std::uint32_t& target(std::size_t entry) const { return dense_ ? cells_[entry] : edges_[entry].target; }

 private:
  bool dense_;
  std::size_t width_;
  std::uint32_t* cells_;
  const std::uint64_t* offsets_;
  detail::Edge* edges_;
};

struct Shard {
  TransitionTable table;         // a target is a state of the rank that `owners` names
  Buffer<std::uint16_t> owners;  // by entry
  Place initial = kNowhere;      // stays kNowhere for the empty language

  void archive(Archive& archive);
};

// Makes a shard of this rank's rows. Each rank has `per_rank` consecutive states, and the rows' targets are
// numbered as in the whole automaton.
Shard shard_of_rows(Operation& operation, TransitionTable rows, std::uint64_t per_rank);
// Copies this rank's share out of a DFA that every rank has whole.
Shard shard_of_whole(Operation& operation, const World& world, const TransitionTable& dfa);
// Whether the root has room to finish the job alone.
bool fits_on_root(Operation& operation, World& world, const TransitionTable& own);

}  // namespace nerode::distributed
