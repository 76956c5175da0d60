#include "determinize/subsets.hpp"

#include "automata/columns.hpp"
#include "determinize/subset_expander.hpp"
#include "minimize/canonical.hpp"

namespace nerode {
namespace detail {
namespace {

// The reachable states in breadth-first order. That puts states which occur together into the same words of a
// subset, and so shortens the packed subsets. The edges stay sorted by column, but not by target.
Graph clustered(Run& run, const Graph& nfa) {
  const CompressedRows rows(nfa);
  auto numbers = Buffer<std::uint32_t>::filled(run, nfa.states, kNone);
  Buffer<std::uint32_t> order(run);
  const auto number = [&](std::uint32_t state) {
    if (numbers[state] == kNone) {
      numbers[state] = static_cast<std::uint32_t>(order.size());
      order.push_back(state);
    }
    return numbers[state];
  };

  Graph result = blank_dfa(run, 0, nfa.columns, Layout::compressed);
  result.deterministic = false;
  result.initial.clear();
  for (const std::uint32_t state : nfa.initial) result.initial.push_back(number(state));
  result.offsets = Buffer<std::uint64_t>(run, std::size_t{nfa.states} + 1);
  result.edges = Buffer<Edge>(run, nfa.edges.size());
  kernels::Pacer pacer(run);
  std::size_t edges = 0;
  for (std::size_t at = 0; at < order.size(); ++at) {
    prefetch_ahead(rows, order.data(), at, order.size());
    result.offsets[at] = edges;
    for (const auto [column, target] : rows.row(order[at])) result.edges[edges++] = {column, number(target)};
    pacer.advance(1 + edges - result.offsets[at]);
  }
  result.states = static_cast<std::uint32_t>(order.size());
  result.offsets.resize(order.size() + 1);
  result.offsets.back() = edges;
  result.edges.resize(edges);
  result.acceptance = Acceptance::from(run, order.size(), nfa.acceptance.tagged(),
                                       [&](std::size_t at) { return nfa.label(order[at]); });
  return result;
}

}  // namespace

Machine determinize(Run& run, const Machine& machine) {
  if (machine.graph->deterministic) return machine.with(canonical(run, machine.graph).graph);
  if (machine.graph->initial.empty()) return machine.with(empty_language(run, machine.graph->columns));

  run.begin_phase("determinize");
  const Machine merged = merge_columns(run, machine);
  const Graph nfa = clustered(run, *merged.graph);
  std::unique_ptr<Expander> expander = narrow_expander(run, nfa);
  if (!expander) expander = wide_expander(run, nfa);
  return merged.with(Explorer(run, *expander, nfa.columns, nfa.acceptance.tagged()).finish());
}

}  // namespace detail

Dfa determinize(const Automaton& automaton, const Context& context) {
  detail::Run run(context);
  run.hold(automaton);
  return make_dfa(detail::determinize(run, detail::machine_of(automaton)));
}

}  // namespace nerode
