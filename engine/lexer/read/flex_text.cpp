#include "lexer/read/flex_text.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/quoting.hpp"
#include "nerode/flex_file.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {

FlexText::FlexText(std::string_view text, std::span<const FlexFileStart> files)
    : rest_(text), later_files_(files) {
  take(0);
}

std::string_view FlexText::take(std::size_t count) {
  const std::string_view text = rest_.substr(0, count);
  std::string_view in_last_file = text;
  rest_.remove_prefix(text.size());
  for (; !later_files_.empty() && later_files_[0].offset <= offset_ + text.size();
       later_files_ = later_files_.subspan(1)) {
    in_last_file = text.substr(later_files_[0].offset - offset_);
    renumber(1, later_files_[0].name);
  }
  offset_ += text.size();
  line_ += std::ranges::count(in_last_file, '\n');
  return text;
}

bool FlexText::skip_word(std::string_view word) {
  return equal_ignoring_case(rest_.substr(0, word.size()), word) && (take(word.size()), true);
}

void FlexText::skip_blanks_and_comments() {
  for (skip_blanks(); skip("/*"); skip_blanks()) take_until("*/", "comment");
  if (sees("//")) take(rest_of_line().size());
}

std::string_view FlexText::take_until(std::string_view end, std::string_view what) {
  const std::size_t length = rest_.find(end);
  if (length != std::string_view::npos) return take(length + end.size()).substr(0, length);
  const FlexText start = *this;
  take(rest_.size());
  throw start.fault(fmt::format("this {} has no end; is the file cut short?", what));
}

std::optional<std::string_view> FlexText::take_quoted() {
  const std::size_t end = sees("\"") ? rest_of_line().find('"', 1) : std::string_view::npos;
  return end == std::string_view::npos ? std::nullopt : std::optional(take(end + 1).substr(1, end - 1));
}

std::string_view FlexText::take_name() {
  if (at_end() || !is_identifier_byte(rest_[0]) || (rest_[0] >= '0' && rest_[0] <= '9')) return {};
  return take(
      std::ranges::find_if(rest_, [](char byte) { return byte != '-' && !is_identifier_byte(byte); }) -
      rest_.begin());
}

// A string or a character of C ends with its line at the latest.
void FlexText::skip_quoted(char quote) {
  while (!at_end() && !sees("\n") && !skip({&quote, 1})) take(sees("\\") ? 2 : 1);
}

void FlexText::skip_class() {
  skip("^");
  for (bool first = true; !at_end() && !sees("\n") && (first || !skip("]")); first = false) {
    FlexText named = *this;
    if (named.skip("[:") && (named.skip("^"), !named.take_name().empty()) && named.skip(":]")) {
      *this = named;
    } else {
      take(sees("\\") && !sees("\\\n") ? 2 : 1);
    }
  }
}

std::string_view FlexText::take_pattern() {
  const FlexText start = *this;
  std::vector<bool> spaced{false};  // for each open group, whether it has the flag x
  while (!at_end() && (spaced.back() || (rest_[0] != ' ' && rest_[0] != '\t' && rest_[0] != '\n'))) {
    if (skip("\"")) {
      skip_quoted('"');
    } else if (skip("[")) {
      skip_class();
    } else if (skip("(?#")) {
      take_until(")", "comment");
    } else if (spaced.back() && skip("/*")) {
      take_until("*/", "comment");
    } else if (skip("(")) {
      const std::string_view flags = skip("?") ? take_while_among("isxISX-") : "";
      const std::size_t flag = flags.find_last_of("xX");
      spaced.push_back(flag == std::string_view::npos ? static_cast<bool>(spaced.back())
                                                      : flag < flags.find('-'));
    } else if (spaced.size() > 1 && skip(")")) {
      spaced.pop_back();
    } else {
      take(sees("\\") && !sees("\\\n") ? 2 : 1);
    }
  }
  if (at_end()) throw start.fault("this pattern has no end; is the file cut short?");
  return start.rest_.substr(0, offset_ - start.offset_);
}

void FlexText::skip_action() {
  const FlexText start = *this;
  for (std::int64_t depth = 0; depth > 0 || !(at_end() || skip("\n"));) {
    if (at_end())
      throw start.fault("this code's '{' has no '}'; flex heeds braces and quotes even in a // comment");
    if (skip("/*")) {
      take_until("*/", "comment");
      continue;
    }
    const char byte = take(1)[0];
    if (byte == '"' || byte == '\'') skip_quoted(byte);
    if (byte == '{') ++depth;
    if (byte == '}') --depth;
  }
}

void FlexText::skip_to_block_end() {
  while (!at_end() && !sees("%}")) skip("/*") ? take_until("*/", "comment") : take(1);
}

std::vector<FlexCode> FlexText::code_until(const FlexText& end) const {
  std::vector<FlexCode> pieces;
  for (FlexText here = *this; here.offset_ < end.offset_;) {
    const std::size_t stop =
        here.later_files_.empty() ? end.offset_ : std::min(end.offset_, here.later_files_[0].offset);
    pieces.push_back({"", std::string(here.file_), here.line_});
    pieces.back().text = here.take(stop - here.offset_);
    if (!pieces.back().text.ends_with('\n')) pieces.back().text += '\n';
  }
  return pieces;
}

void for_identifiers(std::string_view code, const std::function<void(std::string_view)>& visit) {
  const auto drop = [&](std::size_t count) { code.remove_prefix(std::min(count, code.size())); };
  while (!code.empty()) {
    const char first = code[0];
    if (is_identifier_byte(first)) {
      const std::size_t length = std::ranges::find_if_not(code, is_identifier_byte) - code.begin();
      visit(code.substr(0, length));
      drop(length);
    } else if (code.starts_with("/*")) {
      drop(code.find("*/", 2));  // another piece of code may have its end
      drop(2);
    } else if (code.starts_with("//")) {
      drop(code.find('\n'));
    } else if (first == '"' || first == '\'') {
      for (drop(1); !code.empty() && code[0] != first && code[0] != '\n';) drop(code[0] == '\\' ? 2 : 1);
      drop(1);
    } else {
      drop(1);
    }
  }
}

}  // namespace nerode::detail

std::vector<std::string_view> nerode::names_called_in(std::string_view code) {
  std::vector<std::string_view> names;
  detail::for_identifiers(code, [&](std::string_view name) {
    const std::string_view before = detail::trim({code.begin(), name.begin()});
    const bool is_member = before.ends_with('.') || before.ends_with("->");
    if (!is_member && (name == "BEGIN" || detail::trim({name.end(), code.end()}).starts_with('(')))
      names.push_back(name);
  });
  return names;
}
