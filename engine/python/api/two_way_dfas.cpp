#include "python/api/api.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

constexpr choices::Choice<TwoWayDfa::Direction> kDirections[] = {{"left", TwoWayDfa::Direction::left},
                                                                 {"right", TwoWayDfa::Direction::right}};
constexpr choices::Choice<TwoWayDfa::Outcome> kOutcomes[] = {{"accepts", TwoWayDfa::Outcome::accepts},
                                                             {"rejects", TwoWayDfa::Outcome::rejects},
                                                             {"loops", TwoWayDfa::Outcome::loops}};

TwoWayDfa machine_in(const Call& call) {
  TwoWayDfa::Definition machine{alphabet_in(call["alphabet"])};
  const auto state_in = [&](const Argument& given) {
    const State state = given.state();
    machine.states = std::max(machine.states, index_of(state) + 1);
    return state;
  };
  const auto add_move = [&](const Argument& source, TwoWayDfa::Cell cell, const Argument& step) {
    const std::vector<Argument> parts = step.parts(2, 2);
    machine.moves[{state_in(source), cell}] = {state_in(parts[0]), parts[1].choice(kDirections)};
  };
  machine.initial = state_in(call["initial"]);
  call["accepting"].for_items([&](const Argument& state) { machine.accepting.insert(state_in(state)); });
  call["moves"].for_entries([&](const Argument& key, const Argument& step) {
    const std::vector<Argument> parts = key.parts(2, 2);
    add_move(parts[0], symbol_in(parts[1], machine.alphabet), step);
  });
  call["at_left_end"].for_entries(
      [&](const Argument& state, const Argument& step) { add_move(state, TwoWayDfa::Marker::left, step); });
  call["at_right_end"].for_entries(
      [&](const Argument& state, const Argument& step) { add_move(state, TwoWayDfa::Marker::right, step); });
  return TwoWayDfa(std::move(machine));
}

py::object remade(const Call& call) {
  const TwoWayDfa::Definition& machine = call.self<TwoWayDfa>().definition();
  py::dict moves;
  py::dict at_left_end;
  py::dict at_right_end;
  for (const auto& [from, step] : machine.moves) {
    const py::tuple to = tuple_with(step.target, name_of(step.direction, kDirections));
    if (const Symbol* symbol = std::get_if<Symbol>(&from.second)) {
      moves[tuple_with(from.first, machine.alphabet.name(*symbol))] = to;
    } else {
      (from.second == TwoWayDfa::Cell(TwoWayDfa::Marker::left) ? at_left_end
                                                               : at_right_end)[to_python(from.first)] = to;
    }
  }
  return remade_by("TwoWayDfa", machine.alphabet, moves, at_left_end, at_right_end,
                   tuple_of(machine.accepting), machine.initial);
}

}  // namespace

void define_two_way_dfas(const Scope& module) {
  const Scope scope =
      module.add_class<TwoWayDfa>("TwoWayDfa", R"(A DFA whose head moves both ways between two end markers.

      It starts on the left one, halts as soon as it enters an accepting state, and rejects on a missing move.)");
  scope.define(
      "__new__(cls, alphabet: _Alphabet, moves: Mapping[Any, _Step], at_left_end: Mapping[int, _Step], "
      "at_right_end: Mapping[int, _Step], accepting: Iterable[_Int], initial: _Int = 0) -> TwoWayDfa",
      R"(States are numbers, and a step is a state and 'left' or 'right'.

               `moves` is a dict from a state and a symbol to a step. The next two are from a state to a step.)",
      machine_in);
  scope.property("alphabet: Alphabet", "The symbols between the markers.",
                 [](const Call& call) { return call.self<TwoWayDfa>().definition().alphabet; });
  scope.define("run(self, word: _Word, *, LIMITS) -> Literal['accepts', 'rejects', 'loops']",
               "'accepts', 'rejects' or 'loops'.", [](const Call& call) {
                 const auto& self = call.self<TwoWayDfa>();
                 const Word word = word_in(call["word"], self.definition().alphabet);
                 return name_of(call.invoke(&TwoWayDfa::run, self, word), kOutcomes);
               });
  scope.define("to_dfa(self, *, LIMITS) -> Dfa", "Shepherdson's construction. The result is not minimal.",
               [](const Call& call) { return call.invoke(&TwoWayDfa::to_dfa, call.self<TwoWayDfa>()); });
  scope.define("__reduce__(self)", "A pickle holds the constructor's arguments.", remade);
  scope.share_when_copied();
  module.define("read_two_way_dfa(path: _Path, *, LIMITS) -> TwoWayDfa",
                "From a .2dfa file. read() reads one too, and converts it.",
                [](const Call& call) { return call.invoke(read_two_way_dfa, call["path"].path()); });
}

}  // namespace nerode::python
