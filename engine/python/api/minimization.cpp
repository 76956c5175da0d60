// Determinizing and minimizing, and why a result is right.
#include "python/api/api.hpp"
#include "python/arrays.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

constexpr choices::Choice<Flaw::Kind> kFlaws[] = {{"language", Flaw::Kind::different_language},
                                                  {"tag", Flaw::Kind::different_tag},
                                                  {"nondeterministic", Flaw::Kind::not_deterministic},
                                                  {"unreachable", Flaw::Kind::unreachable_state},
                                                  {"dead", Flaw::Kind::dead_state},
                                                  {"equivalent", Flaw::Kind::equivalent_states}};

Strategy strategy_in(const Argument& given) {
  const std::optional<Strategy> strategy = choices::strategy_named(given.choice_name());
  if (!strategy)
    given.refuse_choice(choices::plain_strategy_names(), ", or a combination such as 'reverse+simulation'");
  return *strategy;
}

py::object flaw_of(const Call& call) {
  const Nfa& self = call.self();
  const Nfa& result = call["result"].automaton();
  const std::optional<Flaw> flaw =
      call.run([&](const Context& context) { return find_flaw(self, result, context); });
  if (!flaw) return py::none();
  const WordSpelling spelled(self.alphabet().united(result.alphabet()));
  return record("Flaw", name_of(flaw->kind, kFlaws), spelled(flaw->word), tuple_of(flaw->states));
}

void define_explanations(const Scope& module) {
  const Scope scope =
      module.add_class<Explanation>("Explanation", R"(How a small automaton is minimized, from Nfa.explain().

      print() shows it as text, and a notebook as a page. Its states are those of `dfa`.)");
  scope.property("dfa", "The input; or for an NFA, its subset automaton.",
                 [](const Call& call) { return call.self<Explanation>().dfa; });
  scope.property("quotient", "The minimal DFA, with states named by their classes.",
                 [](const Call& call) { return call.self<Explanation>().quotient; });
  scope.property("reachable", "The states that some word reaches.",
                 [](const Call& call) { return call.self<Explanation>().reachable; });
  scope.property("unreachable", "The other states.",
                 [](const Call& call) { return call.self<Explanation>().unreachable; });
  scope.property("pairs",
                 "For each pair of reachable states, a shortest word that tells them apart, or None.",
                 [](const Call& call) {
                   const auto& self = call.self<Explanation>();
                   const WordSpelling spelled(self.dfa.alphabet());
                   py::dict pairs;
                   for (const auto& [first, second, word] : self.pairs)
                     pairs[tuple_with(first, second)] = spelled(word);
                   return pairs;
                 });
  scope.property("classes", "The Myhill–Nerode classes, in the order of their words.", [](const Call& call) {
    const auto& self = call.self<Explanation>();
    const WordSpelling spelled(self.dfa.alphabet());
    py::list classes;
    for (const auto& [states, word, image] : self.classes)
      classes.append(record("StateClass", tuple_of(states), spelled(word), image));
    return classes;
  });
  scope.define("to_html(self, title='an automaton')", "A page that needs no other file and no script.",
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
      "minimize(self, *, algorithm='auto', strategy='auto', complete=False, LIMITS)",
      R"(The minimal DFA, numbered breadth-first. Every algorithm, strategy and thread count gives the same one.

             algorithm  'auto', 'parallel-hopcroft', 'hopcroft', 'moore', 'table-filling' or 'table-filling-naive'
             strategy   the route from an NFA: 'auto', which runs several in turns; 'forward', 'reverse',
                        'simulation', 'on-the-fly', 'guess', 'tails', 'parts'; or such as 'reverse+simulation'
             complete   give every state a move on every symbol, adding a sink if one is needed

             States with different tags never merge. Without `complete` there is no dead state, but for the
             empty language.)",
      [](const Call& call) {
        const MinimizeOptions options{call["algorithm"].choice(choices::kAlgorithms),
                                      strategy_in(call["strategy"]), call["complete"].flag()};
        return call.run(
            [&, &self = call.self()](const Context& context) { return minimize(self, options, context); });
      });
  module["Dfa"].define(
      "minimize_with_map(self, *, algorithm='auto', complete=False, LIMITS)",
      "The minimal DFA, and an array of what each state became: -1 if it is unreachable, or dead and "
      "dropped.",
      [](const Call& call) {
        const Dfa self = call.self<DeterministicNfa>().dfa();
        const MinimizeOptions options{.algorithm = call["algorithm"].choice(choices::kAlgorithms),
                                      .complete = call["complete"].flag()};
        const MappedDfa mapped =
            call.run([&](const Context& context) { return minimize_with_map(self, options, context); });
        return tuple_with(mapped.dfa, array_of_states(mapped.map, mapped.dfa.state_count()));
      });
  nfa.define(
      "determinize(self, *, LIMITS)",
      "The DFA of the reachable non-empty subsets, with no reduction. A subset takes its smallest tag.",
      unary(determinize));
  nfa.define("explain(self, *, LIMITS)",
             "The table of pairs and the classes by which a DFA of at most 300 states is minimized.",
             unary(explain));
  nfa.define("find_flaw(self, result, *, LIMITS)",
             R"(None if `result` is a minimal DFA for this automaton, and otherwise why not.

             It may be trim or complete, and numbered in any way. This shares no code with minimize().)",
             flaw_of);
  define_explanations(module);
}

}  // namespace nerode::python
