// The parts of a scanner that come from its rules: the DFA, the tables about rules, and the actions.
#pragma once

#include "lex/source_text.hpp"

namespace nerode::lex {

class RuleCode {
 public:
  // Builds the DFA, and sets what the templates need to know of it. Throws ParseError for a bad pattern.
  RuleCode(const FlexFile& file, Settings& settings);

  const LexTables& tables() const { return lexer_.tables(); }
  // As `file:line: warning, …`, which is how tools that run flex know them.
  std::vector<std::string> warnings() const;

  // Before the user's first section, whose macros could change the names from the C library.
  void add_tables(SourceText& text) const;
  // An expression for the state in which the next match begins.
  std::string entry() const;
  // The cases of the switch in yylex().
  void add_actions(SourceText& text) const;

 private:
  void assign_end_rules();
  bool is_idle(std::size_t index) const;
  std::string preparation(std::size_t index) const;

  const FlexFile& file_;
  const Settings& settings_;
  // As in flex, an <<EOF>> rule has no number.
  std::vector<std::size_t> indexes_;  // in the file, by number - 1
  Lexer lexer_;
  std::vector<std::uint32_t> numbers_;            // by index in the file; 0 for an <<EOF>> rule
  std::vector<bool> takes_lines_;                 // by number: whether it can match a line feed
  std::vector<std::optional<std::size_t>> ends_;  // by condition: the index of its <<EOF>> rule
  std::vector<std::string> end_warnings_;
};

}  // namespace nerode::lex
