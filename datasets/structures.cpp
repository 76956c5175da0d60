// docs/commands.md says what each family is.
#include "datasets/structures.hpp"

#include <map>

#include "automata/assemble.hpp"
#include "datasets/digits.hpp"
#include "datasets/random.hpp"
#include "nerode/error.hpp"

namespace nerode::detail {
namespace {

using Letters = std::vector<std::uint32_t>;
constexpr std::uint32_t kLetters = 26;

// A DFA in which next(state, symbol) is a state, or kNone or more for no move. Parallel.
template <class Next, class Accepts>
TransitionTable dfa_by_rule(Operation& operation, std::uint64_t states, std::uint32_t symbols,
                            const Next& next, const Accepts& accepts) {
  TransitionTable table = blank_dfa(operation, states, symbols, Layout::dense);
  fill_rows(operation, table, symbols, [&](std::uint64_t state, auto emit) {
    for (std::uint32_t symbol = 0; symbol < symbols; ++symbol)
      emit(ColumnId{symbol}, static_cast<std::uint32_t>(std::min<std::uint64_t>(next(state, symbol), kNone)));
  });
  table.acceptance.accepting = Bitset::where(operation, states, 1, accepts);
  return table;
}

constexpr auto kIsFirst = [](std::uint64_t state) { return state == 0; };

// The state in which the counter of that weight, which is below `side`, has gone up or down.
std::uint64_t counted(std::uint64_t state, std::uint64_t weight, std::uint64_t side, bool up) {
  const std::uint64_t count = state / weight % side;
  if (up) return count + 1 < side ? state + weight : kNone;
  return count > 0 ? state - weight : kNone;
}

// An NFA that is put together move by move, and starts in state 0.
class Sketch {
 public:
  Sketch(Operation& operation, std::uint32_t symbols, std::uint64_t seed)
      : operation_(operation), draft_(operation), random_(seed, 0), pacer_(operation) {
    draft_.columns = symbols;
    draft_.initial.push_back(0);
  }

  std::uint32_t states() const { return draft_.states; }
  std::uint32_t add_states(std::uint64_t count) {
    return std::exchange(draft_.states, operation_.checked_states(draft_.states + count));
  }
  void move(std::uint32_t source, std::uint32_t symbol, std::uint32_t target) {
    draft_.arcs.push_back({source, ColumnId{symbol}, target});
    pacer_.advance();
  }
  // Adds a state, and a move to it.
  std::uint32_t step(std::uint32_t source, std::uint32_t symbol) {
    move(source, symbol, states());
    return add_states(1);
  }
  void accept(std::uint32_t state) { draft_.accepting.push_back({state, 0}); }
  void accept_all() {
    for (std::uint32_t state = 0; state < states(); ++state) accept(state);
  }

  std::uint32_t below(std::uint64_t bound) {
    return static_cast<std::uint32_t>(random_.below(draws_++, bound));
  }
  // Small numbers are far likelier, as the common letters and words of a language are.
  std::uint32_t skewed(std::uint64_t bound) { return below(1 + below(1 + below(bound))); }
  Letters word() {
    constexpr std::uint32_t kShortest = 4;
    Letters letters(kShortest + below(2 * kShortest));
    for (std::uint32_t& letter : letters) letter = skewed(kLetters);
    return letters;
  }

  TransitionTable table() && { return assemble(operation_, std::move(draft_)); }

 private:
  Operation& operation_;
  DraftTable draft_;
  RandomStream random_;
  std::uint64_t draws_ = 0;
  kernels::Pacer pacer_;
};

// A state's digits say which peg each disc is on, the smallest disc first.
TransitionTable hanoi(Operation& operation, std::uint64_t states) {
  const auto next = [states](std::uint64_t state, std::uint64_t symbol) -> std::uint64_t {
    const std::uint64_t from = symbol / 2;
    const std::uint64_t to = (from + 1 + symbol % 2) % 3;
    for (std::uint64_t disc = 1; disc < states && state / disc % 3 != to; disc *= 3) {
      if (state / disc % 3 == from) return state + to * disc - from * disc;
    }
    return kNone;
  };
  return dfa_by_rule(operation, states, 6, next,
                     [states](std::uint64_t state) { return state == states - 1; });
}

TransitionTable timer(Operation& operation, std::uint64_t most_states, std::uint64_t seed) {
  constexpr std::uint64_t kModes = 20;
  constexpr std::uint32_t kSymbols = 4;
  const std::uint64_t limit = most_states / kModes;
  const RandomStream random(seed, 0);
  const auto next = [=](std::uint64_t state, std::uint64_t symbol) -> std::uint64_t {
    const std::uint64_t time = symbol == kSymbols - 1 ? 0 : state / kModes + (symbol == 0 ? 1 : 0);
    return time < limit ? time * kModes + random.below(state % kModes * kSymbols + symbol, kModes) : kNone;
  };
  return dfa_by_rule(operation, limit * kModes, kSymbols, next,
                     [](std::uint64_t state) { return state % kModes % 3 == 0; });
}

// The trie of random words, as a dense table that is completed or turned into moves later.
struct Trie {
  Trie(Operation& operation, Sketch& sketch, std::uint32_t states) : next(operation), ends(operation) {
    const auto add = [&] {
      std::fill_n(next.extend(kLetters), kLetters, kNone);
      ends.push_back(0);
      return static_cast<std::uint32_t>(ends.size() - 1);
    };
    for (add(); ends.size() < states; operation.poll()) {
      std::size_t state = 0;
      for (const std::uint32_t letter : sketch.word()) {
        if (next[state * kLetters + letter] == kNone) {
          const std::uint32_t child = add();
          next[state * kLetters + letter] = child;
        }
        state = next[state * kLetters + letter];
      }
      ends[state] = 1;
    }
  }

  Buffer<std::uint32_t> next;
  Buffer<std::uint8_t> ends;
};

TransitionTable keywords(Operation& operation, std::uint32_t states, std::uint64_t seed) {
  Sketch words(operation, kLetters, seed);
  Trie trie(operation, words, states);
  Buffer<std::array<std::size_t, 2>> queue(
      operation);  // each state, and its longest proper suffix in the trie
  queue.push_back({0, 0});
  for (std::size_t at = 0; at < queue.size(); ++at) {
    const auto [state, suffix] = queue[at];
    trie.ends[state] |= trie.ends[suffix];
    for (std::size_t letter = 0; letter < kLetters; ++letter) {
      const std::uint32_t fallback = state == 0 ? 0 : trie.next[suffix * kLetters + letter];
      std::uint32_t& target = trie.next[state * kLetters + letter];
      if (target != kNone) queue.push_back({target, fallback});
      if (target == kNone) target = fallback;
    }
  }
  return dfa_by_rule(
      operation, trie.ends.size(), kLetters,
      [&](std::uint64_t state, std::uint64_t letter) { return trie.next[state * kLetters + letter]; },
      [&](std::uint64_t state) { return trie.ends[state] != 0; });
}

TransitionTable sentences(Operation& operation, std::uint32_t states, std::uint64_t seed) {
  Sketch sketch(operation, kLetters + 1, seed);
  const Trie trie(operation, sketch, states);
  sketch.add_states(trie.ends.size());
  for (std::uint32_t state = 0; state < sketch.states(); ++state) {
    for (std::uint32_t letter = 0; letter < kLetters; ++letter) {
      const std::uint32_t child = trie.next[std::size_t{state} * kLetters + letter];
      if (child != kNone) sketch.move(state, letter, child);
    }
    if (trie.ends[state] == 0) continue;
    sketch.accept(state);
    sketch.move(state, kLetters, 0);
  }
  return std::move(sketch).table();
}

TransitionTable thompson(Operation& operation, std::uint32_t states, std::uint64_t seed) {
  Sketch sketch(operation, kLetters, seed);
  sketch.accept(sketch.add_states(2) + 1);
  for (std::uint32_t choice = 0; sketch.states() < states; choice = sketch.step(choice, kEpsilon)) {
    std::uint32_t state = choice;
    for (const std::uint32_t letter : sketch.word())
      state = sketch.step(sketch.step(state, kEpsilon), letter);
    sketch.move(state, kEpsilon, 1);
  }
  return std::move(sketch).table();
}

TransitionTable spellings(Operation& operation, std::uint32_t states, std::uint64_t seed) {
  constexpr std::uint32_t kOptionalOneIn = 6;
  Sketch sketch(operation, kLetters, seed);
  sketch.add_states(1);
  while (sketch.states() < states) {
    std::uint32_t state = 0;
    for (const std::uint32_t letter : sketch.word()) {
      const std::uint32_t before = std::exchange(state, sketch.step(state, letter));
      if (before != 0 && sketch.below(kOptionalOneIn) == 0) sketch.move(before, kEpsilon, state);
    }
    sketch.accept(state);
  }
  return std::move(sketch).table();
}

TransitionTable backoff(Operation& operation, std::uint32_t states, std::uint64_t seed) {
  constexpr int kBigrams = 20;
  Sketch sketch(operation, states - 1, seed);
  sketch.add_states(states);
  for (std::uint32_t state = 1; state < states; ++state) {
    sketch.move(0, state - 1, state);
    sketch.move(state, kEpsilon, 0);
    for (int bigram = 0; bigram < kBigrams; ++bigram) {
      const std::uint32_t word = sketch.skewed(states - 1);
      sketch.move(state, word, word + 1);
    }
  }
  sketch.accept_all();
  return std::move(sketch).table();
}

TransitionTable lattice(Operation& operation, std::uint32_t states, std::uint64_t seed) {
  constexpr std::uint32_t kCommonWords = 4;
  constexpr std::uint32_t kWords = 4096;
  constexpr std::uint32_t kSilentOneIn = 5;
  Sketch sketch(operation, kWords, seed);
  sketch.add_states(states);
  for (std::uint32_t state = 0; state + 1 < states; ++state) {
    for (const std::uint32_t length : {1U, 1 + sketch.below(3)}) {
      const std::uint32_t word = sketch.skewed(sketch.below(2) == 0 ? kCommonWords : kWords);
      sketch.move(state, sketch.below(kSilentOneIn) == 0 ? kEpsilon : word,
                  std::min(state + length, states - 1));
    }
  }
  sketch.accept(states - 1);
  return std::move(sketch).table();
}

TransitionTable factors(Operation& operation, std::uint32_t states, std::uint64_t seed) {
  Sketch sketch(operation, 4, seed);
  for (std::uint32_t state = sketch.add_states(2) + 1; sketch.states() < states;) {
    sketch.move(0, kEpsilon, state);
    state = sketch.step(state, sketch.below(4));
  }
  sketch.accept_all();
  return std::move(sketch).table();
}

// Each of the first states has a twin, among the last, and a move to the one leads to the other too.
TransitionTable near_dfa(Operation& operation, std::uint32_t states, std::uint64_t seed) {
  constexpr std::uint32_t kSymbols = 4;
  constexpr std::uint32_t kTwinsOneIn = 64;
  const std::uint32_t twins = states / kTwinsOneIn;
  const std::uint32_t originals = states - twins;
  Sketch sketch(operation, kSymbols, seed);
  sketch.add_states(states);
  for (std::uint32_t state = 0; state < originals; ++state) {
    const bool accepts = sketch.below(2) == 0;
    if (accepts) sketch.accept(state);
    if (accepts && state < twins) sketch.accept(originals + state);
    for (std::uint32_t symbol = 0; symbol < kSymbols; ++symbol) {
      const std::uint32_t target = sketch.below(originals);
      sketch.move(state, symbol, target);
      if (target < twins) sketch.move(state, symbol, originals + target);
      if (state < twins) sketch.move(originals + state, symbol, target);
    }
  }
  return std::move(sketch).table();
}

// A state says how far each of two random words has been read.
TransitionTable interleavings(Operation& operation, std::uint32_t states, std::uint64_t seed) {
  constexpr std::uint32_t kSymbols = 64;
  const auto side = static_cast<std::uint32_t>(side_for(states, 2));
  Sketch sketch(operation, kSymbols, seed);
  Letters words(std::size_t{2} * side);
  for (std::uint32_t& letter : words) letter = sketch.below(kSymbols);
  sketch.add_states(std::uint64_t{side} * side);
  for (std::uint32_t state = 0; state < sketch.states(); ++state) {
    if (state / side + 1 < side) sketch.move(state, words[state / side], state + side);
    if (state % side + 1 < side) sketch.move(state, words[side + state % side], state + 1);
  }
  sketch.accept(sketch.states() - 1);
  return std::move(sketch).table();
}

// A state is how much of a random text has been read, and how many of its letters were changed.
TransitionTable mismatches(Operation& operation, std::uint32_t states, std::uint64_t seed) {
  constexpr std::uint32_t kSymbols = 4;
  constexpr std::uint32_t kLevels = 4;
  Sketch sketch(operation, kSymbols, seed);
  for (std::uint32_t first = sketch.add_states(kLevels); sketch.states() + kLevels <= states;) {
    const std::uint32_t letter = sketch.below(kSymbols);
    const std::uint32_t before = std::exchange(first, sketch.add_states(kLevels));
    for (std::uint32_t level = 0; level < kLevels; ++level) {
      sketch.move(before + level, letter, first + level);
      for (std::uint32_t symbol = 0; symbol < kSymbols && level + 1 < kLevels; ++symbol)
        sketch.move(before + level, symbol, first + level + 1);
    }
  }
  for (std::uint32_t level = 1; level <= kLevels; ++level) sketch.accept(sketch.states() - level);
  return std::move(sketch).table();
}

TransitionTable counting_dfa(Operation& operation, Family family, std::uint64_t states) {
  const std::uint64_t side = side_for(states, 2);
  switch (family) {
    case Family::counter:
      return dfa_by_rule(
          operation, states, 3,
          [=](std::uint64_t state, int symbol) {
            return symbol == 2 ? state : counted(state, 1, states, symbol == 0);
          },
          kIsFirst);
    case Family::grid:
      return dfa_by_rule(
          operation, side * side, 4,
          [=](std::uint64_t state, int symbol) {
            return counted(state, symbol < 2 ? side : 1, side, symbol % 2 == 0);
          },
          kIsFirst);
    case Family::residues:
      return dfa_by_rule(
          operation, states, 2, [=](std::uint64_t state, int digit) { return (2 * state + digit) % states; },
          kIsFirst);
    case Family::vending: {
      static constexpr std::uint64_t kCoins[] = {5, 10, 25, 1};
      const std::uint64_t price = states / 3;
      const auto next = [=](std::uint64_t credit, std::size_t symbol) -> std::uint64_t {
        if (symbol < std::size(kCoins)) return std::min(credit + kCoins[symbol], states - 1);
        return credit >= price ? credit - price : kNone;
      };
      return dfa_by_rule(operation, states, std::size(kCoins) + 1, next, kIsFirst);
    }
    case Family::stopwatch: {
      // A state is the time, the lap's time, and whether the watch runs.
      const std::uint64_t times = side_for(states / 2, 2);
      const auto next = [=](std::uint64_t state, int symbol) -> std::uint64_t {
        const std::uint64_t time = state / 2 / times;
        const std::uint64_t lap = state / 2 % times;
        const std::uint64_t runs = state % 2;
        if (symbol == 0) return ((time + runs) % times * times + (lap + runs) % times) * 2 + runs;
        return symbol == 1 ? state ^ 1 : time * times * 2 + runs;
      };
      return dfa_by_rule(operation, 2 * times * times, 3, next, [=](std::uint64_t state) {
        return state / 2 % times == times / 2 || state / 2 / times == 0;
      });
    }
    case Family::checksum: {
      const auto next = [=](std::uint64_t state, std::uint64_t digit) {
        const std::uint64_t sum = (state % side + digit) % side;
        return (state / side + sum) % side * side + sum;
      };
      return dfa_by_rule(operation, side * side, 4, next, [=](std::uint64_t state) { return state < side; });
    }
    default:
      throw InputError("there is no such family");
  }
}

}  // namespace

TransitionTable structured_automaton(Operation& operation, Family family, std::uint32_t states,
                                     std::uint64_t seed) {
  static const std::map<Family, TransitionTable (*)(Operation&, std::uint32_t, std::uint64_t)> random_ones = {
      {Family::keywords, keywords},     {Family::sentences, sentences},
      {Family::thompson, thompson},     {Family::spellings, spellings},
      {Family::backoff, backoff},       {Family::lattice, lattice},
      {Family::factors, factors},       {Family::near_dfa, near_dfa},
      {Family::mismatches, mismatches}, {Family::interleavings, interleavings}};
  if (random_ones.contains(family)) return random_ones.at(family)(operation, states, seed);
  if (family == Family::timer) return timer(operation, states, seed);
  if (family == Family::hanoi) return hanoi(operation, power_within(states, 3));
  return counting_dfa(operation, family, states);
}

}  // namespace nerode::detail
