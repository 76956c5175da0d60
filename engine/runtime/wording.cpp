#include "nerode/wording.hpp"

#include <fmt/core.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "runtime/text.hpp"

namespace nerode::wording {
namespace {

// Removes a number from the front of the text.
std::optional<double> take_real(std::string_view& text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || !std::isfinite(value) || value < 0) return std::nullopt;
  text.remove_prefix(end - text.data());
  return value;
}

// A number with a suffix k, M, G or T, and then perhaps one of `endings`.
std::optional<double> scaled(std::string_view text, double base,
                             std::initializer_list<std::string_view> endings) {
  std::optional<double> value = take_real(text);
  if (!value) return std::nullopt;
  text = trim(text);
  const std::size_t power = text.empty()
                                ? std::string_view::npos
                                : std::string_view("kmgt").find(static_cast<char>(std::tolower(text[0])));
  if (power != std::string_view::npos) {
    *value *= std::pow(base, power + 1);
    text.remove_prefix(1);
  }
  const bool ends = text.empty() || std::ranges::any_of(endings, [&](auto ending) {
                      return detail::equal_ignoring_case(text, ending);
                    });
  return ends && *value < 0x1p63 ? value : std::nullopt;
}

}  // namespace

std::string listed(const std::vector<std::string_view>& names) {
  std::string text;
  for (std::size_t at = 0; at < names.size(); ++at) {
    if (at > 0) text += at + 1 == names.size() ? " or " : ", ";
    text += names[at];
  }
  return text;
}

std::optional<char32_t> take_character(std::string_view& text) {
  const auto length = static_cast<std::int32_t>(std::min<std::size_t>(text.size(), U8_MAX_LENGTH));
  std::int32_t used = 0;
  UChar32 character = 0;
  U8_NEXT(reinterpret_cast<const std::uint8_t*>(text.data()), used, length, character);
  if (character < 0) return std::nullopt;
  text.remove_prefix(used);
  return static_cast<char32_t>(character);
}

std::string escaped(std::string_view text, std::string_view special) {
  std::string result;
  while (!text.empty()) {
    const std::optional<char32_t> character = take_character(text);
    if (!character) {
      result += fmt::format("\\x{{{:x}}}", static_cast<unsigned char>(text[0]));
      text.remove_prefix(1);
    } else if (*character < 0x20 || (*character >= 0x7f && *character < 0xa0) || *character == 0xfeff) {
      result += fmt::format("\\u{{{:x}}}", static_cast<std::uint32_t>(*character));
    } else {
      if (*character < 0x80 && special.find(static_cast<char>(*character)) != std::string_view::npos)
        result += '\\';
      result += detail::character_name(*character);
    }
  }
  return result;
}

std::string quote(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  if (text.size() <= kLongest) return fmt::format("'{}'", escaped(text));
  std::size_t cut = kLongest;
  while (cut > kLongest - U8_MAX_LENGTH && U8_IS_TRAIL(text[cut])) --cut;
  return fmt::format("'{}...'", escaped(text.substr(0, cut)));
}

std::string with_commas(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, ",");
  return digits;
}

std::string counted(std::uint64_t number, std::string_view noun) {
  return fmt::format("{} {}{}", with_commas(number), noun, number == 1 ? "" : "s");
}

std::string byte_size(double bytes) {
  constexpr std::array kUnits = {"bytes", "KB", "MB", "GB", "TB", "PB", "EB"};
  std::size_t unit = 0;
  for (; bytes >= 1024 && unit + 1 < kUnits.size(); ++unit) bytes /= 1024;
  return fmt::format("{:.{}f} {}", bytes, unit == 0 || bytes >= 100 ? 0 : 1, kUnits[unit]);
}

std::string aligned(const std::vector<std::vector<std::string>>& rows) {
  const auto width = [](const std::string& cell) -> std::size_t {
    return std::ranges::count_if(cell, [](char byte) { return !U8_IS_TRAIL(byte); });
  };
  std::vector<std::size_t> widths;
  for (const std::vector<std::string>& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t at = 0; at < row.size(); ++at) widths[at] = std::max(widths[at], width(row[at]));
  }
  std::string text;
  for (const std::vector<std::string>& row : rows) {
    for (std::size_t at = 0; at < row.size(); ++at)
      text.append(row[at]).append(widths[at] - width(row[at]) + 2, ' ');
    while (text.ends_with(' ')) text.pop_back();
    text += '\n';
  }
  return text;
}

std::string_view trim(std::string_view text) {
  const auto blank = [](char byte) { return byte == ' ' || byte == '\t'; };
  while (!text.empty() && blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && blank(text.back())) text.remove_suffix(1);
  return text;
}

std::vector<std::string_view> split_outside_brackets(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  std::size_t begin = 0;
  bool is_quoted = false;
  for (std::size_t at = 0, depth = 0; at < text.size(); ++at) {
    const char byte = text[at];
    is_quoted ^= byte == '"';
    if (is_quoted) continue;
    if (byte == '(' || byte == '[' || byte == '{') ++depth;
    if ((byte == ')' || byte == ']' || byte == '}') && depth != 0) --depth;
    if (byte != separator || depth != 0) continue;
    parts.push_back(text.substr(begin, at - begin));
    begin = at + 1;
  }
  parts.push_back(text.substr(begin));
  return parts;
}

std::optional<std::uint64_t> parse_count(std::string_view text) {
  std::string digits(text);
  std::erase(digits, '_');
  if (const auto exact = detail::parse_unsigned(digits)) return exact;
  const std::optional<double> value = scaled(digits, 1000, {});
  if (!value || std::abs(*value - std::round(*value)) > 1e-6) return std::nullopt;
  return std::llround(*value);
}

std::optional<std::uint64_t> parse_bytes(std::string_view text) {
  const std::optional<double> value = scaled(text, 1024, {"B", "iB"});
  return value && *value >= 1 ? std::optional(static_cast<std::uint64_t>(*value)) : std::nullopt;
}

std::optional<double> parse_real(std::string_view text) {
  const std::optional<double> value = take_real(text);
  return text.empty() ? value : std::nullopt;
}

}  // namespace nerode::wording
