#include "routes/tail_subsets.hpp"

#include "automata/transforms.hpp"

namespace nerode::detail {
namespace {

// Returns the reachable part of the NFA, numbered breadth first. But states that loop come before all others:
// they stay in a subset for long, so they belong at the end of a list, which is shared most.
TransitionTable in_list_order(Operation& operation, const TransitionTable& nfa) {
  assert(!has_epsilon_moves(nfa));
  Buffer<std::uint32_t> order = reachable_states(operation, nfa);
  with_rows(nfa, [&](auto rows) {
    std::stable_partition(order.begin(), order.end(), [&](std::uint32_t state) {
      bool loops = false;
      rows.for_edges(state, [&](ColumnId, std::uint32_t target) { loops |= target == state; });
      return loops;
    });
  });
  return induced(operation, nfa, order);
}

// An NFA is deep if some state takes about so many moves to reach. A shallower counter has subsets of a few
// words, which the other routes handle well.
constexpr std::size_t kDeep = 128;

// Returns the number of levels of a breadth-first search from the initial states, counted up to kDeep.
std::size_t depth_of(Operation& operation, const TransitionTable& nfa) {
  Bitset seen(operation, nfa.states);
  Buffer<std::uint32_t> queue(operation);
  for (const std::uint32_t state : nfa.initial) {
    if (seen.insert(state)) queue.push_back(state);
  }
  std::size_t depth = 0;
  for (std::size_t at = 0; at < queue.size() && depth < kDeep; ++depth) {
    for (const std::size_t end = queue.size(); at < end; ++at) {
      for (const Edge& edge : CompressedRows(nfa).row(queue[at])) {
        if (seen.insert(edge.target)) queue.push_back(edge.target);
      }
    }
  }
  return depth;
}

}  // namespace

TailSubsets::TailSubsets(Operation& operation, const TransitionTable& nfa)
    : nfa_(in_list_order(operation, nfa)),
      is_deep_(depth_of(operation, nfa_) >= kDeep),
      inclusions_(operation, nfa_),
      index_(operation, 2),
      nodes_(operation),
      edges_(operation),
      last_insertions_(Buffer<Insertion>::filled(operation, nfa_.states, {})),
      front_(operation),
      waiting_(operation),
      pacer_(operation) {
  constexpr std::uint64_t kFewPasses = 6;  // enough for a plain counter
  constexpr std::uint64_t kManyPasses = 96;
  allow_proofs(is_deep_ ? kManyPasses : kFewPasses);
  for (const std::uint32_t state : nfa_.initial) initial_ = with(state, initial_);
}

// Returns the subset with that head and that tail, and adds it if it is new.
TailSubsets::Subset TailSubsets::joined(std::uint32_t head, Subset tail) {
  assert(tail == kEmpty || nodes_[tail].head < head);
  pacer_.advance();
  const Subset subset = index_.intern(std::array{head, tail});
  if (subset == nodes_.size())
    nodes_.push_back(
        {head, tail, std::min(nfa_.tag(head), tail == kEmpty ? kNone : nodes_[tail].tag), kNone, 0});
  return subset;
}

// As inserted(), but the last answer for each state is remembered.
TailSubsets::Subset TailSubsets::with(std::uint32_t state, Subset subset) {
  Insertion& last = last_insertions_[state];
  if (last.after == kEmpty || last.before != subset) last = {subset, inserted(state, subset)};
  return last.after;
}

// Returns a subset with the language of `subset` and `state` together. The state is compared with all higher
// members and a few lower ones. It is left out if it lies within one of them, and those that lie within it
// are dropped.
TailSubsets::Subset TailSubsets::inserted(std::uint32_t state, Subset subset) {
  constexpr std::size_t kLowerNeighbours = 4;
  // `shared` is the tail that stays as it is. The first `renewed` members of front_ go in front of it again.
  Subset shared = subset;
  std::size_t renewed = 0;
  std::size_t lower = 0;
  front_.clear();
  for (Subset rest = subset; rest != kEmpty && lower < kLowerNeighbours; rest = nodes_[rest].tail) {
    pacer_.advance();
    const std::uint32_t member = nodes_[rest].head;
    if (member == state) return subset;
    const Inclusions::Order order = inclusions_.compare(state, member);
    pruned_ += order == Inclusions::Order::unknown ? 0 : 1;
    if (order == Inclusions::Order::within) return subset;
    if (order == Inclusions::Order::unknown) front_.push_back(member);
    if (order == Inclusions::Order::unknown && member < state) {
      ++lower;
    } else {
      shared = nodes_[rest].tail;
      renewed = front_.size();
    }
  }
  front_.resize(renewed);
  while (!front_.empty() && front_.back() < state) shared = joined(front_.pop_back(), shared);
  shared = joined(state, shared);
  while (!front_.empty()) shared = joined(front_.pop_back(), shared);
  return shared;
}

// Builds the subset's row by merging the moves of its head into the row of its tail, which must be built.
void TailSubsets::add_row(Subset subset) {
  const Node node = nodes_[subset];
  assert(node.edges == kNone && (node.tail == kEmpty || nodes_[node.tail].edges != kNone));
  const std::span<const Edge> own = CompressedRows(nfa_).row(node.head);
  const std::size_t begin = edges_.size();
  const std::size_t inherited = node.tail == kEmpty ? 0 : nodes_[node.tail].edges;
  Edge* const first = edges_.extend(inherited + own.size());
  Edge* out = first;
  const Edge* rest = edges_.data() + (node.tail == kEmpty ? 0 : nodes_[node.tail].begin);
  const Edge* const end = rest + inherited;
  for (const auto [column, target] : own) {
    while (rest != end && rest->column <= column) *out++ = *rest++;
    if (out == first || out[-1].column != column) *out++ = {column, kEmpty};
    out[-1].target = with(target, out[-1].target);
  }
  out = std::copy(rest, end, out);
  edges_.resize(begin + (out - first));
  nodes_[subset].begin = begin;
  nodes_[subset].edges = static_cast<std::uint32_t>(out - first);
  constexpr std::size_t kEdgesForEachUnit = 8;
  pacer_.advance(1 + (inherited + own.size()) / kEdgesForEachUnit);
}

std::span<const Edge> TailSubsets::row(Subset subset) {
  if (subset == kEmpty) return {};
  // The rows that are missing along the list are built from its end, without recursion.
  for (Subset rest = subset; rest != kEmpty && nodes_[rest].edges == kNone; rest = nodes_[rest].tail)
    waiting_.push_back(rest);
  while (!waiting_.empty()) add_row(waiting_.pop_back());
  return known_row(subset);
}

}  // namespace nerode::detail
