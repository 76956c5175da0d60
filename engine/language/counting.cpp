// Counting words, and drawing them by their counts.
#include <boost/multiprecision/cpp_int.hpp>
#include <deque>
#include <random>

#include "language/assignments.hpp"
#include "language/length_layers.hpp"
#include "nerode/error.hpp"
#include "nerode/words.hpp"

namespace nerode {
namespace {

using namespace detail;  // NOLINT(google-build-using-namespace)
using Count =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

// Numbers of any size, whose digits are charged to the budget.
class Counts {
 public:
  Counts(Operation& operation, std::size_t size) : Counts(operation) { resize(size); }
  Counts(const Counts&) = delete;
  Counts& operator=(const Counts&) = delete;
  ~Counts() { operation_.ledger()->release(charged_); }

  void resize(std::size_t size) {
    charge((size - values_.size()) * sizeof(Count));
    for (; values_.size() < size; pacer_.advance()) values_.emplace_back();
  }
  const Count& operator[](std::size_t index) const { return values_[index]; }
  void add(std::size_t index, const Count& value, std::uint64_t times) {
    const std::size_t before = bytes(values_[index]);
    values_[index] += value * times;
    charge(bytes(values_[index]) - before);
    pacer_.advance(value.backend().size());
  }
  void clear(std::size_t index) {
    operation_.ledger()->release(bytes(values_[index]));
    charged_ -= bytes(values_[index]);
    Count().swap(values_[index]);
  }

 private:
  // Once this is done, the destructor runs even if the other constructor throws.
  explicit Counts(Operation& operation) : operation_(operation), pacer_(operation) {}

  // Small numbers have no storage of their own, and large ones grow by doubling.
  static std::size_t bytes(const Count& value) {
    return value.backend().size() <= 2 ? 0 : 16 * value.backend().size();
  }
  void charge(std::size_t bytes) {
    if (bytes != 0) operation_.ledger()->charge(bytes);
    charged_ += bytes;
  }

  Operation& operation_;
  kernels::Pacer pacer_;
  std::deque<Count> values_;
  std::size_t charged_ = 0;
};

template <class Visit>
void for_weighted_edges(const AutomatonData& dfa, std::uint32_t state, const Visit& visit) {
  with_rows(*dfa.table, [&](auto rows) {
    rows.for_edges(state,
                   [&](ColumnId column, std::uint32_t target) { visit(target, dfa.columns->width(column)); });
  });
}

// The states, each after all its targets. None if there is a cycle.
std::optional<Buffer<std::uint32_t>> targets_first(Operation& operation, const AutomatonData& dfa) {
  const Buffer<std::uint32_t> component = components(operation, *dfa.table);
  Buffer<std::uint32_t> order(operation, component.size());
  bool cyclic = false;
  kernels::Pacer pacer(operation);
  for (std::uint32_t state = 0; state < component.size(); ++state, pacer.advance()) {
    order[component[state]] = state;
    for_weighted_edges(dfa, state, [&](std::uint32_t target, std::uint64_t) {
      cyclic |= component[target] == component[state];
    });
  }
  return cyclic ? std::nullopt : std::optional(std::move(order));
}

// This takes quadratic time, so it goes in pieces, between which it can be stopped.
std::string in_decimal(Operation& operation, Count number) {
  constexpr unsigned kDigitsInAPiece = 2048;
  constexpr std::size_t kBitsThatFitAPiece = 3 * kDigitsInAPiece;
  if (number == 0 || msb(number) < kBitsThatFitAPiece) return number.str();
  const Count unit = pow(Count(10), kDigitsInAPiece);
  std::vector<std::string> pieces;
  for (; number >= unit; operation.poll()) {
    Count quotient;
    Count remainder;
    divide_qr(number, unit, quotient, remainder);
    const std::string digits = remainder.str();
    pieces.push_back(std::string(kDigitsInAPiece - digits.size(), '0') + digits);
    number = std::move(quotient);
  }
  std::string text = number.str();
  for (; !pieces.empty(); pieces.pop_back()) text += pieces.back();
  return text;
}

// By rejection, so that it is exactly uniform. The engine's output is fixed by the standard.
Count random_below(const Count& bound, std::mt19937_64& engine) {
  const std::size_t bits = msb(bound) + 1;
  std::vector<std::uint64_t> digits((bits + 63) / 64);
  for (;;) {
    for (std::uint64_t& digit : digits) digit = engine();
    digits[0] >>= 64 * digits.size() - bits;
    Count value;
    import_bits(value, digits.begin(), digits.end());
    if (value < bound) return value;
  }
}

// The word with this rank. below(state, depth) is the number of words that go on from there, or null for
// none.
template <class Below>
Word word_of_rank(const AutomatonData& dfa, Count rank, std::optional<std::uint64_t> length,
                  const Below& below) {
  MoveWalker walker(dfa);
  Word word;
  for (std::uint32_t state = 0; word.size() != length;) {
    if (!length && dfa.table->label(state) != 0 && rank-- == 0) break;
    const std::size_t depth = word.size();
    walker.for_ranges(state, [&](SymbolRange range, std::span<const Edge> edges) {
      const Count* each = word.size() == depth ? below(edges[0].target, depth + 1) : nullptr;
      if (each == nullptr) return;
      const Count all = *each * (index_of(range.last) - index_of(range.first) + 1);
      if (rank >= all) {
        rank -= all;
        return;
      }
      word.push_back(
          dfa.alphabet.name(Symbol{index_of(range.first) + static_cast<std::uint32_t>(rank / *each)}));
      rank %= *each;
      state = edges[0].target;
    });
  }
  return word;
}

}  // namespace

// Paths are counted forwards, so that a state's number can be dropped once it has been passed on.
std::optional<std::string> count_words(const Automaton& automaton, const Context& context) {
  check_single_assignments(automaton.alphabet());
  Operation operation(context);
  const AutomatonData dfa = plain_minimal(operation, automaton);
  operation.begin_phase("count");
  std::optional<Buffer<std::uint32_t>> order = targets_first(operation, dfa);
  if (!order) return std::nullopt;
  Counts paths(operation, order->size());
  paths.add(0, 1, 1);
  Count total;
  while (!order->empty()) {
    const std::uint32_t state = order->pop_back();
    if (dfa.table->label(state) != 0) total += paths[state];
    for_weighted_edges(dfa, state, [&](std::uint32_t target, std::uint64_t symbols) {
      paths.add(target, paths[state], symbols);
    });
    paths.clear(state);
  }
  return in_decimal(operation, std::move(total));
}

std::string count_words_of_length(const Automaton& automaton, std::uint64_t length, const Context& context) {
  check_single_assignments(automaton.alphabet());
  Operation operation(context);
  const AutomatonData dfa = plain_minimal(operation, automaton);
  operation.begin_phase("count");
  Counts paths(operation, 2 * std::size_t{dfa.table->states});  // for even and odd lengths
  Buffer<std::uint32_t> reached(operation);
  Buffer<std::uint32_t> next(operation);
  reached.push_back(0);
  paths.add(0, 1, 1);
  for (std::uint64_t step = 0; step < length && !reached.empty(); ++step) {
    for (const std::size_t state : reached) {
      for_weighted_edges(dfa, state, [&](std::size_t target, std::uint64_t symbols) {
        if (paths[2 * target + 1 - step % 2] == 0) next.push_back(static_cast<std::uint32_t>(target));
        paths.add(2 * target + 1 - step % 2, paths[2 * state + step % 2], symbols);
      });
      paths.clear(2 * state + step % 2);
    }
    std::swap(reached, next);
    next.clear();
  }
  Count total;
  for (const std::size_t state : reached) total += paths[2 * state + length % 2] * dfa.table->label(state);
  return in_decimal(operation, std::move(total));
}

bool sample_words(const Automaton& automaton, const std::function<void(const Word&)>& visit,
                  const SampleOptions& options, const Context& context) {
  check_single_assignments(automaton.alphabet());
  Operation operation(context);
  const AutomatonData dfa = plain_minimal(operation, automaton);
  operation.begin_phase("sample");
  Counts words(operation, 0);
  const auto draw = [&](const auto& below) {
    const Count* total = below(0, 0);
    if (total == nullptr || *total == 0) return false;
    std::mt19937_64 engine(options.seed);
    for (std::uint64_t drawn = 0; drawn < options.count; ++drawn, operation.poll())
      visit(word_of_rank(dfa, random_below(*total, engine), options.length, below));
    return true;
  };

  if (!options.length) {
    const std::optional<Buffer<std::uint32_t>> order = targets_first(operation, dfa);
    if (!order) throw InputError("an infinite language has no uniform draw; choose a SampleOptions::length");
    words.resize(order->size());
    for (const std::uint32_t state : *order) {
      words.add(state, 1, dfa.table->label(state));
      for_weighted_edges(dfa, state, [&](std::uint32_t target, std::uint64_t symbols) {
        words.add(state, words[target], symbols);
      });
    }
    return draw([&](std::uint32_t state, std::size_t) { return &words[state]; });
  }

  const std::uint64_t length = *options.length;
  LengthLayers layers(operation, *dfa.table);
  if (!layers.extend_to(length)) return false;
  const auto below = [&](std::uint32_t state, std::size_t depth) {
    const std::optional<std::uint64_t> place = layers.place(length - depth, state);
    return place ? &words[*place] : nullptr;
  };
  for (std::size_t remaining = 0, place = 0; remaining <= length; ++remaining) {
    words.resize(place + layers.layer(remaining).size());
    for (const std::uint32_t state : layers.layer(remaining)) {
      if (remaining == 0) words.add(place, 1, 1);
      for_weighted_edges(dfa, state, [&](std::uint32_t target, std::uint64_t symbols) {
        if (const Count* more = remaining == 0 ? nullptr : below(target, length - remaining + 1))
          words.add(place, *more, symbols);
      });
      ++place;
    }
  }
  return draw(below);
}

}  // namespace nerode
