// Alphabets, symbols and words, as Python spells them.
#pragma once

#include "python/argument.hpp"

namespace nerode::python {

inline constexpr std::size_t kMostNumberedSymbols = 1 << 22;

// The symbols 0, 1, 2, ...
Alphabet numbered_alphabet(std::size_t size);
// An Alphabet, a str of characters, a number of symbols, or an iterable of names.
Alphabet alphabet_in(const Argument& given);
// The names of a str of characters or of an iterable, in the caller's order.
std::vector<std::string> names_in(const Argument& given);

// A symbol's name: a str, one byte, or a whole number for its digits.
std::string name_in(const Argument& given);
// The same, but that over an alphabet of bytes a number is that byte.
std::string name_in(const Argument& given, const Alphabet& alphabet);
Symbol symbol_in(const Argument& given, const Alphabet& alphabet);
// A str, a bytes, or an iterable of names, which need not be in the alphabet. Over an alphabet with long
// names, such as 0 to 255, a bytes is its numbers, and a str is read by WordNotation.
Word word_in(const Argument& given, const Alphabet& alphabet);
// Whether it is a str or a bytes whose characters or bytes are its symbols, as for Matcher::run_text().
bool is_plain_text(const Argument& given, const Alphabet& alphabet);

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
