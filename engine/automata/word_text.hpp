// Words as text where their symbols need not be an alphabet's. For all others there is WordNotation
// (nerode/words.hpp).
#pragma once

#include <string>
#include <string_view>

#include "nerode/alphabet.hpp"

namespace nerode::detail {

std::string joined_names(const Word& word, std::string_view separator);

// The word that replaces a symbol of that alphabet. Commas separate its symbols. A text without any is one of
// the alphabet's symbols, or else its characters. Throws InputError if it could as well be something else.
Word parse_replacement(std::string_view text, const Alphabet& alphabet);
// A word whose symbols are formulas, with commas between them.
Word parse_assignments(std::string_view text);

// Whether the alphabet names this character, and does not merely have it among all characters or all bytes.
bool lists_character(const Alphabet& alphabet, std::string_view character);

}  // namespace nerode::detail
