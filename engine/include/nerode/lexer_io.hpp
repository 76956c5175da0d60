// Rule files, and what a lexer can be written as. docs/lexers.md describes each.
#pragma once

#include <filesystem>
#include <iosfwd>

#include "nerode/lexer.hpp"

namespace nerode {

// A flex file, which is read as bytes, or lines of `NAME pattern`, which are read as UTF-8. Throws
// ParseError.
LexRules read_lex_rules(const std::filesystem::path& path, const Context& context = {});
LexRules parse_lex_rules(std::string_view content, const Context& context = {});

enum class LexFormat {
  automatic,  // from the extension, and C for a stream
  c,
  h,  // the same with static functions
  json,
  dot,
};

enum class LexStyle {
  automatic,  // C: direct for a small DFA, and else the tables that suit its size; JSON: dense
  direct,     // a label for each state; C only
  dense,
  compressed,
};

struct LexWriteOptions {
  LexFormat format = LexFormat::automatic;
  LexStyle style = LexStyle::automatic;
  std::string prefix = "lex";  // of every name in C
};

// As for an automaton, a failure leaves the old file whole.
void write(const Lexer& lexer, const std::filesystem::path& path, const LexWriteOptions& options = {},
           const Context& context = {});
void write(const Lexer& lexer, std::ostream& stream, const LexWriteOptions& options = {},
           const Context& context = {});

}  // namespace nerode
