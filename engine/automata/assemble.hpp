// Turns loose moves into the rows of a TransitionTable. Builders, readers and constructions all end here.
#pragma once

#include <span>

#include "automata/transition_table.hpp"

namespace nerode::detail {

struct Arc {
  std::uint32_t source;
  ColumnId column;  // may be kEpsilon
  std::uint32_t target;
};

struct Accepting {
  std::uint32_t state;
  Tag tag;
};

// A table whose parts come in any order and with repeats. All ids are in range.
struct DraftTable {
  explicit DraftTable(const Operation& operation)
      : arcs(operation), initial(operation), accepting(operation) {}

  std::uint32_t states = 0;
  std::uint32_t columns = 0;
  Buffer<Arc> arcs;
  Buffer<std::uint32_t> initial;
  Buffer<Accepting> accepting;  // of two entries for one state, the later holds
};

// Where the row of each state begins among `count` arcs, and then `count`. Empty unless the arcs come by
// source, as they do in most files. source_at(index) gives an arc's source, or kNone to give up. Parallel.
template <class SourceAt>
Buffer<std::uint64_t> offsets_if_sorted(Operation& operation, std::size_t count, std::size_t states,
                                        const SourceAt& source_at) {
  // Each chunk writes the offsets up to its last source, so no two may overlap.
  const Chunks chunks = operation.split(count);
  kernels::ByChunk<std::size_t> begun_before{0};
  for (std::size_t index = 0; index < chunks.count(); ++index) {
    begun_before.push_back(std::size_t{source_at(chunks[index].end - 1)} + 1);
    if (begun_before.back() < begun_before[index] || begun_before.back() > states) return {};
  }
  Buffer<std::uint64_t> offsets(operation, states + 1);
  const bool is_sorted = kernels::all_chunks(operation, chunks, [&, out = offsets.data()](Chunk chunk) {
    std::size_t begun = begun_before[chunk.index];
    for (std::size_t at = chunk.begin, end = begun_before[chunk.index + 1]; at < chunk.end; ++at) {
      const std::size_t source = source_at(at);
      if (source + 1 < begun || source >= end) return false;
      while (begun <= source) out[begun++] = at;
    }
    return true;
  });
  if (!is_sorted) return {};
  std::fill(offsets.begin() + begun_before.back(), offsets.end(), count);
  return offsets;
}

// The states of `plain` accept with tag 0, and then each entry in turn has its say.
Acceptance gather_acceptance(Operation& operation, Bitset plain, std::span<const Accepting> entries);

// Makes the draft's table: finds out whether it is deterministic, and chooses its layout.
TransitionTable assemble(Operation& operation, DraftTable draft);

// Sorts the compressed rows and the initial states of a table, drops their repeats, and finds out whether it
// is deterministic.
TransitionTable put_in_order(Operation& operation, TransitionTable table);

}  // namespace nerode::detail
