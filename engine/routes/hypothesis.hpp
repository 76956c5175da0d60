// A guess at the minimal DFA, as in Angluin's learning (1987): subsets count as one state if they agree on
// some *test* words. Subsets that disagree are truly different, so the guess only ever has too few states,
// and a word on which it is wrong yields a test that splits one (Rivest and Schapire 1993).
//
// Each state of the guess has a *representative*, the first subset that gave its test results, and takes its
// moves from that subset. State 0 is initial, and kNone is the dead state. Building a guess runs the tests on
// each successor of a representative, at a bit for each test and member.
//
// Any number of threads may call the const members of a guess that is whole.
#pragma once

#include "automata/trail.hpp"
#include "routes/subset_graph.hpp"

namespace nerode::detail {

using ColumnWords = std::vector<ColumnWord>;

class Hypothesis {
 public:
  // Starts a guess whose only test is the empty word. The space and the graph must outlive it.
  Hypothesis(Operation& operation, const SubsetSpace& space, SubsetGraph& graph);

  // Builds some more of the DFA, and returns true once it is whole.
  bool build();
  // Adds tests from wrong words, and starts a new DFA. A wrong word is one that the guess accepts and the NFA
  // does not or the reverse, or a path to a state followed by a test from find_flaw() or find_lack().
  void refine(const ColumnWords& words);

  std::size_t size() const { return subsets_.size(); }
  // Returns the group (determinize/subset_nfa.hpp) of all subsets that the state stands for.
  std::uint32_t group(std::uint32_t state) const { return graph_.group(subsets_[state]); }
  bool accepts(std::uint32_t state) const { return state != kNone && (results_->key(state)[0] & 1) != 0; }
  std::uint32_t next(std::uint32_t state, ColumnId column) const {
    return state == kNone ? kNone : cells_[state * columns_ + column];
  }
  // Returns the whole guess as a dense table. Its states are in breadth-first order. Parallel.
  TransitionTable table() const;

  // Returns a test on which the subset differs from the state that the guess has in its place, or null if
  // there is none. `room` is scratch.
  const ColumnWord* find_flaw(std::uint32_t state, Key subset, std::vector<std::uint32_t>& room) const;

  // Returns a test that `member`, a state of the NFA, accepts and that `state` fails, or null if there is
  // none. `state` may be kNone.
  const ColumnWord* find_lack(std::uint32_t state, std::uint32_t member) const;

 private:
  // Test results are bits of 32-bit words, which are united so many words at a time.
  static constexpr std::size_t kVectorWords = 4;
  // So many wrong words are run through the NFA together, as the bits of a 64-bit word.
  static constexpr std::size_t kWordsAtOnce = 64;

  // The states of the NFA that accept a new test: those for which accepted[state] has bit `lane`.
  struct Acceptors {
    const std::uint64_t* accepted;
    int lane;
  };

  void restart();
  void classify(std::span<const std::uint32_t> subsets);
  void run_tests(Key subset, std::uint32_t* results) const;
  void record_passes(std::span<const Acceptors> added);
  void refine_with(std::span<const ColumnWord> words, Bitset& split);

  Operation& operation_;
  const SubsetSpace& space_;
  SubsetGraph& graph_;
  std::size_t columns_;
  ColumnWords tests_;                 // the first is the empty word
  std::size_t width_ = kVectorWords;  // the 32-bit words that hold a bit for each test
  Buffer<std::uint32_t> passes_;      // by NFA state: the tests that it accepts
  // By state of the guess: its representative, its test results followed by its group, and its row of moves.
  Buffer<std::uint32_t> subsets_;
  std::optional<Interner> results_;
  Buffer<std::uint32_t> cells_;
  std::size_t built_ = 0;         // how many states have their rows
  Buffer<std::uint32_t> states_;  // by subset: its state, or kNone until it has been tested
  KeyBatches batches_;
};

}  // namespace nerode::detail
