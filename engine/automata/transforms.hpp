// Changes to any table, deterministic or not, that take linear time.
#pragma once

#include "automata/assemble.hpp"
#include "automata/walks.hpp"

namespace nerode::detail {

// Adds the table's states and edges, but not its initial and accepting states. Returns the number of its
// state 0.
std::uint32_t add_table(Operation& operation, DraftTable& draft, const TransitionTable& table);
// Add the table's initial or accepting states, where `base` is what add_table() returned.
void add_initial(DraftTable& draft, const TransitionTable& table, std::uint32_t base);
void add_accepting(Operation& operation, DraftTable& draft, const TransitionTable& table, std::uint32_t base);
// A draft with all the states, edges and acceptance of the table.
DraftTable draft_of(Operation& operation, const TransitionTable& table);

// The states that can be reached from an initial one, in breadth-first order.
Buffer<std::uint32_t> reachable_states(Operation& operation, const TransitionTable& table);
// The states `kept`, in that order, and the edges between them.
TransitionTable induced(Operation& operation, const TransitionTable& table,
                        std::span<const std::uint32_t> kept);
// As induced(), but not put_in_order(): the initial states, and the edges of a column, keep their old order.
TransitionTable renumbered(Operation& operation, const TransitionTable& table,
                           std::span<const std::uint32_t> kept);
// The same table, in which every accepting state has that tag.
TransitionTable with_one_tag(Operation& operation, const TransitionTable& table, Tag tag);
// Every edge turned round, and initial and accepting states exchanged. Tags are dropped.
TransitionTable reversed(Operation& operation, const TransitionTable& table);
// The states from which an accepting one can be reached.
Bitset live_states(Operation& operation, const TransitionTable& table);
// The fewest moves from each state to an accepting one, or kNone. An ε-move counts as one.
Buffer<std::uint32_t> distances_to_acceptance(Operation& operation, const TransitionTable& table);
// Only the states that are both reachable and live, in their old order. There may be none.
SharedTable trimmed(Operation& operation, const SharedTable& table);
// Each reachable state takes over the moves and the tag of its ε-closure. Empty if that takes over `most`
// steps.
std::optional<TransitionTable> without_epsilon(
    Operation& operation, const TransitionTable& table,
    std::uint64_t most = std::numeric_limits<std::uint64_t>::max());

// The edges of a state in either layout. `room` holds them if the table does not.
inline std::span<const Edge> edges_of(const TransitionTable& table, std::uint32_t state, Buffer<Edge>& room) {
  if (state == kNone) return {};
  if (table.layout == Layout::compressed) return CompressedRows(table).row(state);
  room.clear();
  DenseRows(table).for_edges(state, [&](ColumnId column, std::uint32_t target) {
    room.push_back({column, target});
  });
  return room;
}

// The strongly connected component of each state. Edges lead to equal or lower numbers.
Buffer<std::uint32_t> components(Operation& operation, const TransitionTable& table);

}  // namespace nerode::detail
