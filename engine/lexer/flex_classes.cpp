#include "lexer/flex_classes.hpp"

#include <charconv>

#include "regex/classes.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// Takes a number of up to `most` digits, if the text begins with one.
std::optional<char32_t> take_number(std::string_view& text, std::size_t most, int base) {
  std::uint32_t value = 0;
  const auto [end, error] =
      std::from_chars(text.data(), text.data() + std::min(most, text.size()), value, base);
  if (error != std::errc()) return std::nullopt;
  text.remove_prefix(end - text.data());
  return value;
}

bool is_ascii_letter(char32_t character) { return (character | 0x20) >= 'a' && (character | 0x20) <= 'z'; }

bool begins_property(std::string_view text, FlexMode mode) {
  return mode.utf8 && (text.starts_with("\\p{") || text.starts_with("\\P{"));
}

// Flex has no patterns of characters, so there is no reading of its own for what other tools write so.
void refuse_foreign_escape(std::string_view after_backslash) {
  const char letter = after_backslash[0];
  const char next = after_backslash.size() > 1 ? after_backslash[1] : '\0';
  if ((letter == 'x' && next == '{') ||
      ((letter | 0x20) == 'u' && std::isxdigit(static_cast<unsigned char>(next)) != 0))
    throw InputError("write a character's number as in \\u{e9}, or leave out the backslash for the letter");
  if ((letter | 0x20) == 'p' && std::string_view("CLMNPSZ").find(next) != std::string_view::npos)
    throw InputError("write a property as in \\p{L}, or leave out the backslash for the letter");
}

icu::UnicodeSet take_property(std::string_view& text, FlexMode mode) {
  Cursor cursor(text);
  const PatternSet set = parse_atom(cursor, {.ignore_case = mode.ignore_case}).set;
  text = cursor.rest();
  return characters_of(set);
}

// Like flex, it folds a range of ASCII only if both its ends are letters.
void add_range(icu::UnicodeSet& characters, char32_t low, char32_t high, FlexMode mode) {
  characters.add(low, high);
  if (!mode.ignore_case) return;
  if (is_ascii_letter(low) && is_ascii_letter(high)) characters.add(low ^ 0x20, high ^ 0x20);
  if (mode.utf8 && low >= 0x80)
    characters.addAll(icu::UnicodeSet(low, high).closeOver(USET_CASE_INSENSITIVE).removeAllStrings());
}

std::optional<icu::UnicodeSet> take_posix_class(std::string_view& text, FlexMode mode) {
  if (!text.starts_with("[:")) return std::nullopt;
  const bool negated = text.starts_with("[:^");
  std::string name;
  std::string_view rest = text.substr(negated ? 3 : 2);
  for (; !rest.empty() && is_ascii_letter(rest[0]); rest.remove_prefix(1))
    name += static_cast<char>(rest[0] | 0x20);
  if (name.empty() || !take_prefix(rest, ":]")) return std::nullopt;
  text = rest;
  const bool cased = mode.ignore_case && (name == "lower" || name == "upper");
  const std::optional<std::string_view> bounds = posix_class(cased ? "alpha" : name);
  if (!bounds) throw InputError("there is no class [:" + name + ":]");
  icu::UnicodeSet characters;
  if (cased && negated) return characters;  // flex finds it ambiguous, and leaves it out
  for (std::size_t at = 0; at < bounds->size(); at += 2) characters.add((*bounds)[at], (*bounds)[at + 1]);
  return negated ? characters.complement() : characters;
}

icu::UnicodeSet take_operand(std::string_view& text, FlexMode mode) {
  if (begins_property(text, mode)) return take_property(text, mode);
  if (!take_prefix(text, "[")) throw InputError("{-} and {+} take a class in brackets on each side");
  const bool negated = take_prefix(text, "^");
  icu::UnicodeSet characters;
  for (bool first = true; first || !take_prefix(text, "]"); first = false) {
    if (text.empty() || text[0] == '\n') throw InputError("a '[' has no ']'");
    if (const auto posix = take_posix_class(text, mode)) {
      characters.addAll(*posix);
    } else if (begins_property(text, mode)) {
      characters.addAll(take_property(text, mode));
    } else {
      const char32_t low = take_flex_character(text, mode);
      const bool is_range = text.size() > 1 && text[1] != ']' && take_prefix(text, "-");
      if (std::string_view end = text;
          is_range && (begins_property(end, mode) || take_posix_class(end, mode)))
        throw InputError("a range cannot end in a class; write \\- for a hyphen");
      const char32_t high = is_range ? take_flex_character(text, mode) : low;
      if (high < low) throw InputError("a range goes from a higher character to a lower one");
      add_range(characters, low, high, mode);
    }
  }
  return negated ? characters.complement() : characters;
}

}  // namespace

char32_t take_flex_character(std::string_view& text, FlexMode mode) {
  if (take_prefix(text, "\\")) {
    if (text.empty()) throw InputError("the pattern ends in a backslash");
    if (const auto octal = take_number(text, 3, 8)) return mode.utf8 ? *octal : *octal & 0xff;
    if (mode.utf8 && take_prefix(text, "u{")) {
      const std::optional<char32_t> character = take_number(text, 6, 16);
      if (!character || *character > kLastCodePoint || !take_prefix(text, "}"))
        throw InputError("\\u{ takes the number of a character, and then }");
      return *character;
    }
    if (mode.utf8) refuse_foreign_escape(text);
    // To flex, \x without digits is the byte 0, and \X drops the digits after it.
    if (take_prefix(text, "x")) return take_number(text, 2, 16).value_or(0);
    if (take_prefix(text, "X")) return take_number(text, 2, 16), 'X';
    if (const std::size_t known = std::string_view("abfnrtv").find(text[0]);
        known != std::string_view::npos) {
      text.remove_prefix(1);
      return "\a\b\f\n\r\t\v"[known];
    }
  }
  const auto byte = static_cast<unsigned char>(text[0]);
  if (!mode.utf8 || byte < 0x80) {
    text.remove_prefix(1);
    return byte;
  }
  const std::optional<char32_t> character = take_character(text);
  if (!character) throw InputError(say("the pattern is not UTF-8; scan bytes, with {LexEncoding::bytes}"));
  return *character;
}

void add_flex_character(BytePatterns& patterns, char32_t character, FlexMode mode) {
  if (!mode.ignore_case) return patterns.add_character(character);
  icu::UnicodeSet cases;
  add_range(cases, character, character, mode);
  patterns.add_set(cases);
}

bool begins_flex_class(std::string_view text, FlexMode mode) {
  return text.starts_with('[') || begins_property(text, mode);
}

icu::UnicodeSet take_flex_class(std::string_view& text, FlexMode mode) {
  bool is_negated = text.starts_with("[^");
  icu::UnicodeSet characters = take_operand(text, mode);
  for (;; is_negated = false) {
    std::string_view rest =
        text.substr(mode.spaced ? std::min(text.find_first_not_of(" \t\n"), text.size()) : 0);
    const bool less = take_prefix(rest, "{-}");
    if (!less && !take_prefix(rest, "{+}")) return characters;
    text = mode.spaced ? rest.substr(std::min(rest.find_first_not_of(" \t\n"), rest.size())) : rest;
    if (!less && (is_negated || text.starts_with("[^")))
      throw InputError(
          "flex drops the ^ of a class beside {+}, against its manual; write ([^a]|[b]) or [ab]");
    if (less) {
      characters.removeAll(take_operand(text, mode));
    } else {
      characters.addAll(take_operand(text, mode));
    }
  }
}

}  // namespace nerode::detail
