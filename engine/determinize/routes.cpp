#include "determinize/subsets.hpp"
#include "minimize/pipeline.hpp"

namespace nerode {
namespace detail {

Machine minimize(Run& run, const Machine& machine, const MinimizeOptions& options) {
  Machine result = determinize(run, machine);
  result.graph = minimal_of_canonical(run, result.graph, options.algorithm).graph;
  if (options.complete) result.graph = completed(run, result.graph).graph;
  return result;
}

}  // namespace detail

Dfa minimize(const Automaton& automaton, const MinimizeOptions& options, const Context& context) {
  detail::Run run(context);
  run.hold(automaton);
  return make_dfa(detail::minimize(run, detail::machine_of(automaton), options));
}

}  // namespace nerode
