// The states on one cycle of ε-moves become one. Each then gets its own moves and the finished rows of its
// ε-targets, less every move whose target lies within that of another on the same column.
#include "automata/transforms.hpp"
#include "tidy/inclusions.hpp"
#include "tidy/tidy.hpp"

namespace nerode::detail {
namespace {

// The cycle of ε-moves that each state is on, numbered so that such moves never lead to a higher one.
Buffer<std::uint32_t> silent_cycles(Operation& operation, const TransitionTable& nfa) {
  return components(operation, nfa.states,
                    [rows = CompressedRows(nfa)](std::uint32_t state) { return rows.on(state, kEpsilon); });
}

class Closures {
 public:
  Closures(Operation& operation, const TransitionTable& nfa)
      : operation_(operation),
        nfa_(nfa),
        cycle_of_(silent_cycles(operation, nfa)),
        members_(states_by_value(operation, cycle_of_, nfa.states)),
        closed_(operation),
        edges_(operation),
        pacer_(operation) {}

  // Makes the row of each cycle. Returns false once it has copied more than `most` moves.
  bool close(std::uint64_t most) {
    for (std::uint32_t cycle = 0; cycle < nfa_.states && !members_[cycle].empty(); ++cycle) {
      if (!close_cycle(cycle, most)) return false;
    }
    return true;
  }

  // The table of the cycles that can be reached, numbered breadth-first.
  TransitionTable table() const {
    auto numbers = Buffer<std::uint32_t>::filled(operation_, closed_.size(), kNone);
    Buffer<std::uint32_t> order(operation_);
    const auto number = [&](std::uint32_t state) {
      const std::uint32_t cycle = cycle_of_[state];
      if (numbers[cycle] == kNone) {
        numbers[cycle] = static_cast<std::uint32_t>(order.size());
        order.push_back(cycle);
      }
      return numbers[cycle];
    };
    DraftTable draft(operation_);
    draft.columns = nfa_.columns;
    for (const std::uint32_t state : nfa_.initial) draft.initial.push_back(number(state));
    for (; draft.states < order.size(); ++draft.states) {
      const Closed& own = closed_[order[draft.states]];
      if (own.tag != kNone) draft.accepting.push_back({draft.states, own.tag});
      for (std::uint64_t at = own.begin; at < own.end; ++at)
        draft.arcs.push_back({draft.states, edges_[at].column, number(edges_[at].target)});
    }
    return assemble(operation_, std::move(draft));
  }

 private:
  struct Closed {
    std::uint64_t begin;  // in edges_
    std::uint64_t end;
    Tag tag;  // kNone if it rejects
  };

  bool close_cycle(std::uint32_t cycle, std::uint64_t most) {
    Closed own{edges_.size(), 0, kNone};
    bool has_inherited = false;
    for (const std::uint32_t state : members_[cycle]) {
      own.tag = std::min(own.tag, nfa_.tag(state));
      for (const auto [column, target] : CompressedRows(nfa_).row(state)) {
        if (column != kEpsilon) {
          edges_.push_back({column, past_relays(target)});
        } else if (cycle_of_[target] != cycle) {
          const Closed other = closed_[cycle_of_[target]];
          own.tag = std::min(own.tag, other.tag);
          pacer_.advance(other.end - other.begin);
          if (pacer_.done() > most) return false;
          Edge* copy = edges_.extend(other.end - other.begin);
          std::copy(edges_.data() + other.begin, edges_.data() + other.end, copy);
          has_inherited |= other.begin != other.end;
        }
      }
    }
    if (has_inherited) drop_idle_moves(own.begin);
    own.end = edges_.size();
    closed_.push_back(own);
    return true;
  }

  // The first state from here that is no relay. A relay rejects, and has only one move, which is on ε.
  std::uint32_t past_relays(std::uint32_t state) const {
    constexpr int kMostSkipped = 8;  // they may form a cycle
    for (int skipped = 0; skipped < kMostSkipped; ++skipped) {
      const std::span<const Edge> row = CompressedRows(nfa_).row(state);
      if (row.size() != 1 || row[0].column != kEpsilon || nfa_.label(state) != 0) break;
      state = row[0].target;
    }
    return state;
  }

  // Drops the moves from `begin` on that are repeats, or whose targets lie within those of others.
  void drop_idle_moves(std::uint64_t begin) {
    std::sort(edges_.data() + begin, edges_.end());
    const Edge* const end = std::unique(edges_.data() + begin, edges_.end());
    Edge* kept = edges_.data() + begin;
    for (const Edge* next = kept; next != end; ++next) kept = keep(*next, edges_.data() + begin, kept);
    edges_.resize(kept - edges_.data());
  }

  // Adds a move to those from `first` up to `last`, unless it is idle, and returns their new end.
  Edge* keep(Edge move, const Edge* first, Edge* last) {
    constexpr std::size_t kMostCompared = 16;
    constexpr std::uint64_t kPasses = 32;
    Edge* other = last;
    for (std::size_t count = 0; count < kMostCompared && other != first && other[-1].column == move.column;
         ++count) {
      --other;
      if (!inclusions_) inclusions_.emplace(operation_, nfa_).allow(kPasses);
      const Inclusions::Order order = inclusions_->compare(move.target, other->target);
      if (order == Inclusions::Order::within) return last;
      if (order == Inclusions::Order::around) *other = *--last;
    }
    *last = move;
    return last + 1;
  }

  Operation& operation_;
  const TransitionTable& nfa_;
  Buffer<std::uint32_t> cycle_of_;
  kernels::Buckets<std::uint32_t> members_;  // by cycle
  Buffer<Closed> closed_;                    // by cycle
  Buffer<Edge> edges_;                       // to states of nfa_
  std::optional<Inclusions> inclusions_;     // made when first needed
  kernels::Pacer pacer_;
};

}  // namespace

SharedTable without_idle_closures(Operation& operation, const SharedTable& nfa, std::size_t growth) {
  if (!has_epsilon_moves(*nfa)) return nfa;
  constexpr std::uint64_t kAlwaysAllowed = 1 << 14;
  Closures closures(operation, *nfa);
  return closures.close(growth * (nfa->states + nfa->entries()) + kAlwaysAllowed) ? share(closures.table())
                                                                                  : nullptr;
}

}  // namespace nerode::detail
