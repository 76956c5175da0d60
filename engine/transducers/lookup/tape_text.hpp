// How the words on one tape of a transducer are typed and printed.
//
// A text is cut into the longest symbols, as foma, HFST and lttoolbox do. OpenFst's tools have blanks between
// symbols, so where some symbol is longer than a character, blanks or commas may separate them instead.
#pragma once

#include "transducers/transducer_data.hpp"

namespace nerode::detail {

// The names of the labels in use on one side, but for flag diacritics and wildcards.
Word plain_symbols_in_use(Operation& operation, const TransducerData& transducer, Side side);

class TapeText {
 public:
  // `symbols` are the names at which a text is cut. With a wildcard, any other character is a symbol too.
  TapeText(const Tape& tape, std::vector<std::string> symbols, bool has_wildcard = false);

  // Cuts a text into symbols. Throws InputError if the text is not UTF-8, or has two readings.
  Word split(std::string_view text) const;
  // The text of a word, as the tape's own tools print it.
  std::string join(const Word& word) const;
  // The text of a word, with blanks wherever split() needs them to give the word back.
  std::string join_surely(const Word& word) const;

 private:
  Word longest_symbols(std::string_view text) const;

  Alphabet alphabet_;
  bool has_numbers_;
  bool has_wildcard_;
  bool is_of_foma_;  // or of HFST, or of lttoolbox
  bool has_words_;   // such as `cat` or `AE`, as against characters and tags
};

}  // namespace nerode::detail
