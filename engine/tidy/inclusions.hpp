// Whether one state of an NFA accepts all that another does, found out only for the pairs that are asked
// about. The *inner* state then lies *within* the *outer* one.
//
// The proof is a simulation: the outer state matches each move of the inner one, into a pair of which the
// same holds, and accepts wherever the inner one does, with a tag that is no larger. The whole relation
// (simulation.hpp) is quadratic in the states, but a search meets few pairs, and most of those differ at a
// glance. The work is rationed to what is linear in the NFA and in the questions. So an inclusion may be
// missed, but none is ever claimed wrongly, and the answers depend only on the order of the questions.
//
// It is for one thread at a time.
#pragma once

#include "automata/transition_table.hpp"
#include "kernels/interner.hpp"
#include "tidy/forest.hpp"

namespace nerode::detail {

class Inclusions {
 public:
  // How the language of one state lies to that of another. For equal languages, either answer may be given.
  enum class Order { unknown, within, around };

  // `nfa` is compressed, and must outlive the Inclusions.
  Inclusions(Operation& operation, const TransitionTable& nfa);

  // Returns how `state` lies to `other`, as far as the ration allows to find out.
  Order compare(std::uint32_t state, std::uint32_t other) {
    ration_ += kWorkForEachQuestion;
    const bool may_be_within = is_plausible(state, other);
    const bool may_be_around = is_plausible(other, state);
    return may_be_within || may_be_around ? decide(state, other, may_be_within, may_be_around)
                                          : Order::unknown;
  }
  // Adds to the ration the work of so many passes over the NFA.
  void allow(std::uint64_t passes);
  // Returns the work so far, in units of about one look-up.
  std::uint64_t work() const { return pacer_.done(); }

 private:
  static constexpr std::int64_t kWorkForEachQuestion = 2;

  // What is known of a pair. From kAssumed on, it is that plus the pair's place in assumed_.
  enum Status : std::uint32_t {
    kOpen,
    kPostponed,  // open, and too long for a short proof
    kFails,
    kHolds,
    kAssumed
  };
  static bool is_open(std::uint32_t status) { return status <= kPostponed; }

  // What rules most pairs out at a glance.
  struct Facts {
    std::uint64_t columns = 0;   // a bit for each column on which the state moves, modulo 64
    std::uint32_t distance = 0;  // to an accepting state
    Tag tag = kNone;             // kNone if it rejects
  };

  // A pair whose moves are being matched.
  struct Frame {
    std::span<const Edge> unmatched;  // of the inner state
    std::span<const Edge> outer;      // the outer state's moves, from the column at hand on
    std::uint32_t tried;              // how many of those have failed to match the first unmatched move
    std::uint32_t place;              // in assumed_
    std::uint32_t relies_on;          // the first place whose assumption it has used
  };

  // Whether the facts of the two states leave it possible that `inner` lies within `outer`.
  bool is_plausible(std::uint32_t inner, std::uint32_t outer) const {
    const Facts& own = facts_[inner];
    const Facts& other = facts_[outer];
    if ((own.columns & ~other.columns) == 0 && other.distance <= own.distance && other.tag <= own.tag)
      return true;
    return !silent_.empty() && leads_silently(outer, inner);
  }
  void measure_distances();
  void search_epsilon_moves();
  bool leads_silently(std::uint32_t from, std::uint32_t to) const;

  Order decide(std::uint32_t state, std::uint32_t other, bool may_be_within, bool may_be_around);
  std::uint32_t pair_of(std::uint32_t inner, std::uint32_t outer);
  std::uint32_t status_of(std::uint32_t inner, std::uint32_t outer);
  void try_as_counter(std::uint32_t state);
  bool prove(std::uint32_t inner, std::uint32_t outer);
  void review_nesting();
  void assume(std::uint32_t inner, std::uint32_t outer);
  std::size_t likeliest_match(const Frame& frame, std::span<const Edge> matches);
  void match_next_move();
  void conclude(bool holds);
  void settle_from(std::uint32_t place, Status status);

  Operation& operation_;
  const TransitionTable& nfa_;
  CompressedRows rows_;
  Buffer<Facts> facts_;
  Buffer<std::uint32_t> components_;  // strongly connected; found when first needed
  Forest silent_;                     // of the ε-moves; empty if there is none
  // The states of a counter lie one within the next. Matching the moves of two of them runs to the counter's
  // end, and would take quadratic time over all distances between them. So each state notes the closest, by
  // number, that it is known to lie within, and those links make a forest.
  Buffer<std::uint32_t> around_;
  Forest nesting_;
  std::size_t new_links_ = 0;      // in around_, since nesting_ was built
  std::uint64_t last_review_ = 0;  // work() when nesting_ was built
  kernels::Interner pairs_;
  Buffer<std::uint32_t> statuses_;  // by pair
  Buffer<std::uint32_t> assumed_;   // the pairs that hold if those on the path do
  Buffer<Frame> path_;
  kernels::Pacer pacer_;

  std::int64_t ration_ = 0;  // the work that is left for long proofs
  std::int64_t needed_ = 1;  // the ration that a long proof needs to begin
  Bitset tried_as_counter_;
};

}  // namespace nerode::detail
