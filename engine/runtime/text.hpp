// UTF-8, and what the library makes its messages from.
#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "nerode/message.hpp"
#include "nerode/wording.hpp"

namespace nerode::detail {

using wording::aligned, wording::byte_size, wording::counted, wording::escaped, wording::listed,
    wording::quote, wording::split_outside_brackets, wording::take_character, wording::trim,
    wording::with_commas;

inline constexpr char32_t kLastCodePoint = 0x10ffff;

bool is_utf8(std::string_view text);
// Whether a byte of UTF-8 continues a character.
inline bool is_trail(std::uint8_t byte) { return (byte & 0xc0) == 0x80; }
// A character as UTF-8, or a byte_character() as that byte.
std::string character_name(char32_t character);
// The inverse of character_name().
std::optional<char32_t> named_character(std::string_view name);

// The work of say().
Message filled_in(std::string_view format, std::initializer_list<Message> values);

// A message that mentions options, as in say("{} is too long; raise {ToRegexOptions::max_size}",
// quote(text)). Each {} takes the next value, which may be a Message itself, and other braces hold a name
// from the table of options. Only `format` is searched for braces, so it must be a literal.
template <class... Values>
Message say(std::string_view format, const Values&... values) {
  [[maybe_unused]] const auto message_of = []<class Value>(const Value& value) -> Message {
    if constexpr (std::is_same_v<Value, Message>)
      return value;
    else
      return fmt::format("{}", value);
  };
  return filled_in(format, {message_of(values)...});
}

// Replaces in one pass from the left. `from` is not empty.
void replace_all(std::string& text, std::string_view from, std::string_view to);
bool equal_ignoring_case(std::string_view left, std::string_view right);
inline bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}
// The value of a text of decimal digits only, if its value fits.
std::optional<std::uint64_t> parse_unsigned(std::string_view text);

}  // namespace nerode::detail
