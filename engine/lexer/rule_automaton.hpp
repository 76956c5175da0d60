// One automaton for all the rules, with several entries.
//
// The engine knows automata with one start. So the entries hang on a chain of states, by two columns after
// those of the bytes: one goes on along the chain, and one enters. Minimizing that shares states between
// entries.
#pragma once

#include "lexer/compiled_rules.hpp"

namespace nerode::detail {

using RuleList = std::vector<std::uint32_t>;  // of indexes

// Each condition has two entries, the second for the start of a line. Then come a head and a tail for each of
// the rules `split`. If a rule looks ahead, a mark's column comes before the chain's; see look_ahead.hpp.
// A state has only one tag, so a rule that may reject does not accept: it moves on a column of its own, in
// the place of that mark.
TransitionTable rule_nfa(Operation& operation, const CompiledRules& rules,
                         std::span<const std::uint32_t> chosen, std::span<const std::uint32_t> split = {});
// The texts that one rule may match, whatever it then looks ahead at.
TransitionTable token_nfa(Operation& operation, const CompiledRules& rules, std::uint32_t rule);
// The state of each entry, or kNone.
std::vector<std::uint32_t> entry_states(const TransitionTable& dfa, std::size_t entries);
// Returns the subset DFA, or null if there are more subsets than an NFA of that size should have.
SharedTable tame_subsets(Operation& operation, const SharedTable& nfa);
// Lines, each after a line feed, that name the rules whose subsets are too many.
std::string blame_rules(Operation& operation, const CompiledRules& rules, RuleList suspects);
// Returns the minimal DFA of all rules, with that many entries. minimal_of() is asked for that of the rules
// that are no keywords; see keywords.cpp.
SharedTable minimal_with_keywords(Operation& operation, const CompiledRules& rules, std::size_t entries,
                                  const std::function<SharedTable(const RuleList&)>& minimal_of);

class RuleAutomaton {
 public:
  // Rules with trailing context get a head and a tail where a scanner needs them, or else all.
  enum Splits { kNeeded, kAll };

  RuleAutomaton(Operation& operation, const CompiledRules& rules, Splits splits);

  LexTables tables() const { return tables_of(table_); }
  // The minimal tables in which the rules that are not `kept` have become one further rule.
  LexTables coarse_tables(const std::vector<bool>& kept) const;

 private:
  std::size_t entry_count() const { return 2 * (rules_.condition_count() + split_.size()); }
  SharedTable minimize_rules(const RuleList& chosen) const;
  LexTables tables_of(const SharedTable& dfa) const;
  void add_runners_up(LexTables& tables, const TransitionTable& dense,
                      std::span<const std::uint32_t> order) const;
  void add_rules(LexTables& tables, std::span<const std::uint32_t> entries) const;

  Operation& operation_;
  const CompiledRules& rules_;
  RuleList split_;
  SharedTable table_;
  LexTables::LookAhead look_ahead_;
};

// A byte for each class, which is readable if any is. They are ordered from the most readable.
std::vector<unsigned char> class_examples(const std::array<std::uint8_t, 256>& classes);

}  // namespace nerode::detail
