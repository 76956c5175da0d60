#include "routes/tails.hpp"

#include "automata/transforms.hpp"
#include "minimize/pipeline.hpp"
#include "routes/tail_subsets.hpp"
#include "tidy/tidy.hpp"

namespace nerode::detail {
namespace {

// Numbers the subsets that can be reached, breadth first. The other lists of TailSubsets are only their
// tails.
class TailSearch final : public Determinizer {
 public:
  TailSearch(Operation& operation, const TransitionTable& nfa)
      : operation_(operation),
        nfa_states_(nfa.states),
        nfa_size_(nfa.states + nfa.entries()),
        columns_(nfa.columns),
        tagged_(nfa.acceptance.tagged()),
        subsets_(operation, nfa),
        numbers_(Buffer<std::uint32_t>::filled(operation, subsets_.size(), kNone)),
        order_(operation) {
    reach(subsets_.initial());
  }

  SharedTable step() override {
    operation_.begin_phase("determinize");
    for (const std::uint64_t enough = work() + operation_.grain(); !is_done() && work() < enough;)
      expand_next();
    operation_.reached(reached());
    return is_done() ? table() : nullptr;
  }

  std::size_t reached() const override { return order_.size(); }

  // This search has only one thread, so the forward route beats it on whatever that route does well. It is
  // promising only while its lists share their tails, and it either stays linear or leaves out many states.
  double promise() const override {
    if (!is_sharing()) return kPoorPromise;
    return is_linear() ? kBestPromise : subsets_.pruned() != 0 ? kGoodPromise : kPoorPromise;
  }

  // Searches for as long as the subsets and the work stay linear in the NFA. Returns the DFA if that is
  // enough, and else null.
  SharedTable finish_if_linear() {
    constexpr std::uint64_t kWorkForEachEntry = 64;
    constexpr std::uint64_t kAlwaysAllowed = 1 << 16;
    while (!is_done() && is_linear() && work() <= kWorkForEachEntry * nfa_size_ + moves_ + kAlwaysAllowed)
      expand_next();
    return is_done() ? table() : nullptr;
  }

 private:
  std::uint64_t work() const { return subsets_.work(); }
  bool is_done() const { return expanded_ == order_.size(); }
  // Whether the subsets mostly have other reachable subsets for their tails, and so cost only a row each. On
  // patterns nearly every list is a subset that can be reached. On the Walnut automata, one in 2 to 1,000 is.
  bool is_sharing() const {
    constexpr std::size_t kSubsetsForEachTail = 4;
    constexpr std::size_t kFreeTails = 64;
    constexpr std::size_t kStatesForEachTail = 64;  // the first subset may have many members
    constexpr std::uint64_t kMostWorkForEachMove = 8;
    // In a deep NFA the other routes are slow too, so a few extra tails for each state are no reason to make
    // way for them.
    constexpr std::uint64_t kWorkForEachDeepEntry = 64;
    if (subsets_.is_deep() && subsets_.list_work() <= kWorkForEachDeepEntry * nfa_size_) return true;
    return subsets_.size() <=
               reached() + reached() / kSubsetsForEachTail + kFreeTails + nfa_states_ / kStatesForEachTail &&
           subsets_.list_work() <= kMostWorkForEachMove * moves_ + nfa_size_;
  }
  bool is_linear() const { return reached() <= most_linear_subsets(nfa_states_); }

  // Gives the subset the next state of the DFA, unless it has one.
  void reach(TailSubsets::Subset subset) {
    if (numbers_[subset] != kNone) return;
    numbers_[subset] = operation_.checked_states(order_.size());
    order_.push_back(subset);
  }

  void expand_next() {
    assert(!is_done());
    const std::span<const Edge> row = subsets_.row(order_[expanded_++]);
    const std::size_t fresh = subsets_.size() - numbers_.size();
    std::fill_n(numbers_.extend(fresh), fresh, kNone);
    for (const Edge& edge : row) reach(edge.target);
    moves_ += row.size();
    // Long proofs of inclusions are worth their time only where this route is. So their ration grows each
    // time that the search has doubled and still shares its tails.
    constexpr std::uint64_t kPassesForEachDoubling = 12;
    constexpr std::size_t kEnoughToJudge = 32;
    if (expanded_ >= kEnoughToJudge && std::has_single_bit(expanded_) && is_sharing())
      subsets_.allow_proofs(kPassesForEachDoubling);
  }

  // Returns the finished DFA. Parallel.
  SharedTable table() const {
    assert(is_done());
    TransitionTable dfa = blank_dfa(operation_, order_.size(), columns_,
                                    choose_layout(operation_, order_.size(), columns_, moves_));
    fill_rows(operation_, dfa, 1 + moves_ / order_.size(), [&](std::size_t state, auto emit) {
      for (const auto [column, subset] : subsets_.known_row(order_[state])) emit(column, numbers_[subset]);
    });
    dfa.acceptance = Acceptance::from(operation_, dfa.states, tagged_,
                                      [&](std::size_t state) { return subsets_.label(order_[state]); });
    return share(std::move(dfa));
  }

  Operation& operation_;
  std::size_t nfa_states_;
  std::uint64_t nfa_size_;  // its states and entries
  std::uint32_t columns_;
  bool tagged_;
  TailSubsets subsets_;
  Buffer<std::uint32_t> numbers_;      // by subset: its state in the DFA, or kNone
  Buffer<TailSubsets::Subset> order_;  // by state of the DFA: its subset
  std::size_t expanded_ = 0;           // how many of those have their rows
  std::uint64_t moves_ = 0;            // in the rows of the expanded subsets
};

}  // namespace

std::unique_ptr<Determinizer> subsets_by_tails(Operation& operation, const TransitionTable& nfa) {
  assert(!nfa.initial.empty());
  return std::make_unique<TailSearch>(operation, nfa);
}

SharedTable reduced_if_cheap(Operation& operation, const SharedTable& table) {
  if (table->deterministic) return minimal(operation, table);
  SharedTable nfa = trimmed(operation, table);
  if (nfa->initial.empty()) return share(empty_language(operation, table->columns));
  nfa = tidied(operation, nfa, growth_before_subsets(*nfa));
  if (nfa->deterministic) return minimal(operation, nfa);
  const SharedTable dfa = has_epsilon_moves(*nfa) ? nullptr : TailSearch(operation, *nfa).finish_if_linear();
  if (!dfa) return nfa;
  // A DFA is worth some more states, since its product needs no subset construction afterwards.
  constexpr std::size_t kMostGrowth = 4;
  constexpr std::size_t kAlwaysWorthIt = 64;
  const SharedTable smallest = minimal_of_canonical(operation, dfa).table;
  return smallest->states <= kMostGrowth * nfa->states + kAlwaysWorthIt ? smallest : nfa;
}

}  // namespace nerode::detail
