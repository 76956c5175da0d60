#include "determinize/explorer.hpp"

#include "automata/assemble.hpp"

namespace nerode::detail {

MoveRows::MoveRows(Operation& operation, Shape shape)
    : operation_(operation),
      shape_(shape),
      table_(blank_dfa(operation, 0, shape.columns, Layout::compressed)),
      accepts_(operation),
      labels_(operation) {
  // A guess until review_layout() has rows to go by. Wide rows are seldom full.
  constexpr std::uint32_t kWidestDenseStart = 256;
  if (shape_.deterministic)
    table_.layout = operation.tuning().layout.value_or(
        shape.columns <= kWidestDenseStart ? Layout::dense : Layout::compressed);
  fill_rows(operation, table_, 1, [](std::size_t, auto) {});
  table_.initial.clear();
}

void MoveRows::make_room(Chunks chunks, std::span<const KeyBatch> batches) {
  const std::size_t first = states();
  const std::size_t width = table_.columns;
  table_.states += static_cast<std::uint32_t>(chunks.items);
  if (shape_.tagged) {
    labels_.resize(table_.states);
  } else {
    accepts_.resize(table_.states);
  }
  const bool dense = table_.layout == Layout::dense;
  if (dense) {
    table_.cells.reserve_in_parallel(operation_, table_.states * width);
    table_.cells.resize(table_.states * width);
  } else {
    table_.offsets.resize(std::size_t{table_.states} + 1);
  }
  for (std::size_t task = 0; task < chunks.count(); ++task) {
    edges_ += batches[task].ids.size();
    if (!dense) table_.offsets[first + chunks[task].end] = edges_;
  }
  if (dense) return;
  table_.edges.reserve_in_parallel(operation_, edges_);
  table_.edges.resize(edges_);
}

void MoveRows::fill_in(std::size_t state, const Expansion& out, std::span<const std::uint32_t> targets) {
  const std::size_t width = table_.columns;
  const std::size_t count = out.labels.size();
  const bool full = out.row_ends.empty() || (shape_.deterministic && targets.size() == count * width);
  if (shape_.tagged) {
    std::ranges::copy(out.labels, &labels_[state]);
  } else {
    std::ranges::copy(out.labels, &accepts_[state]);
  }
  if (table_.layout == Layout::dense) {
    std::uint32_t* row = table_.cells.data() + state * width;
    if (full) {
      std::ranges::copy(targets, row);
      return;
    }
    std::fill_n(row, count * width, kNone);
    for (std::size_t i = 0, at = 0; i < count; ++i, row += width) {
      for (; at < out.row_ends[i]; ++at) row[out.columns[at]] = targets[at];
    }
    return;
  }
  const std::uint64_t base = table_.offsets[state];
  for (std::size_t i = 1; i < count; ++i)
    table_.offsets[state + i] = base + (full ? i * width : out.row_ends[i - 1]);
  for (std::size_t at = 0; at < targets.size(); ++at) {
    table_.edges[base + at] = {full ? static_cast<ColumnId>(at % width) : out.columns[at], targets[at]};
  }
}

std::uint32_t MoveRows::end_round(std::size_t found) {
  assert(states() <= found);
  if (shape_.deterministic && states() >= next_review_) review_layout();
  return operation_.checked_states(found);
}

// The density of the rows is not known in advance. It is checked each time their number has doubled, so the
// conversions cost linear time in all.
void MoveRows::review_layout() {
  const std::size_t worth_converting = operation_.grain() / 16;  // fewer rows waste little in either layout
  next_review_ = std::max(2 * states(), worth_converting);
  const Layout layout = choose_layout(operation_, states(), table_.columns, edges_);
  if (layout == table_.layout || states() < worth_converting) return;
  TransitionTable converted = blank_dfa(operation_, states(), table_.columns, layout);
  with_rows(table_, [&](auto rows) {
    fill_rows(operation_, converted, table_.row_weight(),
              [&](std::size_t state, auto emit) { rows.for_edges(state, emit); });
  });
  table_ = std::move(converted);
}

TransitionTable MoveRows::take_table(std::size_t found) {
  const std::size_t known = states();
  const std::size_t rest = found - known;
  table_.states = static_cast<std::uint32_t>(found);
  if (table_.layout == Layout::dense) {
    std::fill_n(table_.cells.extend(rest * table_.columns), rest * table_.columns, kNone);
  } else {
    std::fill_n(table_.offsets.extend(rest), rest, edges_);
  }
  table_.cells.shrink();
  table_.offsets.shrink();
  table_.edges.shrink();
  table_.acceptance =
      Acceptance::from(operation_, table_.states, shape_.tagged, [&](std::size_t state) -> Label {
        if (state >= known) return 0;
        return shape_.tagged ? labels_[state] : accepts_[state];
      });
  return shape_.deterministic ? std::move(table_) : put_in_order(operation_, std::move(table_));
}

}  // namespace nerode::detail
