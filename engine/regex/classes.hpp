// The parts of a pattern that stand for one symbol: characters, escapes and classes.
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
// The same as parse_atom() for the second half of surrogate pairs. Returns the pairs' characters.
Atom parse_trail(Cursor& cursor, Flags flags, const PatternSet& leads);
[[noreturn]] void refuse_half_pair(std::size_t column);

}  // namespace nerode::detail
