#include "transducers/trim.hpp"

namespace nerode::detail {
namespace {

enum class Numbers { closed_up, kept };

SharedArcs useful_part(Operation& operation, const SharedArcs& table, Numbers numbering) {
  const std::span<const std::uint32_t> start(&table->start, table->start == kNone ? 0 : 1);
  const Bitset useful =
      useful_states(operation, table->rows(), table->row_weight(), start, final_states(operation, *table));
  if (useful.count() == table->states()) return table;
  ArcTable result(operation, table->semiring);
  if (useful.count() == 0) return share(std::move(result));

  // Both stay empty if the states keep their numbers.
  const Buffer<std::uint32_t> olds =
      numbering == Numbers::kept ? Buffer<std::uint32_t>() : useful.members(operation);
  Buffer<std::uint32_t> news(operation, olds.empty() ? 0 : table->states());
  operation.for_each(olds.size(), [&](std::size_t at) { news[olds[at]] = static_cast<std::uint32_t>(at); });
  const auto old_of = [&](std::size_t state) { return olds.empty() ? state : olds[state]; };
  const auto new_of = [&](std::uint32_t state) { return olds.empty() ? state : news[state]; };

  result.start = new_of(table->start);
  result.finals.resize(olds.empty() ? table->states() : olds.size());
  operation.for_each(result.states(), [&](std::size_t state) {
    result.finals[state] = useful.test(old_of(state)) ? table->finals[old_of(state)] : kNoPath;
  });
  fill_arcs(operation, result, table->row_weight(), [&](std::size_t state, auto emit) {
    if (!useful.test(old_of(state))) return;
    for (const auto [input, output, weight, target] : table->row(old_of(state))) {
      if (useful.test(target)) emit({input, output, weight, new_of(target)});
    }
  });
  return share(std::move(result));
}

}  // namespace

SharedArcs trimmed(Operation& operation, const SharedArcs& table) {
  return useful_part(operation, table, Numbers::closed_up);
}

SharedArcs without_useless_arcs(Operation& operation, const SharedArcs& table) {
  return useful_part(operation, table, Numbers::kept);
}

}  // namespace nerode::detail
