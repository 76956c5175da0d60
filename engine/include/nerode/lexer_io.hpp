// Rule files, and what a lexer can be written as. docs/lexers.md describes each.
#pragma once

#include <filesystem>
#include <iosfwd>

#include "nerode/files.hpp"
#include "nerode/flex_file.hpp"
#include "nerode/lexer.hpp"

namespace nerode {

// The rules of a flex file, which is read as bytes, or of lines of `NAME pattern`, which are read as UTF-8.
// Throws ParseError.
LexRules read_lex_rules(const std::filesystem::path& path, const Context& context = {});
LexRules parse_lex_rules(std::string_view content, const Context& context = {});
// The rules of either kind of file, with their actions, of which a plain file has none. `encoding` is as in
// ReadOptions, and `options` are as in parse_flex_files().
FlexFile read_rule_file(const Source& source, const std::string& encoding = {},
                        std::vector<FlexOption> options = {}, const Context& context = {});

// Calls visit(token) for each token of a text of any length, in one start condition. Only the current token
// is held in memory.
void scan(const Lexer& lexer, const Source& text, std::size_t condition,
          const std::function<void(const Token&)>& visit, const Context& context = {});

enum class LexFormat {
  automatic,  // from the extension, and C for a stream
  c,
  h,  // the same with static functions
  json,
  dot,
};

enum class LexStyle {
  automatic,  // C: labels for the likeliest states, or all if they are few, and tables for the rest; JSON:
              // dense
  direct,     // a label for each state; C only
  dense,
  compressed,
};

struct LexWriteOptions {
  LexFormat format = LexFormat::automatic;
  LexStyle style = LexStyle::automatic;
  std::string prefix = "lex";  // of every name in C
};

// The options with which a lexer is written to that path, which settles their format. Throws InputError for
// options that cannot be met.
LexWriteOptions options_for_path(const std::filesystem::path& path, LexWriteOptions options);

// After a failure, a path has its old file, whole. An Output is committed.
void write(const Lexer& lexer, Output& output, const LexWriteOptions& options = {},
           const Context& context = {});
void write(const Lexer& lexer, const std::filesystem::path& path, const LexWriteOptions& options = {},
           const Context& context = {});
void write(const Lexer& lexer, std::ostream& stream, const LexWriteOptions& options = {},
           const Context& context = {});

struct MatcherOptions {
  std::string prefix = "lex";
  bool terminated = false;  // a byte 0 follows the text, which spares the code most tests for its end
  // A few hundred branches of the DFA become code. More leave fewer tokens to the tables, and each takes a
  // compiler about a millisecond.
  std::size_t more_branches = 0;
};

// For a generator that writes the rest of a scanner itself: the DFA as C99 that is also C++, and needs
// <stddef.h> and <stdint.h>. All its names begin with the prefix, even local ones, and none is external.
// These are for use:
//   lex_accepts[state]      as LexTables::accepts
//   lex_step(state, byte)   as LexTables::step()
//   lex_is_last(state)      whether every step from there leads to state 0
//   lex_quick(start, end, entry, &stop)
// The last gives what the longest match from `start` accepts, and sets `stop` to its end, several times as
// fast as the steps would. But it gives 0 for rare tokens, and wherever what follows `end` could matter. The
// caller then takes the steps.
std::string matcher_code(const Lexer& lexer, const MatcherOptions& options = {}, const Context& context = {});
// Returns a further array for such a scanner, as `static const uint16_t name[] = {…};`, or of uint32_t if the
// values need it. Throws InputError if there are no values, or the name is no name in C.
std::string table_code(const std::string& name, std::span<const std::uint32_t> values,
                       const Context& context = {});

}  // namespace nerode
