// The labels of Mata's @NFA-intervals, such as [a-z_].
#pragma once

#include "automata/symbol_sets.hpp"
#include "formats/text_reader.hpp"

namespace nerode::detail {

struct Intervals {
  std::vector<CharacterRange> ranges;
  std::vector<std::string> names;
  bool negated = false;

  SymbolSet symbols_in(const Alphabet& alphabet) const;
};

// Takes intervals and single symbols, with blanks or | between them.
Intervals parse_intervals(std::string_view text, const TextReader& reader);
// A token for each interval and each name in the range.
std::vector<std::string> interval_tokens(const Alphabet& alphabet, SymbolRange range);

}  // namespace nerode::detail
