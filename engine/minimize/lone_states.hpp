// A state is *lone* if no other is equivalent to it. If only one state moves to a lone state on some column,
// then it is lone too, since an equivalent state would have to move there as well. That holds of a DFA's
// languages and of strong bisimilarity alike. So loneliness spreads backwards along all moves that can be
// undone, in any order and with no hashing.
//
// That settles counters, queues, nets and puzzles in two or three passes, since their moves add to a vector
// or permute the states.
#pragma once

#include "automata/transition_table.hpp"

namespace nerode::detail {

struct LoneStates {
  bool has(std::size_t state) const { return flags[state + 1] != 0; }

  Buffer<std::uint8_t> flags;  // by node
  std::size_t count = 0;
};

// Returns the states that are shown to be lone, from some `seeds` that are. Returns none at all if they are
// too few to be of use, or if the budget has no room to look. It takes O(log n) passes at most.
LoneStates spread_loneliness(Operation& operation, const TransitionTable& table,
                             std::span<const std::uint32_t> seeds);

}  // namespace nerode::detail
