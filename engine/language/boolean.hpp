// The many-way operations that only the command has. There is an operand.
#pragma once

#include <vector>

#include "nerode/operations.hpp"

namespace nerode::detail {

enum class Determinism { kept, kept_if_cheap };

// As nerode::unite() over all of them, which gives a DFA if each is one.
Nfa unite_in_kind(const std::vector<Nfa>& automata, Determinism determinism, const Context& context);
// The words of the first that are in no other.
Nfa subtract_all(const std::vector<Nfa>& automata, const Context& context);
// The words that are in an odd number of them.
Nfa exclusive_union(const std::vector<Nfa>& automata, const Context& context);

}  // namespace nerode::detail
