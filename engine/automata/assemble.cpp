#include "automata/assemble.hpp"

#include "kernels/set_builder.hpp"

namespace nerode::detail {
namespace {

using kernels::all_chunks;

// Whether the first arcs have an ε-move, or two targets for one state and column. Those of most NFAs do.
bool is_plainly_nondeterministic(std::span<const Arc> arcs) {
  constexpr std::size_t kSample = 1 << 10;
  std::vector<Arc> sample(arcs.begin(), arcs.begin() + std::min(arcs.size(), kSample));
  std::ranges::sort(sample, {}, [](const Arc& arc) { return std::pair(arc.source, arc.column); });
  return std::ranges::adjacent_find(sample, [](const Arc& one, const Arc& next) {
           return one.column == kEpsilon ||
                  (one.source == next.source && one.column == next.column && one.target != next.target);
         }) != sample.end();
}

// Writes every arc to its cell, then checks that each is still there. No sorting is needed if that holds.
bool try_dense(Operation& operation, std::span<const Arc> arcs, TransitionTable& table) {
  const std::size_t width = table.columns;
  constexpr std::size_t kGrainsWorthASample = 16;
  if (arcs.size() > kGrainsWorthASample * operation.grain() && is_plainly_nondeterministic(arcs))
    return false;  // and spare the cells
  auto cells = Buffer<std::uint32_t>::filled(operation, table.states * width, kNone);
  const auto for_cells = [&](const auto& step) {
    return all_chunks(operation, operation.split(arcs.size()), [&](Chunk chunk) {
      for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
        if (at + kernels::kLookAhead < chunk.end) {
          kernels::prefetch(cells.data() + arcs[at + kernels::kLookAhead].source * width);
        }
        const Arc arc = arcs[at];
        if (arc.column == kEpsilon || !step(cells[arc.source * width + arc.column], arc.target)) return false;
      }
      return true;
    });
  };
  const auto write = [](std::uint32_t& cell, std::uint32_t target) {
    kernels::store_relaxed(cell, target);
    return true;
  };
  if (!for_cells(write) || !for_cells(std::equal_to<>())) return false;
  table.cells = std::move(cells);
  return true;
}

// Sorts arcs by source. One thread exchanges them into ranges of sources, and each range is then small
// enough to sort through a copy.
void sort_in_place(Operation& operation, std::span<Arc> arcs, std::size_t states) {
  constexpr unsigned kRangeBits = 8;
  const unsigned shift = std::max<unsigned>(std::bit_width(states), kRangeBits) - kRangeBits;
  std::array<std::uint64_t, (1U << kRangeBits) + 1> starts{};
  kernels::Pacer pacer(operation);
  for (std::size_t at = 0; at < arcs.size(); ++at, pacer.advance()) ++starts[arcs[at].source >> shift];
  kernels::accumulate_in_place(starts);
  auto next = starts;  // in each range, the first arc that has not been put there
  for (bool is_done = false; !std::exchange(is_done, true);) {
    for (std::size_t range = 0; range + 1 < starts.size(); ++range) {
      // What comes back from an exchange waits for the next pass, so that the cache misses overlap.
      for (std::uint64_t at = next[range]; at < starts[range + 1]; ++at, pacer.advance())
        std::swap(arcs[at], arcs[next[arcs[at].source >> shift]++]);
      is_done &= next[range] == starts[range + 1];
    }
  }
  operation.for_tasks(starts.size() - 1, [&](std::size_t range) {
    const std::span<Arc> own = arcs.subspan(starts[range], starts[range + 1] - starts[range]);
    Buffer<Arc> copy(operation);
    copy.append(own);
    auto places = kernels::local_zeros<std::uint64_t>(operation, std::size_t{1} << shift);
    for (const Arc& arc : copy) ++places[arc.source - (range << shift)];
    kernels::accumulate_in_place(places);
    for (const Arc& arc : copy) own[places[arc.source - (range << shift)]++] = arc;
  });
}

// Turns arcs into edges in their own memory. Once n are done, the edges of the next n / 2 fit into the room
// that those have left, so each such wave is parallel.
Buffer<Edge> without_sources(Operation& operation, Buffer<Arc> arcs) {
  static_assert(offsetof(Arc, target) - offsetof(Arc, column) == offsetof(Edge, target));
  Buffer<Edge> edges = std::move(arcs).reused_as<Edge>();
  const auto convert = [bytes = reinterpret_cast<char*>(edges.data())](std::size_t at) {
    std::memmove(bytes + at * sizeof(Edge), bytes + at * sizeof(Arc) + offsetof(Arc, column), sizeof(Edge));
  };
  std::size_t done = std::min(edges.size(), operation.grain() + 1);
  for (std::size_t at = 0; at < done; ++at) convert(at);
  while (done < edges.size()) {
    const std::size_t wave = std::min(done / 2, edges.size() - done);
    operation.for_each(wave, [convert, done](std::size_t at) { convert(done + at); });
    done += wave;
  }
  edges.shrink();
  return edges;
}

// The edges of each source, in no particular order and with any repeats. Arcs take half as much memory again
// as their edges, so for a huge automaton a second copy would be the peak of the whole job.
kernels::Buckets<Edge> rows_of_arcs(Operation& operation, Buffer<Arc> arcs, std::size_t states) {
  const auto source_at = [&arcs](std::size_t at) { return arcs[at].source; };
  const bool in_place = is_huge(operation, arcs.size());
  if (in_place) arcs.shrink();
  Buffer<std::uint64_t> offsets = offsets_if_sorted(operation, arcs.size(), states, source_at);
  if (offsets.empty() && !in_place) {
    const Chunks chunks = operation.split_coarsely(arcs.size());
    return kernels::sort_by_key<Edge>(operation, chunks, states, [&](Chunk chunk, auto emit) {
      for (std::size_t at = chunk.begin; at < chunk.end; ++at)
        emit(arcs[at].source, Edge{arcs[at].column, arcs[at].target});
    });
  }
  if (offsets.empty()) {
    sort_in_place(operation, arcs, states);
    offsets = offsets_if_sorted(operation, arcs.size(), states, source_at);
  }
  return {without_sources(operation, std::move(arcs)), std::move(offsets)};
}

// Drops the repeated edges of sorted rows. Each chunk closes its own gaps, and then the chunks are moved
// together.
void drop_repeats(Operation& operation, Chunks chunks, kernels::Buckets<Edge>& rows) {
  Edge* const edges = rows.items.data();
  std::uint64_t* const offsets = rows.offsets.data();
  kernels::ByChunk<std::uint64_t> lengths(chunks.count());
  operation.for_chunks(chunks, [&](Chunk chunk) {
    std::uint64_t end = offsets[chunk.begin];
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
      const std::span<const Edge> row = rows[state];
      if (state != chunk.begin) offsets[state] = end;  // the first is where the chunk before ends
      for (const std::uint64_t first = end; const Edge edge : row) {
        if (end == first || edges[end - 1] != edge) edges[end++] = edge;
      }
    }
    lengths[chunk.index] = end - offsets[chunk.begin];
  });
  std::uint64_t end = 0;
  for (std::size_t index = 0; index < chunks.count(); end += lengths[index++]) {
    operation.poll();
    const Chunk chunk = chunks[index];
    const std::uint64_t gap = offsets[chunk.begin] - end;
    if (gap == 0) continue;
    std::copy_n(edges + end + gap, lengths[index], edges + end);
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) offsets[state] -= gap;
  }
  rows.offsets.back() = end;
  rows.items.resize(end);
  rows.items.shrink();
}

void fill_compressed(Operation& operation, kernels::Buckets<Edge> rows, TransitionTable& table) {
  const std::size_t weight = 1 + rows.items.size() / std::max<std::size_t>(table.states, 1);
  std::atomic<bool> repeats = false;
  std::atomic<bool> choices = false;
  const Chunks chunks = operation.split(table.states, weight);
  operation.for_chunks(chunks, [&](Chunk chunk) {
    bool repeat = false;
    bool choice = false;
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
      const std::span<Edge> row = rows[state];
      if (!std::ranges::is_sorted(row)) std::ranges::sort(row);
      for (std::size_t at = 1; at < row.size(); ++at) {
        repeat |= row[at] == row[at - 1];
        choice |= row[at].column == row[at - 1].column && row[at].target != row[at - 1].target;
      }
      choice |= !row.empty() && row.back().column == kEpsilon;
    }
    if (repeat) repeats = true;
    if (choice) choices = true;
  });
  table.layout = Layout::compressed;
  table.deterministic = table.initial.size() == 1 && !choices;
  if (repeats) drop_repeats(operation, chunks, rows);
  table.set_rows(std::move(rows));
}

void sort_initial(TransitionTable& table) {
  if (!std::ranges::is_sorted(table.initial)) std::ranges::sort(table.initial);
  table.initial.resize(std::unique(table.initial.begin(), table.initial.end()) - table.initial.begin());
}

}  // namespace

Acceptance gather_acceptance(Operation& operation, Bitset plain, std::span<const Accepting> entries) {
  const std::size_t states = plain.size();
  bool tagged = false;
  for (const auto [state, tag] : entries) {
    plain.set(state);
    tagged |= tag != 0;
  }
  if (!tagged) return {std::move(plain), {}};
  Acceptance acceptance{std::move(plain), Buffer<Tag>::zeros(operation, states)};
  for (const auto [state, tag] : entries) acceptance.tags[state] = tag;
  acceptance.drop_idle_tags();  // later entries may have undone them all
  return acceptance;
}

TransitionTable put_in_order(Operation& operation, TransitionTable table) {
  sort_initial(table);
  fill_compressed(operation, {std::move(table.edges), std::move(table.offsets)}, table);
  return table;
}

TransitionTable assemble(Operation& operation, DraftTable draft) {
  TransitionTable table;
  table.states = draft.states;
  table.columns = draft.columns;
  table.acceptance = gather_acceptance(operation, Bitset(operation, draft.states), draft.accepting);
  draft.accepting.release();
  table.initial = std::move(draft.initial);
  sort_initial(table);

  const bool may_be_dense = table.initial.size() == 1 && choose_layout(operation, table.states, table.columns,
                                                                       draft.arcs.size()) == Layout::dense;
  if (may_be_dense && try_dense(operation, draft.arcs, table)) return table;
  fill_compressed(operation, rows_of_arcs(operation, std::move(draft.arcs), table.states), table);
  return table;
}

}  // namespace nerode::detail
