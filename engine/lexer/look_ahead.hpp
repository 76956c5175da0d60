// Where a rule looks ahead, the rules' DFA reads a token, a mark, and the rest of the text. The part before
// the mark becomes the scanner's DFA, and the part after it the questions of LexTables::LookAhead.
#pragma once

#include "lexer/compiled_rules.hpp"

namespace nerode::detail {

struct DfaWithQuestions {
  SharedTable dfa;  // minimal, and without the mark's column; a label is a rule or a question
  LexTables::LookAhead look_ahead;
};

// `marked` is minimal, and has the columns of rule_nfa().
DfaWithQuestions split_at_mark(Operation& operation, const CompiledRules& rules, const SharedTable& marked);

// The rules that an entry of LexTables::accepts may come to, ascending, with 0 if it may be none.
std::vector<std::uint32_t> possible_rules(const LexTables& tables, std::uint32_t accepted);

}  // namespace nerode::detail
