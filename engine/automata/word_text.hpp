// Small helpers for words as text. WordNotation (nerode/words.hpp) reads and writes them.
#pragma once

#include <string>
#include <string_view>

#include "nerode/alphabet.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {

inline std::string joined_names(const Word& word, std::string_view separator) {
  std::string text;
  for (const std::string& name : word) text.append(text.empty() ? "" : separator).append(name);
  return text;
}

// Whether the alphabet names this character, and does not merely have it among all characters or all bytes.
inline bool lists_character(const Alphabet& alphabet, std::string_view character) {
  return alphabet.find(character) && !alphabet.find(kLastCodePoint) && !alphabet.find(byte_character(0xff));
}

}  // namespace nerode::detail
