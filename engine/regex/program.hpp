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

inline constexpr char32_t kLastAscii = 0x7f;
inline constexpr std::uint64_t kMostRepeats = 1'000'000'000;

// One pattern, or several end to end.
struct PostfixPattern {
  // The kinds are in order of their number of operands, which operands_of() relies on.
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
    // A set's number, a repeat's least count, or 1 if a look-around is negative.
    std::uint32_t value = 0;
    std::uint32_t most = 0;  // a repeat's greatest count, or kUnbounded
  };

  explicit PostfixPattern(const Operation& operation) : steps(operation) {}

  Buffer<Step> steps;
  std::map<PatternSet, std::uint32_t> sets;
  // The steps of the characters, classes and escapes met so far, by their flags and their text. Parsing one
  // may take ICU a millisecond.
  std::map<std::uint32_t, std::map<std::string, std::vector<Step>, std::less<>>> known_atoms;
};

// Which characters \w, \d, \s, \b and [:alpha:] know, and which have several cases.
enum class Letters {
  as_in_re2,    // the classes are within ASCII, and cases are not
  unicode,      // u: neither is
  ascii,        // a: both are
  ascii_apart,  // aa: the classes are, and no case crosses the end of ASCII
};

struct Flags {
  bool ignore_case = false;     // i
  bool dot_all = false;         // s
  bool spaced = false;          // x
  bool spaced_classes = false;  // xx
  bool multi_line = false;      // m
  bool ungreedy = false;        // U: a repeat is lazy unless a ? follows
  Letters letters = Letters::as_in_re2;
  bool is_token = false;           // the pattern is a lexer's rule, so it matters where its match begins
  bool splits_characters = false;  // each byte of the rule's UTF-8 was made a character
  bool skips_anchors = false;      // for distributed/first_release.hpp
  // parse_pattern() sets these.
  bool bytes = false;  // the alphabet has bytes and no characters past ASCII, so \xff is a byte
  const RegexOptions* options = nullptr;
};

// Adds a pattern to the program. `flags` are those that hold at its start. A known alphabet must have the
// symbols that stand for themselves, and settles which \<...> are names.
void parse_pattern(Operation& operation, std::string_view pattern, const RegexOptions& options,
                   PostfixPattern& program, Flags flags = {});
// If the pattern looks like /.../i, pasted from JavaScript, Perl or a Snort rule, returns why it is refused.
std::optional<std::string> refusal_of_slashes(std::string_view pattern);
// Whether the character needs a backslash to be a symbol in the textbook syntax.
bool is_textbook_sign(std::string_view character);
// The ranges of a class such as [:alpha:], as pairs of ASCII characters.
std::optional<std::string_view> posix_class(std::string_view name);

}  // namespace nerode::detail
