// Regular expressions, to automata and back. A pattern matches whole words. docs/regex.md gives the syntaxes.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"
#include "nerode/error.hpp"

namespace nerode {

enum class Syntax {
  standard,  // that of RE2, Perl and Python, as far as it is regular
  extended,  // the same, with & for intersection and ~ for complement
  textbook,  // + for union, *, ε and ∅
};

class RegexError : public InputError {
 public:
  RegexError(std::size_t column, const std::string& cause)
      : InputError("column " + std::to_string(column) + ": " + cause), column_(column) {}

  // In characters, from 1.
  std::size_t column() const { return column_; }

 private:
  std::size_t column_;
};

struct RegexOptions {
  Syntax syntax = Syntax::standard;
  // By default, all of Unicode and the names that occur; for the textbook syntax, the symbols that occur.
  std::optional<Alphabet> alphabet = {};
};

// Thompson's construction, in time linear in the pattern with its repeats written out. Throws RegexError.
Nfa compile_regex(std::string_view pattern, const RegexOptions& options = {}, const Context& context = {});

enum class RegexMethod {
  elimination,  // removes states one by one, the cheapest first
  kleene,       // R(i, j, k), in cubic time
};

struct ToRegexOptions {
  RegexMethod method = RegexMethod::elimination;
  Syntax syntax = Syntax::standard;
  std::size_t max_size = 1'000'000;  // in bytes; past it, BudgetError is thrown
};

// A pattern for the same language, which compile_regex() reads back. Tags are dropped.
std::string to_regex(const Automaton& automaton, const ToRegexOptions& options = {},
                     const Context& context = {});

}  // namespace nerode
