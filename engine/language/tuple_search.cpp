#include "language/tuple_search.hpp"

#include "automata/transforms.hpp"

namespace nerode::detail {
namespace {

SharedTable as_plain_lists(Operation& operation, const SharedTable& table) {
  return with_layout(operation,
                     has_epsilon_moves(*table) ? share(*without_epsilon(operation, *table)) : table,
                     Layout::compressed);
}

}  // namespace

TupleSearch::TupleSearch(Operation& operation, const std::vector<SharedTable>& factors,
                         const SharedTable& excluded, Purpose purpose)
    : operation_(operation),
      purpose_(purpose),
      tuples_(operation, kernels::Interner::kVaryingWidth),
      key_(operation, factors.size() + 1),
      came_by_(operation),
      waiting_(operation),
      draft_(operation),
      pacer_(operation) {
  if (excluded) subsets_.emplace(operation, *as_plain_lists(operation, excluded));
  std::vector<Buffer<Edge>> starts;
  for (const SharedTable& factor : factors) {
    const SharedTable table = as_plain_lists(operation, factor);
    Buffer<Edge>& own = starts.emplace_back(operation);
    for (const std::uint32_t state : table->initial) own.push_back({kEpsilon, state});
    factors_.push_back(
        {.table = table, .distances = distances_to_acceptance(operation, *table), .choices = own});
  }
  draft_.columns = factors[0]->columns;
  reach_all_choices(subsets_ ? subsets_->initial() : TailSubsets::kEmpty, kAtStart);
}

bool TupleSearch::advance(std::uint64_t work) {
  operation_.begin_phase("search");
  const auto is_over = [&] {
    return waiting_.empty() || (purpose_ != kForTable && !draft_.accepting.empty());
  };
  while (!is_over() && work_done() < work) {
    std::ranges::pop_heap(waiting_, std::greater<>());
    expand(waiting_.pop_back().tuple);
    operation_.reached(tuples_.size());
  }
  return is_over();
}

std::optional<ColumnWord> TupleSearch::word() const {
  if (draft_.accepting.empty()) return std::nullopt;
  return word_along(draft_.accepting[0].state, came_by_);
}

TransitionTable TupleSearch::table() && {
  draft_.states = static_cast<std::uint32_t>(tuples_.size());
  return assemble(operation_, std::move(draft_));
}

void TupleSearch::expand(std::uint32_t tuple) {
  const kernels::Key key = tuples_.key(tuple);
  for (std::size_t at = 0; at < factors_.size(); ++at)
    factors_[at].rest = CompressedRows(*factors_[at].table).row(key[at]);
  std::span<const Edge> excluded = subsets_ ? subsets_->row(key.back()) : std::span<const Edge>();
  while (!factors_[0].rest.empty()) {
    const ColumnId column = factors_[0].rest[0].column;
    const auto moves = [column](Factor& own) {
      return !(own.choices = take_column(own.rest, column)).empty();
    };
    if (!std::ranges::all_of(factors_, moves)) continue;
    const std::span<const Edge> onwards = take_column(excluded, column);
    reach_all_choices(onwards.empty() ? TailSubsets::kEmpty : onwards[0].target, {column, tuple});
  }
}

// Reaches each tuple that the factors' choices make, counting through them as an odometer does.
void TupleSearch::reach_all_choices(TailSubsets::Subset subset, Arrival came_by) {
  key_.back() = subset;
  for (bool is_last = false; !is_last;) {
    is_last = true;
    for (std::size_t at = 0; at < factors_.size(); ++at) {
      Factor& factor = factors_[at];
      key_[at] = factor.choices[factor.chosen].target;
      if (!is_last) continue;
      factor.chosen = factor.chosen + 1 == factor.choices.size() ? 0 : factor.chosen + 1;
      is_last = factor.chosen == 0;
    }
    reach(came_by);
  }
}

void TupleSearch::reach(Arrival came_by) {
  constexpr std::size_t kFactorsForEachLookUp = 4;
  pacer_.advance(1 + factors_.size() / kFactorsForEachLookUp);
  const std::uint32_t tuple = tuples_.intern(key_);
  if (came_by.parent == kNone) {
    draft_.initial.push_back(tuple);
  } else if (purpose_ == kForTable) {
    draft_.arcs.push_back({came_by.parent, came_by.column, tuple});
  }
  if (tuple < came_by_.size()) return;
  came_by_.push_back(came_by);
  std::uint64_t distance = 0;
  Tag tag = kNone;
  for (std::size_t at = 0; at < factors_.size(); ++at) {
    const std::uint32_t own = factors_[at].distances[key_[at]];
    if (own == kNone) return;  // a dead state
    distance += own;
    tag = std::min(tag, factors_[at].table->tag(key_[at]));
  }
  if (distance == 0 && !(subsets_ && subsets_->label(key_.back()) != 0))
    draft_.accepting.push_back({tuple, tag});
  waiting_.push_back({purpose_ == kForWord ? distance : 0, tuple});
  std::ranges::push_heap(waiting_, std::greater<>());
}

}  // namespace nerode::detail
