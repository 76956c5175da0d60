// The members of the public WordNotation.
#include <fmt/core.h>

#include <algorithm>

#include "automata/word_bytes.hpp"
#include "automata/word_text.hpp"
#include "nerode/error.hpp"
#include "nerode/words.hpp"
#include "runtime/action_labels.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace detail {
namespace {

using Source = WordNotation::Source;

constexpr std::string_view kLetterEpsilonText = "\\u{3b5}";

// Whether the word is written without commas although the alphabet has long names. Over a pattern's alphabet
// the comma is a character too, so commas are used only for a word that has a long name.
bool needs_no_commas(const Word& word, const Alphabet& alphabet) {
  return word.size() > 1 && alphabet.find(U',') && !lists_character(alphabet, ",") &&
         std::ranges::all_of(word, [](const std::string& name) { return named_character(name).has_value(); });
}

// The words that a text may stand for. There is at least one.
class Readings {
 public:
  Readings(std::string_view text, const Alphabet& alphabet, Source source) : alphabet_(alphabet) {
    const bool has_names = has_long_names(alphabet);
    if (source == Source::line) text = without_foreign_blanks(text);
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
  // Whether the first reading is the word that WordNotation::text() writes as this text.
  bool has_usual() const { return has_usual_; }

 private:
  std::string_view without_foreign_blanks(std::string_view text) const {
    const auto is_foreign = [&](char byte) {
      const auto is_at_an_end = [byte](const std::string& name) {
        return name.front() == byte || name.back() == byte;
      };
      return (byte == ' ' || byte == '\t') && !alphabet_.find(byte_character(byte)) &&
             std::ranges::none_of(alphabet_.long_names(), is_at_an_end);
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
    has_usual_ = !words_.empty() && !needs_no_commas(words_[0], alphabet_);
    if (source == Source::string) add(text.listed_symbols());
    const Word loose = text.loose_list();
    // In 'yes , no' the comma is a word, if it is a symbol.
    if (!text.has(' ') || !alphabet_.find(U',')) add(loose);
    if (!alphabet_.find(U' ')) add(text.between_blanks());
    // Among numbers, one that the alphabet lacks is likelier than its digits, and is never several numbers.
    const bool is_number = is_digits(whole) && std::ranges::any_of(alphabet_.long_names(), is_digits);
    if (!is_number) add(text.adjacent_symbols());
    add(text.characters());
    if (is_number && whole[0] != '0' && !alphabet_.find(whole)) words_.push_back({whole});
    if (words_.empty() && !is_word_over(alphabet_, loose) && text.has(',')) words_.push_back(loose);
  }

  const Alphabet& alphabet_;
  std::vector<Word> words_;
  bool has_usual_ = false;
};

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
}  // namespace detail

using detail::WordBytes, detail::kEmptyWordText;

std::string WordNotation::text(const Word& word) const {
  const bool has_names = detail::has_long_names(alphabet_);
  std::string text = has_names ? detail::escaped(detail::joined_names(word, ","))
                               : detail::text_of_characters(word, alphabet_);
  if (text == kEmptyWordText && !detail::lists_character(alphabet_, text))
    return std::string(detail::kLetterEpsilonText);
  if (has_names && detail::needs_no_commas(word, alphabet_)) {
    text = detail::text_of_characters(word, alphabet_);
    const bool is_clear =
        detail::Readings(text, alphabet_, Source::argument).words() == std::vector<Word>{word};
    return is_clear ? text : detail::enclosed_list(word);
  }
  const auto may_mislead = [](const std::string& name) {
    return name.find_first_of(",\\") != std::string::npos;
  };
  if (!has_names || std::ranges::none_of(word, may_mislead)) return text;
  const detail::Readings readings(text, alphabet_, Source::argument);
  return readings.has_usual() && readings.words()[0] == word ? text : detail::enclosed_list(word);
}

std::string WordNotation::sure_text(const Word& word) const {
  const std::string usual = text(word);
  if (usual == kEmptyWordText) return std::string(detail::kLetterEpsilonText);
  for (const std::string& candidate : {usual, usual + ","}) {
    if (detail::Readings(candidate, alphabet_, Source::argument).words() == std::vector<Word>{word})
      return candidate;
  }
  return detail::has_long_names(alphabet_) ? detail::enclosed_list(word) : usual;
}

Word WordNotation::read(std::string_view text, const Answer& answer, Source source) const {
  // A line may be data, in which a backslash is itself.
  if (source == Source::line && answer && !detail::has_long_names(alphabet_) &&
      text.find('\\') != std::string_view::npos) {
    if (Word literal = read(text, {}, Source::string); answer(literal)) return literal;
  }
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

Word WordNotation::read_replacement(std::string_view text) const {
  const WordBytes bytes(text, alphabet_, WordBytes::Escapes::of_lists);
  if (text.empty() || (text == kEmptyWordText && !detail::lists_character(alphabet_, text))) return {};
  Word characters = bytes.characters();
  if (characters.size() == 1) return characters;
  const bool has_names = detail::has_long_names(alphabet_);
  if (std::optional<Word> word = has_names ? bytes.listed_symbols() : std::nullopt) return *std::move(word);
  if (has_names && text == detail::kTauLabel) return {std::string(text)};
  Word names = bytes.loose_list();
  const bool is_enclosed = text.starts_with(',') && text.ends_with(',') && !names.empty();
  if (!bytes.has(',')) {
    if (!has_names) return characters;
    if (Word word = bytes.between_blanks();
        !word.empty() && !alphabet_.find(U' ') && detail::is_word_over(alphabet_, word))
      return word;
    names = {bytes.whole()};
  } else if (names.empty() || detail::trim(detail::joined_names(names, "")).empty()) {
    return characters;
  } else if (is_enclosed || !detail::lists_character(alphabet_, ",")) {
    // A label such as r(1,2) is one symbol to the tools for transition systems.
    const auto is_cut_in_brackets = [](const std::string& name) {
      return name.size() > 1 && std::ranges::count(name, '(') > std::ranges::count(name, ')');
    };
    if (is_enclosed || std::ranges::none_of(names, is_cut_in_brackets)) return names;
    characters = {bytes.whole()};
  }
  throw InputError(fmt::format("{} may be {} or {}; write '{}' or '{}'", detail::quote(text),
                               detail::counted(names.size(), "symbol"), characters.size(),
                               detail::enclosed_list(names), detail::enclosed_list(characters)));
}

Word WordNotation::read_assignments(std::string_view text) {
  const Alphabet none;
  return text == kEmptyWordText ? Word() : WordBytes(text, none, WordBytes::Escapes::none).loose_list();
}

std::string_view WordNotation::empty_word_sign() const {
  return detail::lists_character(alphabet_, kEmptyWordText) ? "" : kEmptyWordText;
}

}  // namespace nerode
