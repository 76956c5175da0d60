#include "transducers/trim.hpp"

namespace nerode::detail {
namespace {

// A pass in the order of the states reaches nearly all, since most tables are numbered as they were found.
// Those that it meets too late are followed up at once.
Bitset reached_states(Operation& operation, const ArcTable& table) {
  Bitset reached(operation, table.states());
  if (table.start == kNone) return reached;
  reached.set(table.start);
  Buffer<std::uint32_t> late(operation);
  kernels::Pacer pacer(operation);
  for (std::uint32_t front = 0; front < table.states(); ++front) {
    if (reached.test(front)) late.push_back(front);
    for (; !late.empty(); pacer.advance()) {
      for (const TransducerArc& arc : table.row(late.pop_back())) {
        if (reached.insert(arc.target) && arc.target < front) late.push_back(arc.target);
      }
    }
  }
  return reached;
}

// For the same reason, a few passes from the last state to the first usually settle this, and spare turning
// the arcs round.
Bitset coreached_states(Operation& operation, const ArcTable& table) {
  constexpr int kPasses = 4;
  Bitset live =
      Bitset::where(operation, table.states(), 1, [&](std::size_t state) { return table.is_final(state); });
  const auto is_live = [&](const TransducerArc& arc) { return live.test(arc.target); };
  for (int pass = 0; pass < kPasses; ++pass) {
    operation.poll();
    bool changed = false;
    for (std::size_t state = table.states(); state-- > 0;) {
      if (live.test(state) || std::ranges::none_of(table.row(state), is_live)) continue;
      live.set(state);
      changed = true;
    }
    if (!changed || live.count() == table.states()) return live;
  }
  const kernels::Buckets<std::uint32_t> sources =
      incoming_arcs(operation, table, [](std::uint32_t source, const TransducerArc&) { return source; });
  Buffer<std::uint32_t> queue = live.members(operation);
  kernels::Pacer pacer(operation);
  for (std::size_t at = 0; at < queue.size(); ++at, pacer.advance()) {
    for (const std::uint32_t source : sources[queue[at]]) {
      if (live.insert(source)) queue.push_back(source);
    }
  }
  return live;
}

Bitset useful_states(Operation& operation, const ArcTable& table) {
  const Bitset reached = reached_states(operation, table);
  const Bitset live = coreached_states(operation, table);
  return Bitset::where(operation, table.states(), 1,
                       [&](std::size_t state) { return reached.test(state) && live.test(state); });
}

}  // namespace

SharedArcs trimmed(Operation& operation, const SharedArcs& table) {
  const Buffer<std::uint32_t> kept = useful_states(operation, *table).members(operation);
  if (kept.size() == table->states()) return table;
  ArcTable result(operation, table->semiring);
  if (kept.empty()) return share(std::move(result));
  auto numbers = Buffer<std::uint32_t>::filled(operation, table->states(), kNone);
  result.finals.resize(kept.size());
  operation.for_each(kept.size(), [&](std::size_t at) {
    numbers[kept[at]] = static_cast<std::uint32_t>(at);
    result.finals[at] = table->finals[kept[at]];
  });
  result.start = numbers[table->start];
  fill_arcs(operation, result, table->row_weight(), [&](std::size_t at, auto emit) {
    for (const auto [input, output, weight, target] : table->row(kept[at])) {
      if (numbers[target] != kNone) emit({input, output, weight, numbers[target]});
    }
  });
  return share(std::move(result));
}

SharedArcs without_useless_arcs(Operation& operation, const SharedArcs& table) {
  const Bitset useful = useful_states(operation, *table);
  if (useful.count() == table->states()) return table;
  ArcTable result(operation, table->semiring);
  if (useful.count() == 0) return share(std::move(result));
  result.start = table->start;
  result.finals.resize(table->states());
  operation.for_each(table->states(), [&](std::size_t state) {
    result.finals[state] = useful.test(state) ? table->finals[state] : kNoPath;
  });
  fill_arcs(operation, result, table->row_weight(), [&](std::size_t state, auto emit) {
    if (!useful.test(state)) return;
    for (const TransducerArc& arc : table->row(state)) {
      if (useful.test(arc.target)) emit(arc);
    }
  });
  return share(std::move(result));
}

}  // namespace nerode::detail
