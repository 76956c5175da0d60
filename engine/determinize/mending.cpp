#include "determinize/mending.hpp"

#include "automata/state_set.hpp"
#include "kernels/interner.hpp"

namespace nerode::detail {
namespace {

bool has_choice(std::span<const Edge> row) {
  return std::ranges::adjacent_find(row, {}, &Edge::column) != row.end() ||
         (!row.empty() && row.back().column == kEpsilon);
}

class Mender {
 public:
  Mender(Operation& operation, const TransitionTable& nfa)
      : operation_(operation),
        nfa_(nfa),
        rows_(nfa),
        subsets_(operation, kernels::Interner::kVaryingWidth),
        closure_(operation, nfa),
        moves_(operation),
        targets_(operation),
        labels_(operation, nfa.states),
        dfa_(blank_dfa(operation, 0, nfa.columns, Layout::compressed)) {
    dfa_.initial[0] = nfa.initial[0];
    dfa_.set_rows({Buffer<Edge>(operation), Buffer<std::uint64_t>::zeros(operation, 1)});
  }

  SharedTable build() && {
    constexpr std::uint64_t kWorkOneIn = 4;
    const std::uint64_t most_work = (nfa_.edges.size() + nfa_.states) / kWorkOneIn;
    const Buffer<std::uint32_t> faulty =
        Bitset::where(operation_, nfa_.states, nfa_.row_weight(), [&](std::size_t state) {
          return has_choice(rows_.row(state));
        }).members(operation_);
    if (faulty.size() > most_work / kWorkOneIn) return nullptr;
    nfa_.acceptance.write_labels({0, 0, nfa_.states}, labels_.data());
    dfa_.offsets.reserve(nfa_.offsets.size());
    dfa_.edges.reserve(nfa_.edges.size() + most_work);
    std::uint32_t next = 0;
    for (const std::uint32_t& state : faulty) {
      copy_rows(std::exchange(next, state + 1), state);
      labels_[state] = add_row({&state, 1});
      if (work_ > most_work) return nullptr;
    }
    copy_rows(next, nfa_.states);
    for (std::size_t subset = 0; subset < subsets_.size(); ++subset) {
      labels_.push_back(add_row(subsets_.key(subset)));
      if (work_ > most_work) return nullptr;
    }
    dfa_.states = operation_.checked_states(labels_.size());
    dfa_.acceptance = Acceptance::from(operation_, dfa_.states, nfa_.acceptance.tagged(),
                                       [&](std::size_t state) { return labels_[state]; });
    return share(std::move(dfa_));
  }

 private:
  void copy_rows(std::uint32_t begin, std::uint32_t end) {
    const std::uint64_t shift = dfa_.edges.size() - nfa_.offsets[begin];
    dfa_.edges.append({nfa_.edges.data() + nfa_.offsets[begin], nfa_.edges.data() + nfa_.offsets[end]});
    std::uint64_t* ends = dfa_.offsets.extend(end - begin);
    for (std::size_t state = begin; state < end; ++state) *ends++ = nfa_.offsets[state + 1] + shift;
  }

  // Appends the row of the members' ε-closure, and returns its label. The members may lie in subsets_.
  Label add_row(kernels::Key members) {
    operation_.poll();
    closure_.start(members);
    moves_.clear();
    for (const std::uint32_t state : closure_.members()) {
      work_ += 1 + rows_.row(state).size();
      moves_.append(rows_.row(state));
    }
    std::ranges::sort(moves_);
    for (std::size_t at = 0; at < moves_.size() && moves_[at].column != kEpsilon;) {
      const ColumnId column = moves_[at].column;
      for (targets_.clear(); at < moves_.size() && moves_[at].column == column; ++at) {
        if (targets_.empty() || targets_.back() != moves_[at].target) targets_.push_back(moves_[at].target);
      }
      dfa_.edges.push_back(
          {column, targets_.size() == 1 ? targets_[0] : nfa_.states + subsets_.intern(targets_)});
    }
    dfa_.offsets.push_back(dfa_.edges.size());
    return closure_.label();
  }

  Operation& operation_;
  const TransitionTable& nfa_;
  CompressedRows rows_;
  kernels::Interner subsets_;  // of several states; they are numbered after the NFA's
  StateSet closure_;
  Buffer<Edge> moves_;
  Buffer<std::uint32_t> targets_;
  Buffer<Label> labels_;
  TransitionTable dfa_;
  std::uint64_t work_ = 0;
};

}  // namespace

SharedTable mended(Operation& operation, const TransitionTable& nfa) {
  assert(nfa.initial.size() == 1 && !nfa.deterministic);
  operation.begin_phase("determinize");
  return Mender(operation, nfa).build();
}

}  // namespace nerode::detail
