// The classes that have a name: \d, [:alpha:] and \p{Greek}.
#pragma once

#include "regex/members.hpp"

namespace nerode::detail {

// Each of these throws RegexError for that column. A capital letter or a ^ before the name negates.

// For one of the letters d, s, w, h, v and n, or its capital.
Members letter_class(char32_t letter, Flags flags, std::size_t column);
// For what stands between [: and :].
Members named_class(std::string_view name, Flags flags, std::size_t column);
// For what stands between the braces of \p{}, or of \P{} if `negated`.
Members property_class(std::string_view name, bool negated, Flags flags, std::size_t column);

// Throws unless the flags settle which characters \d, \s, \w and \b know, and the alphabet can have those.
void check_letters(Flags flags, std::size_t column);
// `what` is a part of the pattern that stands for characters beyond ASCII.
[[noreturn]] void refuse_over_bytes(std::string_view what, std::size_t column);

}  // namespace nerode::detail
