// A .re file holds a pattern on each line, or one over all its lines if it says that line ends mean nothing.
#include <fmt/core.h>

#include "formats/formats.hpp"
#include "io/text_reader.hpp"
#include "regex/compile.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

struct PatternLines {
  std::vector<std::string> patterns;
  std::vector<std::uint64_t> first_lines;
};

// The flags of a line that begins like (?ix), or else nothing.
std::string_view leading_flags(std::string_view line) {
  const std::size_t end = line.find_first_not_of("aimsuxU", 2);
  const bool has_flags = line.starts_with("(?") && end != std::string_view::npos && line[end] == ')';
  return has_flags ? line.substr(2, end - 2) : "";
}

bool ignores_blanks(std::string_view line) { return leading_flags(line).find('x') != std::string_view::npos; }

bool ends_in_bare_blank(std::string_view line) {
  const std::string_view before = line.substr(0, line.size() - 1);
  const std::size_t backslashes = before.size() - (before.find_last_not_of('\\') + 1);
  return is_blank(line.back()) && backslashes % 2 == 0;
}

PatternLines read_pattern_lines(Operation& operation, Input& input) {
  TextReader reader(operation, input);
  PatternLines read;
  reader.for_lines([&](std::string_view line) {
    if (trim(line).empty()) return;
    operation.hold(sizeof(std::string) + sizeof(std::uint64_t) + line.size());
    read.patterns.emplace_back(line);
    read.first_lines.push_back(reader.line);
  });
  if (read.patterns.empty()) input.fail(1, "there is no pattern in this file; write () for the empty word");
  return read;
}

bool is_whole_pattern(Operation& operation, std::string_view line, const RegexOptions& options) {
  try {
    PostfixPattern program(operation);
    parse_pattern(operation, line, options, program);
    return true;
  } catch (const RegexError&) {
    return false;
  }
}

// Throws if the lines may be one pattern as well as a set.
bool is_one_pattern(Operation& operation, const Input& input, const PatternLines& read,
                    const RegexOptions& options) {
  const std::vector<std::string>& lines = read.patterns;
  const auto is_whole = [&](std::string_view line) { return is_whole_pattern(operation, line, options); };
  if (options.syntax == Syntax::textbook) {
    if (lines.size() == 1 || !std::ranges::all_of(lines, is_whole)) return true;
    input.fail(
        read.first_lines[1],
        "this line may go on with the one before, or be another pattern; put brackets around the whole "
        "for a sequence, or + between the lines for a union");
  }
  const std::string_view first = trim(lines[0]);
  if (!ignores_blanks(first)) return false;
  const std::string_view after_flags = trim(first.substr(first.find(')') + 1));
  if (after_flags.empty() || after_flags.starts_with('#')) return true;
  if (std::ranges::all_of(lines, ignores_blanks)) return false;
  if (!is_whole(lines[0])) return true;
  input.fail(
      read.first_lines[1],
      fmt::format("this line may go on with the one before, or be another pattern; put (?{0}) on a line of "
                  "its own for one pattern, or begin the first line with (?:)(?{0}) for a set",
                  leading_flags(first)));
}

// With the line ends that lay between them.
void join_lines(PatternLines& read) {
  for (std::size_t at = 1; at < read.patterns.size(); ++at)
    read.patterns[0].append(read.first_lines[at] - read.first_lines[at - 1], '\n').append(read.patterns[at]);
  read.patterns.resize(1);
}

// grep matches such a blank, but nobody sees it.
void check_line_ends(const Input& input, const PatternLines& read) {
  for (std::size_t at = 0; at < read.patterns.size(); ++at) {
    std::string_view line = read.patterns[at];
    if (line.starts_with("(?:)")) line.remove_prefix(4);
    if (!line.empty() && ends_in_bare_blank(line) && !ignores_blanks(line))
      input.fail(read.first_lines[at],
                 "this pattern ends in a blank; delete it, or write [ ] or \\t to match it");
  }
}

}  // namespace

ParsedInput read_pattern_file(Operation& operation, Input& input, const ReadOptions& options) {
  const RegexOptions pattern_options{options.syntax, options.alphabet, options.search, options.tag_patterns};
  PatternLines read = read_pattern_lines(operation, input);
  if (is_one_pattern(operation, input, read, pattern_options)) {
    join_lines(read);
  } else {
    check_line_ends(input, read);
  }
  try {
    return compile_patterns(operation, read.patterns, pattern_options);
  } catch (const RegexError& error) {
    // A column of a pattern becomes a line and a column of the file.
    std::uint64_t line = read.first_lines[error.pattern()];
    std::size_t column = 1;
    std::string_view rest = read.patterns[error.pattern()];
    for (std::size_t at = 1; at < error.column() && !rest.empty(); ++at) {
      const bool new_line = take_character(rest) == U'\n';
      line += new_line ? 1 : 0;
      column = new_line ? 1 : column + 1;
    }
    input.fail(line, RegexError(column, error.cause()).message());
  }
}

}  // namespace nerode::detail
