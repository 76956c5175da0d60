#include "automata/transforms.hpp"

#include "automata/state_set.hpp"

namespace nerode::detail {

std::uint32_t add_graph(Run& run, Sketch& sketch, const Graph& graph) {
  const std::uint32_t base = sketch.states;
  sketch.states = run.checked_states(std::uint64_t{base} + graph.states);
  const Chunks chunks = run.split(graph.states, graph.row_weight());
  with_rows(graph, [&](auto rows) {
    const auto for_arcs = [&](Chunk chunk, const auto& visit) {
      for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
        rows.for_edges(state, [&](std::uint32_t column, std::uint32_t target) {
          visit(Arc{base + state, column, base + target});
        });
      }
    };
    const Buffer<std::uint64_t> starts =
        kernels::offsets_of(run, chunks.count(), run.grain(), [&](std::size_t index) {
          std::size_t count = 0;
          for_arcs(chunks[index], [&](Arc) { ++count; });
          return count;
        });
    Arc* arcs = sketch.arcs.extend(starts.back());
    run.for_chunks(chunks, [&](Chunk chunk) {
      Arc* out = arcs + starts[chunk.index];
      for_arcs(chunk, [&](Arc arc) { *out++ = arc; });
    });
  });
  return base;
}

void add_initial(Sketch& sketch, const Graph& graph, std::uint32_t base) {
  for (const std::uint32_t state : graph.initial) sketch.initial.push_back(base + state);
}

void add_accepting(Sketch& sketch, const Graph& graph, std::uint32_t base) {
  graph.acceptance.accepting.for_each([&](std::uint32_t state) {
    sketch.accepting.push_back({base + state, graph.label(state) - 1});
  });
}

Sketch sketch_of(Run& run, const Graph& graph) {
  Sketch sketch(run);
  sketch.columns = graph.columns;
  add_graph(run, sketch, graph);
  add_initial(sketch, graph, 0);
  add_accepting(sketch, graph, 0);
  return sketch;
}

Buffer<std::uint32_t> reachable_states(Run& run, const Graph& graph) {
  Bitset seen(run, graph.states);
  Buffer<std::uint32_t> order(run);
  const auto visit = [&](std::uint32_t state) {
    if (seen.insert(state)) order.push_back(state);
  };
  for (const std::uint32_t state : graph.initial) visit(state);
  kernels::Pacer pacer(run);
  with_rows(graph, [&](auto rows) {
    for (std::size_t at = 0; at < order.size() && order.size() < graph.states; ++at, pacer.advance()) {
      prefetch_ahead(rows, order.data(), at, order.size());
      rows.for_edges(order[at], [&](std::uint32_t, std::uint32_t target) { visit(target); });
    }
  });
  return order;
}

Graph induced(Run& run, const Graph& graph, std::span<const std::uint32_t> kept) {
  auto numbers = Buffer<std::uint32_t>::filled(run, graph.states, kNone);
  run.for_each(kept.size(), [&](std::size_t at) { numbers[kept[at]] = static_cast<std::uint32_t>(at); });
  Graph unsorted = blank_dfa(run, kept.size(), graph.columns, Layout::compressed);
  with_rows(graph, [&](auto rows) {
    fill_rows(run, unsorted, graph.row_weight(), [&](std::size_t at, auto emit) {
      prefetch_ahead(rows, kept.data(), at, kept.size());
      rows.for_edges(kept[at], [&](std::uint32_t column, std::uint32_t target) {
        if (numbers[target] != kNone) emit(column, numbers[target]);
      });
    });
  });
  unsorted.initial.clear();
  for (const std::uint32_t state : graph.initial) {
    if (numbers[state] != kNone) unsorted.initial.push_back(numbers[state]);
  }
  unsorted.acceptance = Acceptance::from(run, kept.size(), graph.acceptance.tagged(),
                                         [&](std::size_t at) { return graph.label(kept[at]); });
  return put_in_order(run, std::move(unsorted));
}

Graph reversed(Run& run, const Graph& graph) {
  Graph result = blank_dfa(run, graph.states, graph.columns, Layout::compressed);
  with_rows(graph, [&](auto rows) {
    const Chunks chunks = run.split_coarsely(graph.states, graph.row_weight());
    auto incoming = kernels::sort_by_key<Edge>(run, chunks, graph.states, [&](Chunk chunk, auto emit) {
      for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
        rows.for_edges(state, [&](std::uint32_t column, std::uint32_t target) {
          emit(target, Edge{column, state});
        });
      }
    });
    result.offsets = std::move(incoming.offsets);
    result.edges = std::move(incoming.items);
  });
  result.initial = graph.acceptance.accepting.members(run);
  result.acceptance.accepting = Bitset(run, graph.states);
  for (const std::uint32_t state : graph.initial) result.acceptance.accepting.set(state);
  return put_in_order(run, std::move(result));
}

Bitset live_states(Run& run, const Graph& graph) {
  Bitset live(run, graph.states);
  for (const std::uint32_t state : reachable_states(run, reversed(run, graph))) live.set(state);
  return live;
}

SharedGraph trimmed(Run& run, const SharedGraph& graph) {
  const Bitset live = live_states(run, *graph);
  Bitset useful(run, graph->states);
  for (const std::uint32_t state : reachable_states(run, *graph)) {
    if (live.test(state)) useful.set(state);
  }
  return useful.count() == graph->states ? graph : share(induced(run, *graph, useful.members(run)));
}

std::optional<Graph> without_epsilon(Run& run, const Graph& graph, std::uint64_t most) {
  Sketch sketch(run);
  sketch.states = graph.states;
  sketch.columns = graph.columns;
  add_initial(sketch, graph, 0);
  Bitset seen(run, graph.states);
  Buffer<std::uint32_t> pending(run);
  pending.append(graph.initial);
  for (const std::uint32_t state : pending) seen.set(state);
  StateSet closure(run, graph);
  Buffer<Edge> room(run);
  for (kernels::Pacer pacer(run); !pending.empty(); pacer.advance(closure.members().size())) {
    if (pacer.done() + sketch.arcs.size() > most) return std::nullopt;
    const std::uint32_t state = pending.pop_back();
    closure.start({&state, 1});
    if (closure.label() != 0) sketch.accepting.push_back({state, closure.label() - 1});
    for (const std::uint32_t member : closure.members()) {
      for (const auto [column, target] : edges_of(graph, member, room)) {
        if (column == kEpsilon) break;
        sketch.arcs.push_back({state, column, target});
        if (seen.insert(target)) pending.push_back(target);
      }
    }
  }
  return assemble(run, std::move(sketch));
}

Buffer<std::uint32_t> components(Run& run, const Graph& graph) {
  struct Frame {
    std::uint32_t state;
    std::uint32_t number;  // in the order of the search
    std::uint64_t next;    // how many of its entries have been followed
  };
  auto component = Buffer<std::uint32_t>::filled(run, graph.states, kNone);
  auto lowest = Buffer<std::uint32_t>::filled(run, graph.states, kNone);
  Buffer<Frame> path(run);
  Buffer<std::uint32_t> unassigned(run);
  std::uint32_t visited = 0;
  std::uint32_t count = 0;
  const auto enter = [&](std::uint32_t state) {
    path.push_back({state, lowest[state] = visited++, 0});
    unassigned.push_back(state);
  };
  const bool dense = graph.layout == Layout::dense;
  kernels::Pacer pacer(run);
  for (std::uint32_t root = 0; root < graph.states; ++root) {
    if (lowest[root] == kNone) enter(root);
    for (; !path.empty(); pacer.advance()) {
      const auto [state, number, next] = path.back();
      if (next == (dense ? graph.columns : CompressedRows(graph).row(state).size())) {
        path.pop_back();
        if (lowest[state] != number) continue;
        while (component[state] == kNone) component[unassigned.pop_back()] = count;
        ++count;
        continue;
      }
      const std::uint32_t target =
          dense ? DenseRows(graph).row(state)[next] : CompressedRows(graph).row(state)[next].target;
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
