// Transducer: its arrays and its operations.
#include <fmt/core.h>

#include "python/api/api.hpp"
#include "python/arrays.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

const Transducer& transducer_of(const Call& call) { return call.self<CachedTransducer>().value; }

Transducer from_arcs(const Call& call) {
  const auto finals = weights_in(call["final_weights"]);
  const IndexRange states{finals.values().size()};
  const IndexRange labels{std::uint64_t{kMaxLabel} + 1};
  const auto sources = indexes_in(call["sources"], states);
  const auto inputs = indexes_in(call["inputs"], labels);
  const auto outputs = indexes_in(call["outputs"], labels);
  const auto targets = indexes_in(call["targets"], states);
  const auto given_weights = call["weights"].optional(weights_in);
  const std::span<const float> weights = given_weights ? given_weights->values() : std::span<const float>();
  const std::array columns{inputs.values(), outputs.values(), targets.values()};
  const std::size_t count = sources.values().size();
  if (std::ranges::any_of(columns, [&](auto column) { return column.size() != count; }) ||
      (given_weights && weights.size() != count))
    throw InputError(fmt::format(
        "`sources` has {} entries; give `inputs`, `outputs`, `targets` and `weights` as many", count));
  TransducerArrays arrays{.final_weights = finals.values(),
                          .initial = call["initial"].optional(&Argument::state),
                          .sources = sources.values(),
                          .semiring = call["semiring"].choice(choices::kSemirings),
                          .input_symbols = call["input_symbols"].optional(symbol_table_in),
                          .output_symbols = call["output_symbols"].optional(symbol_table_in)};
  return call.run([&](const Context& context) {
    std::vector<TransducerArc> arcs(count);
    for (std::size_t at = 0; at < count; ++at)
      arcs[at] = {columns[0][at], columns[1][at], weights.empty() ? 0 : weights[at], columns[2][at]};
    arrays.arcs = arcs;
    return Transducer::from_arcs(arrays, context);
  });
}

py::object to_arcs(const Call& call) {
  const Transducer& self = transducer_of(call);
  numpy();
  const auto arc_count = static_cast<py::ssize_t>(self.arc_count());
  // States and labels are below 2³¹.
  py::array_t<std::int32_t> sources(arc_count);
  py::array_t<std::int32_t> inputs(arc_count);
  py::array_t<std::int32_t> outputs(arc_count);
  py::array_t<std::int32_t> targets(arc_count);
  py::array_t<float> weights(arc_count);
  py::array_t<float> finals(static_cast<py::ssize_t>(self.state_count()));
  py::ssize_t at = 0;
  for (std::uint32_t state = 0; state < self.state_count(); ++state) {
    finals.mutable_at(state) = self.final_weight(State{state});
    for (const TransducerArc& arc : self.arcs(State{state})) {
      sources.mutable_at(at) = static_cast<std::int32_t>(state);
      inputs.mutable_at(at) = static_cast<std::int32_t>(arc.input);
      outputs.mutable_at(at) = static_cast<std::int32_t>(arc.output);
      targets.mutable_at(at) = static_cast<std::int32_t>(arc.target);
      weights.mutable_at(at++) = arc.weight;
    }
    constexpr std::uint32_t kStatesInATurn = 4096;
    if (state % kStatesInATurn == 0) let_others_run();
  }
  return record("ArcArrays", sources, inputs, outputs, targets, finals, weights);
}

auto symbols_of(Side side) {
  return [side](const Call& call) -> py::object {
    const SymbolTable* table = transducer_of(call).symbols(side);
    return table == nullptr ? py::none() : to_python(*table);
  };
}

void define_parts(const Scope& scope) {
  scope.define(
      "from_arcs(sources: ArrayLike, inputs: ArrayLike, outputs: ArrayLike, targets: ArrayLike, "
      "final_weights: ArrayLike, weights: ArrayLike | None = None, *, initial: _Int | None = 0, semiring: "
      "_Semiring = 'tropical', input_symbols: Mapping[int, str] | None = None, output_symbols: Mapping[int, "
      "str] | None = None, LIMITS) -> Transducer",
      R"(From arrays with an entry for each arc, in any order. Label 0 is ε.

               final_weights  one for each state, and math.inf if it is not final
               weights        0 by default
               semiring       'tropical' or 'log'
               input_symbols  a dict from label to name, as is output_symbols; without, labels are bare numbers)",
      from_arcs);
  scope.define("to_arcs(self) -> ArcArrays", "The arrays that from_arcs() takes.", to_arcs);
  scope.define("from_automaton(automaton: Nfa, *, LIMITS) -> Transducer",
               "Maps each accepted word to itself, at weight 0.", [](const Call& call) {
                 return call.invoke(Transducer::from_automaton, call["automaton"].automaton());
               });
  scope.define("to_automaton(self, *, LIMITS) -> Nfa",
               "The same as an automaton, if it is an acceptor whose weights are all 0.",
               [](const Call& call) {
                 const std::optional<Nfa> nfa = call.invoke(&Transducer::as_nfa, transducer_of(call));
                 if (!nfa)
                   throw InputError(
                       "this has outputs or weights; keep one side with project(), and drop weights with "
                       "remove_weights()");
                 return *nfa;
               });
  scope.property("semiring: _Semiring", "'tropical' or 'log'.", [](const Call& call) {
    return name_of(transducer_of(call).semiring(), choices::kSemirings);
  });
  scope.property("state_count: int", "How many states there are.",
                 [](const Call& call) { return transducer_of(call).state_count(); });
  scope.property("arc_count: int", "How many arcs there are.",
                 [](const Call& call) { return transducer_of(call).arc_count(); });
  scope.property("initial_state: int | None", "None if there is none.",
                 [](const Call& call) { return transducer_of(call).initial_state(); });
  scope.property("memory_bytes: int", "The memory that it holds.",
                 [](const Call& call) { return transducer_of(call).memory_bytes(); });
  scope.define("input_symbols(self) -> dict[int, str] | None",
               "A dict from label to name, or None if labels are bare numbers.", symbols_of(Side::input));
  scope.define("output_symbols(self) -> dict[int, str] | None", "As input_symbols().",
               symbols_of(Side::output));
  scope.define("final_weight(self, state: _Int) -> float", "It is math.inf if the state is not final.",
               [](const Call& call) { return transducer_of(call).final_weight(call["state"].state()); });
  scope.define(
      "arcs(self, state: _Int) -> list[Arc]", "Those of one state, by input, output, target and weight.",
      [](const Call& call) {
        py::list arcs;
        for (const auto& [input, output, weight, target] : transducer_of(call).arcs(call["state"].state()))
          arcs.append(record("Arc", input, output, weight, target));
        return arcs;
      });
}

auto optimizing(Transducer (*function)(const Transducer&, const transducers::Options&, const Context&)) {
  return [function](const Call& call) {
    return call.invoke(function, transducer_of(call), call.options<transducers::Options>());
  };
}

auto transforming(Transducer (*function)(const Transducer&, const Context&)) {
  return [function](const Call& call) { return call.invoke(function, transducer_of(call)); };
}

Transducer composed(const Call& call) {
  return call.invoke(transducers::compose, transducer_of(call),
                     call["other"].instance<CachedTransducer>().value);
}

void define_transducer_operations(const Scope& scope) {
  scope.define("determinize(self, *, **Options, LIMITS) -> Transducer",
               R"(An equivalent transducer that is deterministic, with a pair of labels as one symbol.

               Where there is none, it raises NotFunctionalError or DriftError, with a witness.)",
               optimizing(transducers::determinize));
  scope.define("minimize(self, *, **Options, LIMITS) -> Transducer", "As determinize(), and minimal.",
               optimizing(transducers::minimize));
  scope.define("remove_epsilon(self, *, LIMITS) -> Transducer",
               "Without ε:ε arcs, and without useless states.", transforming(transducers::remove_epsilon));
  scope.define("invert(self, *, LIMITS) -> Transducer", "With its two sides swapped.",
               transforming(transducers::invert));
  scope.define("remove_weights(self, *, LIMITS) -> Transducer",
               "With every weight 0, in the tropical semiring.", transforming(transducers::remove_weights));
  scope.define("compose(self, other: Transducer, *, LIMITS) -> Transducer",
               "Feeds its output to the other: t @ u.", composed);
  scope.define("__matmul__(self, other: Transducer, /) -> Transducer", "As compose().", [](const Call& call) {
    return call["other"].if_instance<CachedTransducer>() == nullptr ? not_implemented()
                                                                    : to_python(composed(call));
  });
  scope.define("project(self, side: Literal['input', 'output'], *, LIMITS) -> Transducer",
               "The weighted acceptor of the 'input' or the 'output' side.", [](const Call& call) {
                 return call.invoke(transducers::project, transducer_of(call),
                                    call["side"].choice(choices::kSides));
               });
  scope.define("in_semiring(self, semiring: _Semiring, *, LIMITS) -> Transducer",
               "The same arcs and weights, to be summed as 'tropical' or as 'log'.", [](const Call& call) {
                 return call.invoke(&Transducer::in_semiring, transducer_of(call),
                                    call["semiring"].choice(choices::kSemirings));
               });
}

}  // namespace

void define_transducers(const Scope& module) {
  const Scope scope = module.add_class<CachedTransducer>(
      "Transducer", R"(A weighted finite-state transducer, as OpenFst, foma and HFST have them.

      It never changes. Make one with read_transducer(), parse_transducer(), from_arcs() or from_automaton().)");
  define_parts(scope);
  define_transducer_operations(scope);
  scope.define(
      "__eq__(self, other: object, /) -> bool",
      "Whether the semiring, numbering, arcs, weights and symbol tables are the same.", [](const Call& call) {
        const auto* other = call["other"].if_instance<CachedTransducer>();
        if (other == nullptr) return not_implemented();
        return to_python(
            call.run([other, &self = transducer_of(call)](const Context&) { return self == other->value; }));
      });
  scope.define("__hash__(self) -> int", "Of its sizes.", [](const Call& call) {
    return py::hash(tuple_with(transducer_of(call).state_count(), transducer_of(call).arc_count()));
  });
  scope.define("__reduce__(self)", "A pickle holds the native format, which every later release reads.",
               [](const Call& call) {
                 return remade_by("parse_transducer",
                                  call["self"].object().attr("to_bytes")(py::arg("lossy") = true));
               });
  scope.share_when_copied();
  scope.show_with("transducer");
}

}  // namespace nerode::python
