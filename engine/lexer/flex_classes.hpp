// The parts of a flex pattern that stand for one character. Each function takes one from the front of a text,
// and throws InputError.
#pragma once

#include "lexer/byte_patterns.hpp"

namespace nerode::detail {

struct FlexMode {
  bool utf8;
  bool ignore_case;
  bool dot_all = false;
  bool spaced = false;
};

// Says whether the text began with the prefix.
inline bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

// Takes a character, plain or escaped.
char32_t take_flex_character(std::string_view& text, FlexMode mode);
// Adds the character, in both cases if the mode says so.
void add_flex_character(BytePatterns& patterns, char32_t character, FlexMode mode);
bool begins_flex_class(std::string_view text, FlexMode mode);
// Takes a class in brackets or a Unicode property, with any others that {-} and {+} join to it. A negation
// has all of Unicode, even where patterns are of bytes.
icu::UnicodeSet take_flex_class(std::string_view& text, FlexMode mode);

}  // namespace nerode::detail
