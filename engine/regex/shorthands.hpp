// The escapes and anchors that are short for a pattern, such as \b.
#pragma once

#include "regex/cursor.hpp"
#include "regex/program.hpp"

namespace nerode::detail {

// If one comes next, moves past it and returns what it stands for. That has none itself.
std::optional<std::string_view> take_shorthand(Cursor& cursor, Flags flags);

}  // namespace nerode::detail
