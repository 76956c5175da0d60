#include "regex/symbol_names.hpp"

#include <fmt/core.h>

#include "regex/classes.hpp"

namespace nerode::detail {
namespace {

bool is_word_character(char byte) {
  return std::isalnum(static_cast<unsigned char>(byte)) != 0 || byte == '_';
}

// What lies before the first > that has no backslash. Empty if there is none, or if another \< comes first.
std::string_view spelled_name(std::string_view text) {
  for (std::size_t at = 0; at < text.size(); at += text[at] == '\\' ? 2 : 1) {
    if (text[at] == '>') return text.substr(0, at);
    if (text.substr(at).starts_with("\\<")) break;
  }
  return {};
}

bool is_sign(char byte) { return std::ispunct(static_cast<unsigned char>(byte)) != 0 && byte != '_'; }

// What the text between \< and > looks like. A later one outweighs an earlier.
enum class Look {
  name,     // go, +Pl, [Noun], <n\>, send(1, 2), !a1&a2
  either,   // b, in?x, C++, h[123]
  pattern,  // /b, .*, h[1-6], (b|i), br\s, a href="x"
};

bool has_sure_sign_of_pattern(std::string_view text) {
  const auto starts = [&](auto... parts) { return (text.starts_with(parts) || ...); };
  const auto has = [&](auto... parts) { return ((text.find(parts) != std::string_view::npos) || ...); };
  if (text.size() == 1) return is_sign(text[0]);  // as in [\<=>]
  if (text == "||") return false;
  const bool is_markup =
      starts("!--", "!DOCTYPE", "!doctype") || has("</", "=\"", "='") ||
      ((starts("/") || text.ends_with('/')) && std::ranges::any_of(text, is_word_character));
  const bool has_alternatives = starts("|") || text.ends_with('|') || (starts("(") && has("|"));
  const bool has_repeat = has(".*", ".+", "]*", "]+", "]?", "]{", ")*", ")+", ")?", "(?");
  return is_markup || has_alternatives || has_repeat || has("a-z", "A-Z", "0-9");
}

Look look_of(std::string_view text, bool in_class) {
  if (has_sure_sign_of_pattern(text)) return Look::pattern;
  // A class such as [\<!=>] may list signs.
  bool doubtful = named_character(text) || (in_class && std::ranges::all_of(text, is_sign));
  std::string open;  // brackets
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = text.substr(at);
    const auto sees = [&](auto... starts) { return (rest.starts_with(starts) || ...); };
    const char before = at == 0 ? ' ' : text[at - 1];
    if (sees("\\u{", "\\x{")) {
      at = std::min(text.find('}', at), text.size());
    } else if (sees("\\>")) {
      if (open.ends_with('<')) {
        open.pop_back();
      } else {
        doubtful |= at != 0 && before != '-' && before != '=';
      }
      ++at;
    } else if (sees("\\\\")) {
      ++at;
    } else if (sees("(", "[", "<")) {
      doubtful |= sees("[") && is_word_character(before);
      open += rest[0];
    } else if (sees(")", "]")) {
      if (!open.ends_with(rest[0] == ')' ? '(' : '[')) return Look::pattern;
      open.pop_back();
    } else if (sees("\\") || (open.ends_with('[') && sees("^", "-") && !sees("-]"))) {
      return Look::pattern;
    } else {
      const bool joins_tags = sees("+") && rest.size() > 1 && is_word_character(before) &&
                              is_word_character(rest[1]);  // as in +N+Sg
      const bool repeats = at != 0 && sees("*", "?", "{", "+") && !joins_tags;
      doubtful |= repeats || (sees("|") && !open.empty());
    }
  }
  if (open.find_first_of("([") != std::string::npos) return Look::pattern;
  return doubtful ? Look::either : Look::name;
}

// The name that the text spells, if it does and the alphabet has it.
bool is_known_name(std::string_view text, const Alphabet& alphabet) {
  try {
    Cursor ahead(text);
    const std::string name = parse_symbol_name(ahead);
    return !named_character(name) && alphabet.find(name);
  } catch (const RegexError&) {
    return false;
  }
}

// One \< of a pattern.
struct Opening {
  std::size_t offset;
  std::string_view text;  // see spelled_name()
  bool in_class;
};

struct Angles {
  std::vector<Opening> openings;
  bool has_others = false;  // a < or > that is not part of a name
  bool has_closing_tag = false;
};

Angles find_angles(std::string_view pattern) {
  Angles angles;
  bool in_class = false;
  for (std::size_t at = 0; at < pattern.size(); ++at) {
    const std::string_view rest = pattern.substr(at);
    const auto sees = [&](auto... starts) { return (rest.starts_with(starts) || ...); };
    const auto skip_to = [&](std::string_view end) { at = std::min(pattern.find(end, at), pattern.size()); };
    if (sees("\\<")) {
      const std::string_view text = spelled_name(rest.substr(2));
      angles.openings.push_back({at, text, in_class});
      at += text.empty() ? 1 : text.size() + 2;
    } else if (sees("\\Q")) {
      skip_to("\\E");
    } else if (sees("\\")) {
      ++at;
    } else if (!in_class && sees("(?#")) {
      skip_to(")");
    } else if (!in_class && sees("(?<=", "(?<!", "(?>")) {
      at += 2;
    } else if (!in_class && sees("(?P<", "(?<")) {
      skip_to(">");
    } else if (sees("[", "]")) {
      in_class = sees("[");
    } else if (sees("<", ">")) {
      angles.has_others = true;
      angles.has_closing_tag |= sees("</", "<\\/");
    }
  }
  return angles;
}

std::size_t column_of(std::string_view pattern, const Opening& opening) {
  const auto begins_character = [](char byte) { return (byte & 0xc0) != 0x80; };
  return 1 + std::ranges::count_if(pattern.substr(0, opening.offset), begins_character);
}

// Every \< is the character. What is there to say?
std::optional<RegexError> doubt_about_characters(std::string_view pattern, const Angles& angles) {
  for (const Opening& opening : angles.openings) {
    const std::string_view rest = pattern.substr(opening.offset + 2);
    const std::size_t word = std::ranges::find_if_not(rest, is_word_character) - rest.begin();
    // The > in <[^>]*> closes nothing.
    if (!opening.text.empty() && !opening.text.ends_with("[^")) {
      return RegexError(
          column_of(pattern, opening),
          "\\< is the character < throughout this pattern, as in RE2; in a symbol's name, write "
          "a sign as in \\<a\\u{2a}>");
    }
    if (word > 0 && !opening.in_class && rest.substr(word).starts_with("\\>")) {
      return RegexError(
          column_of(pattern, opening),
          "\\< and \\> are the characters < and >, as in RE2, and not the edges of a word, as in grep");
    }
  }
  return std::nullopt;
}

}  // namespace

AngleReading read_angles(std::string_view pattern, const Alphabet* alphabet) {
  if (pattern.find("\\<") == std::string_view::npos) return {};
  const Angles angles = find_angles(pattern);
  const Opening* doubtful = nullptr;
  for (const Opening& opening : angles.openings) {
    if (alphabet != nullptr && is_known_name(pattern.substr(opening.offset + 2), *alphabet)) continue;
    const Look look = opening.text.empty() ? Look::pattern : look_of(opening.text, opening.in_class);
    if (look == Look::pattern || angles.has_closing_tag || (look == Look::either && angles.has_others))
      return {false, doubt_about_characters(pattern, angles)};
    if (look == Look::either && doubtful == nullptr) doubtful = &opening;
  }
  if (doubtful == nullptr) return {};
  return {true,
          RegexError(column_of(pattern, *doubtful),
                     fmt::format("\\<{0}> is read as one symbol, but to RE2 \\< is the character <; for "
                                 "that, write <{0}>",
                                 doubtful->text))};
}

std::string parse_symbol_name(Cursor& cursor) {
  const std::size_t column = cursor.column() - 2;
  std::string name;
  while (!cursor.skip(">")) {
    if (cursor.at_end()) throw RegexError(column, "a symbol's name, as in \\<name>, has no '>'");
    if (cursor.sees("\\x{") && cursor.skip("\\x")) {
      name += static_cast<char>(parse_hex(cursor, 2));
    } else if (cursor.sees("\\u{") && cursor.skip("\\u")) {
      name += character_name(parse_hex(cursor, 4));
    } else {
      cursor.skip("\\");
      name += character_name(cursor.take());
    }
  }
  if (name.empty() || (name.size() > 1 && !is_utf8(name)))
    throw RegexError(column, "this is not the name of a symbol");
  return name;
}

std::string spell_symbol_name(const std::string& name) {
  std::string text = escaped(name, ">\\");
  if (look_of(text, /*in_class=*/true) == Look::name) return "\\<" + text + ">";
  text.clear();
  for (const char byte : name)
    text += is_sign(byte) ? fmt::format("\\u{{{:x}}}", int{byte}) : std::string(1, byte);
  return "\\<" + escaped(text) + ">";
}

}  // namespace nerode::detail
