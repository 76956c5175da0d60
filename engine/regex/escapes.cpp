#include "regex/escapes.hpp"

#include <fmt/core.h>
#include <unicode/uchar.h>
#include <unicode/utf16.h>

#include <charconv>

#include "regex/properties.hpp"
#include "regex/symbol_names.hpp"

namespace nerode::detail {
namespace {

char32_t number_in(std::string_view digits, int base, std::size_t column) {
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
  if (error != std::errc() || end != digits.data() + digits.size() || value > kLastCodePoint) {
    throw RegexError(column, fmt::format("{} is not the number of a character", quote(digits)));
  }
  return value;
}

// The run of `digits` that comes next, of at most `most` bytes.
std::string_view digits_ahead(const Cursor& cursor, std::string_view digits, std::size_t most) {
  const std::string_view text = cursor.rest().substr(0, most);
  return text.substr(0, text.find_first_not_of(digits));
}

// For an escape in hexadecimal or octal.
Escape numbered(char32_t number, Flags flags) {
  return {flags.bytes && number <= 0xff ? byte_character(number) : number};
}

Escape named(std::string name) {
  const std::optional<char32_t> character = named_character(name);
  return character ? Escape{character} : Escape{.name = std::move(name)};
}

// JavaScript and Java write a character beyond U+FFFF as two escapes. The cursor is after the first.
char32_t joined_with_trail(Cursor& cursor, char32_t lead) {
  const std::string_view next = cursor.rest().substr(0, 6);
  std::uint32_t trail = 0;
  if (!U16_IS_LEAD(lead) || !next.starts_with("\\u")) return lead;
  std::from_chars(next.data() + 2, next.data() + next.size(), trail, 16);
  if (!U16_IS_TRAIL(trail)) return lead;
  cursor.skip(next);
  return U16_GET_SUPPLEMENTARY(lead, trail);
}

// Empty if the escape is not in octal. Outside a class, \1 and \12 are back-references.
std::optional<char32_t> take_octal(Cursor& cursor, bool in_class, std::size_t column) {
  const std::string_view digits = digits_ahead(cursor, "01234567", 4);
  if (digits.size() == 4 && digits[0] == '0' && digits[1] <= '3') {
    throw RegexError(column, fmt::format("\\{} is one character to Java, and two to RE2 and PCRE; write "
                                         "\\o{{{}}} or \\o{{{}}}{}",
                                         digits, digits.substr(1), digits.substr(0, 3), digits[3]));
  }
  const std::string_view octal = digits.substr(0, 3);
  if (octal.empty() || (!in_class && octal[0] != '0' && octal.size() < 3)) return std::nullopt;
  cursor.skip(octal);
  return number_in(octal, 8, column);
}

// The cursor is after \c.
char32_t parse_control(Cursor& cursor, std::size_t column) {
  const char32_t letter = cursor.take();
  if ((letter < '?' || letter > '_') && (letter < 'a' || letter > 'z'))
    throw RegexError(column, "\\c takes a letter or one of @[\\]^_?, as in \\cM");
  return static_cast<char32_t>(std::toupper(static_cast<int>(letter))) ^ 0x40;
}

// The cursor is after the brace of \N{DIGIT ONE}, \N{U+31} or \N{<go>}.
Escape parse_character_name(Cursor& cursor) {
  const std::size_t column = cursor.column();
  if (cursor.skip("<")) {
    Escape symbol = named(parse_symbol_name(cursor, column));
    if (!cursor.skip("}")) cursor.fail("a '}' is missing; write a > within a name as \\>");
    return symbol;
  }
  const std::string name(cursor.take_until("}"));
  if (name.starts_with("U+")) return {number_in(std::string_view(name).substr(2), 16, column)};
  UErrorCode status = U_ZERO_ERROR;
  const UChar32 character = u_charFromName(U_UNICODE_CHAR_NAME, name.c_str(), &status);
  if (U_FAILURE(status) != 0) throw RegexError(column, "no character has the name " + quote(name));
  return {character};
}

Escape parse_property(Cursor& cursor, bool negated, Flags flags) {
  const std::size_t column = cursor.column();
  const std::string name =
      cursor.skip("{") ? std::string(cursor.take_until("}")) : character_name(cursor.take());
  return {.members = property_class(name, negated, flags, column)};
}

}  // namespace

char32_t parse_hex(Cursor& cursor, std::size_t digits) {
  const std::size_t column = cursor.column();
  if (cursor.skip("{")) return number_in(cursor.take_until("}"), 16, column);
  const std::string_view text = cursor.rest().substr(0, digits);
  const char32_t value = number_in(text, 16, column);
  if (text.size() != digits) cursor.fail(fmt::format("this escape takes {} hexadecimal digits", digits));
  cursor.skip(text);
  return value;
}

Escape parse_escape(Cursor& cursor, Flags flags, EscapePlace place) {
  const std::size_t column = cursor.column() - 1;
  const bool in_class = place != EscapePlace::alone;
  if (cursor.at_end()) throw RegexError(column, "the pattern ends in a backslash");
  if (const std::optional<char32_t> octal = take_octal(cursor, in_class, column))
    return numbered(*octal, flags);
  const char32_t letter = cursor.take();
  const auto among = [letter](std::string_view letters) {
    return letter <= kLastAscii && letters.find(static_cast<char>(letter)) != std::string_view::npos;
  };
  // In \N{2} the braces are a count, and in \N{DIGIT ONE} and \N{<go>} they hold a name.
  const bool is_all_but_newline =
      letter == 'N' && !in_class && !cursor.sees("{<") && !cursor.sees_letter_after("{");
  if (among("dDsSwWhHV") || is_all_but_newline) return {.members = letter_class(letter, flags, column)};
  if (among("pP")) return parse_property(cursor, letter == 'P', flags);
  if (letter == 'N' && cursor.skip("{")) return parse_character_name(cursor);
  if (letter == 'c') return {parse_control(cursor, column)};
  if (letter == 'o' && cursor.skip("{")) return numbered(number_in(cursor.take_until("}"), 8, column), flags);
  if (letter == 'x')  // PCRE, Perl and Ruby take one digit too
    return numbered(parse_hex(cursor, digits_ahead(cursor, "0123456789abcdefABCDEF", 2).size() == 1 ? 1 : 2),
                    flags);
  if (letter == 'u' && place == EscapePlace::after_surrogate) return {parse_hex(cursor, 4)};
  if (letter == 'u') return {joined_with_trail(cursor, parse_hex(cursor, 4))};
  if (letter == 'U') return {parse_hex(cursor, 8)};
  if (among("afnrtve") || (in_class && letter == 'b'))
    return {"\a\f\n\r\t\v\x1b\b"[std::string_view("afnrtveb").find(static_cast<char>(letter))]};
  if (letter == '<') return named(parse_angle(cursor, flags, in_class));

  const std::string escape = "\\" + character_name(letter);
  const bool is_letter = letter <= kLastAscii && std::isalpha(static_cast<int>(letter)) != 0;
  if (in_class && (is_letter || among("89")))
    throw RegexError(column, fmt::format("there is no escape {} within a class", escape));
  if (among("123456789kg"))
    throw RegexError(
        column, fmt::format("the back-reference {} is not regular, so no automaton can match it", escape));
  if (is_letter) throw RegexError(column, fmt::format("there is no escape {}", escape));
  return {letter};
}

}  // namespace nerode::detail
