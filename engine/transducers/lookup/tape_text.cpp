#include "transducers/lookup/tape_text.hpp"

#include "automata/word_bytes.hpp"
#include "automata/word_text.hpp"
#include "nerode/words.hpp"
#include "runtime/text.hpp"
#include "transducers/special_symbols.hpp"

namespace nerode::detail {
namespace {

bool is_like_a_word(const std::string& name) {
  const auto is_plain = [](unsigned char byte) { return byte >= 0x80 || std::isalnum(byte) != 0; };
  return is_plain(name.front()) && is_plain(name.back());
}

// A few pairs of letters among single ones are digraphs, such as ch.
bool is_of_words(const Alphabet& alphabet) {
  std::size_t pairs = 0;
  for (const std::string& name : alphabet.long_names()) {
    if (!is_like_a_word(name)) continue;
    if (std::ranges::count_if(name, std::not_fn(is_trail)) > 2) return true;
    ++pairs;
  }
  return 2 * pairs > alphabet.size();
}

Word numbers_in(std::string_view text) {
  Word word;
  while (!text.empty()) {
    const std::size_t length = std::min(text.size(), text.find_first_of(" \t,"));
    if (length != 0) word.emplace_back(text.substr(0, length));
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return word;
}

}  // namespace

Word plain_symbols_in_use(Operation& operation, const TransducerData& transducer, Side side) {
  Word names = transducer.tape(side).word(used_labels(operation, *transducer.table, side));
  std::erase_if(names, is_special);
  return names;
}

TapeText::TapeText(const Tape& tape, std::vector<std::string> symbols, bool has_wildcard)
    : alphabet_(Alphabet::of_names(std::move(symbols))),
      has_numbers_(!tape.table),
      has_wildcard_(has_wildcard),
      is_of_foma_(tape.numbers == Tape::Numbers::made_up),
      has_words_(is_of_words(alphabet_)) {}

Word TapeText::split(std::string_view text) const {
  if (has_numbers_ && text == kEmptyWordText) return {};
  // Where every label is one digit, they need nothing between them.
  if (has_numbers_ && (has_long_names(alphabet_) || !is_word_over(alphabet_, longest_symbols(text))))
    return numbers_in(text);
  Word word = longest_symbols(text);
  if (has_wildcard_ || is_word_over(alphabet_, word)) return word;
  // Without a separator or an escape, no other way to cut it counts.
  if (text != kEmptyWordText && text.find_first_of(" ,\\") == std::string_view::npos) return word;
  const auto is_separator = [](char byte) { return byte == ' ' || byte == ','; };
  if (is_of_foma_ && (is_separator(text.front()) || is_separator(text.back()))) return word;
  return WordNotation(alphabet_).read(text);
}

std::string TapeText::join(const Word& word) const {
  return is_of_foma_ ? joined_names(word, "") : join_surely(word);
}

std::string TapeText::join_surely(const Word& word) const {
  if (has_numbers_ || (has_words_ && !is_of_foma_ && !alphabet_.find(U' '))) return joined_names(word, " ");
  std::string text = joined_names(word, "");
  return !is_word_over(alphabet_, word) || longest_symbols(text) == word ? text : joined_names(word, " ");
}

// A character that begins no symbol stands for itself.
Word TapeText::longest_symbols(std::string_view text) const {
  const std::size_t longest = longest_name(alphabet_);
  Word word;
  while (!text.empty()) {
    std::size_t length = std::min(text.size(), longest);
    while (length > 0 && !alphabet_.find(text.substr(0, length))) --length;
    if (std::string_view rest = text; length == 0) {
      if (!take_character(rest)) throw InputError("the word at " + quote(text) + " is not UTF-8");
      length = text.size() - rest.size();
    }
    word.emplace_back(text.substr(0, length));
    text.remove_prefix(length);
  }
  return word;
}

}  // namespace nerode::detail
