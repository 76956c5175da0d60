#include "automata/transforms.hpp"

#include "automata/state_set.hpp"

namespace nerode::detail {

std::uint32_t add_table(Operation& operation, DraftTable& draft, const TransitionTable& table) {
  const std::uint32_t base = draft.states;
  draft.states = operation.checked_states(std::uint64_t{base} + table.states);
  const Chunks chunks = operation.split(table.states, table.row_weight());
  with_rows(table, [&](auto rows) {
    const auto for_arcs = [&](Chunk chunk, const auto& visit) {
      for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
        rows.for_edges(state, [&](ColumnId column, std::uint32_t target) {
          visit(Arc{base + state, column, base + target});
        });
      }
    };
    const Buffer<std::uint64_t> starts =
        kernels::offsets_of(operation, chunks.count(), operation.grain(), [&](std::size_t index) {
          std::size_t count = 0;
          for_arcs(chunks[index], [&](Arc) { ++count; });
          return count;
        });
    Arc* arcs = draft.arcs.extend(starts.back());
    operation.for_chunks(chunks, [&](Chunk chunk) {
      Arc* out = arcs + starts[chunk.index];
      for_arcs(chunk, [&](Arc arc) { *out++ = arc; });
    });
  });
  return base;
}

void add_initial(DraftTable& draft, const TransitionTable& table, std::uint32_t base) {
  for (const std::uint32_t state : table.initial) draft.initial.push_back(base + state);
}

void add_accepting(Operation& operation, DraftTable& draft, const TransitionTable& table,
                   std::uint32_t base) {
  kernels::Pacer pacer(operation);
  table.acceptance.accepting.for_each([&](std::uint32_t state) {
    pacer.advance();
    draft.accepting.push_back({base + state, table.label(state) - 1});
  });
}

DraftTable draft_of(Operation& operation, const TransitionTable& table) {
  DraftTable draft(operation);
  draft.columns = table.columns;
  add_table(operation, draft, table);
  add_initial(draft, table, 0);
  add_accepting(operation, draft, table, 0);
  return draft;
}

Buffer<std::uint32_t> reachable_states(Operation& operation, const TransitionTable& table) {
  Bitset seen(operation, table.states);
  Buffer<std::uint32_t> order(operation);
  const auto visit = [&](std::uint32_t state) {
    if (seen.insert(state)) order.push_back(state);
  };
  for (const std::uint32_t state : table.initial) visit(state);
  kernels::Pacer pacer(operation);
  with_rows(table, [&](auto rows) {
    for (std::size_t at = 0; at < order.size() && order.size() < table.states; ++at, pacer.advance()) {
      prefetch_ahead(rows, order.data(), at, order.size());
      rows.for_edges(order[at], [&](ColumnId, std::uint32_t target) { visit(target); });
    }
  });
  return order;
}

TransitionTable induced(Operation& operation, const TransitionTable& table,
                        std::span<const std::uint32_t> kept) {
  auto numbers = Buffer<std::uint32_t>::filled(operation, table.states, kNone);
  operation.for_each(kept.size(),
                     [&](std::size_t at) { numbers[kept[at]] = static_cast<std::uint32_t>(at); });
  TransitionTable unsorted = blank_dfa(operation, kept.size(), table.columns, Layout::compressed);
  with_rows(table, [&](auto rows) {
    fill_rows(operation, unsorted, table.row_weight(), [&](std::size_t at, auto emit) {
      prefetch_ahead(rows, kept.data(), at, kept.size());
      rows.for_edges(kept[at], [&](ColumnId column, std::uint32_t target) {
        if (numbers[target] != kNone) emit(column, numbers[target]);
      });
    });
  });
  unsorted.initial.clear();
  for (const std::uint32_t state : table.initial) {
    if (numbers[state] != kNone) unsorted.initial.push_back(numbers[state]);
  }
  unsorted.acceptance = Acceptance::from(operation, kept.size(), table.acceptance.tagged(),
                                         [&](std::size_t at) { return table.label(kept[at]); });
  return put_in_order(operation, std::move(unsorted));
}

TransitionTable reversed(Operation& operation, const TransitionTable& table) {
  TransitionTable result = blank_dfa(operation, table.states, table.columns, Layout::compressed);
  with_rows(table, [&](auto rows) {
    const Chunks chunks = operation.split_coarsely(table.states, table.row_weight());
    auto incoming = kernels::sort_by_key<Edge>(operation, chunks, table.states, [&](Chunk chunk, auto emit) {
      for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
        rows.for_edges(state, [&](ColumnId column, std::uint32_t target) {
          emit(target, Edge{column, state});
        });
      }
    });
    result.offsets = std::move(incoming.offsets);
    result.edges = std::move(incoming.items);
  });
  result.initial = table.acceptance.accepting.members(operation);
  result.acceptance.accepting = Bitset(operation, table.states);
  for (const std::uint32_t state : table.initial) result.acceptance.accepting.set(state);
  return put_in_order(operation, std::move(result));
}

Bitset live_states(Operation& operation, const TransitionTable& table) {
  Bitset live(operation, table.states);
  for (const std::uint32_t state : reachable_states(operation, reversed(operation, table))) live.set(state);
  return live;
}

Buffer<std::uint32_t> distances_to_acceptance(Operation& operation, const TransitionTable& table) {
  const TransitionTable reversal = reversed(operation, table);
  auto distances = Buffer<std::uint32_t>::filled(operation, table.states, kNone);
  Buffer<std::uint32_t> queue(operation);
  queue.append(reversal.initial);
  for (const std::uint32_t state : queue) distances[state] = 0;
  kernels::Pacer pacer(operation);
  for (std::size_t at = 0; at < queue.size(); ++at, pacer.advance()) {
    for (const Edge& edge : CompressedRows(reversal).row(queue[at])) {
      if (distances[edge.target] != kNone) continue;
      distances[edge.target] = distances[queue[at]] + 1;
      queue.push_back(edge.target);
    }
  }
  return distances;
}

SharedTable trimmed(Operation& operation, const SharedTable& table) {
  const Bitset live = live_states(operation, *table);
  Bitset useful(operation, table->states);
  for (const std::uint32_t state : reachable_states(operation, *table)) {
    if (live.test(state)) useful.set(state);
  }
  return useful.count() == table->states ? table
                                         : share(induced(operation, *table, useful.members(operation)));
}

std::optional<TransitionTable> without_epsilon(Operation& operation, const TransitionTable& table,
                                               std::uint64_t most) {
  DraftTable draft(operation);
  draft.states = table.states;
  draft.columns = table.columns;
  add_initial(draft, table, 0);
  Bitset seen(operation, table.states);
  Buffer<std::uint32_t> pending(operation);
  pending.append(table.initial);
  for (const std::uint32_t state : pending) seen.set(state);
  StateSet closure(operation, table);
  Buffer<Edge> room(operation);
  for (kernels::Pacer pacer(operation); !pending.empty(); pacer.advance(closure.members().size())) {
    if (pacer.done() + draft.arcs.size() > most) return std::nullopt;
    const std::uint32_t state = pending.pop_back();
    closure.start({&state, 1});
    if (closure.label() != 0) draft.accepting.push_back({state, closure.label() - 1});
    for (const std::uint32_t member : closure.members()) {
      for (const auto [column, target] : edges_of(table, member, room)) {
        if (column == kEpsilon) break;
        draft.arcs.push_back({state, column, target});
        if (seen.insert(target)) pending.push_back(target);
      }
    }
  }
  return assemble(operation, std::move(draft));
}

Buffer<std::uint32_t> components(Operation& operation, const TransitionTable& table) {
  struct Frame {
    std::uint32_t state;
    std::uint32_t number;  // in the order of the search
    std::uint64_t next;    // how many of its entries have been followed
  };
  auto component = Buffer<std::uint32_t>::filled(operation, table.states, kNone);
  auto lowest = Buffer<std::uint32_t>::filled(operation, table.states, kNone);
  Buffer<Frame> path(operation);
  Buffer<std::uint32_t> unassigned(operation);
  std::uint32_t visited = 0;
  std::uint32_t count = 0;
  const auto enter = [&](std::uint32_t state) {
    path.push_back({state, lowest[state] = visited++, 0});
    unassigned.push_back(state);
  };
  const bool dense = table.layout == Layout::dense;
  kernels::Pacer pacer(operation);
  for (std::uint32_t root = 0; root < table.states; ++root) {
    if (lowest[root] == kNone) enter(root);
    for (; !path.empty(); pacer.advance()) {
      const auto [state, number, next] = path.back();
      if (next == (dense ? table.columns : CompressedRows(table).row(state).size())) {
        path.pop_back();
        if (lowest[state] != number) continue;
        while (component[state] == kNone) component[unassigned.pop_back()] = count;
        ++count;
        continue;
      }
      const std::uint32_t target =
          dense ? DenseRows(table).row(state)[next] : CompressedRows(table).row(state)[next].target;
      if (target != kNone && lowest[target] == kNone) {
        enter(target);  // the edge is looked at again afterwards
        continue;
      }
      if (target != kNone && component[target] == kNone)
        lowest[state] = std::min(lowest[state], lowest[target]);
      ++path.back().next;
    }
  }
  return component;
}

}  // namespace nerode::detail
