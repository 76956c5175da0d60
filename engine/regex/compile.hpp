// From the text of patterns to their language.
#pragma once

#include "automata/symbol_sets.hpp"
#include "language/conjunction.hpp"
#include "regex/program.hpp"

namespace nerode::detail {

// As nerode::compile_regexes(). The product of a single pattern is left undone.
Conditions compile_patterns(Operation& operation, std::span<const std::string> patterns,
                            const RegexOptions& options);

// Two of its steps.
Alphabet alphabet_for(const PostfixPattern& program, const RegexOptions& options);
SetColumns resolve_sets(Operation& operation, const PostfixPattern& program, const Alphabet& alphabet);

}  // namespace nerode::detail
