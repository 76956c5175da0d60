// Nfa and Dfa as values: what they have, and how they compare, pickle and show.
#include "python/api/api.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

void define_sizes(const Scope& nfa) {
  nfa.property("alphabet: Alphabet", "The symbols, in the order of a table's columns.",
               [](const Call& call) { return Alphabet(call["self"].language().alphabet()); });
  nfa.property("_is_built: bool", "Whether the automaton exists yet.",
               [](const Call& call) { return call.self<HeldLanguage>().automaton.has_value(); });
  nfa.property("state_count: int", "How many states there are. They are numbered from 0.",
               [](const Call& call) { return call.self().state_count(); });
  nfa.property("transition_count: int",
               "One for each source, symbol and target, and each ε-move. It takes linear time.",
               [](const Call& call) {
                 return call.run([&self = call.self()](const Context&) { return self.transition_count(); });
               });
  nfa.property("memory_bytes: int", "The memory that it holds.",
               [](const Call& call) { return call.self().memory_bytes(); });
  nfa.property(
      "layout: Literal['dense', 'compressed']",
      "'dense' if it holds a cell for each state and class of symbols, and otherwise 'compressed'.",
      [](const Call& call) { return call.self().layout() == Layout::dense ? "dense" : "compressed"; });
  nfa.define("is_deterministic(self) -> bool", "Whether this is a Dfa.",
             [](const Call& call) { return call.self().is_deterministic(); });
  nfa.define("is_tagged(self) -> bool", "Whether some accepting state has a tag other than 0.",
             [](const Call& call) { return call.self().is_tagged(); });
}

void define_states(const Scope& nfa, const Scope& dfa) {
  nfa.property("initial_states: tuple[int, ...]", "In ascending order.",
               [](const Call& call) { return tuple_of(call.self().initial_states()); });
  nfa.define("is_accepting(self, state: _Int) -> bool",
             "Whether one state accepts. accepting() has them all.",
             [](const Call& call) { return call.self().is_accepting(call["state"].state()); });
  nfa.define("tag(self, state: _Int) -> int | None", "The tag of one state, or None if it rejects.",
             [](const Call& call) { return call.self().tag(call["state"].state()); });
  nfa.define("state_name(self, state: _Int) -> str",
             "The name from the file that it was read from, or else q and its number.",
             [](const Call& call) { return call.self().state_name(call["state"].state()); });
  nfa.define(
      "moves(self, state: _Int) -> list[Move]",
      "The moves of one state, in ranges of symbols that are as long as possible.", [](const Call& call) {
        const Alphabet& alphabet = call.self().alphabet();
        py::list moves;
        for (const auto [symbols, target] : call.self().moves(call["state"].state()))
          moves.append(record("Move", alphabet.name(symbols.first), alphabet.name(symbols.last), target));
        return moves;
      });
  nfa.define("epsilon_targets(self, state: _Int) -> list[int]", "Where the ε-moves of one state lead.",
             [](const Call& call) { return call.self().epsilon_targets(call["state"].state()); });

  dfa.property("initial_state: int", "It is 0 in the result of minimize() and of determinize().",
               [](const Call& call) { return call["self"].dfa().initial_state(); });
  dfa.define("next(self, state: _Int, symbol: _Symbol) -> int | None",
             "Where a symbol leads. None if the move is missing.", [](const Call& call) {
               const Dfa self = call["self"].dfa();
               return self.next(call["state"].state(), symbol_in(call["symbol"], self.alphabet()));
             });
  dfa.define("is_complete(self) -> bool", "Whether no move is missing.", [](const Call& call) {
    return call.run([self = call["self"].dfa()](const Context&) { return self.is_complete(); });
  });
}

void define_value(const Scope& nfa) {
  nfa.define("__eq__(self, other: object, /) -> bool",
             R"(Whether the alphabet, numbering, moves and tags are the same.

             For untagged results of minimize() over one alphabet, that is by language. Otherwise see equivalent().)",
             [](const Call& call) {
               if (!call["other"].is_automaton()) return not_implemented();
               if (call["other"].object().is(call["self"].object())) return to_python(true);
               return to_python(call.run([&self = call.self(), &other = call["other"].automaton()](
                                             const Context&) { return self == other; }));
             });
  nfa.define("__hash__(self) -> int", "It takes linear time, and may change with a release.",
             [](const Call& call) {
               return call.run([&self = call.self()](const Context&) { return self.hash(); });
             });
  nfa.define("__reduce__(self)", "A pickle holds the native format, which every later release reads.",
             [](const Call& call) { return remade_by("parse", call["self"].object().attr("to_bytes")()); });
  nfa.define("__getattr__(self, name, /)", "Says what to do where only a Dfa has the attribute.",
             [](const Call& call) -> py::object {
               const py::object self = call["self"].object();
               const py::object name = call["name"].object();
               const bool is_of_dfas =
                   py::handle(reinterpret_cast<PyObject*>(class_of_dfas)).attr("__dict__").contains(name);
               // Building the automaton may turn the object into a Dfa.
               if (is_of_dfas && call.self().is_deterministic())
                 return owned(PyObject_GenericGetAttr(self.ptr(), name.ptr()));
               PyErr_Format(PyExc_AttributeError, "'%s' object has no attribute %R%s",
                            name_of_class(Py_TYPE(self.ptr())).c_str(), name.ptr(),
                            is_of_dfas
                                ? ", since it is not deterministic; call minimize() or determinize() first"
                                : "");
               throw py::error_already_set();
             });
  nfa.share_when_copied();
  nfa.show_with("automaton");
}

}  // namespace

void define_automata(const Scope& module) {
  const Scope nfa = module.add_class<HeldLanguage>(
      "Nfa", R"(A finite automaton, with any number of initial states and ε-moves.

      It never changes, and any number of threads may use it. Whatever is deterministic comes as a Dfa, which is
      a kind of Nfa. An accepting state has a tag, such as the number of a pattern, which is 0 by default.

      Make one with regex(), words(), read(), generate(), explore(), Dfa.from_table(), Nfa.from_moves() or a
      builder.)",
      Scope::kBase);
  const Scope dfa = module.add_class("Dfa", R"(A deterministic automaton.

      It has one initial state, and at most one move for each state and symbol. A missing move rejects.

      Make one with Dfa.from_table(), DfaBuilder or words(), or with minimize() or determinize() of any Nfa.)",
                                     Scope::kFinal, class_of<HeldLanguage>, class_of_dfas);
  define_sizes(nfa);
  define_states(nfa, dfa);
  define_value(nfa);
}

}  // namespace nerode::python
