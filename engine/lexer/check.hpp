// check_lexer_for(), for a caller that wants what was found before the budget ran out.
#pragma once

#include "nerode/lexer.hpp"
#include "runtime/operation.hpp"

namespace nerode::detail {

// Fills an empty report. The quick kinds are sought first, and stay in it if a BudgetError follows.
void check_rules(Operation& operation, const LexRules& rules, const std::vector<LexFinding::Kind>& kinds,
                 LexReport& report);

}  // namespace nerode::detail
