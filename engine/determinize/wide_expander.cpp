// Chooses among the methods of wide_subsets.hpp, by the density of the subsets at hand.
#include "determinize/subset_expander.hpp"
#include "determinize/wide_subsets.hpp"
#include "kernels/scratch_pool.hpp"
#include "kernels/vector_ops.hpp"

namespace nerode::detail {
namespace {

// Rough counts of cycles, fitted to the Walnut and Snort automata. They choose a method, and never a result.
namespace cycles {
constexpr double kListSubset = 50;
constexpr double kListMember = 30;
constexpr double kListEdge = 20;
constexpr double kListEdgeWithClosure = 40;
constexpr double kListSuccessor = 100;  // packing one
constexpr double kTableEdge = 20;       // building RowTables
constexpr double kScatterMember = 20;
constexpr double kScatterBlock = 16;
constexpr double kScatterWord = 1.3;     // packing and clearing one word of the row
constexpr double kTransposeWord = 1000;  // of all subsets of a slice
constexpr double kSliceEdge = 3;
constexpr double kSliceWord = 3;       // writing back and packing one word of one row
constexpr double kUnit = 16;           // of work, as Runtime::split() counts it
constexpr double kLookUp = 4 * kUnit;  // of a successor
}  // namespace cycles

class WideExpander final : public SubsetExpander {
 public:
  WideExpander(Operation& operation, const SubsetNfa& nfa)
      : operation_(operation),
        nfa_(nfa),
        words_(wide_words(nfa)),
        row_words_(words_ * nfa.table.columns),
        labels_(operation, nfa, words_) {}

  std::size_t key_width() const override { return Interner::kVaryingWidth; }

  Buffer<std::uint32_t> initial_key() override {
    Buffer<std::uint32_t> key(operation_);
    with_lists([&](ListMethod& lists) { lists.add_initial_key(key); });
    return key;
  }

  std::size_t plan(const Interner& states, std::size_t next) override {
    const Chunk ahead{0, next, std::min(states.size(), next + sliced_chunk(next))};
    const double members = mean_members(states, ahead);
    spent_ += list_cost(members) * static_cast<double>(ahead.end - ahead.begin);
    const std::optional<SubsetMethod> forced = operation_.tuning().subsets;
    if (!tables_tried_ && (forced ? forced != SubsetMethod::lists : spent_ > table_cost())) {
      tables_ = RowTables::build(operation_, nfa_);
      tables_tried_ = true;
    }

    const auto [method, cost] = cheapest(members, ahead.end - ahead.begin);
    method_ = method;
    if (method == SubsetMethod::slices) {
      if (!tables_->has_sources()) tables_->add_sources(operation_);
      units_of_slices_ = cost / cycles::kUnit;
      return operation_.split_streaming(sliced_chunk(next))[0].end;
    }

    return operation_
        .split(0,
               static_cast<std::size_t>((cost + cycles::kLookUp * filled_columns(members)) / cycles::kUnit))
        .step;
  }

  void expand(const Interner& states, Chunk chunk, KeyBatch& keys, Expansion& out) override {
    for (std::size_t state = chunk.begin; state < chunk.end && method_ != SubsetMethod::slices; ++state) {
      const Key subset = states.key(state);
      out.labels.push_back(labels_(
          subset.back(), [&](auto visit) { kernels::for_packed_words(packed_part(subset), words_, visit); }));
    }
    if (method_ == SubsetMethod::lists) {
      return with_lists([&](ListMethod& lists) {
        for (std::size_t state = chunk.begin; state < chunk.end; ++state)
          lists.expand(states.key(state), keys, out);
      });
    }
    // Tasks of slices have their size by the cache, so the explorer cannot tell their work from that.
    if (method_ == SubsetMethod::slices)
      operation_.spend(
          static_cast<std::uint64_t>(units_of_slices_ * static_cast<double>(chunk.end - chunk.begin)));
    rows_.borrow([&] { return RowMethods(operation_, *tables_, labels_); },
                 [&](RowMethods& rows) {
                   if (method_ == SubsetMethod::slices) return rows.slice(states, chunk, keys, out);
                   for (std::size_t state = chunk.begin; state < chunk.end; ++state)
                     rows.scatter(states.key(state), keys, out);
                 });
  }

 private:
  template <class Use>
  void with_lists(const Use& use) {
    lists_.borrow([&] { return ListMethod(operation_, nfa_); }, use);
  }

  // Enough subsets to fill the slices of each group, if their rows fit in the cache and the search is that
  // far.
  std::size_t sliced_chunk(std::size_t next) const {
    constexpr std::size_t kMostWords = 1 << 20;
    // Groups are not equally common, so several need more than a slice's worth each.
    constexpr std::size_t kForEachGroup = 2 * kernels::kSliceSets;
    constexpr std::size_t kAlwaysTaken = 2048;
    const std::size_t wanted = nfa_.groups() == 1
                                   ? kernels::kSliceSets
                                   : std::min(kForEachGroup * nfa_.groups(), next / 4 + kAlwaysTaken);
    // Less than one slice wastes part of each vector, which costs more than leaving the cache does.
    constexpr std::size_t kMostWordsForOneSlice = 1 << 23;
    const std::size_t one_slice = std::min(kMostWordsForOneSlice / (row_words_ + 1), kernels::kSliceSets);
    return std::clamp<std::size_t>(std::max(kMostWords / (row_words_ + 1), one_slice), 1, wanted);
  }

  double mean_members(const Interner& states, Chunk chunk) const {
    constexpr std::size_t kSamples = 8;
    const std::size_t stride = (chunk.end - chunk.begin) / kSamples + 1;
    std::size_t members = 0;
    std::size_t samples = 0;
    for (std::size_t state = chunk.begin; state < chunk.end; state += stride, ++samples) {
      members += kernels::count_packed(packed_part(states.key(state)), words_);
    }
    return static_cast<double>(members) / static_cast<double>(samples);
  }

  // The costs are in cycles, for one subset with that many members.
  double per_state(std::size_t total) const { return static_cast<double>(total) / nfa_.table.states; }
  double filled_columns(double members) const {
    return std::min<double>(nfa_.table.columns, members * per_state(nfa_.table.edges.size()));
  }
  double list_cost(double members) const {
    const double edge = nfa_.has_epsilon ? cycles::kListEdgeWithClosure : cycles::kListEdge;
    const double member = cycles::kListMember + edge * per_state(nfa_.table.edges.size());
    return cycles::kListSubset + members * member + cycles::kListSuccessor * filled_columns(members);
  }
  double table_cost() const {
    return static_cast<double>(nfa_.table.edges.size()) *
           (cycles::kTableEdge + (nfa_.has_epsilon ? static_cast<double>(words_) : 0));
  }

  std::pair<SubsetMethod, double> cheapest(double members, std::size_t count) const {
    const double lists = list_cost(members);
    if (!tables_) return {SubsetMethod::lists, lists};
    if (operation_.tuning().subsets)
      return {std::clamp(*operation_.tuning().subsets, SubsetMethod::lists, SubsetMethod::slices), lists};
    const auto row_words = static_cast<double>(row_words_);
    const auto groups = static_cast<double>(nfa_.groups());
    const double scatter =
        members * (cycles::kScatterMember + cycles::kScatterBlock * per_state(tables_->blocks())) +
        cycles::kScatterWord * row_words;
    const double batch = cycles::kTransposeWord * (row_words + static_cast<double>(words_)) +
                         cycles::kSliceEdge * static_cast<double>(tables_->closed_edges()) / groups;
    const double slices = batch / std::min<double>(static_cast<double>(count) / groups, kernels::kSliceSets) +
                          cycles::kSliceWord * row_words;
    constexpr std::size_t kMostSourceLists = 1 << 23;
    if (32 * row_words_ * nfa_.groups() <= kMostSourceLists && slices < std::min(lists, scatter))
      return {SubsetMethod::slices, slices};
    return scatter < lists ? std::pair(SubsetMethod::scatter, scatter)
                           : std::pair(SubsetMethod::lists, lists);
  }

  Operation& operation_;
  const SubsetNfa& nfa_;
  std::size_t words_;      // of a subset
  std::size_t row_words_;  // of its successors on all columns
  SubsetLabels labels_;
  kernels::ScratchPool<ListMethod> lists_;
  kernels::ScratchPool<RowMethods> rows_;

  // Only plan() changes the rest. The tables are built once the lists have cost as much as they will.
  SubsetMethod method_ = SubsetMethod::lists;
  double units_of_slices_ = 0;  // for each subset
  double spent_ = 0;
  bool tables_tried_ = false;
  std::optional<RowTables> tables_;
};

}  // namespace

std::unique_ptr<SubsetExpander> wide_expander(Operation& operation, const SubsetNfa& nfa) {
  return std::make_unique<WideExpander>(operation, nfa);
}

std::unique_ptr<SubsetExpander> subset_expander(Operation& operation, const SubsetNfa& nfa) {
  std::unique_ptr<SubsetExpander> narrow = narrow_expander(operation, nfa);
  return narrow ? std::move(narrow) : wide_expander(operation, nfa);
}

}  // namespace nerode::detail
