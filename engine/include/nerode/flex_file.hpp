// All that a flex file has, its code included, for a generator that writes a scanner with the actions in it.
// nerode-lex is one. docs/lexers.md says how a file is read.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "nerode/lexer.hpp"

namespace nerode {

struct FlexCode {
  std::string text;  // whole lines, or nothing
  // The place where the code begins, as any #line directives in the file have it.
  std::string file = {};
  std::uint64_t line = 0;
};

// One word of a %option line. `noyywrap` has the name "yywrap", and is not on. %array and %pointer are
// options too.
struct FlexOption {
  std::string name;
  bool on = true;
  std::optional<std::string> value = {};
  std::uint64_t line = 0;  // 0 if it comes from no file
  std::string file = {};
};

struct FlexAction {
  FlexCode code;
  bool is_that_of_next = false;      // the action is |
  std::vector<FlexCode> after = {};  // comments and blocks that stand before the next rule
};

struct FlexFile {
  // The rules, with the options for letter case, syntax and UTF-8 applied, and with LexRule::may_reject set.
  LexRules rules;
  std::vector<FlexAction> actions = {};  // for each rule
  std::vector<FlexOption> options = {};
  std::vector<FlexCode> top = {};           // the %top blocks
  std::vector<FlexCode> declarations = {};  // the other code before the first %%
  std::vector<FlexCode> prologue = {};      // the code before the first rule
  FlexCode epilogue = {};                   // all that follows the second %% in its file
  bool mentions_yymore = false;
  std::vector<FlexCode> later_files = {};  // the files after that one, which continue the epilogue
};

struct FlexSource {
  std::string content;
  std::string name;  // for messages and FlexCode::file
};

// Reads one flex file. `name` stands for it in messages. Throws ParseError, with a line for each fault of the
// file. If only patterns are at fault, it is the constructor of Lexer that throws.
FlexFile parse_flex_file(std::string_view content, const std::string& name, const Context& context = {});
// Reads one or more files as one text, as flex does. `options` are those of a command line: they come first
// in FlexFile::options, so the text's own override them.
FlexFile parse_flex_files(std::span<const FlexSource> sources, std::vector<FlexOption> options = {},
                          const Context& context = {});

// The names of the functions and macros that some C code calls, and BEGIN, which needs no brackets. Members
// of objects, comments and strings are left out. The names are views into `code`.
std::vector<std::string_view> names_called_in(std::string_view code);

// Whether flex 2.6.4 has that %option, or it is `utf8`.
bool is_flex_option(std::string_view name);
// Changes the rules as the option says, if it is one for letter case, syntax, UTF-8 or REJECT.
void apply_flex_option(const FlexOption& option, LexRules& rules);

}  // namespace nerode
