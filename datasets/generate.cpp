// Every random choice is a hash of the seed and of the place where it is used. So the families need no
// generator with a state, are the same on every platform, and are filled in parallel.
#include "nerode/generate.hpp"

#include <fmt/core.h>

#include <cmath>

#include "automata/assemble.hpp"
#include "automata/automaton_data.hpp"
#include "automata/transforms.hpp"
#include "datasets/options.hpp"
#include "datasets/random.hpp"
#include "datasets/structures.hpp"
#include "datasets/systems.hpp"
#include "datasets/words.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace {

using namespace detail;  // NOLINT(google-build-using-namespace)

struct Shape {
  std::uint32_t states;
  std::uint32_t symbols;
  std::uint32_t classes;
  std::uint64_t seed;
  double density;
  double accepting;
};

Shape checked_shape(Family family, const GenerateOptions& options) {
  const bool cycle = family == Family::fibonacci || family == Family::de_bruijn;
  const bool random = family == Family::random || family == Family::redundant || family == Family::random_nfa;
  const auto expect = [](bool holds, const Message& message) {
    if (!holds) throw InputError(message);
  };
  expect(!options.classes || family == Family::redundant,
         say("{GenerateOptions::classes} is only for the family 'redundant'"));
  expect(!options.density || family == Family::random_nfa,
         say("{GenerateOptions::density} is only for the family 'random-nfa'"));
  expect(!options.accepting || random, say("{GenerateOptions::accepting} is only for the random families"));

  constexpr std::uint64_t kMostSymbols = 1 << 20;
  const bool nth = family == Family::nth_from_end;
  const bool splitter = family == Family::bit_splitter;
  expect(!options.alphabet || !options.symbols || options.alphabet->size() == *options.symbols,
         say("{GenerateOptions::symbols} is not the size of {GenerateOptions::alphabet}"));
  Shape shape{};
  constexpr std::uint64_t kLeastSplitter = 15;  // three bits, which give the tree its two symbols
  const std::uint64_t least_states = splitter ? kLeastSplitter : 1 + static_cast<int>(nth);
  shape.states = option_within("states", options.states.value_or(nth ? 11 : 1000), least_states, kMaxStates);
  std::uint64_t usual_symbols = cycle || family == Family::chain ? 1 : 2;
  if (splitter) {
    shape.states = std::bit_floor(shape.states + 1) - 1;
    usual_symbols = std::bit_width(shape.states) - 2;
  }
  const std::uint64_t symbols =
      options.symbols.value_or(options.alphabet ? options.alphabet->size() : usual_symbols);
  if (splitter)
    expect(symbols == usual_symbols, fmt::format("a bit splitter of {} states has {} symbols, not {}",
                                                 shape.states, usual_symbols, symbols));
  const bool needs_the_usual = nth || family == Family::fibonacci_path;
  shape.symbols = option_within("symbols", symbols, needs_the_usual ? usual_symbols : 1, kMostSymbols);
  shape.classes =
      option_within("classes", options.classes.value_or((shape.states - 1) / 1000 + 1), 1, shape.states);
  shape.seed = options.seed;
  shape.density = options.density.value_or(std::min<double>(1.25, shape.states));
  shape.accepting = options.accepting.value_or(0.5);
  expect(shape.density >= 0 && shape.density <= shape.states,
         say("{GenerateOptions::density} must be from 0 to the number of states"));
  expect(shape.accepting >= 0 && shape.accepting <= 1,
         say("{GenerateOptions::accepting} must be from 0 to 1"));
  return shape;
}

template <class Next, class Accepts>
TransitionTable complete_dfa(Operation& operation, const Shape& shape, const Next& next,
                             const Accepts& accepts) {
  TransitionTable table = blank_dfa(operation, shape.states, shape.symbols, Layout::dense);
  fill_rows(operation, table, shape.symbols, [&](std::size_t state, auto emit) {
    for (std::uint32_t symbol = 0; symbol < shape.symbols; ++symbol)
      emit(ColumnId{symbol}, static_cast<std::uint32_t>(next(state, symbol)));
  });
  table.acceptance.accepting = Bitset::where(operation, shape.states, 1, accepts);
  return table;
}

// State s is a copy of state s % classes of a random DFA, and moves to a random copy of that state's target.
TransitionTable inflated_random(Operation& operation, const Shape& shape, std::size_t classes) {
  const RandomStream targets(shape.seed, 0);
  const RandomStream accepting(shape.seed, 1);
  const RandomStream copies(shape.seed, 2);
  const auto next = [&](std::size_t state, std::size_t symbol) {
    if (classes == shape.states) return targets.below(state * shape.symbols + symbol, classes);
    const std::uint64_t target = targets.below(state % classes * shape.symbols + symbol, classes);
    return target +
           classes * copies.below(state * shape.symbols + symbol, (shape.states - 1 - target) / classes + 1);
  };
  return complete_dfa(operation, shape, next,
                      [&](std::size_t state) { return accepting.chance(state % classes, shape.accepting); });
}

// Each state moves to the next on the symbol onward(state), and loops on the others.
template <class Onward>
TransitionTable cycle(Operation& operation, const Shape& shape, const Bitset& word, const Onward& onward) {
  const auto next = [&](std::size_t state, std::size_t symbol) -> std::size_t {
    if (symbol != onward(state)) return state;
    return state + 1 == shape.states ? 0 : state + 1;
  };
  return complete_dfa(operation, shape, next, [&](std::size_t state) { return word.test(state); });
}

TransitionTable cycle(Operation& operation, const Shape& shape, const Bitset& word) {
  return cycle(operation, shape, word, [](std::size_t) { return 0U; });
}

// The onward symbol is the state's letter and a few after it, as a binary number. So it tells states apart
// hardly sooner than the word does.
TransitionTable fibonacci_path(Operation& operation, const Shape& shape) {
  const Bitset word = fibonacci_word(operation, shape.states);
  return cycle(operation, shape, word, [&, letters = std::bit_width(shape.symbols - 1)](std::size_t state) {
    std::size_t number = 0;
    for (std::size_t at = 0; at < letters; ++at)
      number = 2 * number + (word.test((state + at) % shape.states) ? 1 : 0);
    return number % shape.symbols;
  });
}

// A string accepts if its first bit is 1. Symbol i leaves it alone unless bit i + 1 is 1, and then flips bit
// i and clears all after it. Each round of refinement thus learns one more bit, and halves every block. The
// strings are the leaves of a tree on symbols 0 and 1, whose inner states come first and loop on the others.
TransitionTable bit_splitter(Operation& operation, const Shape& shape) {
  const std::size_t inner = shape.states / 2;
  const std::size_t first_bit = (inner + 1) / 2;
  const auto next = [&](std::size_t state, std::size_t symbol) {
    if (state < inner) return symbol < 2 ? 2 * state + 1 + symbol : state;
    const std::size_t string = state - inner;
    const std::size_t bit = first_bit >> symbol;
    return (string & bit / 2) == 0 ? state : inner + ((string ^ bit) & ~(bit - 1));
  };
  return complete_dfa(operation, shape, next, [&](std::size_t state) { return state >= inner + first_bit; });
}

// The start of the least de Bruijn word that is long enough: the Lyndon words whose lengths divide its order,
// in order (Fredricksen and Maiorana 1978).
Bitset de_bruijn_word(Operation& operation, std::size_t length) {
  const std::size_t order = std::max<std::size_t>(1, std::bit_width(length - 1));
  Bitset word(operation, length + order);
  kernels::Pacer pacer(operation);
  std::vector<char> lyndon{0};
  for (std::size_t at = 0; at < length; pacer.advance(order)) {
    const std::size_t size = lyndon.size();
    for (std::size_t i = 0; order % size == 0 && i < size; ++i, ++at) {
      if (lyndon[i] != 0) word.set(at);
    }
    while (lyndon.size() < order) lyndon.push_back(lyndon[lyndon.size() - size]);
    while (!lyndon.empty() && lyndon.back() != 0) lyndon.pop_back();
    if (lyndon.empty()) break;
    lyndon.back() = 1;
  }
  return word;
}

TransitionTable chain(Operation& operation, const Shape& shape) {
  const std::size_t last = shape.states - 1;
  return complete_dfa(
      operation, shape, [&](std::size_t state, std::size_t) { return std::min(state + 1, last); },
      [&](std::size_t state) { return state == last; });
}

DraftTable blank_nfa(Operation& operation, const Shape& shape) {
  DraftTable draft(operation);
  draft.states = shape.states;
  draft.columns = shape.symbols;
  draft.initial.push_back(0);
  return draft;
}

TransitionTable nth_from_end(Operation& operation, const Shape& shape) {
  DraftTable draft = blank_nfa(operation, shape);
  draft.arcs.push_back({0, ColumnId{1}, 1});
  kernels::Pacer pacer(operation);
  for (std::uint32_t state = 0; state + 1 < shape.states; ++state, pacer.advance(shape.symbols)) {
    for (std::uint32_t symbol = 0; symbol < shape.symbols; ++symbol)
      draft.arcs.push_back({state, ColumnId{symbol}, state == 0 ? 0 : state + 1});
  }
  draft.accepting.push_back({shape.states - 1, 0});
  return assemble(operation, std::move(draft));
}

// Each symbol has exactly density × states distinct moves. The first leaves the initial state, so that no
// symbol ends the search at once.
TransitionTable random_nfa(Operation& operation, const Shape& shape) {
  DraftTable draft = blank_nfa(operation, shape);
  const std::uint64_t states = shape.states;
  const double wanted = std::round(shape.density * static_cast<double>(states));
  operation.require(wanted * shape.symbols * sizeof(Arc), "this automaton");
  const auto moves = static_cast<std::uint64_t>(wanted);
  draft.arcs.resize(moves * shape.symbols);
  for (std::uint32_t symbol = 0; symbol < shape.symbols; ++symbol) {
    const RandomOrder pairs(RandomStream(shape.seed, 4 + symbol), states * states);
    const std::uint64_t turn = states - pairs[0] / states;
    operation.for_each(moves, [&](std::size_t move) {
      const std::uint64_t pair = pairs[move];
      draft.arcs[symbol * moves + move] = {static_cast<std::uint32_t>((pair / states + turn) % states),
                                           ColumnId{symbol}, static_cast<std::uint32_t>(pair % states)};
    });
  }
  const RandomOrder accepting(RandomStream(shape.seed, 3), states);
  draft.accepting.resize(static_cast<std::size_t>(std::round(shape.accepting * static_cast<double>(states))));
  operation.for_each(draft.accepting.size(), [&](std::size_t at) {
    draft.accepting[at] = {static_cast<std::uint32_t>(accepting[at]), 0};
  });
  return assemble(operation, std::move(draft));
}

TransitionTable table_of(Operation& operation, Family family, const Shape& shape) {
  switch (family) {
    case Family::random:
      return inflated_random(operation, shape, shape.states);
    case Family::redundant:
      return inflated_random(operation, shape, shape.classes);
    case Family::fibonacci:
      return cycle(operation, shape, fibonacci_word(operation, shape.states));
    case Family::de_bruijn:
      return cycle(operation, shape, de_bruijn_word(operation, shape.states));
    case Family::chain:
      return chain(operation, shape);
    case Family::nth_from_end:
      return nth_from_end(operation, shape);
    case Family::random_nfa:
      return random_nfa(operation, shape);
    case Family::fibonacci_path:
      return fibonacci_path(operation, shape);
    case Family::bit_splitter:
      return bit_splitter(operation, shape);
    default:
      throw InputError("there is no such family");
  }
}

AutomatonData over_numbered_symbols(TransitionTable table, const std::optional<Alphabet>& alphabet) {
  std::vector<std::string> names(table.columns);
  for (std::size_t symbol = 0; symbol < names.size(); ++symbol) names[symbol] = std::to_string(symbol);
  return {alphabet.value_or(Alphabet::of_names(std::move(names))), share(ColumnMap::identity(table.columns)),
          share(std::move(table))};
}

AutomatonData in_its_own_order(Operation& operation, Family family, const GenerateOptions& options) {
  if (is_system(family)) return generate_system(operation, family, options);
  if (!is_structured_automaton(family))
    return over_numbered_symbols(table_of(operation, family, checked_shape(family, options)),
                                 options.alphabet);
  if (options.symbols || options.alphabet || options.classes || options.density || options.accepting)
    throw InputError(
        say("this family has its own symbols, and takes only {GenerateOptions::states}, "
            "{GenerateOptions::seed} and {GenerateOptions::shuffled}"));
  constexpr std::uint64_t kMostWords = 1 << 20;  // each of which is a symbol
  const std::uint32_t states = option_within("states", options.states.value_or(1000), kLeastStructure,
                                             family == Family::backoff ? kMostWords : kMaxStates / 2);
  return over_numbered_symbols(structured_automaton(operation, family, states, options.seed), std::nullopt);
}

}  // namespace

Nfa generate(Family family, const GenerateOptions& options, const Context& context) {
  if (options.processes && family != Family::scheduler && family != Family::philosophers)
    throw InputError(
        say("{GenerateOptions::processes} is only for the families 'scheduler' and 'philosophers'"));
  Operation operation(context);
  operation.begin_phase("generate");
  const AutomatonData made = in_its_own_order(operation, family, options);
  if (!options.shuffled) return make_nfa(made);
  constexpr std::uint64_t kStreamOfTheOrder = std::uint64_t{1} << 32;  // past those of the symbols
  const RandomOrder random(RandomStream(options.seed, kStreamOfTheOrder), made.table->states);
  Buffer<std::uint32_t> order(operation, made.table->states);
  operation.for_each(order.size(),
                     [&](std::size_t at) { order[at] = static_cast<std::uint32_t>(random[at]); });
  return make_nfa(
      made.with(with_layout(operation, share(induced(operation, *made.table, order)), made.table->layout)));
}

}  // namespace nerode
