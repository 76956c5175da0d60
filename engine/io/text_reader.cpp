#include "io/text_reader.hpp"

#include <cstring>

#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {

constexpr const char* kHasNulByte = "this line has a NUL byte, so the file is not text";

// Appends about `bytes` more, turning CR LF and a lone CR into LF.
void TextReader::fill(std::size_t bytes) {
  const std::size_t old_size = buffer_.size();
  buffer_.reserve(old_size + bytes + 1 + kSlack);
  char* const begin = buffer_.end();
  const std::size_t count = input_.read({begin, bytes});
  ended_ = count < bytes;
  char* out = begin + count;
  if (after_return_ || std::memchr(begin, '\r', count) != nullptr) {
    out = begin;
    for (const char byte : std::span(begin, count)) {
      *out = byte == '\r' ? '\n' : byte;
      out += byte == '\n' && after_return_ ? 0 : 1;
      after_return_ = byte == '\r';
    }
  }
  buffer_.resize(out - buffer_.data());
  completed_ = ended_ && !buffer_.empty() && buffer_.back() != '\n';
  if (completed_) buffer_.push_back('\n');
  std::fill_n(buffer_.end(), kSlack, '\0');
}

// A line may be as long as the budget allows. But what is plainly no text should not have to fill that first.
void TextReader::check_long_line(std::size_t searched) {
  constexpr std::size_t kLongestName = 256 << 20;
  const std::string_view part(buffer_.data() + searched, buffer_.size() - searched);
  if (part.find('\0') != std::string_view::npos) input_.fail(line + 1, kHasNulByte);
  const bool broken = std::ranges::any_of(
      std::string_view(" \t,|"), [&](char byte) { return part.find(byte) != std::string_view::npos; });
  unbroken_ = broken ? 0 : unbroken_ + part.size();
  if (unbroken_ > kLongestName)
    throw BudgetError(BudgetError::Reason::size,
                      ParseError(input_.name(), line + 1, "a name or a word has at most 256 MB").what());
}

Buffer<char> TextReader::whole() {
  Buffer<char> text(operation_);
  for (std::string_view block = next_block(); !block.empty(); block = next_block()) text.append(block);
  return text;
}

std::string_view TextReader::next_block() {
  buffer_.resize(std::copy(buffer_.begin() + handed_, buffer_.end(), buffer_.begin()) - buffer_.begin());
  handed_ = 0;
  while (handed_ == 0 && !ended_) {
    operation_.poll();
    const std::size_t searched = buffer_.size();
    fill(block_size_);
    // Small files stay small, and headers are read before much is scanned in parallel on their terms.
    constexpr std::size_t kBytesPerThread = 1 << 20;
    if (!ended_)
      block_size_ = std::min(2 * block_size_, kBytesPerThread * std::min(operation_.threads(), 16U));
    const void* last = memrchr(buffer_.data() + searched, '\n', buffer_.size() - searched);
    if (last != nullptr) {
      handed_ = static_cast<const char*>(last) + 1 - buffer_.data();
      unbroken_ = 0;
    } else {
      check_long_line(searched);
    }
  }
  return {buffer_.data(), handed_};
}

std::string_view TextReader::take_line(std::string_view& block) {
  const std::string_view text = block.substr(0, block.find('\n'));
  block.remove_prefix(text.size() + 1);
  ++line;
  if (text.find('\0') != std::string_view::npos) fail(kHasNulByte);
  if (!is_utf8(text))
    fail(say(
        "this line is not UTF-8; name the file's encoding with {ReadOptions::encoding}, such as ISO-8859-1"));
  return text;
}

std::vector<std::string_view> pieces_of(std::string_view lines, std::size_t bytes) {
  std::vector<std::string_view> pieces;
  for (; !lines.empty(); lines.remove_prefix(pieces.back().size()))
    pieces.push_back(lines.substr(0, lines.find('\n', std::min(bytes, lines.size()) - 1) + 1));
  return pieces;
}

}  // namespace nerode::detail

void nerode::for_lines(const Source& source, const std::function<void(std::string_view)>& visit,
                       const std::string& encoding, const Context& context) {
  detail::Operation operation(context);
  detail::Input input = decoded(inflated(detail::Input::of(operation, source)), encoding);
  detail::TextReader(operation, input).for_lines(visit);
}
