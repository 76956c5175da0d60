#include "tidy/inclusions.hpp"

#include "automata/transforms.hpp"

namespace nerode::detail {
namespace {

// Passing over a row is cheap beside a look-up.
constexpr std::size_t kEdgesForEachUnit = 4;

// The work that a proof may take once the ration is spent, besides its own rows.
constexpr std::uint64_t kShortProof = 64;

// Returns how many of the first edges are on that column.
std::size_t moves_on(ColumnId column, std::span<const Edge> edges) {
  return std::ranges::find_if(edges, [column](const Edge& edge) { return edge.column != column; }) -
         edges.begin();
}

std::uint32_t gap_between(std::uint32_t one, std::uint32_t other) {
  return std::max(one, other) - std::min(one, other);
}

}  // namespace

Inclusions::Inclusions(Operation& operation, const TransitionTable& nfa)
    : operation_(operation),
      nfa_(nfa),
      rows_(nfa),
      facts_(Buffer<Facts>::filled(operation, nfa.states, {})),
      around_(Buffer<std::uint32_t>::filled(operation, nfa.states, kNone)),
      pairs_(operation, 2),
      statuses_(operation),
      assumed_(operation),
      path_(operation),
      pacer_(operation),
      tried_as_counter_(operation, nfa.states) {
  assert(nfa.layout == Layout::compressed);
  for (std::uint32_t state = 0; state < nfa.states; ++state) {
    facts_[state].tag = nfa.tag(state);
    for (const Edge& edge : rows_.row(state)) facts_[state].columns |= std::uint64_t{1} << (edge.column % 64);
  }
  if (has_epsilon_moves(nfa)) {
    search_epsilon_moves();
  } else {
    measure_distances();
  }
}

void Inclusions::allow(std::uint64_t passes) {
  ration_ += static_cast<std::int64_t>(passes * (nfa_.states + nfa_.edges.size() / kEdgesForEachUnit));
}

void Inclusions::measure_distances() {
  const Buffer<std::uint32_t> distances = distances_to_acceptance(operation_, nfa_);
  for (std::uint32_t state = 0; state < nfa_.states; ++state) facts_[state].distance = distances[state];
}

void Inclusions::search_epsilon_moves() {
  Bitset entered(operation_, nfa_.states);
  for (const Edge& edge : nfa_.edges) {
    if (edge.column == kEpsilon) entered.set(edge.target);
  }
  silent_ = Forest(
      operation_, nfa_.states, [&](std::uint32_t state) { return !entered.test(state); },
      [&](std::uint32_t state) { return rows_.on(state, kEpsilon); }, [](Edge edge) { return edge.target; });
}

// Whether ε-moves are known to lead from one state to the other. It looks only along the tree of the search,
// perhaps after one other ε-move, and so may miss a path.
bool Inclusions::leads_silently(std::uint32_t from, std::uint32_t to) const {
  const std::span<const Edge> row = rows_.row(from);
  return silent_.is_below(to, from) ||
         (!row.empty() && row.back().column == kEpsilon && silent_.is_below(to, row.back().target));
}

// Answers compare() for two states whose facts allow at least one direction.
Inclusions::Order Inclusions::decide(std::uint32_t state, std::uint32_t other, bool may_be_within,
                                     bool may_be_around) {
  // Refuting one direction may take long, where the other is known already.
  const std::uint32_t within = may_be_within ? status_of(state, other) : kFails;
  if (within == kHolds) return Order::within;
  const std::uint32_t around = may_be_around ? status_of(other, state) : kFails;
  if (around == kHolds) return Order::around;
  if ((is_open(within) || is_open(around)) && ration_ >= needed_) {
    try_as_counter(state);
    try_as_counter(other);
  }
  // Where both directions are plausible, it is mostly the deeper state that accepts less. That direction is
  // tried first, since refuting takes longer than proving.
  if (state < other && is_open(around) && prove(other, state)) return Order::around;
  if (is_open(within) && prove(state, other)) return Order::within;
  return state > other && is_open(around) && prove(other, state) ? Order::around : Order::unknown;
}

std::uint32_t Inclusions::pair_of(std::uint32_t inner, std::uint32_t outer) {
  pacer_.advance();
  const std::uint32_t pair = pairs_.intern(std::array{inner, outer});
  if (pair == statuses_.size()) statuses_.push_back(kOpen);
  return pair;
}

// Returns the pair's Status, as far as it is known without following a move.
std::uint32_t Inclusions::status_of(std::uint32_t inner, std::uint32_t outer) {
  if (inner == outer || nesting_.is_below(inner, outer) || (!silent_.empty() && leads_silently(outer, inner)))
    return kHolds;
  if (!is_plausible(inner, outer)) return kFails;
  const std::uint32_t pair = pair_of(inner, outer);
  return statuses_[pair];
}

// Tries once to order the state and a successor with the same columns, which may be its neighbour in a
// counter. That one proof then links all states of the counter.
void Inclusions::try_as_counter(std::uint32_t state) {
  if (!tried_as_counter_.insert(state)) return;
  std::uint32_t next = state;
  for (const Edge& edge : rows_.row(state)) {
    if (edge.target > next && facts_[edge.target].columns == facts_[state].columns) next = edge.target;
  }
  pacer_.advance(rows_.row(state).size() / kEdgesForEachUnit);
  if (!prove(next, state)) prove(state, next);
}

// Returns whether `inner` can be shown to lie within `outer`, by a depth-first search that takes each pair to
// hold until it fails. A long search may use half the ration. If that is too little for the same pair twice,
// the next long search waits until it can go twice as far.
bool Inclusions::prove(std::uint32_t inner, std::uint32_t outer) {
  const std::uint32_t known = status_of(inner, outer);
  assert(path_.empty() && assumed_.empty());
  const bool may_be_long = ration_ >= needed_;
  if (!is_open(known) || (known == kPostponed && !may_be_long)) return known == kHolds;
  assume(inner, outer);
  const std::uint32_t pair = assumed_[0];
  const std::uint64_t free_until = work() + kShortProof;
  const std::uint64_t limit = free_until + (may_be_long ? ration_ / 2 : 0);
  while (!path_.empty() && work() < limit) match_next_move();
  if (!path_.empty()) {
    path_.clear();
    settle_from(0, kOpen);
    statuses_[pair] = kPostponed;
    if (may_be_long && known == kPostponed) needed_ = 2 * std::max(ration_, needed_);
  }
  if (may_be_long && work() > free_until) ration_ -= static_cast<std::int64_t>(work() - free_until);
  review_nesting();
  return statuses_[pair] == kHolds;
}

// Builds nesting_ anew from around_, but only once that costs no more than the work since the last time.
void Inclusions::review_nesting() {
  if (new_links_ == 0 || work() - last_review_ < nfa_.states) return;
  auto within = kernels::distribute<std::uint32_t>(
      operation_, {nfa_.states, nfa_.states}, nfa_.states, [&](Chunk, auto emit) {
        for (std::uint32_t state = 0; state < nfa_.states; ++state) {
          if (around_[state] != kNone) emit(around_[state], state);
        }
      });
  nesting_ = Forest(
      operation_, nfa_.states, [&](std::uint32_t state) { return around_[state] == kNone; },
      [&](std::uint32_t state) { return within[state]; }, std::identity());
  new_links_ = 0;
  last_review_ = work();
}

// Takes the pair to hold, and puts it on the path to have its moves matched.
void Inclusions::assume(std::uint32_t inner, std::uint32_t outer) {
  const std::uint32_t place = operation_.checked_states(assumed_.size());
  assumed_.push_back(pair_of(inner, outer));
  statuses_[assumed_.back()] = kAssumed + place;
  path_.push_back({rows_.row(inner), rows_.row(outer), 0, place, place});
  pacer_.advance((rows_.row(inner).size() + rows_.row(outer).size()) / kEdgesForEachUnit);
}

// Returns which of the matches to try first for the frame's next move: one that is known to do, or else the
// shallowest of those that look most like the move. In counters, even nested ones, that keeps the search to
// the pairs of a few distances.
std::size_t Inclusions::likeliest_match(const Frame& frame, std::span<const Edge> matches) {
  if (matches.size() == 1) return 0;
  const Edge move = frame.unmatched[0];
  for (std::size_t at = 0; at < matches.size(); ++at) {
    if (matches[at] == move || nesting_.is_below(move.target, matches[at].target)) return at;
  }
  const kernels::Key pair = pairs_.key(assumed_[frame.place]);
  if (components_.empty()) components_ = components(operation_, nfa_);
  const auto stays = [&](std::uint32_t source, std::uint32_t target) {
    return components_[source] == components_[target];
  };
  const auto progress = [&](std::uint32_t source, std::uint32_t target) {
    return facts_[source].distance - facts_[target].distance;
  };
  const auto unlikeness = [&](const Edge& match) {
    return std::tuple(stays(pair[0], move.target) != stays(pair[1], match.target),
                      facts_[move.target].columns != facts_[match.target].columns,
                      rows_.row(move.target).size() != rows_.row(match.target).size(),
                      progress(pair[0], move.target) != progress(pair[1], match.target));
  };
  return std::ranges::min_element(matches, {}, unlikeness) - matches.begin();
}

// Takes one step for the pair at the end of the path.
void Inclusions::match_next_move() {
  Frame& frame = path_.back();
  if (frame.unmatched.empty()) return conclude(true);
  const Edge move = frame.unmatched[0];
  while (!frame.outer.empty() && frame.outer[0].column < move.column) frame.outer = frame.outer.subspan(1);
  const std::size_t count = moves_on(move.column, frame.outer);
  if (frame.tried == count) return conclude(false);
  const std::size_t chosen = (likeliest_match(frame, frame.outer.first(count)) + frame.tried) % count;
  const std::uint32_t target = frame.outer[chosen].target;
  pacer_.advance(count / kEdgesForEachUnit);
  const std::uint32_t status = status_of(move.target, target);
  if (is_open(status)) return assume(move.target, target);  // this move is looked at again afterwards
  if (status == kFails) {
    ++frame.tried;
    return pacer_.advance();
  }
  if (status >= kAssumed) frame.relies_on = std::min(frame.relies_on, status - kAssumed);
  // Often a whole run of columns leads to the same pair.
  const auto is_matched_alike = [&](std::size_t at) {
    return at < frame.unmatched.size() && chosen + at < frame.outer.size() &&
           frame.unmatched[at].target == move.target &&
           frame.outer[chosen + at] == Edge{frame.unmatched[at].column, target};
  };
  std::size_t matched = 1;
  while (is_matched_alike(matched)) ++matched;
  frame.unmatched = frame.unmatched.subspan(matched);
  frame.tried = 0;
}

// Takes the last pair off the path. If it holds only by an earlier assumption, it stays assumed.
void Inclusions::conclude(bool holds) {
  const Frame frame = path_.pop_back();
  if (!holds) {
    // The pair failed although all pairs on the path were taken to hold, so it truly fails. The pairs assumed
    // after it may have relied on it, and are open again.
    const std::uint32_t pair = assumed_[frame.place];
    settle_from(frame.place, kOpen);
    statuses_[pair] = kFails;
  } else if (frame.relies_on == frame.place) {
    settle_from(frame.place, kHolds);
  } else {
    path_.back().relies_on = std::min(path_.back().relies_on, frame.relies_on);
  }
}

// Gives all assumed pairs from that place on their status, and notes those that hold in around_.
void Inclusions::settle_from(std::uint32_t place, Status status) {
  while (assumed_.size() > place) {
    const std::uint32_t pair = assumed_.pop_back();
    statuses_[pair] = status;
    if (status != kHolds) continue;
    const std::uint32_t inner = pairs_.key(pair)[0];
    const std::uint32_t outer = pairs_.key(pair)[1];
    if (around_[inner] != kNone && gap_between(inner, around_[inner]) <= gap_between(inner, outer)) continue;
    around_[inner] = outer;
    ++new_links_;
  }
}

}  // namespace nerode::detail
