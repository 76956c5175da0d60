// The first section of a flex file, which ends with the line %%.
#pragma once

#include "lexer/fault_list.hpp"
#include "lexer/read/flex_text.hpp"
#include "runtime/operation.hpp"

namespace nerode::detail {

// What the readers of a file's sections share.
struct FlexReading {
  FlexText text;
  FlexFile file;
  kernels::Pacer pacer;
  // The names of the conditions, and whether each is declared more than once.
  std::map<std::string, bool, std::less<>> conditions = {{"INITIAL", false}};
  // In the order of the text, each with the number of rules before it.
  std::vector<std::pair<std::size_t, ParseError>> faults = {};
  std::size_t after_code = 0;  // how much text was left after the last add_code()

  void note(const ParseError& fault) { faults.emplace_back(file.rules.rules.size(), fault); }
  // Calls `read` until it gives false. After a fault it goes on with the next line, as flex does.
  void read_lines(const std::function<bool()>& read);
  // Adds the code from `start` to here. Lines that follow one another stay one piece, since a comment or a
  // macro may span them.
  void add_code(const FlexText& start, std::vector<FlexCode>& pieces);
};

void read_flex_declarations(FlexReading& reading);

}  // namespace nerode::detail
