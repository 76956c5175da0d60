// Takes the keywords out of a DFA, so that a scanner skips over a whole word and then looks it up.
//
// A state within a keyword behaves as the state of an identifier does, but for the rule that it accepts. Such
// a *shadow* can give way to that looping state. Whoever ends there then asks a hash table whether the word
// was one of the few that lead to a shadow with a rule of its own.
#pragma once

#include <map>
#include <span>
#include <string>

#include "nerode/lexer.hpp"

namespace nerode::detail {

// A word's first byte, and sixteen more in two numbers.
inline constexpr std::size_t kLongestHashed = 17;

// Stands for the words of its length that agree with `bytes` wherever `care` has a bit. A slot without bytes
// stands for every word.
struct KeywordSlot {
  std::string bytes;
  std::string care;
  std::uint32_t rule;  // 0 if the table cannot tell, and the DFA must be run
};

struct KeywordTable {
  // The hash of a word is the top `bits` bits of keyword_sum() times this.
  std::uint64_t multiplier = 0;
  unsigned bits = 0;
  std::vector<std::uint32_t> index;  // by hash: 1 + a place in `slots`, or 0
  std::vector<KeywordSlot> slots;
  std::size_t longest = 0;  // of all keywords, hashed or not
};

struct FoldedKeywords {
  std::vector<std::uint32_t> stand_ins;          // by state: the state itself, unless it is a shadow
  std::map<std::uint32_t, KeywordTable> tables;  // by looping state, if some shadow of it has its own rule
};

FoldedKeywords fold_keywords(const LexTables& tables, std::span<const std::uint32_t> entries);

}  // namespace nerode::detail
