// Weighted finite-state transducers, as OpenFst, foma and HFST have them. docs/transducers.md is their
// manual.
//
// An arc reads an input label, writes an output label, and has a weight. Label 0 is ε. A path weighs the sum
// of its arcs and of its last state's final weight, and the semiring says what several paths weigh together.
// A weighted acceptor is a transducer whose arcs have one label twice.
//
// A Transducer is an immutable value: copying costs O(1), and any number of threads may read one. No result
// depends on the number of threads.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "nerode/automaton.hpp"
#include "nerode/error.hpp"
#include "nerode/symbol_table.hpp"

namespace nerode {

enum class Semiring {
  tropical,  // the lightest path counts
  log,       // weights are negated logarithms of probabilities, which add up
};

enum class Side { input, output };

// The final weight of a state that is not final.
inline constexpr float kNoPath = std::numeric_limits<float>::infinity();
// The greatest label, which is also the most states that a transducer can have. Both limits are OpenFst's.
inline constexpr std::uint32_t kMaxLabel = 0x7fffffff;

struct TransducerArc {
  std::uint32_t input = 0;
  std::uint32_t output = 0;
  float weight = 0;
  std::uint32_t target = 0;

  bool operator==(const TransducerArc&) const = default;
};

// A transducer as Transducer::from_arcs() takes it.
struct TransducerArrays {
  std::span<const float> final_weights = {};  // one for each state
  std::optional<State> initial = State{0};
  std::span<const std::uint32_t> sources = {};  // one for each arc, in any order
  std::span<const TransducerArc> arcs = {};
  Semiring semiring = Semiring::tropical;
  std::optional<SymbolTable> input_symbols = {};
  std::optional<SymbolTable> output_symbols = {};
};

namespace detail {
struct TransducerData;
struct TransducerAccess;
}  // namespace detail

// Functions that take a State throw InputError if it is out of range.
class Transducer {
 public:
  // The transducer without states, which relates nothing.
  Transducer();
  Transducer(const Transducer&) = default;
  Transducer& operator=(const Transducer&) = default;
  ~Transducer() = default;

  // The transducer of some arrays, which it copies. Arcs that weigh kNoPath are left out. Throws InputError,
  // naming the entry, if one is wrong.
  static Transducer from_arcs(const TransducerArrays& arrays, const Context& context = {});
  // The transducer that maps each accepted word to itself, at weight 0. Throws InputError if the automaton
  // has tags.
  static Transducer from_automaton(const Automaton& automaton, const Context& context = {});

  Semiring semiring() const;
  std::size_t state_count() const;
  std::uint64_t arc_count() const;
  std::optional<State> initial_state() const;
  float final_weight(State state) const;
  // The arcs of a state, ordered by input, output, target and weight. They live as long as some copy of the
  // transducer does.
  std::span<const TransducerArc> arcs(State state) const;
  // The names of the labels on one side, or null if those labels are bare numbers.
  const SymbolTable* symbols(Side side) const;
  std::size_t memory_bytes() const;

  // The automaton of an acceptor whose weights are all 0, or nothing for any other transducer. This takes
  // linear time.
  std::optional<Nfa> as_nfa(const Context& context = {}) const;
  // A transducer with the same arcs and weights, whose paths are summed in that semiring.
  Transducer in_semiring(Semiring semiring, const Context& context = {}) const;

  // Whether two transducers have the same semiring, numbering, arcs, weights and symbol tables.
  friend bool operator==(const Transducer& left, const Transducer& right);

 private:
  friend struct detail::TransducerAccess;
  explicit Transducer(std::shared_ptr<const detail::TransducerData> data) : data_(std::move(data)) {}

  std::shared_ptr<const detail::TransducerData> data_;
};

// The semiring of the .fst file that an automaton came from, and otherwise tropical. In the log semiring the
// paths of a word add up, so an operation that merges paths changes the weights that OpenFst will see.
Semiring semiring_of(const Automaton& automaton);

namespace transducers {

// What one or more transducers have, taken together.
struct Summary {
  std::uint64_t input_symbols = 0;  // the labels in use on each side
  std::uint64_t output_symbols = 0;
  std::uint64_t initial_states = 0;
  std::uint64_t final_states = 0;
  std::uint64_t epsilon_arcs = 0;  // those that have ε on both sides
  bool is_acceptor = true;
  bool is_weighted = false;
  bool is_deterministic = true;  // with a pair of labels as one symbol
  bool is_sequential = true;     // deterministic on the input side
};

Summary summarize(std::span<const Transducer> sections, const Context& context = {});

struct Options {
  // Make the result deterministic on the input side, by delaying outputs. Otherwise a pair of labels counts
  // as one symbol.
  bool sequential = false;
  // A weight is part of its arc's symbol. It is never moved, and is rounded only if `delta` is given.
  bool encode_weights = false;
  // Weights are rounded to multiples of this, which is the only inexactness beyond that of float. By default
  // it is OpenFst's: 1/1024 while determinizing, and 1e-6 after pushing.
  std::optional<float> delta = {};
};

// A transducer cannot be made sequential, since one input has two outputs.
class NotFunctionalError : public InputError {
 public:
  struct Witness {
    Word input;
    std::array<Word, 2> outputs;
  };

  NotFunctionalError(const Message& message, Witness witness)
      : InputError(message), witness_(std::make_shared<const Witness>(std::move(witness))) {}
  const Witness& witness() const { return *witness_; }

 private:
  std::shared_ptr<const Witness> witness_;
};

// Determinization would never end, since two states fail the twins property.
class DriftError : public InputError {
 public:
  // `word` reaches both states, and `cycle` leads from each back to itself. Where a pair of labels is a
  // symbol, it is named as in `a:b`.
  struct Witness {
    Word word;
    Word cycle;
    std::array<State, 2> states;
    bool in_outputs;  // what drifts apart: the outputs, or else the weights
  };

  DriftError(const Message& message, Witness witness)
      : InputError(message), witness_(std::make_shared<const Witness>(std::move(witness))) {}
  const Witness& witness() const { return *witness_; }

 private:
  std::shared_ptr<const Witness> witness_;
};

// An equivalent transducer that is deterministic, and one that is minimal too. Both functions remove ε:ε arcs
// first, and number states breadth-first. Besides the two errors above, they throw InputError where they need
// the weight of paths around a negative cycle.
Transducer determinize(const Transducer& transducer, const Options& options = {},
                       const Context& context = {});
Transducer minimize(const Transducer& transducer, const Options& options = {}, const Context& context = {});
// The same two for a transducer that the caller gives up, and that is left without states. Unless a copy of
// it lives on, its memory is freed as soon as the algorithm is done with it.
Transducer determinize_and_free(Transducer&& transducer, const Options& options = {},
                                const Context& context = {});
Transducer minimize_and_free(Transducer&& transducer, const Options& options = {},
                             const Context& context = {});

// An equivalent transducer without ε:ε arcs, and without states that lie on no path to a final one.
Transducer remove_epsilon(const Transducer& transducer, const Context& context = {});
// Feeds the output of `first` to `second`. Each pair of paths counts once. Throws InputError if their
// semirings or the symbol tables of the sides that meet disagree.
Transducer compose(const Transducer& first, const Transducer& second, const Context& context = {});
// The transducer with its two sides swapped.
Transducer invert(const Transducer& transducer, const Context& context = {});
// The weighted acceptor of one side.
Transducer project(const Transducer& transducer, Side side, const Context& context = {});
// The same arcs with every weight 0, in the tropical semiring.
Transducer remove_weights(const Transducer& transducer, const Context& context = {});

struct Translation {
  Word output;
  double weight = 0;  // of all the paths with this input and output

  bool operator==(const Translation&) const = default;
};

// Applies a transducer, or the union of several, to words. It obeys flag diacritics and foma's wildcards. Any
// number of threads may use one.
class Lookup {
 public:
  explicit Lookup(const Transducer& transducer, const Context& context = {})
      : Lookup(std::span(&transducer, 1), context) {}
  explicit Lookup(std::span<const Transducer> sections, const Context& context = {});

  // Cuts a text into the longest symbols that arcs read, as hfst-lookup does. Where that fails and some
  // symbol is longer than a character, blanks or commas may separate them. Throws InputError if the text is
  // not UTF-8, or has two such readings.
  Word split(std::string_view text) const;
  // The text of an output. Its symbols stand side by side, as in foma and HFST, but blanks divide OpenFst's
  // words and numbers.
  std::string join(const Word& output) const;
  // The `most` best outputs: lightest first, then shortest, then in the order of their labels. Throws
  // InputError if the weight of one is beyond a float.
  std::vector<Translation> apply(const Word& input, std::size_t most, const Context& context = {}) const;
  // All outputs of a word, in the order of apply(), or nothing if they are infinitely many. Throws InputError
  // if they are over 10,000.
  std::optional<std::vector<Translation>> all_outputs(const Word& input, const Context& context = {}) const;
  // What people expect to be shown: the best `limit` outputs, or without a limit all of them. Of infinitely
  // many it then gives the best 100, with a remark.
  std::vector<Translation> usual_outputs(const Word& input, std::optional<std::uint64_t> limit = {},
                                         const Context& context = {}) const;

 private:
  struct Data;
  std::shared_ptr<const Data> data_;
};

}  // namespace transducers
}  // namespace nerode
