// A .re file holds a pattern on each line, or one over all its lines if blanks mean nothing in it.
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

PatternLines read_pattern_lines(Operation& operation, Input& input, Syntax syntax) {
  TextReader reader(operation, input);
  PatternLines read;
  std::uint64_t last_line = 0;
  std::uint64_t first_cut = 0;      // the first line that ends in a blank
  std::uint64_t second_spaced = 0;  // the first line that seems to begin another pattern with (?x)
  reader.for_lines([&](std::string_view line) {
    if (trim(line).empty()) return;
    // Blanks at the end cannot be seen, so they count only if they are escaped.
    while (is_blank(line.back()) && !line.substr(0, line.size() - 1).ends_with('\\')) {
      line.remove_suffix(1);
      if (first_cut == 0) first_cut = reader.line;
    }
    operation.hold(sizeof(std::string) + sizeof(std::uint64_t) + line.size());
    if (!read.patterns.empty() && (syntax == Syntax::textbook || read.patterns[0].starts_with("(?x)"))) {
      read.patterns[0].append(reader.line - last_line, '\n').append(line);
      if (second_spaced == 0 && line.starts_with("(?x)")) second_spaced = reader.line;
    } else {
      read.patterns.emplace_back(line);
      read.first_lines.push_back(reader.line);
    }
    last_line = reader.line;
  });
  if (read.patterns.empty()) input.fail(1, "there is no pattern in this file; write () for the empty word");
  const auto remark = [&](std::uint64_t line, const char* text) {
    operation.remark(ParseError(input.name(), line, text).what());
  };
  if (first_cut != 0 && read.patterns.size() > 1)
    remark(first_cut, "blanks at the end of a pattern are dropped, here and below; to match one, write [ ]");
  if (second_spaced != 0)
    remark(second_spaced,
           "a file that begins with (?x) is one pattern, which this line goes on with; for a set of "
           "patterns, begin the first with (?:)(?x)");
  return read;
}

}  // namespace

ParsedInput read_pattern_file(Operation& operation, Input& input, const ReadOptions& options) {
  const PatternLines read = read_pattern_lines(operation, input, options.syntax);
  // A column of a pattern becomes a line and a column of the file.
  const auto located = [&](const RegexError& error) {
    std::uint64_t line = read.first_lines[error.pattern()];
    std::size_t column = 1;
    std::string_view rest = read.patterns[error.pattern()];
    for (std::size_t at = 1; at < error.column() && !rest.empty(); ++at) {
      const bool new_line = take_character(rest) == U'\n';
      line += new_line ? 1 : 0;
      column = new_line ? 1 : column + 1;
    }
    return ParseError(input.name(), line, RegexError(column, cause_of(error)).what());
  };
  try {
    return compile_patterns(operation, read.patterns,
                            {options.syntax, options.alphabet, options.search, options.tag_patterns},
                            [&](const RegexError& doubt) { operation.remark(located(doubt).what()); });
  } catch (const RegexError& error) {
    throw located(error);
  }
}

}  // namespace nerode::detail
