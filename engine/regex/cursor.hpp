// A place in the text of a pattern. It counts columns in characters from 1, for RegexError. Copy it to look
// ahead. The text must outlive it.
#pragma once

#include <cctype>
#include <string_view>

#include "nerode/regex.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {

class Cursor {
 public:
  explicit Cursor(std::string_view pattern) : rest_(pattern) {}

  bool at_end() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }
  std::size_t column() const { return column_; }
  // The parsers try a dozen texts at each place, and the first byte rules out nearly all.
  bool sees(std::string_view text) const {
    return text.empty() || (rest_.starts_with(text[0]) && rest_.starts_with(text));
  }

  // Whether `text` comes next, and an ASCII letter after it.
  bool sees_letter_after(std::string_view text) const {
    return sees(text) && rest_.size() > text.size() &&
           std::isalpha(static_cast<unsigned char>(rest_[text.size()])) != 0;
  }
  // The text that was taken since the cursor was at `start`.
  std::string_view since(const Cursor& start) const {
    return start.rest_.substr(0, start.rest_.size() - rest_.size());
  }

  char32_t take() {
    if (at_end()) fail("the pattern ends too soon");
    const std::optional<char32_t> character = take_character(rest_);
    if (!character) fail("the pattern is not UTF-8");
    ++column_;
    return *character;
  }

  // Moves past the text if it comes next.
  bool skip(std::string_view text) {
    if (!sees(text)) return false;
    for (const std::size_t left = rest_.size() - text.size(); rest_.size() > left;) take();
    return true;
  }

  // Takes what comes before `end`, and moves past both.
  std::string_view take_until(std::string_view end) {
    const std::string_view text = rest_.substr(0, rest_.find(end));
    if (text.size() == rest_.size()) fail(quote(end) + " is missing");
    skip(text);
    skip(end);
    return text;
  }

  [[noreturn]] void fail(const std::string& cause) const { throw RegexError(column_, cause); }

 private:
  std::string_view rest_;
  std::size_t column_ = 1;
};

}  // namespace nerode::detail
