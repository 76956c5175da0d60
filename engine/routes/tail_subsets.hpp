// The subsets of an NFA as lists that share their tails, built as far as they are asked for.
//
// A subset is its highest state and the subset of the others. Its row is the row of that tail, with the
// successors of one state put in. States are numbered by their depth, so those mostly go in front, and a row
// costs no more for a large subset than for a small one. For a set of words this is the construction of Aho
// and Corasick (1975), whose failure links are the tails. It asks for no such shape, and is merely slow where
// subsets share little.
//
// A state that lies within one of its neighbours in the list is left out (tidy/inclusions.hpp). That keeps
// one state of a counter, and drops all that a match has made pointless.
#pragma once

#include "tidy/inclusions.hpp"

namespace nerode::detail {

class TailSubsets {
 public:
  using Subset = std::uint32_t;
  static constexpr Subset kEmpty = kNone;

  // `nfa` has no ε-move.
  TailSubsets(Operation& operation, const TransitionTable& nfa);
  TailSubsets(const TailSubsets&) = delete;
  TailSubsets& operator=(const TailSubsets&) = delete;

  Subset initial() const { return initial_; }
  Label label(Subset subset) const { return subset == kEmpty ? 0 : nodes_[subset].tag + 1; }
  // The successors that are not empty. Valid until the next call.
  std::span<const Edge> row(Subset subset);
  // The same where row() has been called before. Any number of threads may ask.
  std::span<const Edge> known_row(Subset subset) const {
    return {edges_.data() + nodes_[subset].begin, nodes_[subset].edges};
  }

  // Whether some state is far from the start, as in a counter. Then the subsets of other routes are long.
  bool is_deep() const { return is_deep_; }
  // See Inclusions::allow(). It starts with a few passes, or with many if the NFA is deep.
  void allow_proofs(std::uint64_t passes) { inclusions_.allow(passes); }

  // Subsets are numbered below this.
  std::size_t size() const { return nodes_.size(); }
  // In units of about one look-up.
  std::uint64_t work() const { return pacer_.done() + inclusions_.work(); }
  // The part of that which went into lists, and not into proving inclusions.
  std::uint64_t list_work() const { return pacer_.done(); }
  // How often a state was left out.
  std::uint64_t pruned() const { return pruned_; }

 private:
  struct Node {
    std::uint32_t head;
    Subset tail;
    Tag tag;              // the least of all members, or kNone
    std::uint32_t edges;  // in its row; kNone while it has none
    std::uint64_t begin;  // in edges_
  };
  // The last time that a state was put into a subset.
  struct Insertion {
    Subset before = kEmpty;
    Subset after = kEmpty;
  };

  Subset joined(std::uint32_t head, Subset tail);
  Subset with(std::uint32_t state, Subset subset);
  Subset inserted(std::uint32_t state, Subset subset);
  void add_row(Subset subset);

  TransitionTable nfa_;
  bool is_deep_;
  Inclusions inclusions_;
  kernels::Interner index_;
  Buffer<Node> nodes_;
  Buffer<Edge> edges_;
  Buffer<Insertion> last_insertions_;  // by state
  Buffer<std::uint32_t> front_;
  Buffer<Subset> waiting_;
  kernels::Pacer pacer_;
  std::uint64_t pruned_ = 0;
  Subset initial_ = kEmpty;
};

}  // namespace nerode::detail
