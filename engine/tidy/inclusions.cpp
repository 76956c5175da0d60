#include "tidy/inclusions.hpp"

#include "automata/transforms.hpp"

namespace nerode::detail {
namespace {

// Passing over a row is cheap beside a look-up.
constexpr std::size_t kEdgesForEachUnit = 4;

}  // namespace

Inclusions::Inclusions(Operation& operation, const TransitionTable& nfa)
    : operation_(operation),
      nfa_(nfa),
      rows_(nfa),
      facts_(Buffer<Facts>::filled(operation, nfa.states, {})),
      neighbours_(Buffer<Neighbours>::filled(operation, nfa.states, {})),
      pairs_(operation, 2),
      statuses_(operation),
      assumed_(operation),
      path_(operation),
      pacer_(operation) {
  assert(nfa.layout == Layout::compressed);
  // A counter after a word takes one pass over the counter for each of the word's symbols.
  constexpr std::uint64_t kFreePasses = 64;
  allowed_ = kFreePasses * (nfa.states + nfa.edges.size() / kEdgesForEachUnit);
  for (std::uint32_t state = 0; state < nfa.states; ++state) {
    facts_[state].tag = nfa.label(state) - 1;
    for (const Edge& edge : rows_.row(state)) facts_[state].columns |= std::uint64_t{1} << (edge.column % 64);
  }
  if (has_epsilon_moves(nfa)) {
    search_epsilon_moves();
  } else {
    measure_distances();
  }
}

void Inclusions::measure_distances() {
  const Buffer<std::uint32_t> distances = distances_to_acceptance(operation_, nfa_);
  for (std::uint32_t state = 0; state < nfa_.states; ++state) facts_[state].distance = distances[state];
}

// The states that no ε-move enters go first, so that a chain of such moves is one path of the search.
void Inclusions::search_epsilon_moves() {
  visits_ = Buffer<Visit>::filled(operation_, nfa_.states, {});
  Bitset entered(operation_, nfa_.states);
  for (const Edge& edge : nfa_.edges) {
    if (edge.column == kEpsilon) entered.set(edge.target);
  }
  struct Step {
    std::uint32_t state;
    std::span<const Edge> rest;
  };
  Buffer<Step> path(operation_);
  std::uint32_t clock = 0;
  const auto enter = [&](std::uint32_t state) {
    if (visits_[state].enter != kNone) return;
    visits_[state].enter = clock++;
    path.push_back({state, rows_.on(state, kEpsilon)});
  };
  for (const bool second_round : {false, true}) {
    for (std::uint32_t root = 0; root < nfa_.states; ++root) {
      if (entered.test(root) == second_round) enter(root);
      while (!path.empty()) {
        std::span<const Edge>& rest = path.back().rest;
        if (rest.empty()) {
          visits_[path.pop_back().state].leave = clock;
        } else {
          enter(std::exchange(rest, rest.subspan(1))[0].target);
        }
      }
    }
  }
}

// Only along the tree of the search, perhaps after one other move.
bool Inclusions::leads_silently(std::uint32_t from, std::uint32_t to) const {
  const auto is_ancestor = [&](std::uint32_t state) {
    return visits_[state].enter <= visits_[to].enter && visits_[to].enter < visits_[state].leave;
  };
  const std::span<const Edge> row = rows_.row(from);
  return is_ancestor(from) ||
         (!row.empty() && row.back().column == kEpsilon && is_ancestor(row.back().target));
}

Inclusions::Order Inclusions::decide(std::uint32_t state, std::uint32_t other, bool may_be_within,
                                     bool may_be_around) {
  // Refuting one direction may take long, where the other is known already.
  const std::uint32_t within = may_be_within ? status_of(state, other) : kFails;
  if (within == kHolds) return Order::within;
  const std::uint32_t around = may_be_around ? status_of(other, state) : kFails;
  if (around == kHolds) return Order::around;
  if (within == kOpen && prove(state, other)) return Order::within;
  return around == kOpen && prove(other, state) ? Order::around : Order::unknown;
}

std::uint32_t Inclusions::pair_of(std::uint32_t inner, std::uint32_t outer) {
  pacer_.advance();
  const std::uint32_t pair = pairs_.intern(std::array{inner, outer});
  if (pair == statuses_.size()) statuses_.push_back(kOpen);
  return pair;
}

// What is known without following a move.
std::uint32_t Inclusions::status_of(std::uint32_t inner, std::uint32_t outer) {
  if (inner == outer || (!visits_.empty() && leads_silently(outer, inner))) return kHolds;
  if (!is_plausible(inner, outer)) return kFails;
  const std::uint32_t pair = pair_of(inner, outer);
  if (statuses_[pair] == kOpen && follows_by_transitivity(inner, outer)) statuses_[pair] = kHolds;
  return statuses_[pair];
}

// The states of a counter lie one within the next. Matching the moves of two of them runs to the counter's
// end, and so would take quadratic time over all distances between them. But a search asks about each
// distance just after the one before it.
bool Inclusions::follows_by_transitivity(std::uint32_t inner, std::uint32_t outer) {
  const auto holds = [&](std::uint32_t one, std::uint32_t other) {
    if (one == kNone || other == kNone || !is_plausible(one, other)) return false;
    const std::uint32_t pair = pair_of(one, other);
    return statuses_[pair] == kHolds;
  };
  return holds(inner, neighbours_[outer].within) || holds(neighbours_[inner].around, outer);
}

// A depth-first search that takes each pair to hold until it fails. One that is cut short has to wait until
// it can go twice as far.
bool Inclusions::prove(std::uint32_t inner, std::uint32_t outer) {
  const std::uint64_t before = work();
  if (before + needed_ > allowed_) return false;
  const std::uint32_t pair = pair_of(inner, outer);
  if (statuses_[pair] == kOpen) assume(inner, outer);
  while (!path_.empty() && work() < allowed_) match_next_move();
  if (!path_.empty()) {
    needed_ = 2 * (work() - before);
    path_.clear();
    settle_from(0, kOpen);
  }
  return statuses_[pair] == kHolds;
}

void Inclusions::assume(std::uint32_t inner, std::uint32_t outer) {
  const std::uint32_t place = operation_.checked_states(assumed_.size());
  assumed_.push_back(pair_of(inner, outer));
  statuses_[assumed_.back()] = kAssumed + place;
  path_.push_back({rows_.row(inner), rows_.row(outer), 0, place, place});
  pacer_.advance((rows_.row(inner).size() + rows_.row(outer).size()) / kEdgesForEachUnit);
}

void Inclusions::match_next_move() {
  Frame& frame = path_.back();
  if (frame.unmatched.empty()) return conclude(true);
  const Edge move = frame.unmatched[0];
  while (!frame.outer.empty() && frame.outer[0].column < move.column) frame.outer = frame.outer.subspan(1);
  if (frame.tried == frame.outer.size() || frame.outer[frame.tried].column != move.column)
    return conclude(false);

  const bool has_same_move = frame.tried == 0 && std::ranges::binary_search(frame.outer, move);
  const std::uint32_t target = has_same_move ? move.target : frame.outer[frame.tried].target;
  const std::uint32_t status = status_of(move.target, target);
  if (status == kOpen) return assume(move.target, target);  // this move is looked at again afterwards
  if (status == kFails) {
    ++frame.tried;
    return pacer_.advance();
  }
  if (status >= kAssumed) frame.relies_on = std::min(frame.relies_on, status - kAssumed);
  // Often a whole run of columns leads to the same pair.
  const auto is_matched_alike = [&](std::size_t at) {
    return at < frame.unmatched.size() && frame.tried + at < frame.outer.size() &&
           frame.unmatched[at].target == move.target &&
           frame.outer[frame.tried + at] == Edge{frame.unmatched[at].column, target};
  };
  std::size_t matched = 1;
  while (is_matched_alike(matched)) ++matched;
  frame.unmatched = frame.unmatched.subspan(matched);
  frame.tried = 0;
}

void Inclusions::conclude(bool holds) {
  const Frame frame = path_.pop_back();
  if (!holds) {
    // It failed although all on the path were taken to hold. Those after it may have relied on it.
    const std::uint32_t pair = assumed_[frame.place];
    settle_from(frame.place, kOpen);
    statuses_[pair] = kFails;
  } else if (frame.relies_on == frame.place) {
    settle_from(frame.place, kHolds);
  } else {
    path_.back().relies_on = std::min(path_.back().relies_on, frame.relies_on);
  }
}

void Inclusions::settle_from(std::uint32_t place, Status status) {
  const auto keep_closer = [](std::uint32_t state, std::uint32_t& known, std::uint32_t other) {
    const auto gap = [state](std::uint32_t to) { return std::max(state, to) - std::min(state, to); };
    if (known == kNone || gap(other) < gap(known)) known = other;
  };
  while (assumed_.size() > place) {
    const std::uint32_t pair = assumed_.pop_back();
    statuses_[pair] = status;
    if (status != kHolds) continue;
    const std::uint32_t inner = pairs_.key(pair)[0];
    const std::uint32_t outer = pairs_.key(pair)[1];
    keep_closer(inner, neighbours_[inner].around, outer);
    keep_closer(outer, neighbours_[outer].within, inner);
  }
}

}  // namespace nerode::detail
