// From the text of patterns to their language.
#pragma once

#include "automata/symbol_sets.hpp"
#include "language/conjunction.hpp"
#include "regex/program.hpp"

namespace nerode::detail {

// As nerode::compile_regexes(). The product of a single pattern is left undone.
Conditions compile_patterns(Operation& operation, std::span<const std::string> patterns,
                            const RegexOptions& options);

// The alphabet of the options, or else the default one with all the symbols that the program names.
Alphabet alphabet_for(const PostfixPattern& program, const RegexOptions& options);
// The fewest columns that tell the program's sets apart over that alphabet.
SetColumns resolve_sets(Operation& operation, const PostfixPattern& program, const Alphabet& alphabet);

}  // namespace nerode::detail
