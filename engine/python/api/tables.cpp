// Automata from NumPy arrays, and back.
#include <fmt/core.h>

#include "python/api/api.hpp"
#include "python/arrays.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

// An alphabet has its own order, and a caller who lists the names numbers them in theirs.
struct ListedSymbols {
  Alphabet alphabet;
  std::vector<std::uint32_t> symbols;  // for each of the caller's numbers; empty if they are the alphabet's
};

ListedSymbols listed_symbols(const Argument& given, std::size_t by_default) {
  if (given.is_none()) {
    if (by_default > kMostNumberedSymbols)
      throw InputError(
          fmt::format("{} symbols are too many to be named by their numbers; give `alphabet`", by_default));
    return {numbered_alphabet(by_default), {}};
  }
  // A set has no order of its own.
  if (given.is_integer() || given.if_instance<Alphabet>() != nullptr || PyAnySet_Check(given.object().ptr()))
    return {alphabet_in(given), {}};
  const std::vector<std::string> names = names_in(given);
  ListedSymbols listed{Alphabet::of_names(names), {}};
  if (listed.alphabet.size() != names.size()) given.refuse_value("each symbol once");
  for (const std::string& name : names) listed.symbols.push_back(index_of(listed.alphabet.at(name)));
  if (std::ranges::is_sorted(listed.symbols)) listed.symbols.clear();
  return listed;
}

// Empty if each symbol has the column of its own number.
std::vector<ColumnSpan> spans_for(const ListedSymbols& listed, const Argument& classes, std::size_t width) {
  const std::size_t symbols = listed.alphabet.size();
  std::optional<Borrowed<std::uint32_t>> given;
  if (!classes.is_none()) given = indexes_in(classes, {width});
  if (const std::size_t count = given ? given->values().size() : width; count != symbols)
    throw InputError(fmt::format("the alphabet has {} symbols, but {} for {}", symbols,
                                 given ? "`classes` has entries" : "`table` has columns", count));
  if (!given && listed.symbols.empty()) return {};
  std::vector<std::uint32_t> columns(symbols);
  for (std::uint32_t at = 0; at < symbols; ++at)
    columns[listed.symbols.empty() ? at : listed.symbols[at]] = given ? given->values()[at] : at;
  if (symbols != 0 && std::ranges::max(columns) + 1 != width)
    throw InputError(fmt::format("`table` has {} columns, but no symbol is in class {}", width, width - 1));
  std::vector<ColumnSpan> spans;
  for (std::uint32_t symbol = 0; symbol < symbols; ++symbol) {
    if (symbol == 0 || columns[symbol] != columns[symbol - 1])
      spans.push_back({symbol, ColumnId{columns[symbol]}});
  }
  return spans;
}

// The library takes kNoMove for a state that rejects, and refuses it for one that accepts.
std::optional<Borrowed<std::uint32_t>> tags_in(const Argument& given, std::size_t states) {
  if (given.is_none()) return std::nullopt;
  Borrowed<std::uint32_t> tags = indexes_in(given, {std::uint64_t{kMaxTag} + 1, true});
  if (tags.values().size() != states)
    throw InputError(fmt::format("`tags` has {} entries; give one for each of the {} states",
                                 tags.values().size(), states));
  return tags;
}

std::span<const std::uint32_t> values_of(const std::optional<Borrowed<std::uint32_t>>& array) {
  return array ? array->values() : std::span<const std::uint32_t>();
}

Dfa dfa_from_table(const Call& call) {
  const py::array table = array_in(call["table"], 2, "iu");
  const auto states = static_cast<std::size_t>(table.shape(0));
  const auto width = static_cast<std::size_t>(table.shape(1));
  if (states == 0 || states > kMaxStates)
    throw InputError(
        fmt::format("`table` has {} rows, but a DFA has from 1 to {} states", states, kMaxStates));
  const Argument classes = call["classes"];
  const ListedSymbols listed =
      listed_symbols(call["alphabet"], classes.is_none() ? width : array_in(classes, 1, "iu").size());
  const std::vector<ColumnSpan> spans = spans_for(listed, classes, width);
  const auto accepting = accepting_in(call["accepting"], states);
  const auto tags = tags_in(call["tags"], accepting.values().size());
  const std::uint32_t initial = index_of(call["initial"].state());
  DfaArrays arrays{{}, accepting.values(), values_of(tags), initial, spans};
  const py::array targets = signed_targets(table);
  if (targets.itemsize() == sizeof(std::int64_t)) {
    arrays.wide_targets = Borrowed<std::int64_t>{targets}.values();
  } else {
    arrays.targets = Borrowed<std::uint32_t>{targets}.values();
  }
  return call.invoke(Dfa::from_table, listed.alphabet, arrays);
}

Nfa nfa_from_moves(const Call& call) {
  const auto accepting = accepting_in(call["accepting"], call["states"].optional([](const Argument& count) {
    return count.count_up_to(kMaxStates);
  }));
  const IndexRange states{accepting.values().size()};
  const py::array numbers = array_in(call["symbols"], 1, "iu");
  const py::int_ greatest = numbers.size() == 0 ? py::int_(-1) : py::int_(numbers.attr("max")());
  const ListedSymbols listed = listed_symbols(
      call["alphabet"], greatest < py::int_(0) ? 0 : std::min<std::uint64_t>(greatest, kMaxStates) + 1);
  auto symbols = indexes_in(numbers, "symbols", {listed.alphabet.size(), true});
  if (!listed.symbols.empty()) {
    std::vector<std::uint32_t> by_number = listed.symbols;
    by_number.push_back(kNoSymbol);  // for -1
    symbols.owner = array_of(std::move(by_number))[symbols.owner.attr("view")("int32")];
  }
  std::vector<std::uint32_t> initial;
  const auto add_initial = [&](const Argument& state) { initial.push_back(index_of(state.state())); };
  call["initial"].is_integer() ? add_initial(call["initial"]) : call["initial"].for_items(add_initial);
  const auto tags = tags_in(call["tags"], accepting.values().size());
  const auto sources = indexes_in(call["sources"], states);
  const auto targets = indexes_in(call["targets"], states);
  const NfaArrays arrays{sources.values(), symbols.values(),   targets.values(),
                         initial,          accepting.values(), values_of(tags)};
  return call.invoke(Nfa::from_moves, listed.alphabet, arrays);
}

// A pattern is over all of Unicode unless it is told otherwise, and then has 4 MB for each state.
// count_entries() is called only for so wide an alphabet.
template <class Count>
void check_width_is_meant(const Call& call, const Count& count_entries) {
  constexpr std::size_t kWidestUsualAlphabet = 1 << 16;
  constexpr std::uint64_t kMostEntriesUnasked = 1 << 26;
  const std::size_t symbols = call.self().alphabet().size();
  if (symbols <= kWidestUsualAlphabet || !call["max_memory"].is_none()) return;
  const std::uint64_t entries = count_entries();
  if (entries <= kMostEntriesUnasked) return;
  throw BudgetError(
      BudgetError::Reason::memory,
      fmt::format(
          "with {} symbols, that is {} entries; narrow them with with_alphabet() or regex(alphabet=), "
          "ask a Dfa for table(by_class=True), or give max_memory=",
          symbols, entries));
}

py::array table_of(const Call& call) {
  const Dfa dfa = call["self"].dfa();
  const TableView own = dfa.table();
  const bool by_class = call["by_class"].flag();
  const std::size_t width = by_class ? own.columns : dfa.alphabet().size();
  if (dfa.layout() == Layout::dense && own.columns == width)
    return read_only(view_of_indexes(own.targets, {own.states, width}, own.states, call["self"].object()));
  if (!by_class) check_width_is_meant(call, [&] { return own.states * width; });
  const auto copy = [&](const Context& context) {
    return by_class ? dfa.to_column_table(context) : dfa.to_table(context);
  };
  return read_only(array_of_indexes(call.run(copy), {own.states, width}, own.states));
}

py::array symbol_classes_of(const Call& call) {
  const TableView own = call.self().table();
  const std::size_t symbols = call.self().alphabet().size();
  std::vector<std::uint32_t> classes;
  for (std::size_t span = 0; span < own.classes.size(); ++span)
    classes.resize(span + 1 < own.classes.size() ? own.classes[span + 1].first : symbols,
                   own.classes[span].column);
  return array_of_indexes(std::move(classes), {symbols}, own.columns);
}

py::object accepting_of(const Call& call) {
  const TableView own = call.self().table();
  const py::array bits = view_of(py::dtype::of<std::uint8_t>(), {own.accepting.size_bytes()},
                                 own.accepting.data(), call["self"].object());
  return numpy()
      .attr("unpackbits")(bits, py::arg("count") = own.states, py::arg("bitorder") = "little")
      .attr("view")("bool");
}

py::object tags_of(const Call& call) {
  const TableView own = call.self().table();
  const py::object tags =
      own.tags.empty() ? py::object(py::int_(0))
                       : view_of(py::dtype::of<Tag>(), {own.states}, own.tags.data(), call["self"].object())
                             .attr("astype")("int64");
  return numpy().attr("where")(accepting_of(call), tags, -1);
}

py::object moves_of(const Call& call) {
  const Nfa& self = call.self();
  check_width_is_meant(call,
                       [&] { return call.run([&](const Context&) { return self.transition_count(); }); });
  MoveArrays moves = call.invoke(&Nfa::to_moves, self);
  const std::vector<std::size_t> shape{moves.sources.size()};
  return record("MoveArrays", array_of_indexes(std::move(moves.sources), shape, self.state_count()),
                array_of_indexes(std::move(moves.symbols), shape, self.alphabet().size()),
                array_of_indexes(std::move(moves.targets), shape, self.state_count()));
}

}  // namespace

void define_tables(const Scope& module) {
  const Scope nfa = module["Nfa"];
  const Scope dfa = module["Dfa"];
  dfa.define(
      "from_table(table: ArrayLike, accepting: _Accepting, *, alphabet: _Alphabet | None = None, initial: "
      "_Int = 0, tags: ArrayLike | None = None, classes: ArrayLike | None = None, LIMITS) -> Dfa",
      R"(A DFA from an array of integers, states × symbols, in which -1 is a missing move. It is copied.

             accepting  a flag for each state, or a set of states
             alphabet   the symbol of each column, in any order; by default '0', '1', ...
             tags       a tag for each state; those of rejecting states are ignored
             classes    the column of each symbol, if several symbols share one)",
      dfa_from_table);
  nfa.define(
      "from_moves(sources: ArrayLike, symbols: ArrayLike, targets: ArrayLike, accepting: _Accepting, *, "
      "initial: _Int | Iterable[_Int] = 0, states: _Count | None = None, alphabet: _Alphabet | None = None, "
      "tags: ArrayLike | None = None, LIMITS) -> Nfa",
      R"(An automaton whose move i goes from sources[i] on symbols[i] to targets[i]. The arrays are copied.

             symbols    positions in `alphabet` as it is given, or -1 for ε
             accepting  a flag for each state; or a set of states, if `states` gives their number
             initial    one state, or any number of them
             alphabet   by default '0', '1', ..., up to the greatest symbol
             tags       a tag for each state; those of rejecting states are ignored)",
      nfa_from_moves);
  dfa.define("table(self, *, by_class: bool = False, LIMITS) -> _Integers",
             R"(The targets as a read-only array, states × symbols, with -1 for a missing move.

             Its columns are in the alphabet's order. With `by_class`, there is one for each of symbol_classes(),
             which are few even over all of Unicode. Where the layout is dense and has those columns, this is a
             view of the automaton's own memory, which it keeps alive. The type is int32, or int64 past 2³¹ states.)",
             table_of);
  nfa.define("symbol_classes(self) -> _Integers",
             "For each symbol, its column in table(by_class=True). Equal automata may differ in this.",
             symbol_classes_of);
  nfa.define("accepting(self) -> NDArray[np.bool_]", "An array with a flag for each state.", accepting_of);
  nfa.define("tags(self) -> NDArray[np.int64]", "An array with the tag of each state, or -1 if it rejects.",
             tags_of);
  nfa.define("to_moves(self, *, LIMITS) -> MoveArrays",
             "All the moves, in the three arrays that from_moves() takes.", moves_of);
}

}  // namespace nerode::python
