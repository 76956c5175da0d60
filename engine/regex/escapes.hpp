// The escapes that stand for one symbol, or for a class.
#pragma once

#include "regex/cursor.hpp"
#include "regex/members.hpp"

namespace nerode::detail {

// Exactly one of the three is there.
struct Escape {
  std::optional<char32_t> character = {};  // which may be a byte or a surrogate
  std::string name = {};
  std::optional<Members> members = {};
};

enum class EscapePlace {
  alone,
  in_class,
  // It ends a range of surrogates. In [\uD800-\uDBFF\uDC00-\uDFFF] the two in the middle are no pair.
  after_surrogate,
};

// The cursor is after the backslash.
Escape parse_escape(Cursor& cursor, Flags flags, EscapePlace place);
// Either in braces, or exactly `digits` long.
char32_t parse_hex(Cursor& cursor, std::size_t digits);

}  // namespace nerode::detail
