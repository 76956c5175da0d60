// Writes C that tests the byte at `p`, as templates for CCode.
//
// Mispredicted branches are the cost of scanning, and most come at the end of a loop. So a state that loops
// on a few ranges of bytes first skips them sixteen at a time, without a branch for each.
#pragma once

#include <string>

#include "lexer/byte_sets.hpp"
#include "lexer/emit/c_code.hpp"

namespace nerode::detail {

class ByteTests {
 public:
  // An expression that holds of `bytes`, and whose answer does not matter for those that are `settled`.
  std::string test_for(const ByteSet& bytes, const ByteSet& settled = {});
  // Statements that move `p` past most of a run of those bytes, and never past `end`. There may be none.
  static std::string skip_for(const ByteSet& loop);
  // Writes the macros and tables that the tests and skips so far need.
  void declare(CCode& code) const;

 private:
  std::vector<ByteSet> sets_;  // eight to a table of bits
};

}  // namespace nerode::detail
