#include "formats/mata/mata_syntax.hpp"

#include <charconv>

#include "runtime/text.hpp"

namespace nerode::detail {

std::optional<std::string_view> MataTokens::next(std::string_view operators) {
  while (!rest_.empty() && is_blank(rest_[0])) rest_.remove_prefix(1);
  if (rest_.empty()) return std::nullopt;
  quoted_ = rest_[0] == '"';
  if (quoted_) return take_quoted();
  const auto is_operator = [&](char byte) {
    return (byte < '0' || byte > 'z') && operators.find(byte) != std::string_view::npos;
  };
  std::size_t end = 1;
  if (!is_operator(rest_[0])) {
    while (end < rest_.size() && !is_blank(rest_[end]) && !is_operator(rest_[end])) ++end;
  }
  const std::string_view token = rest_.substr(0, end);
  rest_.remove_prefix(end);
  return token;
}

std::string_view MataTokens::take_quoted() {
  unquoted_.clear();
  for (rest_.remove_prefix(1);;) {
    if (rest_.empty()) reader_.fail("a quoted name has no closing quote");
    const char byte = rest_[0];
    rest_.remove_prefix(1);
    if (byte == '"') break;
    unquoted_ += byte == '\\' ? take_mata_escape(rest_, reader_) : std::string(1, byte);
  }
  if (unquoted_.empty()) reader_.fail("a name cannot be empty");
  if (unquoted_.size() > 1 && !is_utf8(unquoted_))
    reader_.fail("the name " + quote(unquoted_) + " is not UTF-8");
  return unquoted_;
}

std::size_t find_unquoted(std::string_view line, std::string_view wanted, bool intervals) {
  // A line may list millions of states, and then seldom has any of these.
  if (std::ranges::none_of(wanted, [&](char byte) { return line.find(byte) != std::string_view::npos; }))
    return std::string_view::npos;
  constexpr std::string_view kBeforeToken = " \t!&|()]";
  char closer = '\0';  // of the quotes or the interval that `at` is in
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char byte = line[at];
    if (closer != '\0') {
      if (byte == '\\') ++at;
      if (byte == closer) closer = '\0';
    } else if (wanted.find(byte) != std::string_view::npos) {
      return at;
    } else if (at == 0 || kBeforeToken.find(line[at - 1]) != std::string_view::npos) {
      if (byte == '"') closer = '"';
      if (byte == '[' && intervals) closer = ']';
    }
  }
  return std::string_view::npos;
}

std::string take_mata_escape(std::string_view& text, const TextReader& reader) {
  if (!text.starts_with("u{") && !text.starts_with("x{")) {
    const bool alphanumeric =
        !text.empty() && (std::isalnum(static_cast<unsigned char>(text[0])) != 0 || (text[0] & 0x80) != 0);
    if (text.empty() || alphanumeric) return "\\";  // no escape
    const char byte = text[0];
    text.remove_prefix(1);
    return {byte};
  }
  const bool is_byte = text[0] == 'x';
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(text.data() + 2, text.data() + text.size(), value, 16);
  const bool valid = is_byte ? value <= 0xff : value <= kLastCodePoint && (value < 0xd800 || value > 0xdfff);
  if (error != std::errc() || end == text.data() + text.size() || *end != '}' || !valid) {
    reader.fail("the escape at " + quote(text.substr(0, 12)) + " is no character; write it as in \\u{e9}");
  }
  text.remove_prefix(end + 1 - text.data());
  return is_byte ? std::string(1, static_cast<char>(value)) : character_name(value);
}

std::string mata_token(std::string_view name) {
  const std::string inside = escaped(name, "\"\\");
  const bool plain = inside == name && name.find_first_of(" &|!@()%#[]") == std::string_view::npos;
  return plain ? inside : '"' + inside + '"';
}

bool is_cube(std::string_view text) { return text.find_first_not_of("01x") == std::string_view::npos; }

void for_vectors(std::string_view cube, const TextReader& reader,
                 const std::function<void(const std::string&)>& visit) {
  std::vector<std::size_t> free_places;
  for (std::size_t at = 0; at < cube.size(); ++at) {
    if (cube[at] == 'x') free_places.push_back(at);
  }
  if (free_places.size() > kMostFreeBits) {
    reader.fail(fmt::format("{} has more than {} of x; write the automaton as @NFA-bits, which has formulas",
                            quote(cube), kMostFreeBits));
  }
  std::string vector(cube);
  for (std::size_t bits = 0; bits < std::size_t{1} << free_places.size(); ++bits) {
    for (std::size_t bit = 0; bit < free_places.size(); ++bit)
      vector[free_places[bit]] = (bits >> bit & 1) != 0 ? '1' : '0';
    visit(vector);
  }
}

}  // namespace nerode::detail
