// Parses the items of a pattern that have no operands: characters, escapes, classes and shorthands. Each
// function leaves the cursor after what it read, and throws RegexError for what it cannot read.
#pragma once

#include "regex/cursor.hpp"
#include "regex/members.hpp"

namespace nerode::detail {

Atom literal_atom(const std::string& name, Flags flags);
// Takes the next character, whatever it is.
Atom parse_plain_atom(Cursor& cursor, Flags flags);
// The cursor is at a backslash, a bracket, a dot or a plain character.
Atom parse_atom(Cursor& cursor, Flags flags);
// Whether an atom with this text is the same whatever follows it.
bool is_whole_atom(std::string_view text);
// Reads the second halves of the surrogate pairs that begin with `leads`, and returns the pairs' characters.
Atom parse_trail(Cursor& cursor, Flags flags, const PatternSet& leads);
[[noreturn]] void refuse_half_pair(std::size_t column);

// The cursor is at the opening bracket. Sets `has_surrogate` if one is written as a member or ends a range.
Members parse_class(Cursor& cursor, Flags flags, bool& has_surrogate);
// If a shorthand such as \b comes next, moves past it and returns the pattern that it stands for. That
// pattern has no shorthand itself.
std::optional<std::string_view> take_shorthand(Cursor& cursor, Flags flags);

}  // namespace nerode::detail
