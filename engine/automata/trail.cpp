#include "automata/trail.hpp"

#include "automata/walks.hpp"

namespace nerode::detail {

// A breadth-first search in which a state's ε-closure joins the queue together with the state.
std::optional<ColumnWord> shortest_word(Operation& operation, const TransitionTable& table,
                                        std::span<const std::uint32_t> sources, const Bitset& goals) {
  Bitset seen(operation, table.states);
  Buffer<std::uint32_t> queue(operation);
  Buffer<Arrival> came_by(operation);  // by place in the queue
  std::size_t closed = 0;
  std::uint32_t found = kNone;
  const auto reach = [&](std::uint32_t state, Arrival by) {
    if (!seen.insert(state)) return;
    if (found == kNone && goals.test(state)) found = static_cast<std::uint32_t>(queue.size());
    queue.push_back(state);
    came_by.push_back(by);
  };
  const auto close = [&] {
    if (table.deterministic) return;
    close_over_epsilon(CompressedRows(table), queue, closed, [&](std::uint32_t target, std::size_t place) {
      reach(target, {kEpsilon, static_cast<std::uint32_t>(place)});
    });
    closed = queue.size();
  };

  for (const std::uint32_t state : sources) reach(state, kAtStart);
  kernels::Pacer pacer(operation);
  with_rows(table, [&](auto rows) {
    close();
    for (std::uint32_t at = 0; at < queue.size() && found == kNone; ++at, pacer.advance()) {
      prefetch_ahead(rows, queue.data(), at, queue.size());
      rows.for_edges(queue[at], [&](ColumnId column, std::uint32_t target) { reach(target, {column, at}); });
      close();
    }
  });
  if (found == kNone) return std::nullopt;
  return word_along(found, came_by);
}

}  // namespace nerode::detail
