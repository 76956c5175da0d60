// The one reader behind every text format. It hands out UTF-8 in blocks of whole lines, each ending in a line
// feed, whatever line ends the file has.
#pragma once

#include <string_view>

#include "io/input.hpp"
#include "io/remarks.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {

class TextReader {
 public:
  // A block is followed by this many readable bytes, so scanners may load whole words.
  static constexpr std::size_t kSlack = 32;

  TextReader(Operation& operation, Input& input)
      : remarks(operation, input.name()), operation_(operation), input_(input), buffer_(operation) {}

  // Empty at the end. It stays valid until the next call. The caller keeps `line` up to date.
  std::string_view next_block();

  // All that is left, unchecked, for formats that are not made of lines.
  Buffer<char> whole();
  // Known at the end.
  bool ends_in_line_feed() const { return !completed_; }

  // Calls visit(text) for each further line, without its line feed, after check().
  template <class Visit>
  void for_lines(const Visit& visit) {
    for (std::string_view block = next_block(); !block.empty(); block = next_block()) {
      while (!block.empty()) visit(take_line(block));
    }
  }

  // Removes the first line of a block, counts it, and checks that it is text.
  std::string_view take_line(std::string_view& block);

  [[noreturn]] void fail(const Message& cause) const { input_.fail(line, cause); }
  [[noreturn]] void fail_at(std::uint64_t place, const Message& cause) const { input_.fail(place, cause); }
  void remark(std::string_view kind, const Message& text) { remarks.add(kind, line, text); }
  const Input& input() const { return input_; }

  std::uint64_t line = 0;  // the number of the last line taken
  Remarks remarks;

 private:
  void fill(std::size_t bytes);
  void check_long_line(std::size_t searched);

  Operation& operation_;
  Input& input_;
  Buffer<char> buffer_;
  std::size_t handed_ = 0;  // the length of the last block
  std::size_t block_size_ = 1 << 15;
  bool after_return_ = false;
  bool ended_ = false;
  bool completed_ = false;    // whether the last line feed was added here
  std::size_t unbroken_ = 0;  // about how many bytes have come since the last separator
};

// Cuts whole lines into pieces of about that many bytes, each of whole lines.
std::vector<std::string_view> pieces_of(std::string_view lines, std::size_t bytes);

inline bool starts_ignoring_case(std::string_view text, std::string_view start) {
  return equal_ignoring_case(text.substr(0, start.size()), start);
}

// Whether the text is one of the words, in any case.
inline bool is_among(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words, [&](std::string_view word) { return equal_ignoring_case(text, word); });
}

inline bool is_blank(char byte) { return byte == ' ' || byte == '\t'; }

// Removes the next run of non-blank characters and returns it. It is empty if there is none.
inline std::string_view take_field(std::string_view& text) {
  std::size_t begin = 0;
  while (begin < text.size() && is_blank(text[begin])) ++begin;
  std::size_t end = begin;
  while (end < text.size() && !is_blank(text[end])) ++end;
  const std::string_view field = text.substr(begin, end - begin);
  text.remove_prefix(end);
  return field;
}

}  // namespace nerode::detail
