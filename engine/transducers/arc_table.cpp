#include "transducers/arc_table.hpp"

#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// Most rows are short or in order, and an insertion sort is then the quickest.
void sort_row(std::span<TransducerArc> row) {
  constexpr std::size_t kShortRow = 32;
  if (row.size() > kShortRow) {
    if (!std::ranges::is_sorted(row, RowOrder())) std::ranges::sort(row, RowOrder());
    return;
  }
  for (std::size_t at = 1; at < row.size(); ++at) {
    const TransducerArc arc = row[at];
    std::size_t place = at;
    for (; place > 0 && RowOrder()(arc, row[place - 1]); --place) row[place] = row[place - 1];
    row[place] = arc;
  }
}

}  // namespace

SharedArcs share(ArcTable&& table) {
  assert(table.offsets.size() == table.finals.size() + 1 && table.offsets.back() == table.arcs.size());
  assert(table.start == kNone || table.start < table.states());
  table.offsets.leave_arena();
  table.arcs.leave_arena();
  table.finals.leave_arena();
  return std::make_shared<const ArcTable>(std::move(table));
}

SharedArcs in_semiring(Operation& operation, const SharedArcs& table, Semiring semiring) {
  if (table->semiring == semiring) return table;
  ArcTable copy =
      with_arcs_rewritten(operation, *table, [](const TransducerArc& arc, auto emit) { emit(arc); });
  copy.semiring = semiring;
  return share(std::move(copy));
}

std::uint32_t checked_transducer_states(std::uint64_t count) {
  if (count > kMaxLabel)
    throw BudgetError(BudgetError::Reason::size, "a transducer has at most " + counted(kMaxLabel, "state"));
  return static_cast<std::uint32_t>(count);
}

void sort_rows(Operation& operation, ArcTable& table) {
  operation.for_chunks(operation.split(table.states(), table.row_weight()), [&](Chunk chunk) {
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
      sort_row({table.arcs.data() + table.offsets[state], table.arcs.data() + table.offsets[state + 1]});
    }
  });
}

Bitset final_states(Operation& operation, const ArcTable& table) {
  return Bitset::where(operation, table.states(), 1,
                       [&](std::size_t state) { return table.is_final(state); });
}

Buffer<std::uint32_t> components(Operation& operation, const ArcTable& table) {
  return components(operation, table.states(), [&](std::uint32_t state) { return table.row(state); });
}

bool has_cycle(Operation& operation, const ArcTable& table) {
  const Buffer<std::uint32_t> component = components(operation, table);
  for (std::uint32_t state = 0; state < table.states(); ++state) {
    for (const TransducerArc& arc : table.row(state)) {
      if (component[arc.target] == component[state]) return true;
    }
  }
  return false;
}

std::vector<TransducerArc> path_from(Operation& operation, const ArcTable& table, std::uint32_t from,
                                     std::optional<std::uint32_t> to) {
  const auto row_of = [&](std::uint32_t state) { return table.row(state); };
  const auto is_goal = [&](std::uint32_t state) { return to ? state == *to : table.is_final(state); };
  return shortest_path<TransducerArc>(operation, row_of, from, is_goal).value();
}

ArcTable inverted(Operation& operation, const ArcTable& table) {
  return with_arcs_rewritten(operation, table, [](const TransducerArc& arc, auto emit) {
    emit({arc.output, arc.input, arc.weight, arc.target});
  });
}

bool is_weighted(Operation& operation, const ArcTable& table) {
  return any_arc(operation, table, [](const TransducerArc& arc) { return arc.weight != 0; }) ||
         std::ranges::any_of(table.finals, [](float weight) { return weight != 0 && weight != kNoPath; });
}

bool has_equal_sides(Operation& operation, const ArcTable& table) {
  return !any_arc(operation, table, [](const TransducerArc& arc) { return arc.input != arc.output; });
}

Buffer<std::uint32_t> used_labels(Operation& operation, const ArcTable& table, Side side) {
  const auto label_of = side == Side::input ? &TransducerArc::input : &TransducerArc::output;
  // Labels are nearly always small, and have a bit each. The others are sorted.
  constexpr std::size_t kLeastBits = 1 << 10;
  Bitset small(operation, kLeastBits + table.arcs.size());
  Buffer<std::uint32_t> large(operation);
  for (const TransducerArc& arc : table.arcs) {
    if (arc.*label_of < small.size()) {
      small.set(arc.*label_of);
    } else {
      large.push_back(arc.*label_of);
    }
  }
  small.reset(0);
  std::ranges::sort(large);
  Buffer<std::uint32_t> labels = small.members(operation);
  labels.append({large.begin(), std::unique(large.begin(), large.end())});
  return labels;
}

}  // namespace nerode::detail
