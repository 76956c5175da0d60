#include "determinize/narrow_keys.hpp"
#include "determinize/subset_expander.hpp"
#include "kernels/vector_ops.hpp"

namespace nerode::detail {
namespace {

using kernels::kVectorSlack;

template <std::size_t Words>
class NarrowExpander final : public SubsetExpander {
 public:
  NarrowExpander(Operation& operation, const SubsetNfa& nfa, std::unique_ptr<NarrowKeys> format)
      : operation_(operation),
        format_(std::move(format)),
        columns_(nfa.table.columns),
        row_words_(columns_ * Words),
        stride_(row_words_ <= 8 ? std::bit_ceil(row_words_) : (row_words_ + 7) / 8 * 8),
        byte_rows_(format_->member_words() * 4 * 256),
        labels_(format_->labels(operation)),
        initial_(Buffer<std::uint32_t>::zeros(operation, Words)) {
    const Buffer<std::uint32_t> closures = format_->closures(operation);
    const auto add_closure = [&](std::uint32_t* set, std::size_t state) {
      for (std::size_t word = 0; word < Words; ++word) set[word] |= closures[state * Words + word];
    };
    for (const std::uint32_t state : nfa.table.initial) add_closure(initial_.data(), state);
    rows_ = allocate_rows(table_, nfa.table.states);
    for (std::size_t state = 0; state < nfa.table.states; ++state) {
      for (const auto [column, target] : CompressedRows(nfa.table).row(state)) {
        if (column != kEpsilon) add_closure(rows_ + state * stride_ + column * Words, target);
      }
    }
  }

  std::size_t key_width() const override { return Words; }
  Buffer<std::uint32_t> initial_key() override {
    return Buffer<std::uint32_t>::copy_of(operation_, initial_);
  }

  std::size_t plan(const Interner& states, std::size_t next) override {
    if (digit_bits_ == 1 && bytes_pay(states, next)) tabulate_bytes();
    constexpr std::size_t kUnitsForEachLookUp = 6;
    return operation_.split(0, kUnitsForEachLookUp * columns_ + row_words_ / 2).step;
  }

  void expand(const Interner& states, Chunk chunk, KeyBatch& keys, Expansion& out) override {
    const std::size_t count = chunk.end - chunk.begin;
    const std::size_t output = count * row_words_ + kVectorSlack;
    keys.words.resize(output + count * (Words + 1));
    std::uint32_t* sets = keys.words.data() + output;
    std::uint32_t* firsts = sets + count * Words;
    Label* labels = out.labels.extend(count);
    const std::size_t member_words = format_->member_words();
    for (std::size_t i = 0; i < count; ++i) {
      std::array<std::uint32_t, Words> set;
      const std::uint32_t frame = format_->decode<Words>(states.key(chunk.begin + i).data(), set.data());
      // A copy of a fixed size is quickest. The next set overwrites the excess, and the last has room for it.
      std::ranges::copy(set, sets + i * member_words);
      // See kernels::RowTable for what a first position is, by bits and by bytes.
      firsts[i] = digit_bits_ == 1 ? format_->first(frame) : static_cast<std::uint32_t>(frame * byte_rows_);
      labels[i] = labels_(frame, [&](auto visit) {
        for (std::size_t word = 0; word < Words; ++word) visit(word, set[word]);
      });
    }
    kernels::unite_rows({rows_, row_words_, stride_, digit_bits_, format_->states()},
                        {sets, firsts, member_words, count}, keys.words.data());
    keys.words.resize(count * row_words_);
    drop_empty(count, keys.words, out);
  }

 private:
  // Rows that begin on cache lines.
  std::uint32_t* allocate_rows(Buffer<std::uint32_t>& table, std::size_t rows) {
    table = Buffer<std::uint32_t>::zeros(operation_, rows * stride_ + 2 * kVectorSlack);
    constexpr std::uintptr_t kLineBytes = 64;
    const std::uintptr_t bytes_to_next_line = -reinterpret_cast<std::uintptr_t>(table.data()) % kLineBytes;
    return table.data() + bytes_to_next_line / sizeof(std::uint32_t);
  }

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
    ColumnId* columns = out.columns.extend(count * columns_);
    std::size_t kept = 0;
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t column = 0; column < columns_; ++column, set += Words) {
        std::array<std::uint32_t, Words> copy;
        std::copy_n(set, Words, copy.begin());
        std::ranges::copy(copy, packed + kept * Words);
        columns[kept] = static_cast<ColumnId>(column);
        kept += occupied(copy.data()) ? 1 : 0;
      }
      out.row_ends.push_back(kept);
    }
    words.resize(kept * Words);
  }

  // The byte table must fit in the cache, be repaid by the job's size, and save rows on the subsets at hand.
  bool bytes_pay(const Interner& states, std::size_t next) const {
    if (operation_.tuning().subsets) return operation_.tuning().subsets == SubsetMethod::byte_rows;
    const std::size_t bytes = 4 * format_->member_words();
    constexpr std::size_t kLargestTable = 1 << 20;
    constexpr std::size_t kSubsetsToRepayAByte = 64;  // its 256 rows are quicker to make than subsets
    if (next < kSubsetsToRepayAByte * bytes || format_->frames() * byte_rows_ * stride_ * 4 > kLargestTable)
      return false;
    constexpr std::size_t kSample = 16;
    std::size_t members = 0;
    for (std::size_t state = next - kSample; state < next; ++state) {
      std::array<std::uint32_t, Words> set;
      format_->decode<Words>(states.key(state).data(), set.data());
      for (const std::uint32_t word : set) members += std::popcount(word);
    }
    return members >= kSample * bytes;
  }

  void tabulate_bytes() {
    Buffer<std::uint32_t> unions;
    std::uint32_t* rows = allocate_rows(unions, format_->frames() * byte_rows_);
    for (std::size_t frame = 0; frame < format_->frames(); ++frame) {
      for (std::size_t bit = 0; bit < format_->size(frame); ++bit) {
        const std::uint32_t* row = rows_ + format_->state(frame, bit) * stride_;
        // The values whose highest bit is this one.
        std::uint32_t* lower = rows + (frame * byte_rows_ + bit / 8 * 256) * stride_;
        const std::size_t words = stride_ << bit % 8;
        for (std::size_t at = 0; at < words; at += stride_) {
          for (std::size_t word = 0; word < row_words_; ++word)
            lower[words + at + word] = lower[at + word] | row[word];
        }
      }
    }
    rows_ = rows;
    table_ = std::move(unions);
    digit_bits_ = 8;
  }

  Operation& operation_;
  std::unique_ptr<NarrowKeys> format_;
  std::size_t columns_;
  std::size_t row_words_;
  std::size_t stride_;
  std::size_t byte_rows_;  // of each frame, in the table by bytes
  SubsetLabels labels_;
  Buffer<std::uint32_t> initial_;
  Buffer<std::uint32_t> table_;  // see kernels::RowTable; only plan() changes it
  std::uint32_t* rows_ = nullptr;
  unsigned digit_bits_ = 1;
};

template <std::size_t Index = 0>
std::unique_ptr<SubsetExpander> compiled_for(Operation& operation, const SubsetNfa& nfa,
                                             std::unique_ptr<NarrowKeys> format) {
  constexpr std::size_t kWords = NarrowKeys::kWidths[Index];
  static_assert(kWords <= kernels::kMostSelectorWords);
  if constexpr (Index + 1 < std::size(NarrowKeys::kWidths)) {
    if (format->words() != kWords) return compiled_for<Index + 1>(operation, nfa, std::move(format));
  }
  return std::make_unique<NarrowExpander<kWords>>(operation, nfa, std::move(format));
}

}  // namespace

std::unique_ptr<SubsetExpander> narrow_expander(Operation& operation, const SubsetNfa& nfa) {
  if (operation.tuning().subsets > SubsetMethod::byte_rows) return nullptr;
  std::unique_ptr<NarrowKeys> format = NarrowKeys::choose(operation, nfa);
  return format ? compiled_for(operation, nfa, std::move(format)) : nullptr;
}

}  // namespace nerode::detail
