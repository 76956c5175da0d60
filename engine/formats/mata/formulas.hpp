// The labels of Mata's @NFA-bits: Boolean formulas, each standing for the assignments that satisfy it.
#pragma once

#include <vector>

#include "automata/automaton_data.hpp"

namespace nerode::detail {

inline constexpr std::size_t kMostVariables = 1024;
// With more, a symbol is a class of assignments. See language/assignments.hpp.
inline constexpr std::size_t kMostListedVariables = 12;

// Throws InputError unless the text is a formula of variables, \true, \false, !, &, ^, | and brackets.
void check_formula(std::string_view text);

// The automata's symbols are formulas. Rewrites them all over one alphabet of assignments to the variables of
// all. Each of `assignments` is a formula too, and is replaced by the name of a symbol that satisfies it, if
// one does.
void resolve_formulas(Operation& operation, const std::vector<AutomatonData*>& automata,
                      const std::vector<std::string*>& assignments);

}  // namespace nerode::detail
