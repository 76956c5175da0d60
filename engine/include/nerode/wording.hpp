// How Nerode writes names and numbers in its messages, and reads those that people type. A front end that
// uses these sounds like the library.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace nerode::wording {

// The text with control characters as \u{1f}, stray bytes as \x{ff}, and a backslash before each of
// `special`.
std::string escaped(std::string_view text, std::string_view special = {});
// A user's text for a message: escaped, cut short, and between single quotes.
std::string quote(std::string_view text);
// Such as "1,000".
std::string with_commas(std::uint64_t number);
// Such as "1 state" or "1,000 states".
std::string counted(std::uint64_t number, std::string_view noun);
// Such as "1.5 GB", in powers of 1024.
std::string byte_size(double bytes);
// Such as "a, b or c".
std::string listed(const std::vector<std::string_view>& names);
// Lines whose cells stand in columns, two spaces apart.
std::string aligned(const std::vector<std::vector<std::string>>& rows);

// Removes the first character of a non-empty text and returns it. Leaves invalid UTF-8 where it is.
std::optional<char32_t> take_character(std::string_view& text);
// The text without the blanks and tabs at its ends.
std::string_view trim(std::string_view text);
// The parts between those separators that are outside all brackets and double quotes.
std::vector<std::string_view> split_outside_brackets(std::string_view text, char separator);

// These three return nothing for a text of another form, or a negative number.
// Such as 4000000, 4_000_000 or 4M.
std::optional<std::uint64_t> parse_count(std::string_view text);
// At least one byte, such as 512M or 1.5 GB, in powers of 1024.
std::optional<std::uint64_t> parse_bytes(std::string_view text);
std::optional<double> parse_real(std::string_view text);

}  // namespace nerode::wording
