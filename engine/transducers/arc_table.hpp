// The flat table behind every transducer: arcs by state, and final weights, with no names.
//
// Each row is sorted by input, output, target and weight. Equal arcs stay, since in the log semiring each
// counts. Every weight of an arc is finite.
#pragma once

#include <span>
#include <tuple>

#include "automata/assemble.hpp"
#include "automata/walks.hpp"
#include "nerode/transducer.hpp"

namespace nerode::detail {

struct ArcTable {
  ArcTable(Operation& operation, Semiring kind)
      : semiring(kind),
        offsets(Buffer<std::uint64_t>::zeros(operation, 1)),
        arcs(operation),
        finals(operation) {}

  std::uint32_t states() const { return static_cast<std::uint32_t>(finals.size()); }
  ListRows<TransducerArc> rows() const { return {offsets, arcs}; }
  std::span<const TransducerArc> row(std::size_t state) const { return rows().row(state); }
  bool is_final(std::size_t state) const { return finals[state] != kNoPath; }
  // What one state adds to a pass over all rows, for Runtime::split().
  std::size_t row_weight() const { return 1 + arcs.size() / std::max<std::size_t>(states(), 1); }
  std::size_t bytes() const { return offsets.bytes() + arcs.bytes() + finals.bytes(); }

  void set_rows(kernels::Buckets<TransducerArc> lists) {
    arcs = std::move(lists.items);
    offsets = std::move(lists.offsets);
  }
  // Adds a state, whose row is the arcs that have been appended since the last.
  void end_row(float final_weight) {
    finals.push_back(final_weight);
    offsets.push_back(arcs.size());
  }

  Semiring semiring;
  std::uint32_t start = kNone;
  Buffer<std::uint64_t> offsets;  // one more than there are states
  Buffer<TransducerArc> arcs;
  Buffer<float> finals;
};

using SharedArcs = std::shared_ptr<const ArcTable>;

// From here on the table is immutable, and may outlive its operation.
SharedArcs share(ArcTable&& table);
// Returns a copy in that semiring, or the table itself if it is in it.
SharedArcs in_semiring(Operation& operation, const SharedArcs& table, Semiring semiring);

struct RowOrder {
  static std::uint64_t labels_of(const TransducerArc& arc) {
    return std::uint64_t{arc.input} << 32 | arc.output;
  }

  bool operator()(const TransducerArc& one, const TransducerArc& other) const {
    if (labels_of(one) != labels_of(other)) return labels_of(one) < labels_of(other);
    return std::tie(one.target, one.weight) < std::tie(other.target, other.weight);
  }
};

inline bool is_epsilon(const TransducerArc& arc) { return arc.input == 0 && arc.output == 0; }

// The arcs of a row that have that input.
inline std::span<const TransducerArc> arcs_on(std::span<const TransducerArc> row, std::uint32_t input) {
  const auto begin = std::ranges::lower_bound(row, input, {}, &TransducerArc::input);
  auto end = begin;
  while (end != row.end() && end->input == input) ++end;
  return {begin, end};
}

// Calls visit(one, other) for each arc of `left` and each of `right` with the same input. It goes through the
// shorter row, and searches the longer.
template <class Visit>
void for_equal_inputs(std::span<const TransducerArc> left, std::span<const TransducerArc> right,
                      const Visit& visit) {
  if (left.size() <= right.size()) {
    for (const TransducerArc& one : left) {
      for (const TransducerArc& other : arcs_on(right, one.input)) visit(one, other);
    }
    return;
  }
  for (const TransducerArc& other : right) {
    for (const TransducerArc& one : arcs_on(left, other.input)) visit(one, other);
  }
}

// Throws BudgetError if a transducer cannot have that many states.
std::uint32_t checked_transducer_states(std::uint64_t count);

void sort_rows(Operation& operation, ArcTable& table);

// Fills in the rows of a table that has its final weights. row_of(state, emit) calls emit(arc) for each arc,
// in any order, and costs `weight` units. It is called twice for a state. Parallel.
template <class RowOf>
void fill_arcs(Operation& operation, ArcTable& table, std::size_t weight, const RowOf& row_of) {
  table.set_rows(list_rows<TransducerArc>(operation, table.states(), weight, row_of));
  sort_rows(operation, table);
}

// Returns a table with the same states, in which rewrite(arc, emit) has replaced each arc by any number of
// others.
template <class Rewrite>
ArcTable with_arcs_rewritten(Operation& operation, const ArcTable& table, const Rewrite& rewrite) {
  ArcTable result(operation, table.semiring);
  result.start = table.start;
  result.finals = Buffer<float>::copy_of(operation, table.finals);
  fill_arcs(operation, result, table.row_weight(), [&](std::size_t state, auto emit) {
    for (const TransducerArc& arc : table.row(state)) rewrite(arc, emit);
  });
  return result;
}

// Returns a copy in which each weight w of an arc or of a final state has become change(w).
template <class Change>
ArcTable with_weights_changed(Operation& operation, const ArcTable& table, const Change& change) {
  ArcTable result = with_arcs_rewritten(operation, table, [&](const TransducerArc& arc, auto emit) {
    emit({arc.input, arc.output, change(arc.weight), arc.target});
  });
  operation.for_each(table.states(), [&](std::size_t state) {
    if (table.is_final(state)) result.finals[state] = change(table.finals[state]);
  });
  return result;
}

struct LooseArc {
  std::uint32_t source;
  TransducerArc arc;
};

// Fills in the rows of a table that has its final weights, from the arcs that loose_arc(index) gives. Those
// that weigh kNoPath are left out. Parallel.
template <class LooseArcAt>
void gather_arcs(Operation& operation, ArcTable& table, std::size_t count, const LooseArcAt& loose_arc) {
  // Most files have their arcs by source, and those are copied while the order is checked.
  table.arcs = Buffer<TransducerArc>(operation, count);
  table.offsets = offsets_if_sorted(operation, count, table.states(), [&](std::size_t at) {
    const auto [source, arc] = loose_arc(at);
    table.arcs[at] = {arc.input, arc.output, arc.weight + 0.0F, arc.target};  // no -0
    return arc.weight == kNoPath ? kNone : source;
  });
  if (table.offsets.empty()) {
    table.arcs.release();
    const Chunks chunks = operation.split_coarsely(count);
    table.set_rows(
        kernels::sort_by_key<TransducerArc>(operation, chunks, table.states(), [&](Chunk chunk, auto emit) {
          for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
            LooseArc loose = loose_arc(at);
            loose.arc.weight += 0.0F;
            if (loose.arc.weight != kNoPath) emit(loose.source, loose.arc);
          }
        }));
  }
  sort_rows(operation, table);
}

// For each state, entry_of(source, arc) of the arcs that lead to it. Parallel.
template <class EntryOf>
auto incoming_arcs(Operation& operation, const ArcTable& table, const EntryOf& entry_of) {
  using Entry = decltype(entry_of(std::uint32_t{}, TransducerArc{}));
  return incoming<Entry>(operation, table.rows(), table.states(), table.states(), table.row_weight(),
                         entry_of);
}

// Whether holds(arc) is true of some arc. Parallel.
template <class Test>
bool any_arc(Operation& operation, const ArcTable& table, const Test& holds) {
  return !kernels::all_chunks(operation, operation.split_streaming(table.arcs.size()), [&](Chunk chunk) {
    return std::none_of(table.arcs.data() + chunk.begin, table.arcs.data() + chunk.end, holds);
  });
}

Bitset final_states(Operation& operation, const ArcTable& table);
// The strongly connected component of each state. Arcs lead to equal or lower numbers.
Buffer<std::uint32_t> components(Operation& operation, const ArcTable& table);
bool has_cycle(Operation& operation, const ArcTable& table);
// A path with the fewest arcs from a state to `to`, or else to any final state. There must be such a path.
std::vector<TransducerArc> path_from(Operation& operation, const ArcTable& table, std::uint32_t from,
                                     std::optional<std::uint32_t> to = {});
// Returns a copy with the input and the output of each arc exchanged.
ArcTable inverted(Operation& operation, const ArcTable& table);
// Whether some arc or final state weighs other than 0.
bool is_weighted(Operation& operation, const ArcTable& table);
// Whether each arc's input equals its output.
bool has_equal_sides(Operation& operation, const ArcTable& table);
// The labels that arcs have on one side, ascending and without ε.
Buffer<std::uint32_t> used_labels(Operation& operation, const ArcTable& table, Side side);

}  // namespace nerode::detail
