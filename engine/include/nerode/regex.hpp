// Regular expressions, to automata and back. docs/regex.md gives the syntaxes.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"
#include "nerode/error.hpp"
#include "nerode/language.hpp"

namespace nerode {

enum class Syntax {
  standard,  // that of RE2, Perl and Python, as far as it is regular
  extended,  // the same, with & for intersection and ~ for complement
  textbook,  // + for union, *, ε and ∅
};

// A pattern is malformed, or is not regular. what() reads `column N: cause`.
class RegexError : public InputError {
 public:
  RegexError(std::size_t column, const Message& cause, std::size_t pattern = 0)
      : InputError("column " + std::to_string(column) + ": " + cause),
        cause_(cause),
        column_(column),
        pattern_(pattern) {}

  // The message without the column.
  const Message& cause() const { return cause_; }
  // Counted in characters, from 1.
  std::size_t column() const { return column_; }
  // The index of the faulty pattern, for compile_regexes().
  std::size_t pattern() const { return pattern_; }

 private:
  Message cause_;
  std::size_t column_;
  std::size_t pattern_;
};

struct RegexOptions {
  Syntax syntax = Syntax::standard;
  // The alphabet of the result. By default it is all of Unicode and the names that occur; for the textbook
  // syntax, just the symbols that occur.
  std::optional<Alphabet> alphabet = {};
  // The language is that of the texts that contain a match, and not of those that are one.
  bool search = false;
  // Whether compile_regexes() tags the words of each pattern. Without tags it gives the plain union, in which
  // the patterns share more states.
  bool tagged = true;
};

// A small NFA for a pattern, as a rule without ε-moves. Compiling takes time about linear in the pattern with
// its repeats written out, but for &, ~, look-around and atomic groups, which take products. Throws
// RegexError.
Nfa compile_regex(std::string_view pattern, const RegexOptions& options = {}, const Context& context = {});
// A pattern's language, with the product of its outermost &, ~ and look-aheads left unbuilt. See
// language.hpp.
Language compile_language(std::string_view pattern, const RegexOptions& options = {},
                          const Context& context = {});
// The union of some patterns, in which the words of patterns[i] have the tag i. So the first pattern that
// matches a word gives its tag.
Nfa compile_regexes(const std::vector<std::string>& patterns, const RegexOptions& options = {},
                    const Context& context = {});

enum class RegexMethod {
  elimination,  // removes states one by one, the cheapest first
  kleene,       // R(i, j, k), in cubic time
};

struct ToRegexOptions {
  RegexMethod method = RegexMethod::elimination;
  Syntax syntax = Syntax::standard;
  std::size_t max_size = 1'000'000;  // in bytes; past it, BudgetError is thrown
  // The greatest count to write in a repeat. A longer repeat is written in pieces, and so are nested repeats
  // whose counts multiply to more. RE2 takes 1,000.
  std::uint32_t max_count = 1'000'000'000;
};

// A pattern for the same language, which compile_regex() reads back. Tags are dropped.
std::string to_regex(const Automaton& automaton, const ToRegexOptions& options = {},
                     const Context& context = {});

}  // namespace nerode
