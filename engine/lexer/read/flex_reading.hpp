// Reading a flex file: flex_declarations.cpp has its first section, and flex_file.cpp the rest.
#pragma once

#include "lexer/compiled_rules.hpp"
#include "lexer/read/flex_text.hpp"

namespace nerode::detail {

// What the readers of a file's sections share.
struct FlexReading {
  FlexText text;
  FlexFile file;
  kernels::Pacer pacer;
  // The names of the conditions, and whether each is declared more than once.
  std::map<std::string, bool, std::less<>> conditions = {{"INITIAL", false}};
  RuleFaults faults = {};
  std::size_t after_code = 0;  // how much text was left after the last add_code()

  void note(const ParseError& fault) { faults.emplace_back(file.rules.rules.size(), fault); }
  // Calls `read` until it gives false. After a fault it goes on with the next line, as flex does.
  void read_lines(const std::function<bool()>& read);
  // Adds the code from `start` to here. Lines that follow one another stay one piece, since a comment or a
  // macro may span them.
  void add_code(const FlexText& start, std::vector<FlexCode>& pieces);
};

// Reads up to the line %%.
void read_flex_declarations(FlexReading& reading);
// The arguments are as FlexText and parse_flex_files() have them.
FlexFile parse_flex_text(Operation& operation, std::string_view text, std::span<const FlexFileStart> files,
                         std::vector<FlexOption> options);

}  // namespace nerode::detail
