// A place in the text of one or more flex files, and how far flex takes a pattern or a piece of C to reach.
// The text need not be UTF-8. It is cheap to copy, and a copy keeps its place.
#pragma once

#include <functional>

#include "nerode/error.hpp"
#include "nerode/flex_file.hpp"

namespace nerode::detail {

// Where a file begins in the text.
struct FlexFileStart {
  std::string name;
  std::size_t offset = 0;
};

class FlexText {
 public:
  // Each file ends in a line feed, and the first has the offset 0. Both arguments must outlive it.
  FlexText(std::string_view text, std::span<const FlexFileStart> files);

  bool at_end() const { return rest_.empty(); }
  bool at_line_start() const { return offset_ == 0 || rest_.data()[-1] == '\n'; }
  std::string_view file() const { return file_; }
  std::uint64_t line() const { return line_; }
  std::string_view rest() const { return rest_; }
  std::string_view rest_of_line() const { return rest_.substr(0, rest_.find('\n')); }
  bool sees(std::string_view text) const { return rest_.starts_with(text); }

  std::string_view take(std::size_t count);
  bool skip(std::string_view text) { return sees(text) && (take(text.size()), true); }
  // As skip(), but in either case, as flex takes its own words.
  bool skip_word(std::string_view word);
  bool skip_blanks() { return !take_while_among(" \t").empty(); }
  // Skips blanks, and the comments among them.
  void skip_blanks_and_comments();
  std::string_view take_while_among(std::string_view bytes) { return take(rest_.find_first_not_of(bytes)); }
  // Takes what comes before `end`, and moves past both. `what` names it for an error.
  std::string_view take_until(std::string_view end, std::string_view what);
  std::string_view take_line() { return take_until("\n", "line"); }
  // If a text in double quotes begins here and ends on this line, takes it and returns its inside.
  std::optional<std::string_view> take_quoted();
  // Takes the name of a definition or a condition. It is empty if none begins here.
  std::string_view take_name();

  std::string_view take_pattern();
  // Moves past the first line end that is outside all braces, comments and quotes. Flex knows no // comments.
  void skip_action();
  // Moves up to the first %} that is outside all comments, or else to the end.
  void skip_to_block_end();

  // What lies between here and a later place, with a piece for each file.
  std::vector<FlexCode> code_until(const FlexText& end) const;
  // As after a #line directive. The name must outlive it.
  void renumber(std::uint64_t line, std::string_view file) { std::tie(line_, file_) = std::pair(line, file); }

  ParseError fault(const std::string& cause) const { return {std::string(file_), line_, cause}; }

 private:
  void skip_quoted(char quote);
  void skip_class();

  std::string_view rest_;
  std::size_t offset_ = 0;
  std::span<const FlexFileStart> later_files_;
  std::string_view file_;
  std::uint64_t line_ = 1;
};

// Calls visit(name) for each identifier of some C, outside its comments and quotes.
void for_identifiers(std::string_view code, const std::function<void(std::string_view)>& visit);

}  // namespace nerode::detail
