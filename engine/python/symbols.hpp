// Alphabets, symbols and words, as Python spells them.
#pragma once

#include "python/argument.hpp"

namespace nerode::python {

inline constexpr std::size_t kMostNumberedSymbols = 1 << 22;

// Whether it has any byte past ASCII. A text is then read byte by byte.
bool has_stray_bytes(const Alphabet& alphabet);
// The symbols 0, 1, 2, ...
Alphabet numbered_alphabet(std::size_t size);
// An Alphabet, a str of characters, a number of symbols, or an iterable of names.
Alphabet alphabet_in(const Argument& given);
// The names of a str of characters or of an iterable, in the caller's order.
std::vector<std::string> names_in(const Argument& given);

// A symbol's name: a str, one byte, or a whole number for its digits.
std::string name_in(const Argument& given);
// By name, or by position if it is a whole number.
Symbol symbol_in(const Argument& given, const Alphabet& alphabet);
// A str, a bytes, or an iterable of names and positions. A name need not be in the alphabet.
Word word_in(const Argument& given, const Alphabet& alphabet);

SymbolTable symbol_table_in(const Argument& given);

// The words over one alphabet all have one type.
class WordSpelling {
 public:
  explicit WordSpelling(const Alphabet& alphabet);

  py::object operator()(const Word& word) const;
  py::object operator()(const std::optional<Word>& word) const { return word ? (*this)(*word) : py::none(); }

 private:
  enum { kStr, kBytes, kTuple } type_ = kTuple;
};

}  // namespace nerode::python
