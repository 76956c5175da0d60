// A lexer's rules, between the library and the LexRules of nerode/_records.py.
#pragma once

#include "python/argument.hpp"

namespace nerode::python {

// A LexRules; or just its rules, as a dict from name to pattern or as an iterable of LexRule and of pairs.
LexRules lex_rules_in(const Argument& given);
py::object lex_rules_object(const LexRules& rules);

}  // namespace nerode::python
