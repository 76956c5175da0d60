// Automata as transition systems, and the two questions that may be asked of them as of languages.
#include "python/api/api.hpp"
#include "python/arrays.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

using Compare = std::optional<Distinction> (*)(const Automaton&, const Automaton&, const RelationOptions&,
                                               const Context&);

constexpr choices::Choice<Formula::Kind> kConnectives[] = {
    {"and", Formula::Kind::conjunction},     {"or", Formula::Kind::disjunction},
    {"not", Formula::Kind::negation},        {"accepting", Formula::Kind::accepting},
    {"rejecting", Formula::Kind::rejecting}, {"step", Formula::Kind::step},
    {"until", Formula::Kind::until},         {"forever", Formula::Kind::forever}};

RelationOptions relation_options(const Call& call, Relation by) {
  return call.options<RelationOptions>({by});
}

std::optional<Distinction> compared(const Call& call, Compare compare, const RelationOptions& options) {
  return call.invoke(compare, call.self(), call["other"].automaton(), options);
}

py::object distinction_of(const Call& call, Compare compare, Relation by) {
  const std::optional<Distinction> distinction = compared(call, compare, relation_options(call, by));
  if (!distinction) return py::none();
  const auto& [is_of_left, trace, formula, differs_in_tag] = *distinction;
  py::list nodes;
  for (const Formula::Node& node : formula.value_or(Formula()).nodes)
    nodes.append(record("FormulaNode", name_of(node.kind, kConnectives), tuple_of(node.operands), node.label,
                        node.tag));
  const WordSpelling spelled(call.self().alphabet().united(call["other"].automaton().alphabet()));
  return record("Distinction", is_of_left, spelled(trace), formula ? str_of(to_string(*formula)) : py::none(),
                py::tuple(nodes));
}

// By language unless `by` names one of the relations.
template <std::size_t Count>
auto holds(bool (*by_language)(const Language&, const Language&, const Context&), Compare compare,
           const choices::Choice<Relation> (&relations)[Count]) {
  return [=, &relations](const Call& call) {
    RelationOptions options =
        relation_options(call, call["by"].is_none() ? Relation::trace : call["by"].choice(relations));
    options.gives_reason = false;
    if (!call["by"].is_none()) return !compared(call, compare, options);
    if (!options.tau.empty() || options.hide)
      throw InputError("`tau` and `hide` are for transition systems; name a relation with `by`");
    return binary(by_language)(call);
  };
}

}  // namespace

void define_systems(const Scope& module) {
  const Scope nfa = module["Nfa"];
  nfa.define("equivalent(self, other: Nfa, by: str | None = None, *, **RelationOptions, LIMITS) -> bool",
             R"(Whether the languages are the same. find_difference() gives a word that shows they are not.

             Tags count where both have them.
             With `by`, whether the two are equivalent as transition systems; see find_distinction().)",
             holds(are_equivalent, find_distinction, choices::kEquivalences));
  nfa.define("issubset(self, other: Nfa, by: str | None = None, *, **RelationOptions, LIMITS) -> bool",
             R"(Whether the other has all its words: a <= b. find_excess() gives one that it has not.

             Tags count where both have them.
             With `by`, whether the other simulates this one or has its traces; see find_unmatched().)",
             holds(is_included, find_unmatched, choices::kPreorders));
  nfa.define("reduce(self, by: str = 'strong', *, **RelationOptions, LIMITS) -> Nfa",
             R"(The quotient as a transition system. Nothing is determinized.

             `by` is 'strong', 'branching', 'divergence-branching' or 'weak' bisimilarity, or 'simulation'.)",
             [](const Call& call) {
               const RelationOptions options =
                   relation_options(call, call["by"].choice(choices::kReductions));
               return call.invoke(reduce, call.self(), options);
             });
  nfa.define(
      "reduce_with_map(self, by: str = 'strong', *, **RelationOptions, LIMITS) -> tuple[Nfa, _Integers]",
      "As reduce(), and an array of what each state became: -1 if the result does not reach its class.",
      [](const Call& call) {
        const RelationOptions options = relation_options(call, call["by"].choice(choices::kReductions));
        const MappedNfa mapped = call.invoke(reduce_with_map, call.self(), options);
        return tuple_with(mapped.nfa, array_of_states(mapped.map, mapped.nfa.state_count()));
      });
  nfa.define(
      "find_distinction(self, other: Nfa, by: str = 'strong', *, **RelationOptions, LIMITS) -> Distinction | "
      "None",
      R"(A formula or a trace that is true of just one of two systems, or None if they are equivalent.

             `by` is as for reduce(), or 'trace' or 'weak-trace'.)",
      [](const Call& call) {
        return distinction_of(call, find_distinction, call["by"].choice(choices::kEquivalences));
      });
  nfa.define(
      "find_unmatched(self, other: Nfa, by: str = 'simulation', *, **RelationOptions, LIMITS) -> Distinction "
      "| None",
      R"(A formula or a trace of this system that the other cannot match, or None.

             `by` is 'simulation', 'trace' or 'weak-trace'.)",
      [](const Call& call) {
        return distinction_of(call, find_unmatched, call["by"].choice(choices::kPreorders));
      });
}

}  // namespace nerode::python
