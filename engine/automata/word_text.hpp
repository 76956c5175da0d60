// Small helpers for words as text. WordNotation (nerode/words.hpp) reads and writes them.
#pragma once

#include <string>
#include <string_view>

#include "nerode/alphabet.hpp"

namespace nerode::detail {

std::string joined_names(const Word& word, std::string_view separator);

// Whether the alphabet names this character, and does not merely have it among all characters or all bytes.
bool lists_character(const Alphabet& alphabet, std::string_view character);

}  // namespace nerode::detail
