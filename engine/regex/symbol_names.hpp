// Symbols with long names. \N{<go>} is one in the standard and the extended syntax. \<go> is shorter, but to
// RE2 and Perl \< is just <, and patterns about HTML are full of it.
#pragma once

#include <string>

#include "regex/cursor.hpp"
#include "regex/program.hpp"

namespace nerode::detail {

// The cursor is after `\<`. Returns the name that this opens, or else "<". Throws if it may well be either.
std::string parse_angle(Cursor& cursor, Flags flags, bool in_class);
// The cursor is after the < of a name that began at `column`, and is left after the >.
std::string parse_symbol_name(Cursor& cursor, std::size_t column);
// A spelling that reads back as that name over any alphabet that has it.
std::string spell_symbol_name(const std::string& name, Syntax syntax);

}  // namespace nerode::detail
