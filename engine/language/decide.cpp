#include "nerode/decide.hpp"

#include "language/comparison.hpp"
#include "language/product.hpp"

namespace nerode {
namespace detail {

std::optional<ColumnWord> excess(Run& run, const SharedGraph& left, const SharedGraph& right) {
  if (right->initial.empty()) return shortest_accepted(run, *left);
  if (right->deterministic) return search_product(run, *left, *right, Connective::left_only);
  const std::unique_ptr<ExcessSearch> search = antichain_search(run, left, *right);
  while (!search->advance()) {
  }
  return search->word;
}

// One inclusion may fail at once while the other is hard, so they take turns.
std::optional<ColumnWord> difference(Run& run, const SharedGraph& left, const SharedGraph& right) {
  if (left->deterministic && right->deterministic) return dfa_difference(run, *left, *right, false);
  if (left->initial.empty() || right->initial.empty())
    return shortest_accepted(run, left->initial.empty() ? *right : *left);
  std::array searches{antichain_search(run, left, *right), antichain_search(run, right, *left)};
  while (searches[0] || searches[1]) {
    for (std::unique_ptr<ExcessSearch>& search : searches) {
      if (!search || !search->advance()) continue;
      if (search->word) return search->word;
      search.reset();
    }
  }
  return std::nullopt;
}

}  // namespace detail

using detail::Machine;
using detail::Run;

std::optional<Word> find_accepted(const Automaton& automaton, const Context& context) {
  Run run(context);
  const Machine& machine = operand(run, automaton);
  return spelled(machine, shortest_accepted(run, *machine.graph));
}

std::optional<Word> find_rejected(const Automaton& automaton, const Context& context) {
  Run run(context);
  const Machine& machine = operand(run, automaton);
  return spelled(machine, excess(run, share(all_words(run, machine.graph->columns)), machine.graph));
}

std::optional<Word> find_common(const Automaton& left, const Automaton& right, const Context& context) {
  Run run(context);
  const auto [one, other] = operands(run, left, right);
  return spelled(one, search_product(run, *one.graph, *other.graph, detail::Connective::both));
}

std::optional<Word> find_excess(const Automaton& left, const Automaton& right, const Context& context) {
  Run run(context);
  const auto [one, other] = operands(run, left, right);
  return spelled(one, excess(run, one.graph, other.graph));
}

std::optional<Word> find_difference(const Automaton& left, const Automaton& right, const Context& context) {
  Run run(context);
  const auto [one, other] = operands(run, left, right);
  return spelled(one, difference(run, one.graph, other.graph));
}

// The language is infinite if a useful state has a move on a symbol that stays within its component.
std::optional<Pumping> find_pumping(const Automaton& automaton, const Context& context) {
  Run run(context);
  const Machine& machine = operand(run, automaton);
  const detail::SharedGraph useful = trimmed(run, machine.graph);
  const detail::Graph& graph = *useful;
  const detail::Buffer<std::uint32_t> component = components(run, graph);
  detail::Buffer<detail::Edge> room(run);
  for (const std::uint32_t state : reachable_states(run, graph)) {
    for (const auto [column, target] : edges_of(graph, state, room)) {
      if (column == detail::kEpsilon || component[target] != component[state]) continue;
      detail::Bitset pivot(run, graph.states);
      pivot.set(state);
      const auto path = [&](std::span<const std::uint32_t> from, const detail::Bitset& to) {
        return shortest_word(run, graph, from, to).value_or(detail::ColumnWord());
      };
      detail::ColumnWord loop = path({&target, 1}, pivot);
      loop.insert(loop.begin(), column);
      return Pumping{spelled(machine, path(graph.initial, pivot)), spelled(machine, loop),
                     spelled(machine, path({&state, 1}, graph.acceptance.accepting))};
    }
  }
  return std::nullopt;
}

}  // namespace nerode
