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

// Plain or escaped.
char32_t take_flex_character(std::string_view& text, FlexMode mode);
// The character, in both cases if the mode says so.
void add_flex_character(BytePatterns& patterns, char32_t character, FlexMode mode);
bool begins_flex_class(std::string_view text, FlexMode mode);
// In brackets or a Unicode property, and perhaps joined with others by {-} and {+}.
CharacterSet take_flex_class(std::string_view& text, FlexMode mode);

}  // namespace nerode::detail
