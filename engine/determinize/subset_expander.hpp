// The successors of the subsets of an NFA, all columns at once. Subsets are closed under ε-moves.
//
// A large NFA starts with the method that needs nothing set up, and keeps to it unless bitsets would pay:
//   members    stores a subset as the list of its members, and merges their rows.
// A narrow NFA has subsets of a few words, stored whole (narrow_keys.hpp). It has a table of closed rows, one
// for each state:
//   rows       unites the rows of a subset's members in vector registers.
//   byte_rows  does so a byte of the subset at a time, from a table of all 256 unions.
// A wide NFA stores its subsets packed (kernels/packed_set.hpp), and never has an n × k × n table. Each round
// takes the method that is cheapest for the density of its subsets:
//   lists      follows the members' edges, in time that does not depend on the size of the NFA.
//   scatter    ORs each member's non-zero words into a full row, and packs that in vector registers.
//   slices     transposes 256 subsets, so that one vector operation follows an edge for all of them.
#pragma once

#include <memory>

#include "determinize/explorer.hpp"
#include "determinize/subset_nfa.hpp"

namespace nerode::detail {

// An expander that chooses the form of its own keys.
class SubsetExpander : public Expander {
 public:
  // In words, or Interner::kVaryingWidth.
  virtual std::size_t key_width() const = 0;
  // The key of the initial subset.
  virtual Buffer<std::uint32_t> initial_key() = 0;
  // As Expander::plan(), but never 0.
  std::size_t plan(const Interner& states, std::size_t next) override = 0;
  // Whether the search would end sooner if it started again with subset_expander().
  virtual bool is_outgrown() const { return false; }
};

// The narrow expander if there is one, and else the wide one. `nfa` must outlive any of these.
std::unique_ptr<SubsetExpander> subset_expander(Operation& operation, const SubsetNfa& nfa);

// `nfa` is compressed, has an initial state, and must outlive the expander.
std::unique_ptr<SubsetExpander> member_expander(Operation& operation, const TransitionTable& nfa);
// Takes any NFA.
std::unique_ptr<SubsetExpander> wide_expander(Operation& operation, const SubsetNfa& nfa);
// Returns null if the NFA is too large or too sparse for whole rows.
std::unique_ptr<SubsetExpander> narrow_expander(Operation& operation, const SubsetNfa& nfa);

}  // namespace nerode::detail
