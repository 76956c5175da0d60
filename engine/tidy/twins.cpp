// Merges twins: states that have the same label and the same moves, once the twins among their targets are
// merged. One pass, targets first, finds them all if the only cycles are single states' loops, as in most of
// a pattern. It may miss twins on longer cycles, which would take the rounds of minimize/rounds.hpp, and so
// more than linear time. The twins of the reversal are the states that are entered alike.
#include <numeric>

#include "automata/transforms.hpp"
#include "kernels/interner.hpp"
#include "tidy/tidy.hpp"

namespace nerode::detail {
namespace {

class Twins {
 public:
  // `graph` is compressed.
  Twins(Operation& operation, const TransitionTable& graph)
      : operation_(operation),
        graph_(graph),
        leaders_(operation, graph.states),
        first_comers_(Buffer<Comer>::filled(operation, graph.states, {kNoColumn, kNone})),
        signatures_(operation, kernels::Interner::kVaryingWidth),
        owners_(operation),
        moves_(operation),
        key_(operation) {
    std::iota(leaders_.begin(), leaders_.end(), 0);
    search();
  }

  bool found_any() const { return found_any_; }
  std::uint32_t leader(std::uint32_t state) {
    while (leaders_[state] != state) state = leaders_[state] = leaders_[leaders_[state]];
    return state;
  }

 private:
  static constexpr std::uint32_t kItself = kNone;

  // The first rejecting state that was found to have just one move, to a given target, and that move's
  // column.
  struct Comer {
    ColumnId column;
    std::uint32_t state;
  };

  // Depth first, so that a state is placed after its targets unless they share a cycle.
  void search() {
    struct Step {
      std::uint32_t state;
      std::uint32_t followed;
    };
    const CompressedRows rows(graph_);
    Bitset seen(operation_, graph_.states);
    Buffer<Step> path(operation_);
    kernels::Pacer pacer(operation_);
    for (std::uint32_t root = 0; root < graph_.states; ++root) {
      if (seen.insert(root)) path.push_back({root, 0});
      for (; !path.empty(); pacer.advance()) {
        Step& step = path.back();
        const std::span<const Edge> row = rows.row(step.state);
        while (step.followed < row.size() && !seen.insert(row[step.followed].target)) ++step.followed;
        if (step.followed < row.size()) {
          path.push_back({row[step.followed].target, 0});
          continue;
        }
        const std::uint32_t state = path.pop_back().state;
        leaders_[state] = leader(earlier_twin(state));
        found_any_ |= leaders_[state] != state;
      }
    }
  }

  // Returns a twin of the state among those that are already placed, or else the state itself.
  std::uint32_t earlier_twin(std::uint32_t state) {
    moves_.clear();
    bool loops = false;
    for (const auto [column, target] : CompressedRows(graph_).row(state)) {
      const std::uint32_t led = leader(target);
      if (led == state && column == kEpsilon) continue;
      moves_.push_back({column, led == state ? kItself : led});
      loops |= led == state;
    }
    sort_moves();
    const Label label = graph_.label(state);
    if (moves_.size() == 1 && label == 0 && !loops) {
      const auto [column, target] = moves_[0];
      if (column == kEpsilon) return target;
      // A path without branches needs no hashing.
      Comer& first = first_comers_[target];
      if (first.state == kNone) first = {column, state};
      if (first.column == column) return first.state;
    }
    const std::uint32_t twin = owner_of_moves(label, state);
    if (twin != state || !loops) return twin;
    // A state that moves to this one wherever this one loops is its twin too, as the start of a*b is.
    for (Edge& move : moves_) move.target = move.target == kItself ? state : move.target;
    sort_moves();
    return owner_of_moves(label, state);
  }

  void sort_moves() {
    if (moves_.size() < 2) return;
    if (!std::ranges::is_sorted(moves_)) std::ranges::sort(moves_);
    moves_.resize(std::unique(moves_.begin(), moves_.end()) - moves_.begin());
  }

  // Returns the first state that had this label and moves_, which may be `state`.
  std::uint32_t owner_of_moves(Label label, std::uint32_t state) {
    key_.clear();
    key_.push_back(label);
    for (const auto [column, target] : moves_) key_.append(std::array<std::uint32_t, 2>{column, target});
    const std::uint32_t signature = signatures_.intern(key_);
    if (signature == owners_.size()) owners_.push_back(state);
    return owners_[signature];
  }

  Operation& operation_;
  const TransitionTable& graph_;
  Buffer<std::uint32_t> leaders_;
  Buffer<Comer> first_comers_;  // by the target of that move
  kernels::Interner signatures_;
  Buffer<std::uint32_t> owners_;  // the first state with each signature
  Buffer<Edge> moves_;
  Buffer<std::uint32_t> key_;
  bool found_any_ = false;
};

// Returns the NFA with its twins merged. A merged state has the moves of all its members, and their least
// tag.
SharedTable merged_twins(Operation& operation, const SharedTable& nfa, Twins twins) {
  if (!twins.found_any()) return nfa;
  DraftTable draft(operation);
  draft.columns = nfa->columns;
  auto numbers = Buffer<std::uint32_t>::filled(operation, nfa->states, kNone);
  for (std::uint32_t state = 0; state < nfa->states; ++state) {
    std::uint32_t& number = numbers[twins.leader(state)];
    if (number == kNone) number = draft.states++;
    numbers[state] = number;
  }
  draft.arcs.reserve(nfa->entries());
  with_rows(*nfa, [&](auto rows) {
    for (std::uint32_t state = 0; state < nfa->states; ++state) {
      rows.for_edges(state, [&](ColumnId column, std::uint32_t target) {
        if (column != kEpsilon || numbers[state] != numbers[target])
          draft.arcs.push_back({numbers[state], column, numbers[target]});
      });
    }
  });
  for (const std::uint32_t state : nfa->initial) draft.initial.push_back(numbers[state]);
  add_accepting(operation, draft, *nfa, 0);
  for (Accepting& entry : draft.accepting) entry.state = numbers[entry.state];
  if (nfa->acceptance.tagged()) std::ranges::sort(draft.accepting, std::greater<>(), &Accepting::tag);
  return share(assemble(operation, std::move(draft)));
}

}  // namespace

SharedTable with_shared_prefixes(Operation& operation, const SharedTable& nfa) {
  const TransitionTable reversal = reversed(operation, *nfa);
  return merged_twins(operation, nfa, Twins(operation, reversal));
}

SharedTable with_shared_suffixes(Operation& operation, const SharedTable& nfa) {
  const SharedTable lists = with_layout(operation, nfa, Layout::compressed);
  return merged_twins(operation, nfa, Twins(operation, *lists));
}

}  // namespace nerode::detail
