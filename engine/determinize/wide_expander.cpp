#include "determinize/subset_expander.hpp"
#include "kernels/scratch_pool.hpp"
#include "kernels/set_builder.hpp"
#include "kernels/vector_ops.hpp"

namespace nerode::detail {
namespace {

using kernels::for_packed_members;
using kernels::for_packed_words;
using kernels::kSliceSets;
using kernels::kSliceWords;
using kernels::SetBuilder;

class WideExpander final : public Expander {
 public:
  WideExpander(Run& run, const Graph& nfa)
      : run_(run),
        nfa_(nfa),
        rows_(nfa),
        words_((std::size_t{nfa.states} + 255) / 256 * 8),
        row_words_(words_ * nfa.columns),
        epsilon_(has_epsilon_moves(nfa)),
        labels_(run, nfa, words_) {}

  std::size_t key_width() const override { return Interner::kVaryingWidth; }

  Buffer<std::uint32_t> initial_key() override {
    Buffer<std::uint32_t> key(run_);
    with_scratch([&](Scratch& scratch) {
      for (const std::uint32_t state : nfa_.initial) add_closed(state, scratch);
      scratch.set.pack(key);
    });
    return key;
  }

  std::size_t plan(const Interner& states, std::size_t next) override {
    const Chunk ahead{0, next, std::min(states.size(), next + kSliceSets)};
    const double members = mean_members(states, ahead);
    spent_ += list_cost(members) * static_cast<double>(next - std::exchange(planned_, next));
    if (!tables_tried_ && (run_.tuning().subsets || spent_ > table_cost())) build_tables();

    const auto [method, cost] = cheapest(members, ahead.end - ahead.begin);
    if (method == SubsetMethod::slices) {
      if (sources_.offsets.empty()) build_sources();
      return std::min(kSliceSets, 16 * run_.grain());
    }
    constexpr double kCyclesPerUnit = 12;
    return run_.split(0, static_cast<std::size_t>(cost / kCyclesPerUnit + 4 * filled_columns(members))).step;
  }

  void expand(const Interner& states, Chunk chunk, KeyBatch& keys, Expansion& out) override {
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
      out.labels.push_back(labels_([&](auto visit) { for_packed_words(states.key(state), words_, visit); }));
    }
    SubsetMethod method = cheapest(mean_members(states, chunk), chunk.end - chunk.begin).first;
    if (method == SubsetMethod::slices &&
        (sources_.offsets.empty() || chunk.end - chunk.begin > kSliceSets)) {
      method = SubsetMethod::scatter;
    }
    with_scratch([&](Scratch& scratch) {
      if (method == SubsetMethod::slices) return by_slices(states, chunk, scratch, keys, out);
      for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
        if (method == SubsetMethod::scatter) {
          by_scatter(states.key(state), scratch, keys, out);
        } else {
          by_lists(states.key(state), scratch, keys, out);
        }
      }
    });
  }

 private:
  // A non-zero word of a state's closed row.
  struct Entry {
    std::uint32_t index;
    std::uint32_t bits;
  };
  // The edges of one member on one column.
  struct Link {
    const Edge* begin;
    const Edge* end;
    std::size_t next;  // a position + 1, or 0
  };
  struct Scratch {
    SetBuilder set;
    SetBuilder columns;
    Buffer<std::size_t> heads;  // into links, by column; zero between subsets
    Buffer<Link> links;
    Buffer<std::uint32_t> stack;
    Buffer<std::uint32_t> row;  // zero between subsets
    Buffer<std::uint32_t> sizes;
    Buffer<std::uint32_t> slices_in;
    Buffer<std::uint32_t> slices_out;
  };

  template <class Use>
  void with_scratch(const Use& use) {
    const auto make = [&] {
      using Words = Buffer<std::uint32_t>;
      Scratch scratch{SetBuilder(run_, words_),
                      SetBuilder(run_, nfa_.columns / 32 + 1),
                      Buffer<std::size_t>(run_, nfa_.columns),
                      Buffer<Link>(run_),
                      Words(run_),
                      Words(run_),
                      Words(run_),
                      Words(run_),
                      Words(run_)};
      std::ranges::fill(scratch.heads, 0);
      return scratch;
    };
    pool_.borrow(make, use);
  }

  // The costs are rough counts of cycles for one subset, fitted to the Walnut and Snort automata.
  double per_state(std::size_t total) const { return static_cast<double>(total) / nfa_.states; }
  double filled_columns(double members) const {
    return std::min<double>(nfa_.columns, members * per_state(nfa_.edges.size()));
  }
  double list_cost(double members) const {
    return 50 + members * (10 + (epsilon_ ? 30 : 12) * per_state(nfa_.edges.size())) +
           80 * filled_columns(members);
  }
  double table_cost() const {
    return 10.0 * static_cast<double>(nfa_.edges.size()) +
           (epsilon_ ? 2.0 * nfa_.states * static_cast<double>(words_) : 0);
  }

  std::pair<SubsetMethod, double> cheapest(double members, std::size_t count) const {
    const double lists = list_cost(members);
    if (entries_.offsets.empty()) return {SubsetMethod::lists, lists};
    if (run_.tuning().subsets) return {std::max(*run_.tuning().subsets, SubsetMethod::lists), lists};
    const auto row_words = static_cast<double>(row_words_);
    const double scatter = members * (12 + 2 * per_state(entries_.items.size())) + 1.2 * row_words;
    const double slices =
        (700 * (row_words + static_cast<double>(words_)) + 3 * static_cast<double>(closed_edges_)) /
            static_cast<double>(std::min(count, kSliceSets)) +
        2.5 * row_words;
    constexpr std::size_t kWidestSlicedRow = 1 << 13;
    if (row_words_ <= kWidestSlicedRow && slices < std::min(lists, scatter))
      return {SubsetMethod::slices, slices};
    return scatter < lists ? std::pair(SubsetMethod::scatter, scatter)
                           : std::pair(SubsetMethod::lists, lists);
  }

  double mean_members(const Interner& states, Chunk chunk) const {
    const std::size_t stride = (chunk.end - chunk.begin) / 4 + 1;
    double members = 0;
    double samples = 0;
    for (std::size_t state = chunk.begin; state < chunk.end; state += stride, ++samples) {
      for_packed_words(states.key(state), words_,
                       [&](std::size_t, std::uint32_t word) { members += std::popcount(word); });
    }
    return members / samples;
  }

  // Leaves entries_ empty if the closed rows would be much larger than the NFA.
  void build_tables() {
    tables_tried_ = true;
    constexpr std::size_t kWidestRow = 1 << 16;
    constexpr std::size_t kLargestClosureTable = 1 << 23;
    if (run_.tuning().subsets == SubsetMethod::lists || words_ > kernels::kMostPackedWords ||
        row_words_ > kWidestRow || (epsilon_ && nfa_.states * words_ > kLargestClosureTable)) {
      return;
    }
    const Buffer<std::uint32_t> closures =
        epsilon_ ? closure_table(run_, nfa_, words_) : Buffer<std::uint32_t>();
    kernels::Buckets<Entry> entries{Buffer<Entry>(run_), Buffer<std::uint64_t>(run_)};
    SetBuilder row(run_, row_words_);
    kernels::Pacer pacer(run_);
    entries.offsets.push_back(0);
    for (std::size_t state = 0; state < nfa_.states; ++state) {
      for (const auto [column, target] : rows_.row(state)) {
        if (column == kEpsilon) break;
        if (!epsilon_) row.add(static_cast<std::uint32_t>(32 * column * words_ + target));
        for (std::size_t word = 0; epsilon_ && word < words_; ++word) {
          if (closures[target * words_ + word] != 0)
            row.add_word(column * words_ + word, closures[target * words_ + word]);
        }
        pacer.advance(epsilon_ ? words_ : 1);
      }
      row.drain([&](std::uint32_t index, std::uint32_t bits) {
        entries.items.push_back({index, bits});
        closed_edges_ += std::popcount(bits);
      });
      entries.offsets.push_back(entries.items.size());
      if (entries.items.size() > 16 * nfa_.edges.size() + (1 << 20)) return;
    }
    entries_ = std::move(entries);
  }

  void build_sources() {
    sources_ = kernels::distribute<std::uint32_t>(
        run_, {nfa_.states, nfa_.states}, 32 * row_words_, [&](Chunk, auto emit) {
          for (std::uint32_t state = 0; state < nfa_.states; ++state) {
            for (const auto [index, bits] : entries_[state]) {
              kernels::for_each_bit(bits, std::size_t{32} * index,
                                    [&](std::uint32_t bit) { emit(bit, state); });
            }
          }
        });
  }

  void add_closed(std::uint32_t state, Scratch& scratch) const {
    for (scratch.stack.push_back(state); !scratch.stack.empty();) {
      const std::uint32_t next = scratch.stack.pop_back();
      if (scratch.set.contains(next)) continue;
      scratch.set.add(next);
      const std::span<const Edge> row = rows_.row(next);
      for (auto edge = row.rbegin(); edge != row.rend() && edge->column == kEpsilon; ++edge)
        scratch.stack.push_back(edge->target);
    }
  }

  void by_lists(Key subset, Scratch& scratch, KeyBatch& keys, Expansion& out) const {
    scratch.links.clear();
    for_packed_members(subset, words_, [&](std::uint32_t state) {
      const std::span<const Edge> row = rows_.row(state);
      const Edge* last = row.data() + row.size();
      for (const Edge *begin = row.data(), *end = begin; begin != last && begin->column != kEpsilon;
           begin = end) {
        while (end != last && end->column == begin->column) ++end;
        scratch.columns.add(begin->column);
        scratch.links.push_back(
            {begin, end, std::exchange(scratch.heads[begin->column], scratch.links.size() + 1)});
      }
    });
    const auto follow = [&](std::uint32_t column) {
      for (std::size_t at = std::exchange(scratch.heads[column], 0); at != 0;
           at = scratch.links[at - 1].next) {
        for (const Edge& edge : std::span(scratch.links[at - 1].begin, scratch.links[at - 1].end)) {
          epsilon_ ? add_closed(edge.target, scratch) : scratch.set.add(edge.target);
        }
      }
      scratch.set.pack(keys.words);
      keys.end_key();
      out.columns.push_back(column);
    };
    scratch.columns.drain(
        [&](std::size_t index, std::uint32_t bits) { kernels::for_each_bit(bits, 32 * index, follow); });
    out.end_row();
  }

  std::uint32_t* empty_row(Scratch& scratch) const {
    if (scratch.row.size() != row_words_) {
      scratch.row.resize(row_words_);
      std::ranges::fill(scratch.row, 0);
      scratch.sizes.resize(nfa_.columns);
    }
    return scratch.row.data();
  }

  void pack_row(Scratch& scratch, KeyBatch& keys, Expansion& out) const {
    const std::size_t columns = nfa_.columns;
    std::size_t end = keys.words.size();
    keys.words.reserve(end + row_words_ + columns * kernels::mask_words(words_) + kernels::kVectorSlack);
    kernels::pack_and_clear(scratch.row.data(), words_, columns, keys.words.end(), scratch.sizes.data());
    std::uint64_t* ends = keys.ends.extend(columns);
    std::uint32_t* filled = out.columns.extend(columns);
    std::size_t count = 0;
    for (std::size_t column = 0; column < columns; ++column) {
      ends[count] = end += scratch.sizes[column];
      filled[count] = static_cast<std::uint32_t>(column);
      count += scratch.sizes[column] != 0 ? 1 : 0;
    }
    keys.words.resize(end);
    keys.ends.resize(keys.ends.size() - columns + count);
    out.columns.resize(keys.ends.size());
    out.end_row();
  }

  void by_scatter(Key subset, Scratch& scratch, KeyBatch& keys, Expansion& out) {
    std::uint32_t* row = empty_row(scratch);
    for_packed_members(subset, words_, [&](std::uint32_t state) {
#pragma GCC unroll 4
      for (const auto [index, bits] : entries_[state]) row[index] |= bits;
    });
    pack_row(scratch, keys, out);
  }

  void by_slices(const Interner& states, Chunk chunk, Scratch& scratch, KeyBatch& keys,
                 Expansion& out) const {
    const std::size_t count = chunk.end - chunk.begin;
    scratch.slices_in.resize(words_ * kSliceSets);
    scratch.slices_out.resize(row_words_ * kSliceSets);
    std::ranges::fill(scratch.slices_in, 0);
    std::uint32_t* in = scratch.slices_in.data();
    for (std::size_t i = 0; i < count; ++i) {
      for_packed_words(states.key(chunk.begin + i), words_,
                       [=](std::size_t index, std::uint32_t word) { in[index * kSliceSets + i] = word; });
    }
    kernels::transpose_blocks(in, words_);
    // The words are regrouped by eight subsets, so that reading one subset's row stays within a few cache
    // lines.
    std::array<std::uint32_t, kSliceSets> block;
    std::uint32_t* groups = scratch.slices_out.data();
    for (std::size_t word = 0; word < row_words_; ++word) {
      kernels::unite_slices(in, &sources_.offsets[32 * word], sources_.items.data(), 32, block.data());
      kernels::transpose_blocks(block.data(), 1);
      for (std::size_t first = 0; first < count; first += kSliceWords) {
        std::copy_n(&block[first], kSliceWords, groups + first * row_words_ + word * kSliceWords);
      }
    }
    std::uint32_t* row = empty_row(scratch);
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint32_t* own = groups + (i - i % kSliceWords) * row_words_ + i % kSliceWords;
      for (std::size_t word = 0, end = row_words_; word < end; ++word) row[word] = own[word * kSliceWords];
      pack_row(scratch, keys, out);
    }
  }

  Run& run_;
  const Graph& nfa_;
  CompressedRows rows_;
  std::size_t words_;      // of a subset
  std::size_t row_words_;  // of its successors on all columns
  bool epsilon_;
  SubsetLabels labels_;
  kernels::ScratchPool<Scratch> pool_;

  // Only plan() changes the rest. The tables are built once the lists have cost as much as they will.
  std::size_t planned_ = 0;
  double spent_ = 0;
  bool tables_tried_ = false;
  std::size_t closed_edges_ = 0;
  kernels::Buckets<Entry> entries_;          // by state
  kernels::Buckets<std::uint32_t> sources_;  // by bit of a row: the states whose closed rows have it
};

}  // namespace

std::unique_ptr<Expander> wide_expander(Run& run, const Graph& nfa) {
  return std::make_unique<WideExpander>(run, nfa);
}

}  // namespace nerode::detail
