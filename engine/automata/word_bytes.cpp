#include "automata/word_bytes.hpp"

#include <algorithm>
#include <charconv>

#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

constexpr std::size_t kNoEnd = std::string::npos;

bool needs_escape(std::string_view name) { return name == kEmptyWordText || escaped(name) != name; }

}  // namespace

std::size_t longest_name(const Alphabet& alphabet) {
  constexpr std::size_t kLongestCharacter = 4;
  return std::max(kLongestCharacter, has_long_names(alphabet) ? alphabet.long_names().back().size() : 0);
}

bool is_word_over(const Alphabet& alphabet, const Word& word) {
  return std::ranges::all_of(word, [&](const std::string& name) { return alphabet.find(name).has_value(); });
}

bool opens_escape(std::string_view text) { return text.starts_with("u{") || text.starts_with("x{"); }

WordBytes::WordBytes(std::string_view text, const Alphabet& alphabet, Escapes escapes) : alphabet_(alphabet) {
  while (!text.empty()) {
    const bool is_byte = text.starts_with("\\x");
    const std::optional<std::string> name =
        escapes == Escapes::none ? std::nullopt : take_escape(text, escapes);
    if (name) {
      bytes_ += *name;
      origins_.resize(bytes_.size(), is_byte ? Origin::byte_escape : Origin::character_escape);
    } else {
      bytes_ += text[0];
      origins_.push_back(Origin::plain);
      text.remove_prefix(1);
    }
  }
}

std::optional<std::string> WordBytes::take_escape(std::string_view& text, Escapes escapes) const {
  if (!text.starts_with('\\') || !opens_escape(text.substr(1))) return std::nullopt;
  std::uint32_t number = 0;
  const auto [end, error] = std::from_chars(text.data() + 3, text.data() + text.size(), number, 16);
  std::string_view rest = text.substr(end - text.data());
  const bool is_byte = text[1] == 'x';
  if (error != std::errc() || !rest.starts_with('}') || number > (is_byte ? 0xff : kLastCodePoint))
    return std::nullopt;
  rest.remove_prefix(1);
  std::string name = character_name(is_byte ? byte_character(static_cast<unsigned char>(number)) : number);
  if (!named_character(name)) return std::nullopt;
  const bool is_written = escapes == Escapes::of_lists
                              ? needs_escape(name) || name == "," || name == "\\"
                              : (needs_escape(name) || (name == "\\" && opens_escape(rest))) &&
                                    (alphabet_.find(name) || alphabet_.find(name.substr(0, 1)));
  if (!is_written) return std::nullopt;
  text = rest;
  return name;
}

std::size_t WordBytes::next(std::size_t at, char separator) const {
  while (at < bytes_.size() && (bytes_[at] != separator || origins_[at] != Origin::plain)) ++at;
  return at;
}

Word WordBytes::characters() const {
  Word word;
  for (std::string_view rest = bytes_; !rest.empty();) {
    const bool is_byte = origins_[bytes_.size() - rest.size()] == Origin::byte_escape;
    const bool has_byte = alphabet_.find(byte_character(rest[0])).has_value();
    std::string_view after = rest;
    const std::optional<char32_t> character = is_byte ? std::nullopt : take_character(after);
    if (!character && !is_byte && !has_byte) throw InputError("the word at " + quote(rest) + " is not UTF-8");
    const std::string_view name = rest.substr(0, character ? rest.size() - after.size() : 1);
    rest.remove_prefix(name.size());
    if (character && (alphabet_.find(*character) || !has_byte)) {
      word.emplace_back(name);
    } else {
      for (const char byte : name) word.emplace_back(1, byte);
    }
  }
  return word;
}

Word WordBytes::pieces(char separator) const {
  Word word;
  for (std::size_t begin = 0; begin <= bytes_.size(); begin += word.back().size() + 1)
    word.push_back(bytes_.substr(begin, next(begin, separator) - begin));
  return word;
}

Word WordBytes::loose_list() const {
  Word word = pieces(',');
  for (std::string& name : word) {
    if (!alphabet_.find(name)) name = std::string(trim(name));
  }
  std::erase(word, "");
  return word;
}

Word WordBytes::between_blanks() const {
  Word word = pieces(' ');
  std::erase(word, "");
  return word;
}

// A depth-first search for a way to cut all of the text, with `gap` bytes after each symbol but the last.
// next_end(begin, tried) is where to end a symbol after `tried` has failed, which is `begin` at first.
template <class NextEnd>
std::optional<Word> WordBytes::symbols(std::size_t gap, const NextEnd& next_end) const {
  std::vector<std::pair<std::size_t, std::size_t>> spans{{0, 0}};
  std::vector<bool> was_begun(bytes_.size() + 1);
  while (!spans.empty()) {
    const std::size_t begin = spans.back().first;
    const std::size_t end = spans.back().second = next_end(begin, spans.back().second);
    if (end == kNoEnd) {
      spans.pop_back();
    } else if (alphabet_.find(std::string_view(bytes_).substr(begin, end - begin))) {
      if (end == bytes_.size()) break;
      if (!was_begun[end + gap]) spans.emplace_back(end + gap, end + gap);
      was_begun[end + gap] = true;
    }
  }
  if (spans.empty()) return std::nullopt;
  Word word;
  for (const auto& [begin, end] : spans) word.push_back(bytes_.substr(begin, end - begin));
  return word;
}

std::optional<Word> WordBytes::listed_symbols() const {
  return symbols(1, [&](std::size_t begin, std::size_t tried) {
    const std::size_t end = tried >= bytes_.size() ? kNoEnd : next(tried + 1, ',');
    return end - begin <= longest_name(alphabet_) ? end : kNoEnd;
  });
}

std::optional<Word> WordBytes::adjacent_symbols() const {
  return symbols(0, [&](std::size_t begin, std::size_t tried) {
    if (tried == begin) return std::min(begin + longest_name(alphabet_), bytes_.size());
    return tried - 1 == begin ? kNoEnd : tried - 1;
  });
}

std::string enclosed_list(const Word& word) {
  std::string text = ",";
  for (std::string name : word) {
    replace_all(name, "\\", kBackslashText);
    replace_all(name, ",", "\\u{2c}");
    text.append(escaped(name)).append(",");
  }
  return text;
}

}  // namespace nerode::detail
