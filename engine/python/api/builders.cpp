// Automata move by move, and from a caller's own states.
#include "python/api/api.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

template <class Builder>
auto builder_of(const Call& call) {
  return call.self<Exclusive<Builder>>().use();
}

template <class Builder>
Scope define_builder(const Scope& module, const std::string& result, const char* doc) {
  const std::string name = result + "Builder";
  Scope scope = module.add_class<Exclusive<Builder>>(name.c_str(), doc);
  scope.define("__new__(cls, alphabet: _Alphabet) -> " + name, "It has no state yet.",
               [](const Call& call) { return Exclusive(Builder(alphabet_in(call["alphabet"]))); });
  scope.property("alphabet: Alphabet", "As it was given.",
                 [](const Call& call) { return builder_of<Builder>(call)->alphabet(); });
  scope.property("state_count: int", "How many have been added.",
                 [](const Call& call) { return builder_of<Builder>(call)->state_count(); });
  scope.define("add_state(self, *, accepting: bool = False) -> int", "Returns the new state.",
               [](const Call& call) {
                 const bool accepts = call["accepting"].flag();
                 const auto builder = builder_of<Builder>(call);
                 const State state = builder->add_state();
                 if (accepts) builder->set_accepting(state);
                 return state;
               });
  scope.define("add_states(self, count: _Int) -> range", "Returns the range of the new states.",
               [](const Call& call) {
                 const std::uint64_t count = call["count"].count_up_to(kMaxStates);
                 const std::uint64_t first = index_of(builder_of<Builder>(call)->add_states(count));
                 return py::module_::import("builtins").attr("range")(first, first + count);
               });
  scope.define("set_accepting(self, state: _Int, tag: _Int = 0) -> None",
               "A later call for the same state replaces the tag.", [](const Call& call) {
                 builder_of<Builder>(call)->set_accepting(call["state"].state(), call["tag"].tag());
               });
  scope.define(
      "add_move(self, source: _Int, symbol: _Symbol | tuple[_Symbol, _Symbol], target: _Int) -> None",
      "The symbol is a name, or a pair of them for all from the one to the other.", [](const Call& call) {
        const auto builder = builder_of<Builder>(call);
        const Argument symbol = call["symbol"];
        const std::vector<Argument> ends =
            PyTuple_Check(symbol.object().ptr()) ? symbol.parts(2, 2) : std::vector{symbol};
        const SymbolRange range{symbol_in(ends.front(), builder->alphabet()),
                                symbol_in(ends.back(), builder->alphabet())};
        builder->add_move(call["source"].state(), range, call["target"].state());
      });
  scope.define("build(self, *, LIMITS) -> " + result, "The automaton so far. The builder stays as it is.",
               [](const Call& call) {
                 const auto builder = builder_of<Builder>(call);
                 return call.run([&](const Context& context) { return builder->build(context); });
               });
  scope.refuse_pickles();
  return scope;
}

// The library searches numbers, each of which stands for one of the caller's states.
class OwnStates {
 public:
  OwnStates(const Call& call, std::optional<py::object> tag)
      : alphabet(alphabet_in(call["alphabet"])),
        successors_(call["successors"].function()),
        accepting_(call["accepting"].function()),
        tag_(std::move(tag)) {
    number_of(call["initial"].object());
    call["more_initial"].for_items(
        [&](const Argument& state) { options.more_initial.push_back(number_of(state.object())); });
    options.states = &visited_;
  }

  void operator()(std::uint32_t number, Successors<std::uint32_t>& out) const {
    with_gil([&] {
      const py::object state = states_.at(number);
      if (py::bool_(accepting_(state))) out.accept(tag_ ? Argument((*tag_)(state), "tag()").tag() : 0);
      Argument(successors_(state), "successors()").for_items([&](const Argument& move) {
        const std::vector<Argument> parts = move.parts(2, 2);
        const std::uint32_t target = number_of(parts[1].object());
        parts[0].is_none() ? out.add_epsilon(target) : out.add(symbol_in(parts[0], alphabet), target);
      });
    });
  }

  py::list visited() const {
    py::list states;
    for (const std::uint32_t number : visited_) states.append(states_.at(number));
    return states;
  }

  Alphabet alphabet;
  ExploreOptions<std::uint32_t> options;

 private:
  std::uint32_t number_of(const py::object& state) const {
    const auto number = numbers_.attr("setdefault")(state, states_.size()).cast<std::uint32_t>();
    if (number == states_.size()) states_.push_back(state);
    return number;
  }

  py::object successors_;
  py::object accepting_;
  std::optional<py::object> tag_;
  py::dict numbers_;
  mutable std::vector<py::object> states_;
  std::vector<std::uint32_t> visited_;
};

// Python's functions cannot run side by side.
Context on_one_thread(Context context) {
  context.threads = 1;
  return context;
}

void define_exploration(const Scope& module) {
  module.define(
      "explore(alphabet: _Alphabet, initial: _State, successors: _Successors[_State], accepting: "
      "Callable[[_State], object], *, more_initial: Iterable[_State] = (), tag: Callable[[_State], int] | "
      "None = None, LIMITS) -> Exploration",
      R"(The automaton of all that can be reached from a state of your own, and your state for each of its.

                A state is anything that can be hashed. successors(state) gives pairs of a symbol, or None for ε,
                and a state. accepting(state) says whether it accepts, and tag(state) with what. The search runs
                on one thread, and max_memory does not count your states.)",
      [](const Call& call) {
        OwnStates own(call, call["tag"].optional(&Argument::function));
        const Nfa automaton = call.run([&](const Context& context) {
          return explore(own.alphabet, std::uint32_t{0}, own, own.options, on_one_thread(context));
        });
        return record("Exploration", automaton, own.visited());
      });
  module.define(
      "find_reachable(alphabet: _Alphabet, initial: _State, successors: _Successors[_State], accepting: "
      "Callable[[_State], object], *, more_initial: Iterable[_State] = (), LIMITS) -> ExploredPath | None",
      R"(A path with the fewest moves to an accepting state of your own, or None.

                It searches as explore() does, but stops early, so the states may be endless.)",
      [](const Call& call) -> py::object {
        OwnStates own(call, std::nullopt);
        const std::optional<Word> word = call.run([&](const Context& context) {
          return find_reachable(own.alphabet, std::uint32_t{0}, own, own.options, on_one_thread(context));
        });
        return word ? record("ExploredPath", WordSpelling(own.alphabet)(*word), own.visited()) : py::none();
      });
}

}  // namespace

void define_builders(const Scope& module) {
  const Scope dfa = define_builder<DfaBuilder>(
      module, "Dfa", "Builds a Dfa move by move. For millions of moves, see Dfa.from_table().");
  dfa.define("set_initial(self, state: _Int) -> None", "Without this call, state 0 is initial.",
             [](const Call& call) { builder_of<DfaBuilder>(call)->set_initial(call["state"].state()); });
  const Scope nfa = define_builder<NfaBuilder>(
      module, "Nfa", "Builds an Nfa move by move. For millions of moves, see Nfa.from_moves().");
  nfa.define("add_initial(self, state: _Int) -> None", "There is none at first.",
             [](const Call& call) { builder_of<NfaBuilder>(call)->add_initial(call["state"].state()); });
  nfa.define("add_epsilon_move(self, source: _Int, target: _Int) -> None", "A move that reads nothing.",
             [](const Call& call) {
               builder_of<NfaBuilder>(call)->add_epsilon_move(call["source"].state(), call["target"].state());
             });
  define_exploration(module);
}

}  // namespace nerode::python
