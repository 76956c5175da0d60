// Determinizing and minimizing, and why a result is right.
#include "python/api/api.hpp"
#include "python/arrays.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

py::object flaw_of(const Call& call) {
  const Nfa& self = call.self();
  const Nfa& result = call["result"].automaton();
  const std::optional<Flaw> flaw = call.invoke(find_flaw, self, result);
  if (!flaw) return py::none();
  const WordSpelling spelled(self.alphabet().united(result.alphabet()));
  return record("Flaw", name_of(flaw->kind, choices::kFlaws), spelled(flaw->word), tuple_of(flaw->states));
}

void define_explanations(const Scope& module) {
  const Scope scope =
      module.add_class<Explanation>("Explanation", R"(How a small automaton is minimized, from Nfa.explain().

      print() shows it as text, and a notebook as a page. Its states are those of `dfa`.)");
  scope.property("dfa: Dfa", "The input; or for an NFA, its subset automaton.",
                 [](const Call& call) { return call.self<Explanation>().dfa; });
  scope.property("quotient: Dfa", "The minimal DFA, with states named by their classes.",
                 [](const Call& call) { return call.self<Explanation>().quotient; });
  scope.property("reachable: list[int]", "The states that some word reaches.",
                 [](const Call& call) { return call.self<Explanation>().reachable; });
  scope.property("unreachable: list[int]", "The other states.",
                 [](const Call& call) { return call.self<Explanation>().unreachable; });
  scope.property("pairs: dict[tuple[int, int], _Found | None]",
                 "For each pair of reachable states, a shortest word that tells them apart, or None.",
                 [](const Call& call) {
                   const auto& self = call.self<Explanation>();
                   const WordSpelling spelled(self.dfa.alphabet());
                   py::dict pairs;
                   for (const auto& [first, second, word] : self.pairs)
                     pairs[tuple_with(first, second)] = spelled(word);
                   return pairs;
                 });
  scope.property("classes: list[StateClass]", "The Myhill–Nerode classes, in the order of their words.",
                 [](const Call& call) {
                   const auto& self = call.self<Explanation>();
                   const WordSpelling spelled(self.dfa.alphabet());
                   py::list classes;
                   for (const auto& [states, word, image] : self.classes)
                     classes.append(record("StateClass", tuple_of(states), spelled(word), image));
                   return classes;
                 });
  scope.define("to_html(self, title: str = 'an automaton') -> str",
               "A page that needs no other file and no script.",
               [](const Call& call) { return to_html(call.self<Explanation>(), call["title"].text()); });
  scope.define("_repr_html_(self)", "For a notebook.",
               [](const Call& call) { return call["self"].object().attr("to_html")(); });
  scope.define("__repr__(self)", "All of it, as text.",
               [](const Call& call) { return to_text(call.self<Explanation>()); });
  scope.define("__reduce__(self)", "A pickle holds the DFA.",
               [](const Call& call) { return remade_by("Nfa.explain", call.self<Explanation>().dfa); });
  scope.share_when_copied();
}

}  // namespace

void define_minimization(const Scope& module) {
  const Scope nfa = module["Nfa"];
  nfa.define(
      "minimize(self, *, **MinimizeOptions, LIMITS) -> Dfa",
      R"(The minimal DFA, numbered breadth-first. Every algorithm, strategy and thread count gives the same one.

             States with different tags never merge. Without `complete` there is no dead state, but for the
             empty language.)",
      [](const Call& call) { return call.invoke(minimize, call.self(), call.options<MinimizeOptions>()); });
  module["Dfa"].define(
      "minimize_with_map(self, *, **MinimizeOptions-strategy, LIMITS) -> tuple[Dfa, _Integers]",
      "The minimal DFA, and an array of what each state became: -1 if it is unreachable, or dead and "
      "dropped.",
      [](const Call& call) {
        const Dfa self = call["self"].dfa();
        const auto options = call.options<MinimizeOptions>();
        const MappedDfa mapped = call.invoke(minimize_with_map, self, options);
        return tuple_with(mapped.dfa, array_of_states(mapped.map, mapped.dfa.state_count()));
      });
  nfa.define(
      "determinize(self, *, LIMITS) -> Dfa",
      "The DFA of the reachable non-empty subsets, with no reduction. A subset takes its smallest tag.",
      unary(determinize));
  nfa.define("explain(self, *, LIMITS) -> Explanation",
             "The table of pairs and the classes by which a DFA of at most 300 states is minimized.",
             unary(explain));
  nfa.define("find_flaw(self, result: Nfa, *, LIMITS) -> Flaw | None",
             R"(None if `result` is a minimal DFA for this automaton, and otherwise why not.

             It may be trim or complete, and numbered in any way. This shares no code with minimize().)",
             flaw_of);
  define_explanations(module);
}

}  // namespace nerode::python
