#include "automata/word_text.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "automata/word_bytes.hpp"
#include "nerode/error.hpp"
#include "nerode/words.hpp"
#include "runtime/action_labels.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace detail {

std::string joined_names(const Word& word, std::string_view separator) {
  std::string text;
  for (const std::string& name : word) text.append(text.empty() ? "" : separator).append(name);
  return text;
}

bool lists_character(const Alphabet& alphabet, std::string_view character) {
  return alphabet.find(character) && !alphabet.find(kLastCodePoint) && !alphabet.find(byte_character(0xff));
}

}  // namespace detail

using detail::WordBytes, detail::kEmptyWordText;

Word WordNotation::read_replacement(std::string_view text) const {
  const Alphabet& alphabet = alphabet_;
  const WordBytes bytes(text, alphabet, WordBytes::Escapes::of_lists);
  if (text.empty() || (text == kEmptyWordText && !detail::lists_character(alphabet, text))) return {};
  Word characters = bytes.characters();
  if (characters.size() == 1) return characters;
  const bool has_names = detail::has_long_names(alphabet);
  if (std::optional<Word> word = has_names ? bytes.listed_symbols() : std::nullopt) return *std::move(word);
  if (has_names && text == detail::kTauLabel) return {std::string(text)};
  Word names = bytes.loose_list();
  const bool is_enclosed = text.starts_with(',') && text.ends_with(',') && !names.empty();
  if (!bytes.has(',')) {
    if (!has_names) return characters;
    if (Word word = bytes.between_blanks();
        !word.empty() && !alphabet.find(U' ') && detail::is_word_over(alphabet, word))
      return word;
    names = {bytes.whole()};
  } else if (names.empty() || detail::trim(detail::joined_names(names, "")).empty()) {
    return characters;
  } else if (is_enclosed || !detail::lists_character(alphabet, ",")) {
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
