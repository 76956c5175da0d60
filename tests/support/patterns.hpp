// Random patterns over a few letters, and a slow matcher for them that follows the definitions.
#pragma once

#include <functional>

#include "tests/support/oracle.hpp"

namespace nerode::test {

// Which engines know all of a pattern.
enum class Dialect {
  re2,      // anchors, boundaries and lazy repeats
  python,   // and look-around (behind, of a fixed width), atomic groups and possessive repeats
  nerode,   // and any look-behind, and conditionals
  boolean,  // in the extended syntax, with no atomic group: & and ~
};

struct Pattern {
  enum Kind { kSet, kAnchor, kSequence, kChoice, kRepeat, kAhead, kBehind, kAtomic, kIf, kBoth, kNot };

  Kind kind;
  std::string text;  // all of it
  std::vector<Pattern> parts = {};
  std::string members = {};  // of a set
  bool turned = false;       // lazy, or negative
  int least = 0;
  int most = 0;  // -1 for any number
};

inline constexpr std::string_view kPatternLetters = "ab \n";

Pattern random_pattern(Random& random, Dialect dialect, int depth);
// All of up to that many of kPatternLetters.
std::vector<std::string> pattern_texts(std::size_t longest);

// Calls found(end) for the matches from `start`, in Perl's order, until that returns true.
bool for_matches(const Pattern& pattern, std::string_view text, std::size_t start,
                 const std::function<bool(std::size_t)>& found);
bool matches_whole(const Pattern& pattern, std::string_view text);
bool matches_somewhere(const Pattern& pattern, std::string_view text);

}  // namespace nerode::test
