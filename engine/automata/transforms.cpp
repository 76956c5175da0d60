#include "automata/transforms.hpp"

#include "automata/state_set.hpp"

namespace nerode::detail {
namespace {

Bitset accepting_states(Operation& operation, const TransitionTable& table) {
  return {Buffer<std::uint64_t>::copy_of(operation, table.acceptance.accepting.words()), table.states};
}

}  // namespace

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
  return with_rows(table, [&](auto rows) { return reach_from(operation, rows, table.initial, seen); });
}

TransitionTable renumbered(Operation& operation, const TransitionTable& table,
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
  return unsorted;
}

TransitionTable induced(Operation& operation, const TransitionTable& table,
                        std::span<const std::uint32_t> kept) {
  return put_in_order(operation, renumbered(operation, table, kept));
}

TransitionTable with_one_tag(Operation& operation, const TransitionTable& table, Tag tag) {
  DraftTable draft = draft_of(operation, table);
  for (Accepting& entry : draft.accepting) entry.tag = tag;
  return assemble(operation, std::move(draft));
}

TransitionTable reversed(Operation& operation, const TransitionTable& table) {
  TransitionTable result = blank_dfa(operation, table.states, table.columns, Layout::compressed);
  with_rows(table, [&](auto rows) {
    const Chunks chunks = operation.split_coarsely(table.states, table.row_weight());
    result.set_rows(kernels::sort_by_key<Edge>(operation, chunks, table.states, [&](Chunk chunk, auto emit) {
      for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state)
        rows.for_edges(state, [&](ColumnId column, std::uint32_t target) {
          emit(target, Edge{column, state});
        });
    }));
  });
  result.initial = table.acceptance.accepting.members(operation);
  result.acceptance.accepting = Bitset(operation, table.states);
  for (const std::uint32_t state : table.initial) result.acceptance.accepting.set(state);
  return put_in_order(operation, std::move(result));
}

Bitset live_states(Operation& operation, const TransitionTable& table) {
  return with_rows(table, [&](auto rows) {
    return leading_to(operation, rows, table.row_weight(), accepting_states(operation, table));
  });
}

Buffer<std::uint32_t> distances_to_acceptance(Operation& operation, const TransitionTable& table) {
  const auto sources = with_rows(table, [&](auto rows) {
    return incoming<std::uint32_t>(operation, rows, table.states, table.states, table.row_weight(),
                                   [](std::uint32_t source, const auto&) { return source; });
  });
  auto distances = Buffer<std::uint32_t>::filled(operation, table.states, kNone);
  Buffer<std::uint32_t> queue = table.acceptance.accepting.members(operation);
  for (const std::uint32_t state : queue) distances[state] = 0;
  flood(operation, ListRows(sources), queue, [&](std::uint32_t state, std::uint32_t source) {
    if (distances[source] != kNone) return;
    distances[source] = distances[state] + 1;
    queue.push_back(source);
  });
  return distances;
}

SharedTable trimmed(Operation& operation, const SharedTable& table) {
  const Bitset useful = with_rows(*table, [&](auto rows) {
    return useful_states(operation, rows, table->row_weight(), table->initial,
                         accepting_states(operation, *table));
  });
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
  return with_rows(table, [&](auto rows) {
    return components(operation, table.states, [rows](std::uint32_t state) { return rows.row(state); });
  });
}

}  // namespace nerode::detail
