#include "determinize/subset_expander.hpp"
#include "kernels/vector_ops.hpp"

namespace nerode::detail {
namespace {

using kernels::kVectorSlack;

template <std::size_t Words>
class NarrowExpander final : public Expander {
 public:
  NarrowExpander(Run& run, const Graph& nfa)
      : run_(run),
        columns_(nfa.columns),
        row_words_(columns_ * Words),
        states_(nfa.states),
        labels_(run, nfa, Words),
        initial_(Buffer<std::uint32_t>::zeros(run, Words)),
        table_(Buffer<std::uint32_t>::zeros(run, states_ * row_words_ + kVectorSlack)) {
    const Buffer<std::uint32_t> closures = closure_table(run, nfa, Words);
    const auto add_closure = [&](std::uint32_t* set, std::size_t state) {
      for (std::size_t word = 0; word < Words; ++word) set[word] |= closures[state * Words + word];
    };
    for (const std::uint32_t state : nfa.initial) add_closure(initial_.data(), state);
    const CompressedRows rows(nfa);
    for (std::size_t state = 0; state < states_; ++state) {
      for (const auto [column, target] : rows.row(state)) {
        if (column != kEpsilon) add_closure(&table_[state * row_words_ + column * Words], target);
      }
    }
  }

  std::size_t key_width() const override { return Words; }
  Buffer<std::uint32_t> initial_key() override { return Buffer<std::uint32_t>::copy_of(run_, initial_); }

  std::size_t plan(const Interner& states, std::size_t next) override {
    if (digit_bits_ == 1 && bytes_pay(states, next)) tabulate_bytes();
    return run_.split(0, 6 * columns_ + row_words_ / 2).step;
  }

  void expand(const Interner& states, Chunk chunk, KeyBatch& keys, Expansion& out) override {
    const std::size_t count = chunk.end - chunk.begin;
    const std::uint32_t* sets = states.key(chunk.begin).data();
    Label* labels = out.labels.extend(count);
    for (std::size_t i = 0; i < count; ++i) {
      labels[i] = labels_([set = sets + i * Words](auto visit) {
        for (std::size_t word = 0; word < Words; ++word) visit(word, set[word]);
      });
    }
    keys.words.resize(count * row_words_ + kVectorSlack);
    kernels::unite_rows({table_.data(), row_words_, digit_bits_}, sets, Words, count, keys.words.data());
    keys.words.resize(count * row_words_);
    drop_empty(count, keys.words, out);
  }

 private:
  static bool occupied(const std::uint32_t* set) {
    std::uint32_t any = 0;
    for (std::size_t word = 0; word < Words; ++word) any |= set[word];
    return any != 0;
  }

  void drop_empty(std::size_t count, Buffer<std::uint32_t>& words, Expansion& out) const {
    const std::uint32_t* set = words.begin();
    while (set != words.end() && occupied(set)) set += Words;
    if (set == words.end()) return;

    set = words.begin();
    std::uint32_t* packed = words.begin();
    std::uint32_t* columns = out.columns.extend(count * columns_);
    std::size_t kept = 0;
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t column = 0; column < columns_; ++column, set += Words) {
        std::array<std::uint32_t, Words> copy;
        std::copy_n(set, Words, copy.begin());
        std::ranges::copy(copy, packed + kept * Words);
        columns[kept] = static_cast<std::uint32_t>(column);
        kept += occupied(copy.data()) ? 1 : 0;
      }
      out.row_ends.push_back(kept);
    }
    words.resize(kept * Words);
  }

  // The byte table must fit in the cache, be repaid by the job's size, and save rows on the subsets at hand.
  bool bytes_pay(const Interner& states, std::size_t next) const {
    if (run_.tuning().subsets) return run_.tuning().subsets == SubsetMethod::byte_rows;
    constexpr std::size_t kBytes = 4 * Words;
    constexpr std::size_t kLargestTable = 1 << 20;
    if (next < 64 * kBytes || kBytes * 256 * row_words_ * 4 > kLargestTable) return false;
    constexpr std::size_t kSample = 16;
    std::size_t members = 0;
    for (std::size_t state = next - kSample; state < next; ++state) {
      for (const std::uint32_t word : states.key(state)) members += std::popcount(word);
    }
    return members >= kSample * kBytes;
  }

  void tabulate_bytes() {
    auto unions = Buffer<std::uint32_t>::zeros(run_, 4 * Words * 256 * row_words_ + kVectorSlack);
    for (std::size_t byte = 0; 8 * byte < states_; ++byte) {
      std::uint32_t* block = unions.data() + 256 * byte * row_words_;
      for (std::size_t value = 1; value < 256; ++value) {
        const std::size_t state = 8 * byte + std::countr_zero(value);
        if (state >= states_) continue;
        const std::uint32_t* rest = block + (value & (value - 1)) * row_words_;
        for (std::size_t word = 0; word < row_words_; ++word) {
          block[value * row_words_ + word] = rest[word] | table_[state * row_words_ + word];
        }
      }
    }
    table_ = std::move(unions);
    digit_bits_ = 8;
  }

  Run& run_;
  std::size_t columns_;
  std::size_t row_words_;
  std::size_t states_;
  SubsetLabels labels_;
  Buffer<std::uint32_t> initial_;
  Buffer<std::uint32_t> table_;  // see kernels::RowTable; only plan() changes it
  unsigned digit_bits_ = 1;
};

template <std::size_t Index = 0>
std::unique_ptr<Expander> of_least_width(Run& run, const Graph& nfa) {
  if constexpr (Index == std::size(Interner::kWidths)) {
    return nullptr;
  } else {
    constexpr std::size_t kWords = Interner::kWidths[Index];
    static_assert(kWords <= kernels::kMostSelectorWords);
    if (nfa.states > 32 * kWords) return of_least_width<Index + 1>(run, nfa);
    // Whole rows are wasted on an NFA that has many columns and few edges.
    if (!run.tuning().subsets && nfa.columns * kWords > 64 * (nfa.row_weight() + 7)) return nullptr;
    return std::make_unique<NarrowExpander<kWords>>(run, nfa);
  }
}

}  // namespace

std::unique_ptr<Expander> narrow_expander(Run& run, const Graph& nfa) {
  if (run.tuning().subsets > SubsetMethod::byte_rows) return nullptr;
  return of_least_width(run, nfa);
}

}  // namespace nerode::detail
