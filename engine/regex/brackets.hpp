// Classes in brackets, with the operators that Java, Rust, Ruby, ICU and JavaScript have within them.
#pragma once

#include "regex/cursor.hpp"
#include "regex/members.hpp"

namespace nerode::detail {

struct ParsedClass {
  Members members;
  bool has_surrogate = false;  // written as a member, or as an end of a range
};

// The cursor is at the opening bracket.
ParsedClass parse_class(Cursor& cursor, Flags flags);

}  // namespace nerode::detail
