// The subsets of an NFA as lists that share their tails, built as far as they are asked for.
//
// A subset is its highest state, the *head*, and the subset of the others, the *tail*. Its row is the row of
// the tail, with the successors of the head put in. States are numbered by their depth, so those successors
// mostly go in front, and a row costs no more for a large subset than for a small one. For a set of words
// this is the construction of Aho and Corasick (1975), whose failure links are the tails. The NFA need not
// have that shape, but the construction is slow where subsets share little.
//
// A state is left out of a list if one of its neighbours there accepts all that it does
// (tidy/inclusions.hpp). That keeps just one state of a counter, and drops all that a match has made
// pointless.
//
// It is sequential. Only the const members may be called from several threads.
#pragma once

#include "tidy/inclusions.hpp"

namespace nerode::detail {

class TailSubsets {
 public:
  // The number of a list. Equal lists have the same number.
  using Subset = std::uint32_t;
  static constexpr Subset kEmpty = kNone;

  // `nfa` has no ε-move, and is copied.
  TailSubsets(Operation& operation, const TransitionTable& nfa);
  TailSubsets(const TailSubsets&) = delete;
  TailSubsets& operator=(const TailSubsets&) = delete;

  Subset initial() const { return initial_; }
  // Returns 0 if the subset rejects, and else the least tag of its members + 1.
  Label label(Subset subset) const { return subset == kEmpty ? 0 : nodes_[subset].tag + 1; }
  // Returns the subset's moves to subsets that are not empty, and builds them if need be. The span is valid
  // until the next call.
  std::span<const Edge> row(Subset subset);
  // As row(), for a subset that row() has been called for.
  std::span<const Edge> known_row(Subset subset) const {
    assert(nodes_[subset].edges != kNone);
    return {edges_.data() + nodes_[subset].begin, nodes_[subset].edges};
  }

  // Whether some state is far from the start, as in a counter. The subsets of other routes are then long.
  bool is_deep() const { return is_deep_; }
  // Lets the proofs of inclusions take as much more work as so many passes over the NFA
  // (Inclusions::allow()). They start with a few passes, or with many if the NFA is deep.
  void allow_proofs(std::uint64_t passes) { inclusions_.allow(passes); }

  // Returns the number of lists so far, tails included.
  std::size_t size() const { return nodes_.size(); }
  // Returns the work so far, in units of about one look-up.
  std::uint64_t work() const { return pacer_.done() + inclusions_.work(); }
  // Returns the part of work() that went into lists, and not into proving inclusions.
  std::uint64_t list_work() const { return pacer_.done(); }
  // Returns how often a state was left out of a list.
  std::uint64_t pruned() const { return pruned_; }

 private:
  struct Node {
    std::uint32_t head;
    Subset tail;
    Tag tag;              // the least of all members, or kNone if all reject
    std::uint32_t edges;  // the length of its row; kNone until that is built
    std::uint64_t begin;  // of its row in edges_
  };
  // The last subset that a state was put into, and the result. The next column often asks for the same.
  struct Insertion {
    Subset before = kEmpty;
    Subset after = kEmpty;
  };

  Subset joined(std::uint32_t head, Subset tail);
  Subset with(std::uint32_t state, Subset subset);
  Subset inserted(std::uint32_t state, Subset subset);
  void add_row(Subset subset);

  TransitionTable nfa_;  // numbered in the order of the lists
  bool is_deep_;
  Inclusions inclusions_;
  kernels::Interner index_;  // a head and a tail for each subset
  Buffer<Node> nodes_;       // by subset
  Buffer<Edge> edges_;
  Buffer<Insertion> last_insertions_;  // by state
  Buffer<std::uint32_t> front_;        // scratch for inserted()
  Buffer<Subset> waiting_;             // scratch for row()
  kernels::Pacer pacer_;
  std::uint64_t pruned_ = 0;
  Subset initial_ = kEmpty;
};

}  // namespace nerode::detail
