#include "routes/route.hpp"

#include "automata/transforms.hpp"
#include "minimize/pipeline.hpp"
#include "routes/parts.hpp"
#include "routes/subset_space.hpp"
#include "routes/tails.hpp"
#include "tidy/tidy.hpp"

namespace nerode::detail {

std::span<const RoutePlan> route_plans() {
  static constexpr RoutePlan kPlans[] = {
      {Strategy::forward, "forward", false, RoutePlan::kSubsets, false},
      {Strategy::reverse, "reverse", true, RoutePlan::kSubsets, false},
      {Strategy::simulation, "simulation", false, RoutePlan::kSubsets, true},
      {Strategy::reverse_simulation, "reverse+simulation", true, RoutePlan::kSubsets, true},
      {Strategy::on_the_fly, "on-the-fly", false, RoutePlan::kOnTheFly, false},
      {Strategy::on_the_fly_simulation, "on-the-fly+simulation", false, RoutePlan::kOnTheFly, true},
      {Strategy::reverse_on_the_fly, "reverse+on-the-fly", true, RoutePlan::kOnTheFly, false},
      {Strategy::reverse_on_the_fly_simulation, "reverse+on-the-fly+simulation", true, RoutePlan::kOnTheFly,
       true},
      {Strategy::guess, "guess", false, RoutePlan::kGuess, false},
      {Strategy::guess_simulation, "guess+simulation", false, RoutePlan::kGuess, true},
      {Strategy::reverse_guess, "reverse+guess", true, RoutePlan::kGuess, false},
      {Strategy::reverse_guess_simulation, "reverse+guess+simulation", true, RoutePlan::kGuess, true},
      {Strategy::tails, "tails", false, RoutePlan::kTails, false},
      {Strategy::parts, "parts", false, RoutePlan::kParts, false},
  };
  return kPlans;
}

namespace {

// See RouteInputs::is_tangled(). The cheap tests come first, since most NFAs fail one of them.
bool is_tangled(Operation& operation, const TransitionTable& nfa) {
  // For a smaller NFA the answer does not matter, since setting every route up takes next to no time.
  constexpr std::size_t kLeastStates = 32;
  constexpr std::size_t kTargetsOfEachState = 2;
  // This rules out transition systems, whose states move on few of the labels.
  constexpr std::size_t kCellsForEachEdge = 4;
  if (nfa.states < kLeastStates || nfa.layout == Layout::dense ||
      nfa.edges.size() <= kTargetsOfEachState * nfa.states ||
      nfa.edges.size() * kCellsForEachEdge < std::uint64_t{nfa.states} * nfa.columns ||
      has_epsilon_moves(nfa))
    return false;
  auto last_sources = Buffer<std::uint32_t>::filled(operation, nfa.states, kNone);
  std::uint64_t links = 0;
  kernels::Pacer pacer(operation);
  for (std::uint32_t state = 0; state < nfa.states; ++state, pacer.advance()) {
    for (const Edge& edge : CompressedRows(nfa).row(state))
      links += std::exchange(last_sources[edge.target], state) != state && edge.target != state ? 1 : 0;
  }
  if (links <= kTargetsOfEachState * nfa.states) return false;
  const Buffer<std::uint32_t> component = components(operation, nfa);
  auto sizes = Buffer<std::uint32_t>::zeros(operation, nfa.states);
  for (const std::uint32_t own : component) ++sizes[own];
  return static_cast<std::size_t>(std::ranges::count(sizes, 1)) < nfa.states / 2;
}

}  // namespace

std::uint64_t RouteInputs::set_up_effort() const {
  constexpr std::uint64_t kForEachEntry = 64;
  constexpr std::uint64_t kLeastEntries = 1024;
  return kForEachEntry * (nfa_->states + nfa_->entries() + kLeastEntries);
}

bool RouteInputs::is_tangled() {
  if (is_tangled_) return *is_tangled_;
  is_tangled_ = false;
  try {
    is_tangled_ = detail::is_tangled(operation_, *nfa_);
  } catch (const BudgetError& error) {  // without the answer, a route may still fit the budget
    operation_.rethrow_if_interrupted();
    if (!was_too_large(error)) throw;
  }
  return *is_tangled_;
}

const SharedTable& RouteInputs::plain(bool reverse) {
  if (!plain_[0] && !nfa_->acceptance.tagged()) plain_[0] = trimmed(operation_, nfa_);
  if (!plain_[0]) {
    DraftTable draft = draft_of(operation_, *nfa_);
    tags_.clear();
    for (const Accepting& entry : draft.accepting) tags_.push_back(entry.tag);
    std::ranges::sort(tags_);
    tags_.erase(std::unique(tags_.begin(), tags_.end()), tags_.end());
    // Each tag gets a state, which the states with that tag enter by ε, and which moves on the tag's column
    // to the one accepting state. Only a word's least tag counts. So each tag's state also enters that of the
    // next larger tag, and subsets that differ only in larger tags have one language. That may square the
    // number of moves, so it is done only for so many tags.
    constexpr std::size_t kMostImplied = 1024;
    const std::uint32_t first =
        std::exchange(draft.states, operation_.checked_states(draft.states + tags_.size()));
    for (std::uint32_t rank = 0; rank < tags_.size(); ++rank) {
      draft.arcs.push_back({first + rank, ColumnId{draft.columns + rank}, draft.states});
      if (rank > 0 && tags_.size() <= kMostImplied)
        draft.arcs.push_back({first + rank - 1, kEpsilon, first + rank});
    }
    for (const auto [state, tag] : draft.accepting) {
      const auto rank = static_cast<std::uint32_t>(std::ranges::lower_bound(tags_, tag) - tags_.begin());
      draft.arcs.push_back({state, kEpsilon, first + rank});
    }
    draft.accepting.clear();
    draft.accepting.push_back({draft.states++, 0});
    draft.columns += static_cast<std::uint32_t>(tags_.size());
    plain_[0] = trimmed(operation_, share(assemble(operation_, std::move(draft))));
  }
  if (reverse && !plain_[1]) plain_[1] = share(reversed(operation_, *plain_[0]));
  return plain_[reverse ? 1 : 0];
}

const SharedTable& RouteInputs::tidy() {
  if (!tidy_) tidy_ = tidied(operation_, trimmed(operation_, nfa_), growth_before_subsets(*nfa_));
  return tidy_;
}

std::shared_ptr<SubsetSpace> RouteInputs::space(bool reverse, bool simulation, bool frugal) {
  std::weak_ptr<SubsetSpace>& known = spaces_[{reverse, simulation}];
  if (!known.expired()) return known.lock();
  const TransitionTable& table = *plain(reverse);
  std::optional<TransitionTable> direct;
  if (has_epsilon_moves(table)) {
    // Removing ε-moves can square the number of moves. A frugal route allows it only linear work.
    constexpr std::uint64_t kStepsForEachEntry = 32;
    constexpr std::uint64_t kAlwaysAllowed = 1 << 20;
    direct = without_epsilon(operation_, table,
                             frugal ? kStepsForEachEntry * table.entries() + kAlwaysAllowed
                                    : std::numeric_limits<std::uint64_t>::max());
    if (!direct) return nullptr;
  }
  auto made = std::make_shared<SubsetSpace>(operation_, direct ? *direct : table, simulation);
  // A frugal route declines a simulation of more 32-bit words than this, half a gigabyte, which would crowd
  // the other routes out.
  constexpr std::size_t kLargestRelation = std::size_t{1} << 27;
  if (frugal && simulation && made->nfa().table.states * made->words() > kLargestRelation) return nullptr;
  known = made;
  return made;
}

std::shared_ptr<const SubsetSpace> RouteInputs::forward_space(bool simulation) const {
  const auto known = spaces_.find({false, simulation});
  return known == spaces_.end() ? nullptr : known->second.lock();
}

SharedTable RouteInputs::with_tags(SharedTable dfa) {
  if (tags_.empty()) return dfa;
  const std::uint32_t columns = nfa_->columns;
  TransitionTable tagged = blank_dfa(operation_, dfa->states, columns, dfa->layout);
  with_rows(*dfa, [&](auto rows) {
    fill_rows(operation_, tagged, dfa->row_weight(), [&](std::size_t state, auto emit) {
      rows.for_edges(state, [&](ColumnId column, std::uint32_t target) {
        if (column < columns) emit(column, target);
      });
    });
    tagged.acceptance = Acceptance::from(operation_, dfa->states, true, [&](std::size_t state) {
      Label label = 0;
      // The columns of the tags are ascending, so the first move on one has the least tag.
      rows.for_edges(state, [&](ColumnId column, std::uint32_t) {
        if (column >= columns && label == 0) label = tags_[column - columns] + 1;
      });
      return label;
    });
  });
  return canonical(operation_, share(std::move(tagged))).table;
}

// Sets the core up, or does one step of the simulation that it needs, or gives up.
void Route::start() {
  assert(!stage_ && !given_up_);
  if (plan_.core == RoutePlan::kTails) return start_tails();
  if (plan_.core == RoutePlan::kParts) return start_parts();
  if (plan_.core != RoutePlan::kSubsets || plan_.simulation) return start_in_space();
  stage_ = all_subsets(operation_, plan_.reverse ? inputs_.plain(true) : inputs_.shared_original());
}

// The route by tails needs an NFA without ε-moves. Where tidying has left them, removing them is costly.
void Route::start_tails() {
  const TransitionTable& nfa = *inputs_.tidy();
  given_up_ = declined_ = competes_ && has_epsilon_moves(nfa);
  if (given_up_) return;
  stage_ = has_epsilon_moves(nfa) ? subsets_by_tails(operation_, *without_epsilon(operation_, nfa))
                                  : subsets_by_tails(operation_, nfa);
}

void Route::start_parts() {
  std::vector<SharedTable> parts =
      independent_parts(operation_, inputs_.is_tangled() ? inputs_.shared_original() : inputs_.tidy());
  given_up_ = competes_ && parts.size() == 1;
  if (!given_up_) stage_ = union_of_parts(operation_, std::move(parts));
}

// Starts a core that works in a SubsetSpace, once the space is ready. A simulation that prunes nothing would
// only repeat the work of the route without it, though perhaps in a little less memory.
void Route::start_in_space() {
  if (!space_) space_ = inputs_.space(plan_.reverse, plan_.simulation, competes_);
  if (space_ && !space_->prepare()) return;
  given_up_ = declined_ = !space_ || (competes_ && plan_.simulation && !space_->prunes());
  if (given_up_) return;
  if (plan_.core == RoutePlan::kSubsets) stage_ = pruned_subsets(operation_, *space_);
  if (plan_.core == RoutePlan::kOnTheFly) stage_ = on_the_fly(operation_, *space_);
  if (plan_.core == RoutePlan::kGuess) stage_ = guess_and_prove(operation_, *space_);
}

// Whether the core handles tags itself. The other cores work on RouteInputs::plain().
bool Route::keeps_tags() const {
  return plan_.strategy == Strategy::forward || plan_.core == RoutePlan::kTails ||
         plan_.core == RoutePlan::kParts;
}

SharedTable Route::step() {
  if (!stage_) {
    // The route by tails may have to wait once it knows this.
    if (plan_.core == RoutePlan::kTails && competes_ && !std::exchange(has_looked_, true) &&
        inputs_.is_tangled())
      return nullptr;
    const bool takes_original =
        plan_.strategy == Strategy::forward || (plan_.core == RoutePlan::kParts && inputs_.is_tangled());
    if (!takes_original && (keeps_tags() ? *inputs_.tidy() : *inputs_.plain(false)).states == 0)
      return share(empty_language(operation_, inputs_.original().columns));
    start();
    return nullptr;
  }
  SharedTable dfa = stage_->step();
  if (!dfa) return nullptr;
  reached_ = reached();
  stage_.reset();
  space_.reset();
  if (!plan_.reverse || turned_) return keeps_tags() ? dfa : inputs_.with_tags(dfa);
  // The first stage of a reversal has ended, and the second begins.
  dfa = minimal_of_canonical(operation_, dfa).table;
  turned_ = dfa->states;
  stage_ = all_subsets(operation_, share(reversed(operation_, *dfa)));
  return nullptr;
}

bool Route::is_decisive() const {
  constexpr std::size_t kHardlyLarger = 4;  // times the input's states
  return turned_ && ends_minimal() && *turned_ <= kHardlyLarger * inputs_.original().states;
}

// Whether the same core with simulation does this route's work on fewer subsets, because the simulation
// prunes or soon may. A guess then nearly always does better with the simulation. Plain subset construction
// does so only if the NFA is narrow, since the simulation then adds no cost for each subset (see
// pruned_subsets()), while pruning a wide subset takes time.
bool Route::is_outdone() const {
  const std::shared_ptr<const SubsetSpace> simulated = inputs_.forward_space(true);
  if (!simulated) return false;
  if (plan_.strategy == Strategy::guess) return simulated->prunes() || simulated->is_under_way();
  return plan_.strategy == Strategy::forward && simulated->prunes() && simulated->is_narrow();
}

double Route::promise() const {
  if (given_up_) return 0;
  // On a tangled NFA the route by tails starts in linear time but seldom stays so, so its early speed is not
  // trusted. On any other it is the likeliest to win.
  if (plan_.core == RoutePlan::kTails && inputs_.is_known_to_be_tangled()) return kPoorPromise;
  if (plan_.core == RoutePlan::kTails && !stage_) return kGoodPromise;
  if (!stage_) return space_ && space_->drags() ? kPoorPromise : kFairPromise;

  // The larger the DFA of a reversal's first stage, the wider the subsets of the second, and the slower it
  // goes.
  constexpr std::size_t kFarLarger = 64;  // times the input's states
  const bool is_swollen =
      plan_.reverse && turned_.value_or(reached()) > kFarLarger * inputs_.original().states;
  if (turned_) return is_decisive() ? kBestPromise : is_swollen ? kPoorPromise : kGoodPromise;
  // While the forward route is lean, no other can gain much, and on a large NFA it takes long to set one up.
  const bool is_large = inputs_.set_up_effort() > operation_.tuning().head_start;
  if (plan_.strategy == Strategy::forward && is_large && stage_->is_lean())
    return kBestPromise * kBestPromise;
  // Pruned subsets seem to be closing for long, while a guess in the same space mostly ends sooner.
  const bool is_doubted = is_swollen || plan_.strategy == Strategy::simulation;
  return stage_->promise() * (is_outdone() ? kPoorPromise * kPoorPromise : is_doubted ? 2 * kPoorPromise : 1);
}

std::uint64_t Route::effort_to_start() const {
  if (stage_ || turned_ || plan_.strategy == Strategy::forward) return 0;
  if (plan_.core == RoutePlan::kTails) return inputs_.set_up_effort();
  const std::uint64_t effort = inputs_.set_up_effort() / 4;
  const std::shared_ptr<const SubsetSpace> simulated = inputs_.forward_space(true);
  const std::shared_ptr<const SubsetSpace> any = simulated ? simulated : inputs_.forward_space(false);
  if (!plan_.simulation || !any || (simulated && simulated->is_ready())) return effort;
  constexpr double kPairsForEachUnit = 4;
  return std::max(effort, static_cast<std::uint64_t>(any->pairs() / kPairsForEachUnit));
}

}  // namespace nerode::detail
