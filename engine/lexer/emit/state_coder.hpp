// Turns the states of a DFA into C, with a label for each, as templates for CCode. Both matchers that are
// code stand on it: direct_code.cpp for all tokens, and quick_code.cpp for the common ones.
//
// Mispredicted branches are the cost of scanning, and most come at the end of a loop. So a state that loops
// on a few ranges of bytes first skips them sixteen at a time, without a branch for each.
#pragma once

#include <functional>

#include "lexer/byte_sets.hpp"
#include "lexer/emit/c_code.hpp"

namespace nerode::detail {

// Returns a guess at how often those bytes occur in the text of a program, in no particular unit.
double frequency_of(const ByteSet& bytes);

class StateCoder {
 public:
  using CodeOfState = std::function<std::string(std::uint32_t state)>;

  // Returns an expression that holds if the byte at `p` is in `bytes`. Its value does not matter for the
  // bytes that are `settled`.
  std::string test_for(const ByteSet& bytes, const ByteSet& settled = {});
  // Returns statements that move `p` past most of a run of those bytes, and never past `end`. There may be
  // none.
  static std::string skip_for(const ByteSet& loop);
  // Returns the statement that takes the byte at `p` and enters a state, which is not the dead one.
  std::string jump(std::uint32_t state);
  // Returns statements that run statement_for(target) for the target of the byte at `p`.
  std::string dispatch(const BytesByTarget& targets, const CodeOfState& statement_for);
  // Returns a label and body_of(state) for each state that jump() has been given, by these bodies too.
  std::string states(const CodeOfState& body_of);
  // Writes the macros and tables that the tests and skips so far need.
  void declare(CCode& code) const;

 private:
  std::vector<ByteSet> sets_;  // that tests look up, eight to a table of bits
  std::set<std::uint32_t> reached_;
  std::set<std::uint32_t> pending_;  // those of reached_ that have no code yet
};

}  // namespace nerode::detail
