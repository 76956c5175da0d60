#include "formats/textbook/sheet.hpp"

#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// Takes a cell up to its separator or line feed. A set in braces keeps its commas even without quotes.
// Returns false if a quote is never closed.
bool take_cell(std::string_view& text, char separator, std::string& cell) {
  cell.clear();
  while (is_blank(text[0]) && text[0] != separator) text.remove_prefix(1);
  for (bool first = true; text[0] == '"'; first = false) {
    const std::size_t end = text.find('"', 1);
    if (end == std::string_view::npos) return false;
    cell.append(first ? "" : "\"").append(text.substr(1, end - 1));
    text.remove_prefix(end + 1);
  }
  const std::array<char, 3> stops{separator, '\n', '{'};
  std::size_t end = text.find_first_of(stops.data(), 0, stops.size());
  if (text[end] == '{') {
    const std::size_t close = text.find_first_of("{}\n", end + 1);
    end = text.find_first_of(stops.data(), text[close] == '}' ? close : end, 2);
  }
  cell.append(text.substr(0, end));
  text.remove_prefix(end);
  return true;
}

char likeliest_separator(std::string_view whole) {
  constexpr std::size_t kSampleRows = 200;
  char best = ',';
  std::size_t most = 0;
  std::string cell;
  // Of equals the comma comes last, since sets have commas too.
  for (const char separator : {'\t', ';', '|', ','}) {
    std::size_t split_rows = 0;
    std::string_view text = whole;
    for (std::size_t row = 0, cells = 0, bytes = 0;
         row < kSampleRows && !text.empty() && take_cell(text, separator, cell); text.remove_prefix(1)) {
      ++cells;
      bytes += trim(cell).size();
      if (text[0] != '\n') continue;
      split_rows += cells > 1 && bytes != 0 ? 1 : 0;
      row += bytes != 0 ? 1 : 0;
      cells = bytes = 0;
    }
    if (split_rows > most) best = separator;
    most = std::max(most, split_rows);
  }
  return best;
}

}  // namespace

Sheet::Sheet(Operation& operation, TextReader& reader) : cells_(operation), rows_(operation) {
  const Buffer<char> whole = reader.whole();
  std::string_view text(whole.data(), whole.size());
  for (std::string_view lines = text; !lines.empty();) reader.take_line(lines);
  const bool named =
      text.size() > 5 && starts_ignoring_case(text, "sep=") && text[4] != '\n' && text[5] == '\n';
  const char separator = named ? text[4] : likeliest_separator(text);
  text.remove_prefix(named ? 6 : 0);
  std::string cell;
  kernels::Pacer pacer(operation);
  for (std::uint64_t line = named ? 2 : 1; !text.empty(); ++line) {
    const Row row{cells_.size(), line};
    const std::size_t bytes = cells_.text.size();
    for (char stop = separator; stop != '\n'; text.remove_prefix(1), pacer.advance(8)) {
      if (!take_cell(text, separator, cell))
        reader.fail_at(line, "a quoted cell has no closing quote; is the file cut short?");
      line += std::ranges::count(cell, '\n');
      cells_.push_back(trim(cell));
      stop = text[0];
    }
    if (cells_.text.size() == bytes) {
      cells_.ends.resize(row.first);
    } else {
      rows_.push_back(row);
    }
  }
}

}  // namespace nerode::detail
