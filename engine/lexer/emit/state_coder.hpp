// Turns the states of a DFA into C, with a label for each, as templates for CCode. Both matchers that are
// code stand on it: direct_code.cpp for all tokens, and quick_code.cpp for the common ones.
#pragma once

#include <functional>
#include <set>

#include "lexer/emit/byte_tests.hpp"

namespace nerode::detail {

// Returns a guess at how often those bytes occur in the text of a program, in no particular unit.
double frequency_of(const ByteSet& bytes);

class StateCoder {
 public:
  using CodeOfState = std::function<std::string(std::uint32_t state)>;

  // Returns the statement that takes the byte at `p` and enters a state, which is not the dead one.
  std::string jump(std::uint32_t state);
  // Returns statements that run statement_for(target) for the target of the byte at `p`.
  std::string dispatch(const BytesByTarget& targets, const CodeOfState& statement_for);
  // Returns a label and body_of(state) for each state that jump() has been given, by these bodies too.
  std::string states(const CodeOfState& body_of);

  ByteTests tests;

 private:
  std::set<std::uint32_t> reached_;
  std::set<std::uint32_t> pending_;  // those of reached_ that have no code yet
};

}  // namespace nerode::detail
