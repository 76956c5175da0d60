// Lets the parallel search (determinize/explorer.hpp) build a transducer whose states are keys.
#pragma once

#include "determinize/explorer.hpp"
#include "transducers/arc_table.hpp"

namespace nerode::detail {

// The rows of the states that one task expands, as a table of their own whose arcs have no targets yet.
struct alignas(64) ArcExpansion : ArcTable {
  explicit ArcExpansion(Operation& operation) : ArcTable(operation, Semiring::tropical) {}

  // Adds an arc, whose target is the key that goes with it. end_row() then ends its state's row.
  void add(std::uint32_t input, std::uint32_t output, float weight) {
    arcs.push_back({input, output, weight, kNone});
  }
  void clear() {
    offsets.resize(1);
    arcs.clear();
    finals.clear();
  }
};

// As MoveRows, for arcs. Until the table is taken, each row is in the order in which it was given.
class ArcRows : public ArcTable {
 public:
  using Out = ArcExpansion;
  using Shape = Semiring;

  ArcRows(Operation& operation, Semiring kind) : ArcTable(operation, kind), operation_(operation) {}

  void add_initial(std::uint32_t state) { start = state; }

  void make_room(Chunks chunks, std::span<const KeyBatch> batches) {
    std::uint64_t* ends = offsets.extend(chunks.items);
    finals.extend(chunks.items);
    std::uint64_t count = arcs.size();
    for (std::size_t task = 0; task < chunks.count(); ++task)
      ends[chunks[task].end - 1] = count += batches[task].ids.size();
    arcs.reserve_in_parallel(operation_, count);
    arcs.resize(count);
  }

  void fill_in(std::size_t state, const ArcExpansion& out, std::span<const std::uint32_t> targets) {
    assert(targets.size() == out.arcs.size());
    const std::uint64_t base = offsets[state];
    std::ranges::copy(out.finals, &finals[state]);
    for (std::size_t at = 1; at < out.states(); ++at) offsets[state + at] = base + out.offsets[at];
    for (std::size_t at = 0; at < targets.size(); ++at) (arcs[base + at] = out.arcs[at]).target = targets[at];
  }

  static std::uint32_t end_round(std::size_t found) { return checked_transducer_states(found); }

  ArcTable take_table(std::size_t found) {
    while (states() < found) end_row(kNoPath);
    offsets.shrink();
    arcs.shrink();
    finals.shrink();
    sort_rows(operation_, *this);
    return std::move(static_cast<ArcTable&>(*this));
  }

 private:
  Operation& operation_;
};

using ArcExpander = BasicExpander<ArcExpansion>;
using ArcExplorer = BasicExplorer<ArcRows>;

}  // namespace nerode::detail
