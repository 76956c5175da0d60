// The parts of a pattern that stand for one symbol: characters, escapes and classes.
#pragma once

#include "regex/cursor.hpp"
#include "regex/program.hpp"

namespace nerode::detail {

struct Atom {
  PatternSet set;
  std::string literal = {};  // its name, if it was written as one symbol
  // Other alternatives, of several characters each, as a property such as RGI_Emoji has them.
  std::vector<std::u32string> strings = {};
  // It is the first half of surrogate pairs, and each alternative of the group that follows has a second.
  bool leads_group = false;
};

Atom literal_atom(const std::string& name, Flags flags);
// The cursor is at a backslash, a bracket, a dot or a plain character.
Atom parse_atom(Cursor& cursor, Flags flags);
// Whether an atom with this text is the same whatever follows it.
bool is_whole_atom(std::string_view text);
// The same as parse_atom() for the second half of surrogate pairs. Returns the pairs' characters.
Atom parse_trail(Cursor& cursor, Flags flags, const PatternSet& leads);
[[noreturn]] void refuse_half_pair(std::size_t column);
// Either in braces, or exactly `digits` long.
char32_t parse_hex(Cursor& cursor, std::size_t digits);

}  // namespace nerode::detail
