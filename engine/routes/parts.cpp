#include "routes/parts.hpp"

#include <map>

#include "automata/columns.hpp"
#include "automata/transforms.hpp"
#include "determinize/product.hpp"
#include "minimize/pipeline.hpp"
#include "routes/scheduler.hpp"

namespace nerode::detail {
namespace {

// Splits an NFA into parts. A *fork* is an initial state that no other state leads to. A part is all that can
// be reached from one target of a fork, together with a copy of the fork, or all that can be reached from an
// initial state that is no fork.
class PartFinder {
 public:
  PartFinder(Operation& operation, const TransitionTable& nfa)
      : operation_(operation),
        nfa_(nfa),
        rows_(nfa),
        owners_(Buffer<std::uint32_t>::filled(operation, nfa.states, kNone)),
        numbers_(operation, nfa.states),
        states_(operation),
        pacer_(operation) {}

  // Returns the parts, or none if they would overlap too much or one would be nearly the whole NFA.
  std::vector<SharedTable> parts() && {
    Bitset entered(operation_, nfa_.states);
    for (std::uint32_t state = 0; state < nfa_.states; ++state, pacer_.advance()) {
      for (const Edge& edge : rows_.row(state)) {
        if (edge.target != state) entered.set(edge.target);
      }
    }
    for (const std::uint32_t state : nfa_.initial) {
      const auto leaves = [state](const Edge& edge) { return edge.target != state; };
      if (entered.test(state) || std::ranges::none_of(rows_.row(state), leaves)) {
        if (!add_entrance({kNone, kEpsilon, state})) return {};
        continue;
      }
      for (const Edge& edge : rows_.row(state)) {
        if (leaves(edge) && !add_entrance({state, edge.column, edge.target})) return {};
      }
    }
    std::vector<SharedTable> tables;
    tables.reserve(parts_.size());
    for (const Part& part : parts_) tables.push_back(table_of(part));
    return tables;
  }

 private:
  struct Part {
    std::size_t begin;  // of its states in states_
    std::size_t end;
    std::vector<Arc> entrances = {};  // moves from forks, and from kNone to each initial state
  };

  // Adds the entrance to a part that has its target, or else to a new part. Returns false if splitting does
  // not pay.
  bool add_entrance(Arc entrance) {
    if (owners_[entrance.target] == kNone && !add_part(entrance.target)) return false;
    parts_[owners_[entrance.target]].entrances.push_back(entrance);
    return true;
  }

  // Makes a part of all that can be reached from `first`. Returns false if splitting does not pay.
  bool add_part(std::uint32_t first) {
    assert(owners_[first] == kNone);
    constexpr std::size_t kMostCopies = 4;  // of each state, on average
    constexpr double kLargestShare = 0.9;   // of all states, in one part
    const auto number = static_cast<std::uint32_t>(parts_.size());
    const std::size_t begin = states_.size();
    const auto reach = [&](std::uint32_t state) {
      if (std::exchange(owners_[state], number) != number) states_.push_back(state);
    };
    reach(first);
    for (std::size_t at = begin; at < states_.size(); ++at, pacer_.advance()) {
      for (const Edge& edge : rows_.row(states_[at])) reach(edge.target);
    }
    parts_.push_back({begin, states_.size()});
    return states_.size() <= kMostCopies * nfa_.states &&
           static_cast<double>(states_.size() - begin) <= kLargestShare * nfa_.states;
  }

  // Returns the part as an NFA of its own. Its forks keep their loops, and only their moves into this part.
  SharedTable table_of(const Part& part) {
    operation_.poll();
    DraftTable draft(operation_);
    draft.columns = nfa_.columns;
    const auto add_state = [&](std::uint32_t state) {
      if (nfa_.label(state) != 0) draft.accepting.push_back({draft.states, nfa_.tag(state)});
      numbers_[state] = draft.states++;
      pacer_.advance();
    };
    const std::span<const std::uint32_t> states(states_.data() + part.begin, part.end - part.begin);
    std::ranges::for_each(states, add_state);
    for (const std::uint32_t state : states) {
      for (const auto [column, target] : rows_.row(state))
        draft.arcs.push_back({numbers_[state], column, numbers_[target]});
      pacer_.advance();
    }
    std::uint32_t last_fork = kNone;
    for (const auto [fork, column, target] : part.entrances) {
      if (fork == kNone) {
        draft.initial.push_back(numbers_[target]);
        continue;
      }
      if (std::exchange(last_fork, fork) != fork) {
        add_state(fork);
        draft.initial.push_back(numbers_[fork]);
        for (const ColumnId loop : loops_of(fork))
          draft.arcs.push_back({numbers_[fork], loop, numbers_[fork]});
      }
      draft.arcs.push_back({numbers_[fork], column, numbers_[target]});
    }
    return share(assemble(operation_, std::move(draft)));
  }

  // Returns the columns on which the fork moves to itself. They are remembered, since a fork may have a move
  // for each part, and reading its row for each would take quadratic time.
  const std::vector<ColumnId>& loops_of(std::uint32_t fork) {
    const auto [known, fresh] = loops_.try_emplace(fork);
    for (const Edge& edge : fresh ? rows_.row(fork) : std::span<const Edge>()) {
      if (edge.target == fork) known->second.push_back(edge.column);
    }
    return known->second;
  }

  Operation& operation_;
  const TransitionTable& nfa_;
  CompressedRows rows_;
  Buffer<std::uint32_t> owners_;   // by state: the last part that has it, or kNone
  Buffer<std::uint32_t> numbers_;  // by state: its number in the table that is being made
  Buffer<std::uint32_t> states_;   // of all parts, end to end
  kernels::Pacer pacer_;
  std::vector<Part> parts_;
  std::map<std::uint32_t, std::vector<ColumnId>> loops_;  // by fork
};

// Minimizes each part by a race of the other routes, and then unites the results two at a time.
class PartsUnion final : public Determinizer {
 public:
  PartsUnion(Operation& operation, std::vector<SharedTable> parts)
      : operation_(operation), parts_(std::move(parts)) {
    std::uint64_t states = 0;
    for (const SharedTable& part : parts_) states += part->states;
    has_large_part_ =
        std::ranges::any_of(parts_, [&](const SharedTable& part) { return part->states > states / 2; });
  }

  SharedTable step() override {
    if (!parts_.empty()) {
      minimize_some();
    } else {
      unite_some();
    }
    return parts_.empty() && !product_ && minimal_.size() == 1 ? minimal_.begin()->second : nullptr;
  }

  std::size_t reached() const override { return reached_; }

  // A part with most of the states may be about as hard as the whole. Smaller ones are far easier, as a rule.
  double promise() const override { return has_large_part_ ? kPoorPromise : kFairPromise; }

 private:
  // Gives the routes of the last part one turn, and files its DFA if they finish.
  void minimize_some() {
    if (!routes_) {
      narrow_ = narrowed(operation_, parts_.back());
      routes_ = routes_for_a_part(operation_, narrow_.table);
    }
    const SharedTable dfa = routes_->step();
    reached_ = std::max(reached_, routes_->reached());
    if (!dfa) return;
    routes_.reset();
    parts_.pop_back();
    minimal_.emplace(dfa->states, narrow_.widened(operation_, dfa));
  }

  // Takes one step of the product of the two smallest DFAs, and files its minimal DFA if the product ends.
  void unite_some() {
    operation_.begin_phase("product");
    if (!product_) {
      assert(minimal_.size() >= 2);
      const SharedTable smallest = minimal_.extract(minimal_.begin()).mapped();
      product_.emplace(operation_, smallest, minimal_.extract(minimal_.begin()).mapped(), Connective::either);
    }
    product_->step();
    reached_ = std::max(reached_, product_->found());
    if (!product_->done()) return;
    const SharedTable pairs = std::move(*product_).finish();
    product_.reset();
    const SharedTable dfa = minimal_of_canonical(operation_, pairs).table;
    minimal_.emplace(dfa->states, dfa);
  }

  Operation& operation_;
  std::vector<SharedTable> parts_;        // those that are not yet minimal
  Narrowed narrow_;                       // the last of parts_, with only the columns that it needs
  std::unique_ptr<Determinizer> routes_;  // for that part
  std::multimap<std::uint32_t, SharedTable> minimal_;  // the finished DFAs, by their numbers of states
  std::optional<Product> product_;
  std::size_t reached_ = 0;
  bool has_large_part_;
};

}  // namespace

std::vector<SharedTable> independent_parts(Operation& operation, const SharedTable& nfa) {
  const SharedTable lists = with_layout(operation, nfa, Layout::compressed);
  std::vector<SharedTable> parts = PartFinder(operation, *lists).parts();
  if (parts.size() < 2) parts = {nfa};
  return parts;
}

std::unique_ptr<Determinizer> union_of_parts(Operation& operation, std::vector<SharedTable> parts) {
  assert(!parts.empty());
  return std::make_unique<PartsUnion>(operation, std::move(parts));
}

}  // namespace nerode::detail
