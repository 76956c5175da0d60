// Rules whose patterns are parsed and whose conditions are numbered.
#pragma once

#include "lexer/byte_patterns.hpp"
#include "regex/compiler.hpp"

namespace nerode::detail {

struct CompiledRule {
  BytePatterns::Span head = {};  // empty for <<EOF>>
  BytePatterns::Span tail = {};  // the trailing context; if there is one, a concatenation follows it
  bool at_line_start = false;
  // If it has more than sets, sequences, choices and greedy repeats, it gets an automaton of its own. Where
  // it looks ahead, that has one more column, for a mark, and reads the token, the mark, and the rest of the
  // text.
  bool is_plain = true;
  bool looks_ahead = false;
  bool may_look_behind = false;  // at what comes before its token, for all that its syntax shows
  bool matches_empty_word = false;
  SharedTable automaton = {};

  bool at_end_of_file() const { return head.empty(); }
  BytePatterns::Span whole() const { return {head.begin, tail.empty() ? head.end : tail.end + 1}; }
};

// Adds a pattern in flex's syntax. Throws InputError.
CompiledRule add_flex_pattern(Operation& operation, const LexRules& source, std::string_view pattern,
                              BytePatterns& patterns);

// The same for the standard and the extended syntax.
CompiledRule add_standard_pattern(Operation& operation, const LexRules& source, std::string_view pattern,
                                  BytePatterns& patterns);
// Gives a rule that is not plain its automaton, once the columns are known. Throws InputError.
void add_own_automaton(Operation& operation, Expressions& expressions, Compiler& compiler, Expression pattern,
                       CompiledRule& rule);

// Such as "rule 3 (NUMBER)" for the index 2.
std::string describe_rule(const LexRules& source, std::size_t rule);

// The faults of a rule file, each with the number of rules before it. One run reports them all.
using RuleFaults = std::vector<std::pair<std::size_t, ParseError>>;
// A text with more faults can hardly be a rule file.
inline constexpr std::size_t kMostFaults = 1000;

// Rules are indexed from 0 here, so an index is a tag, and a state's label is a rule's number.
struct CompiledRules {
  // Throws ParseError, with a line for each bad rule and for each of the `faults` that a reader has found.
  // `rules` must outlive it.
  CompiledRules(Operation& operation, const LexRules& rules, RuleFaults faults = {});

  std::size_t condition_count() const { return source.conditions.size() + 1; }
  std::string_view condition_name(std::size_t condition) const;
  bool is_active(std::size_t rule, std::size_t condition) const;
  bool matches_empty_word(std::size_t rule) const;
  std::string describe(std::size_t rule) const { return describe_rule(source, rule); }

  const LexRules& source;
  BytePatterns patterns;
  SetColumns sets;
  std::vector<CompiledRule> all;
  bool looks_ahead = false;              // whether any rule does
  std::vector<std::uint32_t> rejecting;  // the rules that may reject, ascending

 private:
  void add_own_automata(Operation& operation);
};

// Throws InputError if a rule may reject, which only a scanner with actions can do.
void refuse_rejects(const LexTables& tables);

// Returns the message for a rule that names a condition which is not declared.
std::string undeclared_condition(std::string_view name);

}  // namespace nerode::detail
