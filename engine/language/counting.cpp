// Counting words, and drawing them by their counts.
#include <gmp.h>

#include <cassert>
#include <cmath>
#include <deque>
#include <random>

#include "kernels/short_list.hpp"
#include "language/assignments.hpp"
#include "language/length_layers.hpp"
#include "nerode/error.hpp"
#include "nerode/words.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace {

using namespace detail;  // NOLINT(google-build-using-namespace)

// A natural number of any size, as GMP's limbs: the lowest first, and the highest never 0. So 0 is empty.
//
// GMP aborts the process if it cannot allocate. So the limbs are ours, and only its mpn functions are called.
constexpr std::size_t kInlineLimbs = 2;
using Count = kernels::ShortList<mp_limb_t, kInlineLimbs>;
static_assert(GMP_NUMB_BITS == 64, "a seed's words depend on it");

void drop_high_zeros(Count& number) {
  while (!number.empty() && number.back() == 0) number.pop_back();
}

bool is_less(const Count& left, const Count& right) {
  if (left.size() != right.size()) return left.size() < right.size();
  return mpn_cmp(left.data(), right.data(), std::ssize(left)) < 0;
}

void add_product(Count& sum, const Count& value, std::uint64_t times) {
  if (value.empty() || times == 0) return;
  if (sum.size() < value.size()) sum.resize(value.size());
  mp_limb_t carry = mpn_addmul_1(sum.data(), value.data(), std::ssize(value), times);
  for (std::size_t at = value.size(); carry != 0 && at < sum.size(); ++at)
    carry = (sum[at] += carry) < carry ? 1 : 0;
  if (carry != 0) sum.push_back(carry);
}

void subtract(Count& number, const Count& less) {
  assert(!is_less(number, less));
  mpn_sub(number.data(), number.data(), std::ssize(number), less.data(), std::ssize(less));
  drop_high_zeros(number);
}

// Returns the quotient, which must fit a limb, and leaves the remainder in `number`. Of GMP's divisions, only
// the one meant for secrets takes its scratch space from the caller.
mp_limb_t divide(Count& number, const Count& divisor) {
  if (is_less(number, divisor)) return 0;
  assert(!divisor.empty() && number.size() <= divisor.size() + 1);
  kernels::ShortList<mp_limb_t> scratch(mpn_sec_div_qr_itch(std::ssize(number), std::ssize(divisor)));
  mp_limb_t low = 0;
  const mp_limb_t high = mpn_sec_div_qr(&low, number.data(), std::ssize(number), divisor.data(),
                                        std::ssize(divisor), scratch.data());
  const mp_limb_t quotient = number.size() == divisor.size() ? high : low;
  number.resize(divisor.size());
  drop_high_zeros(number);
  return quotient;
}

std::string in_decimal(Operation& operation, Count number) {
  if (number.empty()) return "0";
  constexpr std::size_t kMostDigitsInALimb = 20;
  std::string text(kMostDigitsInALimb * number.size() + 1, '\0');
  // mpn_get_str() allocates a few times the number's size. This throws if that much is not to be had.
  constexpr std::size_t kScratchForALimb = 8;
  Buffer<mp_limb_t>(operation, kScratchForALimb * number.size()).release();
  text.resize(
      mpn_get_str(reinterpret_cast<unsigned char*>(text.data()), 10, number.data(), std::ssize(number)));
  for (char& digit : text) digit += '0';
  return text.erase(0, text.find_first_not_of('0'));
}

// A uniform draw, by rejection. The standard fixes the engine's output, which fills the highest limb first.
Count random_below(const Count& bound, std::mt19937_64& engine) {
  for (Count value;;) {
    value.resize(bound.size());
    std::generate(value.rbegin(), value.rend(), std::ref(engine));
    value.back() >>= std::countl_zero(bound.back());
    drop_high_zeros(value);
    if (is_less(value, bound)) return value;
  }
}

// A list of numbers that are 0 at first, and whose limbs are charged to the budget.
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
  std::size_t charged() const { return charged_; }
  const Count& operator[](std::size_t index) const { return values_[index]; }
  void add(std::size_t index, const Count& value, std::uint64_t times) {
    Count& sum = values_[index];
    const std::size_t before = bytes(sum);
    add_product(sum, value, times);
    charge(bytes(sum) - before);
    pacer_.advance(value.size() + 1);
  }
  void clear(std::size_t index) {
    Count& value = values_[index];
    if (bytes(value) != 0) operation_.ledger()->release(bytes(value));
    charged_ -= bytes(value);
    std::destroy_at(&value);  // assigning to a small_vector would keep its storage
    std::construct_at(&value);
  }

 private:
  // The public constructor delegates to this one, so that the destructor runs even if resize() throws.
  explicit Counts(Operation& operation) : operation_(operation), pacer_(operation) {}

  static std::size_t bytes(const Count& value) {
    return value.capacity() <= kInlineLimbs ? 0 : sizeof(mp_limb_t) * value.capacity();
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

// Returns the states, each after all its targets, or nothing if the DFA has a cycle.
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

// For each length, how many words of that length each state of its layer accepts. The numbers grow with the
// length, so all together they have quadratic size. Past a point only every √length-th layer is kept, and a
// walk from the last layer to the first counts those between again.
class LayerCounts {
 public:
  LayerCounts(Operation& operation, const AutomatonData& dfa, const LengthLayers& layers,
              std::uint64_t length, std::uint64_t walks)
      : dfa_(dfa),
        layers_(layers),
        words_(operation, 0),
        stride_(static_cast<std::uint64_t>(std::sqrt(length)) + 1),
        length_(length) {
    constexpr std::size_t kBytesForAWalk = 16 << 20;
    for (std::uint64_t own = 0; own <= length; ++own) {
      words_.resize(layers.first_place(own + 1));
      count(own);
      if (own % stride_ != 0 || own == 0) continue;
      const bool is_cheap = words_.charged() / kBytesForAWalk < walks &&
                            operation.fits(static_cast<double>(operation.bytes_in_use()));
      if (is_cheap && kept_ + stride_ == own) {
        kept_ = own;
      } else {
        forget(own - stride_);
      }
    }
    at_hand_ = length - length % stride_;
  }

  // Null for none. Valid until another length is asked for.
  const Count* words(std::uint64_t length, std::uint32_t state) {
    if (const std::uint64_t base = length - length % stride_; base >= kept_ && base != at_hand_) {
      forget(std::exchange(at_hand_, base));
      for (std::uint64_t own = base + 1; own < base + stride_ && own <= length_; ++own) count(own);
    }
    const std::optional<std::uint64_t> place = layers_.place(length, state);
    return place ? &words_[*place] : nullptr;
  }

 private:
  void count(std::uint64_t length) {
    std::uint64_t place = layers_.first_place(length);
    for (const std::uint32_t state : layers_.layer(length)) {
      if (length == 0) words_.add(place, {1}, 1);
      for_weighted_edges(dfa_, state, [&](std::uint32_t target, std::uint64_t symbols) {
        if (const auto more = length == 0 ? std::nullopt : layers_.place(length - 1, target))
          words_.add(place, words_[*more], symbols);
      });
      ++place;
    }
  }

  // Drops the layers between this kept one and the next.
  void forget(std::uint64_t base) {
    const std::uint64_t end = layers_.first_place(std::min(base + stride_, length_ + 1));
    for (std::uint64_t place = layers_.first_place(base + 1); place < end; ++place) words_.clear(place);
  }

  const AutomatonData& dfa_;
  const LengthLayers& layers_;
  Counts words_;
  std::uint64_t stride_;
  std::uint64_t length_;
  std::uint64_t kept_ = 0;     // all layers up to this one are there
  std::uint64_t at_hand_ = 0;  // and so are those from this one to the next multiple of the stride
};

// Returns the word with this rank, among all or among those of that length. below(state, depth) points to the
// number of words that go on from the state, or is null for none.
template <class Below>
Word word_of_rank(const AutomatonData& dfa, Count rank, std::optional<std::uint64_t> length,
                  const Below& below) {
  MoveWalker walker(dfa);
  Word word;
  Count all;  // the words that begin with a symbol of the range at hand
  for (std::uint32_t state = 0; word.size() != length;) {
    if (!length && dfa.table->label(state) != 0) {
      if (rank.empty()) break;
      subtract(rank, {1});
    }
    const std::size_t depth = word.size();
    walker.for_ranges(state, [&](SymbolRange range, std::span<const Edge> edges) {
      const Count* each = word.size() == depth ? below(edges[0].target, depth + 1) : nullptr;
      if (each == nullptr) return;
      all.clear();
      add_product(all, *each, index_of(range.last) - index_of(range.first) + 1);
      if (!is_less(rank, all)) return subtract(rank, all);
      const auto offset = static_cast<std::uint32_t>(divide(rank, *each));
      word.push_back(dfa.alphabet.name(Symbol{index_of(range.first) + offset}));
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
  paths.add(0, {1}, 1);
  Count total;
  while (!order->empty()) {
    const std::uint32_t state = order->pop_back();
    add_product(total, paths[state], dfa.table->label(state));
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
  paths.add(0, {1}, 1);
  for (std::uint64_t step = 0; step < length && !reached.empty(); ++step) {
    for (const std::size_t state : reached) {
      for_weighted_edges(dfa, state, [&](std::size_t target, std::uint64_t symbols) {
        if (paths[2 * target + 1 - step % 2].empty()) next.push_back(static_cast<std::uint32_t>(target));
        paths.add(2 * target + 1 - step % 2, paths[2 * state + step % 2], symbols);
      });
      paths.clear(2 * state + step % 2);
    }
    std::swap(reached, next);
    next.clear();
  }
  Count total;
  for (const std::size_t state : reached)
    add_product(total, paths[2 * state + length % 2], dfa.table->label(state));
  return in_decimal(operation, std::move(total));
}

bool sample_words(const Automaton& automaton, const std::function<void(const Word&)>& visit,
                  const SampleOptions& options, const Context& context) {
  check_single_assignments(automaton.alphabet());
  Operation operation(context);
  const AutomatonData dfa = plain_minimal(operation, automaton);
  operation.begin_phase("sample");
  const auto draw = [&](const auto& below) {
    if (below(0, 0) == nullptr || below(0, 0)->empty()) return false;
    const Count total = *below(0, 0);
    std::mt19937_64 engine(options.seed);
    for (std::uint64_t drawn = 0; drawn < options.count; ++drawn, operation.poll())
      visit(word_of_rank(dfa, random_below(total, engine), options.length, below));
    return true;
  };

  if (!options.length) {
    const std::optional<Buffer<std::uint32_t>> order = targets_first(operation, dfa);
    if (!order)
      throw InputError(
          detail::say("an infinite language has no uniform draw; choose a {SampleOptions::length}"));
    Counts words(operation, order->size());
    for (const std::uint32_t state : *order) {
      words.add(state, {1}, dfa.table->label(state));
      for_weighted_edges(dfa, state, [&](std::uint32_t target, std::uint64_t symbols) {
        words.add(state, words[target], symbols);
      });
    }
    return draw([&](std::uint32_t state, std::size_t) { return &words[state]; });
  }

  const std::uint64_t length = *options.length;
  LengthLayers layers(operation, *dfa.table);
  if (!layers.extend_to(length) || !layers.place(length, 0)) return false;
  LayerCounts counts(operation, dfa, layers, length, options.count);
  return draw([&](std::uint32_t state, std::size_t depth) { return counts.words(length - depth, state); });
}

}  // namespace nerode
