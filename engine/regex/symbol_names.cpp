#include "regex/symbol_names.hpp"

#include <fmt/core.h>

#include "regex/escapes.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

bool is_word_byte(char byte) {
  return (byte & 0x80) != 0 || std::isalnum(static_cast<unsigned char>(byte)) != 0 || byte == '_';
}

// What lies before the first > that has no backslash. Empty if there is none, or if another \< comes first.
std::string_view spelled_name(std::string_view text) {
  for (std::size_t at = 0; at < text.size(); at += text[at] == '\\' ? 2 : 1) {
    if (text[at] == '>') return text.substr(0, at);
    if (text.substr(at).starts_with("\\<")) break;
  }
  return {};
}

// Whether the text is words, as in `go`, `+N+Sg`, `send(1, 2)` and `\x{ff}`, and has nothing of a pattern.
bool is_bare_name(std::string_view text, bool in_class) {
  const std::string_view signs = in_class ? " :,!()." : " :,!().-";
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = text.substr(at);
    const bool is_tag = rest[0] == '+' && rest.size() > 1 && is_word_byte(rest[1]);
    if (rest.starts_with("\\x{") || rest.starts_with("\\u{")) {
      at = std::min(text.find('}', at), text.size());
    } else if (!is_word_byte(rest[0]) && !is_tag &&
               (at == 0 || signs.find(rest[0]) == std::string_view::npos)) {
      return false;
    }
  }
  return !text.empty();
}

// Over an alphabet with both b and <, the text \<b> may still be either.
bool names_a_symbol(Cursor ahead, const Alphabet& alphabet) {
  try {
    const std::string name = parse_symbol_name(ahead, 0);
    const bool is_character = named_character(name).value_or(kLastCodePoint + 1) <= kLastCodePoint;
    return alphabet.find(name) && !(is_character && alphabet.find("<"));
  } catch (const RegexError&) {
    return false;
  }
}

}  // namespace

std::string parse_angle(Cursor& cursor, Flags flags, bool in_class) {
  const std::size_t column = cursor.column() - 2;
  if (flags.is_token) return "<";  // a lexer has no names
  const RegexOptions& options = *flags.options;
  const std::string_view text = spelled_name(cursor.rest());
  if (options.syntax == Syntax::extended ||
      (options.alphabet && !text.empty() && names_a_symbol(cursor, *options.alphabet)))
    return parse_symbol_name(cursor, column);
  if (is_bare_name(text, in_class)) {
    throw RegexError(column,
                     fmt::format("\\<{0}> may be characters or one symbol; write <{0}> for the characters, "
                                 "and \\N{{<{0}>}} for the symbol",
                                 text) +
                         say(", or choose {RegexOptions::syntax = Syntax::extended}"));
  }
  const std::string_view rest = cursor.rest();
  const std::string_view word(rest.begin(), std::ranges::find_if_not(rest, is_word_byte));
  if (options.search && !in_class && !word.empty() && rest.substr(word.size()).starts_with("\\>")) {
    throw RegexError(column,
                     fmt::format("\\<{0}\\> is a whole word to grep, and has the characters < and > to "
                                 "RE2; write \\b{0}\\b or <{0}>",
                                 word));
  }
  return "<";
}

std::string parse_symbol_name(Cursor& cursor, std::size_t column) {
  std::string name;
  while (!cursor.skip(">")) {
    if (cursor.at_end()) throw RegexError(column, "this name has no '>'; for the character, write < alone");
    if (cursor.sees("\\x{") && cursor.skip("\\x")) {
      const char32_t byte = parse_hex(cursor, 2);
      if (byte > 0xff)
        throw RegexError(column, "in a name, \\x is for a byte; write a character as in \\u{3bb}");
      name += static_cast<char>(byte);
    } else if (cursor.sees("\\u{") && cursor.skip("\\u")) {
      name += character_name(parse_hex(cursor, 4));
    } else {
      cursor.skip("\\");
      name += character_name(cursor.take());
    }
  }
  if (name.empty() || (name.size() > 1 && !is_utf8(name)))
    throw RegexError(column, "this is not the name of a symbol; for the character, write < alone");
  return name;
}

std::string spell_symbol_name(const std::string& name, Syntax syntax) {
  const std::string text = escaped(name, ">\\");
  return syntax == Syntax::standard ? "\\N{<" + text + ">}" : "\\<" + text + ">";
}

}  // namespace nerode::detail
