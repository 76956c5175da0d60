// Names as other languages spell them, so that they stay text.
#pragma once

#include <string>
#include <string_view>

namespace nerode::detail {

// With a noncharacter as in \u{ffff}. XML cannot hold two of those, even by number, and HTML none.
std::string without_noncharacters(std::string_view text);
// For the inside of a quoted label, where Graphviz reads both backslashes and HTML entities. It copies the
// rest into its SVG as it is.
std::string dot_label(std::string_view text);
// With its quotes. A byte that is not UTF-8 becomes the text \x{ff}. This is not nlohmann's dump(), which
// spells control characters otherwise than released files have them.
std::string json_string(std::string_view text);
// In C.
bool is_identifier(std::string_view text);

}  // namespace nerode::detail
