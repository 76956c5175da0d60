// Spells the names of states and symbols for Graphviz, JSON and markup, so that they stay text there.
#pragma once

#include <string>
#include <string_view>

namespace nerode::detail {

// Returns the text with each noncharacter spelled as in \u{ffff}. XML cannot hold two of those, even by
// number, and HTML none.
std::string without_noncharacters(std::string_view text);
// Returns the inside of a quoted label for Graphviz, which reads both backslashes and HTML entities there,
// and copies the rest into its SVG as it is.
std::string dot_label(std::string_view text);
// Returns a JSON string with its quotes. A byte that is not UTF-8 becomes the text \x{ff}.
std::string json_string(std::string_view text);

// Whether the byte is an ASCII letter, a digit or an underscore.
inline bool is_identifier_byte(char byte) {
  return byte == '_' || (byte >= '0' && byte <= '9') || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}
// Whether the text is an identifier in C.
bool is_identifier(std::string_view text);

}  // namespace nerode::detail
