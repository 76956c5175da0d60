// The successors of the subsets of an NFA, all columns at once. Subsets are closed under ε-moves.
//
// A narrow NFA has subsets of a few words, stored whole. It has a table of closed rows, one for each state:
//   rows       unites the rows of a subset's members in vector registers.
//   byte_rows  does so a byte of the subset at a time, from a table of all 256 unions.
// A wide NFA stores its subsets packed (kernels/packed_set.hpp), and never has an n × k × n table. Each task
// picks the method that is cheapest for the density of its subsets:
//   lists      follows the members' edges, in time that does not depend on the size of the NFA.
//   scatter    ORs each member's non-zero words into a full row, and packs that in vector registers.
//   slices     transposes 256 subsets, so that one vector operation follows an edge for all of them.
#pragma once

#include <memory>

#include "determinize/explorer.hpp"

namespace nerode::detail {

// `nfa` is compressed, has an initial state, and outlives the expander. Its edges need be sorted by column
// only. The narrow one is null if the NFA is too large or too sparse for it.
std::unique_ptr<Expander> narrow_expander(Run& run, const Graph& nfa);
std::unique_ptr<Expander> wide_expander(Run& run, const Graph& nfa);

// The ε-closure of each state, as a bitset of `words` words.
Buffer<std::uint32_t> closure_table(Run& run, const Graph& nfa, std::size_t words);

// Finds the label of a subset from its words.
class SubsetLabels {
 public:
  SubsetLabels(Run& run, const Graph& nfa, std::size_t words)
      : acceptance_(nfa.acceptance), accepting_(Buffer<std::uint32_t>::zeros(run, words)) {
    acceptance_.accepting.for_each(
        [&](std::uint32_t state) { accepting_[state / 32] |= 1U << (state % 32); });
  }

  // for_words(visit) calls visit(index, word) for at least the non-zero words.
  template <class ForWords>
  Label operator()(const ForWords& for_words) const {
    if (!acceptance_.tagged()) {
      std::uint32_t any = 0;
      for_words([&](std::size_t index, std::uint32_t word) { any |= word & accepting_[index]; });
      return any != 0 ? 1 : 0;
    }
    Tag least = kNone;
    for_words([&](std::size_t index, std::uint32_t word) {
      kernels::for_each_bit(word & accepting_[index], 32 * index,
                            [&](std::uint32_t state) { least = std::min(least, acceptance_.tags[state]); });
    });
    return least + 1;
  }

 private:
  const Acceptance& acceptance_;
  Buffer<std::uint32_t> accepting_;
};

}  // namespace nerode::detail
