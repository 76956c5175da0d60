#include "transducers/paths.hpp"

namespace nerode::detail {
namespace {

template <class IsGoal>
std::vector<TransducerArc> path_to_goal(Operation& operation, const ArcTable& table, std::uint32_t from,
                                        const IsGoal& is_goal) {
  struct Visit {
    const TransducerArc* arc;
    std::size_t before;
  };
  Bitset seen(operation, table.states());
  Buffer<Visit> queue(operation);
  const TransducerArc entry{0, 0, 0, from};
  queue.push_back({&entry, 0});
  std::size_t at = 0;
  for (; !is_goal(queue[at].arc->target); ++at) {
    for (const TransducerArc& arc : table.row(queue[at].arc->target)) {
      if (seen.insert(arc.target)) queue.push_back({&arc, at});
    }
  }
  std::vector<TransducerArc> arcs;
  for (; at != 0; at = queue[at].before) arcs.push_back(*queue[at].arc);
  std::ranges::reverse(arcs);
  return arcs;
}

}  // namespace

// States that no arc enters are taken away, until only cycles and what they lead to are left.
bool has_cycle(Operation& operation, const ArcTable& table) {
  auto entering = Buffer<std::uint64_t>::zeros(operation, table.states());
  for (const TransducerArc& arc : table.arcs) ++entering[arc.target];
  Buffer<std::uint32_t> taken(operation);
  for (std::uint32_t state = 0; state < table.states(); ++state) {
    if (entering[state] == 0) taken.push_back(state);
  }
  for (std::size_t at = 0; at < taken.size();) {  // it grows meanwhile
    for (const TransducerArc& arc : table.row(taken[at++])) {
      if (--entering[arc.target] == 0) taken.push_back(arc.target);
    }
  }
  return taken.size() != table.states();
}

std::vector<TransducerArc> path_from_start(Operation& operation, const ArcTable& table, std::uint32_t to) {
  return path_to_goal(operation, table, table.start, [to](std::uint32_t state) { return state == to; });
}

std::vector<TransducerArc> path_to_end(Operation& operation, const ArcTable& table, std::uint32_t from) {
  return path_to_goal(operation, table, from, [&](std::uint32_t state) { return table.is_final(state); });
}

}  // namespace nerode::detail
