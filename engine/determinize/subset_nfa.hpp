// An NFA arranged for subset construction.
//
// Its states fall into groups such that every reachable subset lies within one group: the initial states
// share a group, as do the ends of an ε-move and all targets of one group on one column. (This is Stallings'
// folding.) A subset is then a group and a bitset of that group's states. NFAs that are products with a DFA,
// as theorem provers make them, often have dozens of groups, and their bitsets shrink by that factor.
//
// Only reachable states are kept. Each group's are consecutive, and in an order that puts states that occur
// together into the same words: breadth-first, or by the columns that enter them.
#pragma once

#include "automata/transition_table.hpp"

namespace nerode::detail {

// How subsets become keys. Checkpoints hold keys, so nothing may change those of the stored form: neither the
// order of the states, nor the groups, nor the choice between narrow and wide.
enum class KeyForm { fastest, stored };

struct SubsetNfa {
  // `nfa` has an initial state.
  SubsetNfa(Operation& operation, const TransitionTable& nfa, KeyForm key_form = KeyForm::fastest);

  std::size_t groups() const { return bases.size() - 1; }
  std::uint32_t size(std::uint32_t group) const { return bases[group + 1] - bases[group]; }
  // A state's bit in its group's bitsets.
  std::uint32_t bit(std::uint32_t state) const { return state - bases[group_of[state]]; }

  // The ε-closure of each state, as a bitset of `words` words. If `bits` is given, it has each state's bit
  // in place of bit(). No two states of one closure may then share a bit.
  Buffer<std::uint32_t> closures(Operation& operation, std::size_t words,
                                 const std::uint32_t* bits = nullptr) const;

  KeyForm form;
  TransitionTable table;           // compressed; its edges are sorted by column only
  Buffer<std::uint32_t> group_of;  // by state; the initial states' is 0
  Buffer<std::uint32_t> bases;     // the first state of each group, and then the number of states
  std::size_t widest = 0;          // the size of the largest group
  bool has_epsilon = false;
};

// Finds the label of a subset from its words.
class SubsetLabels {
 public:
  SubsetLabels(Operation& operation, const SubsetNfa& nfa, std::size_t words)
      : SubsetLabels(operation, nfa.table.acceptance, nfa.bases, words) {}
  // Bit i of a group stands for state bases[group] + i. `acceptance` and `bases` must outlive this object.
  SubsetLabels(Operation& operation, const Acceptance& acceptance, std::span<const std::uint32_t> bases,
               std::size_t words);

  // Returns a subset's label. for_words(visit) calls visit(index, word) for at least its non-zero words.
  template <class ForWords>
  Label operator()(std::uint32_t group, const ForWords& for_words) const {
    const std::uint32_t* accepting = &accepting_[group * words_];
    if (tags_.empty()) {
      std::uint32_t any = 0;
      for_words([&](std::size_t index, std::uint32_t word) { any |= word & accepting[index]; });
      return any != 0 ? 1 : 0;
    }
    Tag least = kNone;
    for_words([&](std::size_t index, std::uint32_t word) {
      kernels::for_each_bit(word & accepting[index], bases_[group] + 32 * index,
                            [&](std::uint32_t state) { least = std::min(least, tags_[state]); });
    });
    return least + 1;
  }

  // Returns the label of a subset that is given as a whole bitset.
  Label of_whole(std::uint32_t group, const std::uint32_t* set) const {
    return (*this)(group, [set, words = words_](auto visit) {
      for (std::size_t word = 0; word < words; ++word) visit(word, set[word]);
    });
  }

 private:
  std::span<const Tag> tags_;
  std::span<const std::uint32_t> bases_;
  std::size_t words_;
  Buffer<std::uint32_t> accepting_;  // by group
};

}  // namespace nerode::detail
