// Parsed patterns, in postfix order, so that nothing that walks them needs to recurse.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "automata/automaton_data.hpp"
#include "nerode/regex.hpp"

namespace nerode::detail {

// A set of symbols, before the alphabet is known.
struct PatternSet {
  std::vector<std::pair<char32_t, char32_t>> ranges;
  std::vector<std::string> names = {};
  bool negated = false;

  auto operator<=>(const PatternSet&) const = default;
};

inline constexpr std::uint64_t kMostRepeats = 1'000'000'000;

// One pattern, or several end to end.
struct PostfixPattern {
  // By their number of operands.
  enum class Kind {
    set,
    empty_word,
    text_start,
    text_end,
    repeat,
    lazy_repeat,
    complement,
    look_ahead,
    look_behind,
    atomic,
    first_match,  // as Expressions::kFirstMatch; it has no syntax
    concatenate,
    unite,
    intersect,
    conditional,  // a look-around, what follows if it holds, and what follows if not
  };
  static constexpr std::uint32_t kUnbounded = 0xffffffff;

  static constexpr std::size_t operands_of(Kind kind) {
    if (kind < Kind::concatenate) return kind < Kind::repeat ? 0 : 1;
    return kind == Kind::conditional ? 3 : 2;
  }

  struct Step {
    Kind kind;
    std::uint32_t value =
        0;  // of a set, its number; of a repeat, the least count; of a look-around, 1 if negative
    std::uint32_t most = 0;
  };

  explicit PostfixPattern(const Operation& operation) : steps(operation) {}

  Buffer<Step> steps;
  std::map<PatternSet, std::uint32_t> sets;
  // Where other tools read a pattern otherwise, or it is probably a mistake: its first place of each kind.
  std::vector<RegexError> doubts;
  // The steps of the characters, classes and escapes met so far, by their flags and their text. Parsing one
  // may take ICU a millisecond.
  std::map<std::uint32_t, std::map<std::string, std::vector<Step>, std::less<>>> known_atoms;
};

struct Flags {
  bool ignore_case = false;    // i
  bool dot_all = false;        // s
  bool spaced = false;         // x
  bool unicode = false;        // u: \w, \d, \s and \b go beyond ASCII
  bool names = true;           // \< opens a symbol's name; see symbol_names.hpp
  bool multi_line = false;     // m
  bool ungreedy = false;       // U: a repeat is lazy unless a ? follows
  bool bytes = false;          // the alphabet has bytes and no characters past ASCII, so \xff is a byte
  bool is_token = false;       // the pattern is a lexer's rule, so it matters where its match begins
  bool skips_anchors = false;  // for distributed/first_release.hpp
};

// Adds a pattern to the program. `flags` are those that hold at its start. A known alphabet must have the
// symbols that stand for themselves, and settles which \<...> are names.
void parse_pattern(Operation& operation, std::string_view pattern, const RegexOptions& options,
                   PostfixPattern& program, Flags flags = {});
// The ranges of a class such as [:alpha:], as pairs of ASCII characters.
std::optional<std::string_view> posix_class(std::string_view name);

}  // namespace nerode::detail
