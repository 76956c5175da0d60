// The walks over a graph that all kinds of automaton share. Each takes time linear in what it visits, and
// only those that say so are parallel.
//
// A graph is given by a view of its rows: DenseRows, CompressedRows or ListRows (transition_table.hpp). A row
// lists what leaves a state, and target_of() says where each of its entries leads. Labels and weights mean
// nothing here.
#pragma once

#include <optional>
#include <vector>

#include "automata/transition_table.hpp"
#include "kernels/interner.hpp"

namespace nerode::detail {

// Calls visit(entry) for each entry of a state's row, but not for the missing moves of a dense one.
template <class Rows, class Visit>
void for_row(const Rows& rows, std::size_t state, const Visit& visit) {
  for (const auto& entry : rows.row(state)) {
    if constexpr (Rows::kDense) {
      if (entry == kNone) continue;
    }
    visit(entry);
  }
}

// Calls visit(state) for each state in turn, from the first or from the last, for a pass in which each state
// builds on those before it. Sequential.
template <class Visit>
void for_states_in_turn(Operation& operation, const TransitionTable& table, bool ascending, Visit visit) {
  const Chunks chunks = operation.split(table.states, table.scan_weight());
  for (std::size_t turn = 0; turn < chunks.count(); ++turn, operation.poll()) {
    const Chunk chunk = chunks[ascending ? turn : chunks.count() - 1 - turn];
    if (ascending) {
      for (std::size_t state = chunk.begin; state < chunk.end; ++state) visit(state);
    } else {
      for (std::size_t state = chunk.end; state-- > chunk.begin;) visit(state);
    }
  }
  operation.spend(table.entries() / 2);
}

// A breadth-first search. Calls visit(state, entry) for each entry of each state in `queue`, and visit()
// appends the states that the search should go on from. Stops early once the queue has `most` states.
template <class Rows, class Visit>
void flood(Operation& operation, Rows rows, const Buffer<std::uint32_t>& queue, const Visit& visit,
           std::size_t most = std::numeric_limits<std::size_t>::max()) {
  kernels::Pacer pacer(operation);
  for (std::size_t at = 0; at < queue.size() && queue.size() < most; ++at) {
    prefetch_ahead(rows, queue.data(), at, queue.size());
    const std::uint32_t state = queue[at];
    pacer.advance(1 + rows.row(state).size());
    for_row(rows, state, [&](const auto& entry) { visit(state, entry); });
  }
}

// The ε-closure, breadth-first. Calls reach(target, place) for each ε-move of each state in `states` from the
// place `first` on, and reach() appends the targets that are new.
template <class Reach>
void close_over_epsilon(CompressedRows rows, const Buffer<std::uint32_t>& states, std::size_t first,
                        const Reach& reach) {
  for (std::size_t place = first; place < states.size(); ++place) {
    for (const Edge& edge : rows.epsilon_moves(states[place])) reach(edge.target, place);
  }
}

// Adds to `seen` all that can be reached from `sources` by way of states that were not in it. Returns the
// added states, in breadth-first order.
template <class Rows>
Buffer<std::uint32_t> reach_from(Operation& operation, Rows rows, std::span<const std::uint32_t> sources,
                                 Bitset& seen) {
  const std::size_t unseen = seen.size() - seen.count();
  Buffer<std::uint32_t> queue(operation);
  const auto reach = [&](std::uint32_t /*source*/, const auto& entry) {
    if (seen.insert(target_of(entry))) queue.push_back(target_of(entry));
  };
  for (const std::uint32_t state : sources) reach(kNone, state);
  flood(operation, rows, queue, reach, unseen);
  return queue;
}

// The graph turned round: for each of `targets` states, entry_of(source, entry) of the entries that lead to
// it from the first `sources` rows, which cost `weight` units each. Parallel.
template <class Turned, class Rows, class EntryOf>
kernels::Buckets<Turned> incoming(Operation& operation, Rows rows, std::size_t sources, std::size_t targets,
                                  std::size_t weight, const EntryOf& entry_of) {
  const Chunks chunks = operation.split_coarsely(sources, weight);
  return kernels::sort_by_key<Turned>(operation, chunks, targets, [&](Chunk chunk, auto emit) {
    for (auto source = static_cast<std::uint32_t>(chunk.begin); source < chunk.end; ++source)
      for_row(rows, source, [&](const auto& entry) { emit(target_of(entry), entry_of(source, entry)); });
  });
}

// Returns `live` with every state that leads to one of its members. A row costs `weight` units.
//
// Most graphs are numbered as they were found. So a few passes from the last state to the first usually
// settle this, and spare turning the graph round.
template <class Rows>
Bitset leading_to(Operation& operation, Rows rows, std::size_t weight, Bitset live) {
  constexpr int kPasses = 4;
  const auto is_live = [&](const auto& entry) {
    return (!Rows::kDense || target_of(entry) != kNone) && live.test(target_of(entry));
  };
  kernels::Pacer pacer(operation);
  for (int pass = 0; pass < kPasses; ++pass) {
    const std::size_t before = live.count();
    for (std::size_t state = live.size(); state-- > 0; pacer.advance()) {
      if (!live.test(state) && std::ranges::any_of(rows.row(state), is_live)) live.set(state);
    }
    if (const std::size_t after = live.count(); after == before || after == live.size()) return live;
  }
  const auto sources = incoming<std::uint32_t>(operation, rows, live.size(), live.size(), weight,
                                               [](std::uint32_t source, const auto&) { return source; });
  Bitset all(operation, live.size());
  reach_from(operation, ListRows(sources), live.members(operation), all);
  return all;
}

// The states that lie on some path from one of `sources` to one of `goals`. Trimming keeps just these.
template <class Rows>
Bitset useful_states(Operation& operation, Rows rows, std::size_t weight,
                     std::span<const std::uint32_t> sources, Bitset goals) {
  Bitset reached(operation, goals.size());
  reach_from(operation, rows, sources, reached);
  const Bitset live = leading_to(operation, rows, weight, std::move(goals));
  return Bitset::where(operation, live.size(), 1,
                       [&](std::size_t state) { return reached.test(state) && live.test(state); });
}

// The strongly connected component of each state, by Tarjan's algorithm. Entries lead to equal or lower
// numbers. row_of(state) returns a state's row, and is called again for each entry.
template <class RowOf>
Buffer<std::uint32_t> components(Operation& operation, std::uint32_t states, const RowOf& row_of) {
  struct Frame {
    std::uint32_t state;
    std::uint32_t number;  // in the order of the search
    std::uint64_t next;    // how many of its entries have been followed
  };
  auto component = Buffer<std::uint32_t>::filled(operation, states, kNone);
  auto lowest = Buffer<std::uint32_t>::filled(operation, states, kNone);
  Buffer<Frame> path(operation);
  Buffer<std::uint32_t> unassigned(operation);
  std::uint32_t visited = 0;
  std::uint32_t count = 0;
  const auto enter = [&](std::uint32_t state) {
    path.push_back({state, lowest[state] = visited++, 0});
    unassigned.push_back(state);
  };
  kernels::Pacer pacer(operation);
  for (std::uint32_t root = 0; root < states; ++root) {
    if (lowest[root] == kNone) enter(root);
    for (; !path.empty(); pacer.advance()) {
      const auto [state, number, next] = path.back();
      const auto row = row_of(state);
      if (next == row.size()) {
        path.pop_back();
        if (lowest[state] != number) continue;
        while (component[state] == kNone) component[unassigned.pop_back()] = count;
        ++count;
        continue;
      }
      const std::uint32_t target = target_of(row[next]);
      if (target != kNone && lowest[target] == kNone) {
        enter(target);  // the entry is looked at again afterwards
        continue;
      }
      if (target != kNone && component[target] == kNone)
        lowest[state] = std::min(lowest[state], lowest[target]);
      ++path.back().next;
    }
  }
  return component;
}

// For each value below `count`, the states that have it, ascending: the members of each component, say.
// Parallel.
inline kernels::Buckets<std::uint32_t> states_by_value(Operation& operation,
                                                       std::span<const std::uint32_t> values,
                                                       std::size_t count) {
  const Chunks chunks = operation.split_coarsely(values.size());
  return kernels::sort_by_key<std::uint32_t>(operation, chunks, count, [&](Chunk chunk, auto emit) {
    for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state)
      emit(values[state], state);
  });
}

// The entries along the first of the shortest paths from `from` to a state of which is_goal(state) holds.
// Empty if there is none of at most `most` entries. It costs nothing for the states that it does not visit.
template <class Entry, class RowOf, class IsGoal>
std::optional<std::vector<Entry>> shortest_path(Operation& operation, const RowOf& row_of, std::uint32_t from,
                                                const IsGoal& is_goal, std::size_t most = kNone) {
  struct Visit {
    Entry entry;           // that led here
    std::uint32_t before;  // a place in the queue
    std::uint32_t length;
  };
  kernels::Interner queue(operation, 1);
  Buffer<Visit> visits(operation);
  queue.intern({&from, 1});
  visits.push_back({{}, kNone, 0});
  for (std::uint32_t at = 0; at < queue.size(); ++at, operation.poll()) {
    const std::uint32_t state = queue.key(at)[0];
    if (is_goal(state)) {
      std::vector<Entry> path(visits[at].length);
      for (; at != 0; at = visits[at].before) path[visits[at].length - 1] = visits[at].entry;
      return path;
    }
    if (visits[at].length == most) continue;
    for (const Entry& entry : row_of(state)) {
      if (queue.intern({&entry.target, 1}) == visits.size())
        visits.push_back({entry, at, visits[at].length + 1});
    }
  }
  return std::nullopt;
}

}  // namespace nerode::detail
