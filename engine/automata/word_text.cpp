#include "automata/word_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace detail {
namespace {

using Source = WordNotation::Source;

constexpr std::string_view kEmptyWordText = "ε";
constexpr std::string_view kLetterEpsilonText = "\\u{3b5}";
constexpr std::string_view kBackslashText = "\\u{5c}";
constexpr std::string_view kCommaText = "\\u{2c}";

bool has_long_names(const Alphabet& alphabet) { return !alphabet.long_names().empty(); }

bool is_word_over(const Alphabet& alphabet, const Word& word) {
  return std::ranges::all_of(word, [&](const std::string& name) { return alphabet.find(name).has_value(); });
}

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

bool opens_escape(std::string_view after_backslash) {
  return after_backslash.starts_with("u{") || after_backslash.starts_with("x{");
}

std::string joined_names(const Word& word, std::string_view separator) {
  std::string text;
  for (const std::string& name : word) text.append(text.empty() ? "" : separator).append(name);
  return text;
}

// A text whose escapes have been replaced. What was escaped separates nothing.
class WordBytes {
 public:
  enum class Escapes {
    none,
    of_letters,  // those that the text of a word of this alphabet's characters can have
    of_lists,    // those that a list of any names can have
  };

  WordBytes(std::string_view text, const Alphabet& alphabet, Escapes escapes) : alphabet_(alphabet) {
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

  bool is(std::size_t at, char separator) const {
    return bytes_[at] == separator && origins_[at] == Origin::plain;
  }
  bool has(char separator) const { return next(0, separator) != bytes_.size(); }
  const std::string& whole() const { return bytes_; }

  // A character that the alphabet lacks stands for its bytes, if the alphabet has the first.
  Word characters() const {
    Word word;
    for (std::string_view rest = bytes_; !rest.empty();) {
      const bool is_byte = origins_[bytes_.size() - rest.size()] == Origin::byte_escape;
      const bool has_byte = alphabet_.find(byte_character(rest[0])).has_value();
      std::string_view after = rest;
      const std::optional<char32_t> character = is_byte ? std::nullopt : take_character(after);
      if (!character && !is_byte && !has_byte)
        throw InputError("the word at " + quote(rest) + " is not UTF-8");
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

  // What lies between the separators, empty pieces too.
  Word pieces(char separator) const {
    Word word;
    for (std::size_t begin = 0; begin <= bytes_.size(); begin += word.back().size() + 1)
      word.push_back(bytes_.substr(begin, next(begin, separator) - begin));
    return word;
  }

  // Symbols with one comma between them. Names may have commas too, and the shortest that fit are taken.
  std::optional<Word> listed_symbols() const {
    return symbols(1, [&](std::size_t begin, std::size_t tried) {
      const std::size_t end = tried >= bytes_.size() ? kNoEnd : next(tried + 1, ',');
      return end - begin <= longest_name() ? end : kNoEnd;
    });
  }

  // Symbols side by side. The longest that fit are taken.
  std::optional<Word> adjacent_symbols() const {
    return symbols(0, [&](std::size_t begin, std::size_t tried) {
      if (tried == begin) return std::min(begin + longest_name(), bytes_.size());
      return tried - 1 == begin ? kNoEnd : tried - 1;
    });
  }

 private:
  enum class Origin : std::uint8_t { plain, character_escape, byte_escape };

  static constexpr std::size_t kNoEnd = std::string::npos;

  static bool needs_escape(std::string_view name) { return name == kEmptyWordText || escaped(name) != name; }

  // Only what WordNotation would write is an escape, so that other text is read as it stands.
  std::optional<std::string> take_escape(std::string_view& text, Escapes escapes) const {
    if (!text.starts_with('\\') || !opens_escape(text.substr(1))) return std::nullopt;
    std::uint32_t number = 0;
    const auto [end, error] = std::from_chars(text.data() + 3, text.data() + text.size(), number, 16);
    std::string_view rest = text.substr(end - text.data());
    const bool is_byte = text[1] == 'x';
    if (error != std::errc() || !rest.starts_with('}') || number > (is_byte ? 0xff : 0xfeff) ||
        (number >= 0xd800 && number < 0xe000))
      return std::nullopt;
    rest.remove_prefix(1);
    std::string name = character_name(is_byte ? byte_character(static_cast<unsigned char>(number)) : number);
    const bool is_written = escapes == Escapes::of_lists
                                ? needs_escape(name) || name == "," || name == "\\"
                                : (needs_escape(name) || (name == "\\" && opens_escape(rest))) &&
                                      (alphabet_.find(name) || alphabet_.find(name.substr(0, 1)));
    if (!is_written) return std::nullopt;
    text = rest;
    return name;
  }

  std::size_t next(std::size_t at, char separator) const {
    while (at < bytes_.size() && !is(at, separator)) ++at;
    return at;
  }

  std::size_t longest_name() const {
    constexpr std::size_t kLongestCharacter = 4;
    return std::max(kLongestCharacter, alphabet_.long_names().back().size());
  }

  // A depth-first search for a way to cut all of the text, with `gap` bytes after each symbol but the last.
  // next_end(begin, tried) is where to end a symbol after `tried` has failed, which is `begin` at first.
  template <class NextEnd>
  std::optional<Word> symbols(std::size_t gap, const NextEnd& next_end) const {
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

  const Alphabet& alphabet_;
  std::string bytes_;
  std::vector<Origin> origins_;  // by byte
};

Word without_empty_names(Word word) {
  std::erase(word, "");
  return word;
}

// As people type a list: with blanks after its commas, or a comma at its end.
Word loosely_listed(const WordBytes& text, const Alphabet& alphabet) {
  Word word = text.pieces(',');
  for (std::string& name : word) {
    if (!alphabet.find(name)) name = std::string(trim(name));
  }
  return without_empty_names(std::move(word));
}

// The words that a text may stand for. There is at least one.
class Readings {
 public:
  Readings(std::string_view text, const Alphabet& alphabet, Source source) : alphabet_(alphabet) {
    const bool has_names = has_long_names(alphabet);
    if (source == Source::line && !has_names) text = without_foreign_blanks(text);
    if (text.empty()) {
      words_.emplace_back();
      return;
    }
    const auto escapes = has_names ? WordBytes::Escapes::of_lists : WordBytes::Escapes::of_letters;
    const WordBytes bytes(text, alphabet, source == Source::string ? WordBytes::Escapes::none : escapes);
    if (text == kEmptyWordText && source != Source::string) {
      add(bytes.characters());
      has_usual_ = !words_.empty() && lists_character(alphabet, text);
      if (words_.empty() || source == Source::argument) words_.emplace_back();
    } else if (has_names) {
      add_those_with_names(bytes, source);
    }
    if (words_.empty()) words_.push_back(bytes.characters());
  }

  const std::vector<Word>& words() const { return words_; }
  // Whether the first is the one that would be written so.
  bool has_usual() const { return has_usual_; }

 private:
  std::string_view without_foreign_blanks(std::string_view text) const {
    const auto is_foreign = [&](char byte) {
      return (byte == ' ' || byte == '\t') && !alphabet_.find(byte_character(byte));
    };
    while (!text.empty() && is_foreign(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_foreign(text.back())) text.remove_suffix(1);
    return text;
  }

  void add(std::optional<Word> word) {
    if (word && !word->empty() && is_word_over(alphabet_, *word) && std::ranges::count(words_, *word) == 0)
      words_.push_back(*std::move(word));
  }

  void add_those_with_names(const WordBytes& text, Source source) {
    const std::string& whole = text.whole();
    if (source == Source::string) {
      add(text.characters());
    } else {
      if (const Word pieces = text.pieces(',');
          pieces.size() > 2 && pieces[0].empty() && pieces.back().empty())
        add(Word(pieces.begin() + 1, pieces.end() - 1));
      if (!words_.empty()) return;
      add(text.listed_symbols());
      if (!words_.empty() && is_digits(whole)) return;  // a number is not its digits
    }
    has_usual_ = !words_.empty();
    if (source == Source::string) add(text.listed_symbols());
    const Word loose = loosely_listed(text, alphabet_);
    // In 'yes , no' the comma is a word, if it is a symbol.
    if (!text.has(' ') || !alphabet_.find(U',')) add(loose);
    if (!alphabet_.find(U' ')) add(without_empty_names(text.pieces(' ')));
    add(text.adjacent_symbols());
    add(text.characters());
    // Among numbers, one that the alphabet lacks is likelier than its digits.
    const bool may_be_number =
        is_digits(whole) && whole[0] != '0' && std::ranges::any_of(alphabet_.long_names(), is_digits);
    if (may_be_number && !alphabet_.find(whole)) words_.push_back({whole});
    if (words_.empty() && !is_word_over(alphabet_, loose) && text.has(',')) words_.push_back(loose);
  }

  const Alphabet& alphabet_;
  std::vector<Word> words_;
  bool has_usual_ = false;
};

std::string enclosed_list(const Word& word) {
  std::string text = ",";
  for (std::string name : word) {
    replace_all(name, "\\", kBackslashText);
    replace_all(name, ",", kCommaText);
    text.append(escaped(name)).append(",");
  }
  return text;
}

std::string text_of_characters(const Word& word, const Alphabet& alphabet) {
  std::string text = joined_names(word, "");
  // Bytes are shown as the characters that they make, unless those could be symbols too.
  const bool has_bytes = std::ranges::any_of(word, [](const std::string& name) { return !is_utf8(name); });
  if (text.find('\\') == std::string::npos && escaped(text) == text && (!has_bytes || alphabet.is_of_bytes()))
    return text;
  const auto spelled = [&](std::string_view backslash) {
    std::string result;
    std::string_view rest = text;
    for (const std::string& name : word) {
      rest.remove_prefix(name.size());
      result += name == "\\" && opens_escape(rest) ? backslash : escaped(name);
    }
    return result;
  };
  std::string plain = spelled("\\");
  const bool reads_back = WordBytes(plain, alphabet, WordBytes::Escapes::of_letters).whole() == text;
  return reads_back ? plain : spelled(kBackslashText);
}

}  // namespace

bool lists_character(const Alphabet& alphabet, std::string_view character) {
  return alphabet.find(character) && !alphabet.find(kLastCodePoint) && !alphabet.find(byte_character(0xff));
}

Word parse_replacement(std::string_view text, const Alphabet& alphabet) {
  const WordBytes bytes(text, alphabet, WordBytes::Escapes::of_lists);
  if (text.empty() || (text == kEmptyWordText && !lists_character(alphabet, text))) return {};
  Word characters = bytes.characters();
  if (characters.size() == 1) return characters;
  const bool has_names = has_long_names(alphabet);
  if (std::optional<Word> word = has_names ? bytes.listed_symbols() : std::nullopt) return *std::move(word);
  Word names = loosely_listed(bytes, alphabet);
  const bool is_enclosed = text.starts_with(',') && text.ends_with(',') && !names.empty();
  if (!bytes.has(',')) {
    if (!has_names) return characters;
    if (Word word = without_empty_names(bytes.pieces(' '));
        !word.empty() && !alphabet.find(U' ') && is_word_over(alphabet, word))
      return word;
    names = {bytes.whole()};
  } else if (names.empty() || trim(joined_names(names, "")).empty()) {
    return characters;
  } else if (is_enclosed || !lists_character(alphabet, ",")) {
    // A label such as r(1,2) is one symbol to the tools for transition systems.
    const auto is_cut_in_brackets = [](const std::string& name) {
      return name.size() > 1 && std::ranges::count(name, '(') > std::ranges::count(name, ')');
    };
    if (is_enclosed || std::ranges::none_of(names, is_cut_in_brackets)) return names;
    characters = {bytes.whole()};
  }
  throw InputError(fmt::format("{} may be {} or {}; write '{}' or '{}'", quote(text),
                               counted(names.size(), "symbol"), characters.size(), enclosed_list(names),
                               enclosed_list(characters)));
}

Word parse_assignments(std::string_view text) {
  const Alphabet none;
  return text == kEmptyWordText ? Word() : loosely_listed({text, none, WordBytes::Escapes::none}, none);
}

std::string word_text(const Word& word, bool separated) {
  separated =
      separated || std::ranges::any_of(word, [](const std::string& name) { return !named_character(name); });
  return word.empty() ? std::string(kEmptyWordText) : escaped(joined_names(word, separated ? "," : ""));
}

}  // namespace detail

std::string WordNotation::text(const Word& word) const {
  const bool has_names = detail::has_long_names(alphabet_);
  std::string text = has_names ? detail::escaped(detail::joined_names(word, ","))
                               : detail::text_of_characters(word, alphabet_);
  if (text == detail::kEmptyWordText && !detail::lists_character(alphabet_, text))
    return std::string(detail::kLetterEpsilonText);
  const auto may_mislead = [](const std::string& name) {
    return name.find_first_of(",\\") != std::string::npos;
  };
  if (!has_names || std::ranges::none_of(word, may_mislead)) return text;
  const detail::Readings readings(text, alphabet_, Source::argument);
  return readings.has_usual() && readings.words()[0] == word ? text : detail::enclosed_list(word);
}

std::string WordNotation::sure_text(const Word& word) const {
  const std::string usual = text(word);
  if (usual == detail::kEmptyWordText) return std::string(detail::kLetterEpsilonText);
  for (const std::string& candidate : {usual, usual + ","}) {
    if (detail::Readings(candidate, alphabet_, Source::argument).words() == std::vector<Word>{word})
      return candidate;
  }
  return detail::has_long_names(alphabet_) ? detail::enclosed_list(word) : usual;
}

Word WordNotation::read(std::string_view text, const Answer& answer, Source source) const {
  const detail::Readings readings(text, alphabet_, source);
  const std::vector<Word>& words = readings.words();
  if (words.size() == 1) return words[0];
  auto other = words.begin() + 1;
  if (answer) {
    const std::optional<Tag> first = answer(words[0]);
    if (first && readings.has_usual()) return words[0];
    other = std::find_if(other, words.end(), [&](const Word& word) { return answer(word) != first; });
    if (other == words.end()) return words[0];
  }
  const auto advice = [&](const Word& word) {
    if (source != Source::string) return "'" + sure_text(word) + "'";
    return "['" + detail::escaped(detail::joined_names(word, "', '")) + "']";
  };
  throw InputError(fmt::format("{} may be a word of {} or one of {}, and that matters here; write {} or {}",
                               detail::quote(text), detail::counted(words[0].size(), "symbol"), other->size(),
                               advice(words[0]), advice(*other)));
}

}  // namespace nerode
