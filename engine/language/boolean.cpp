#include "language/product.hpp"
#include "nerode/operations.hpp"

namespace nerode {

using detail::Connective;
using detail::Run;

Nfa unite(const Automaton& left, const Automaton& right, const Context& context) {
  Run run(context);
  const auto [one, other] = operands(run, left, right);
  if (left.is_deterministic() && right.is_deterministic())
    return make_nfa(one.with(product(run, *one.graph, *other.graph, Connective::either)));
  detail::Sketch sketch = sketch_of(run, *one.graph);
  const std::uint32_t base = add_graph(run, sketch, *other.graph);
  add_initial(sketch, *other.graph, base);
  add_accepting(sketch, *other.graph, base);
  return result_of(run, one, std::move(sketch));
}

Nfa intersect(const Automaton& left, const Automaton& right, const Context& context) {
  Run run(context);
  const auto [one, other] = operands(run, left, right);
  return make_nfa(one.with(product(run, *one.graph, *other.graph, Connective::both)));
}

Nfa subtract(const Automaton& left, const Automaton& right, const Context& context) {
  Run run(context);
  const auto [one, other] = operands(run, left, right);
  return make_nfa(
      one.with(product(run, *one.graph, *deterministic_graph(run, other), Connective::left_only)));
}

Dfa symmetric_difference(const Automaton& left, const Automaton& right, const Context& context) {
  Run run(context);
  const auto [one, other] = operands(run, left, right);
  return make_dfa(one.with(product(run, *deterministic_graph(run, one), *deterministic_graph(run, other),
                                   Connective::exactly_one)));
}

Dfa complement(const Automaton& automaton, const Context& context) {
  Run run(context);
  const detail::Machine& machine = operand(run, automaton);
  return make_dfa(machine.with(complement_graph(run, machine)));
}

}  // namespace nerode
