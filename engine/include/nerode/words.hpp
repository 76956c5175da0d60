// Words as text; a language from its words; and counting, listing and drawing them, which each minimize the
// automaton first.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"

namespace nerode {

// How the words over one alphabet are written, for people to read and to type.
//
// If each symbol is one character, a word is its characters, and nothing separates them. Otherwise commas
// stand between the symbols, as in `go,stop`. Blanks may too, or nothing, where that leaves no doubt, and
// `,go,stop,` never leaves any. A control character is written `\u{a}`, and a stray byte `\x{ff}`.
class WordNotation {
 public:
  enum class Source {
    argument,  // `ε` may be the empty word, even where it is a letter too
    line,    // `ε` is the letter if there is one, and blanks around the word count only if they are symbols
    string,  // from a program: it has no escapes, and its usual reading is by characters
  };
  // Gives the tag with which a word is accepted, or nothing if it is rejected.
  using Answer = std::function<std::optional<Tag>(const Word&)>;

  explicit WordNotation(Alphabet alphabet) : alphabet_(std::move(alphabet)) {}

  // The text whose usual reading is this word. It is empty for the empty word.
  std::string text(const Word& word) const;
  // A text of the word that has no other reading.
  std::string sure_text(const Word& word) const;
  // The word that a text spells. If the text has several readings, this is the usual one if `answer` accepts
  // that, or any one if all have the same answer. Otherwise it throws InputError, with the sure text of two
  // readings. Without `answer`, all readings count as different. A text that is no word over the alphabet
  // gives a word with some unknown symbol.
  Word read(std::string_view text, const Answer& answer = {}, Source source = Source::argument) const;
  // A word whose symbols may be new to the alphabet, such as the image of a symbol. Commas separate them. A
  // text without any is one symbol of the alphabet, or else its characters. Throws InputError if it could be
  // both.
  Word read_replacement(std::string_view text) const;
  // A word whose symbols are Boolean formulas, with commas between them. See languages_of().
  static Word read_assignments(std::string_view text);
  // What to show for the empty word where nothing would be overlooked: ε, unless the alphabet lists that
  // letter.
  std::string_view empty_word_sign() const;

 private:
  Alphabet alphabet_;
};

// Whether a symbol of a text is a character of UTF-8, or a byte.
enum class TextUnit { character, byte };

// The minimal DFA of just these words, over the symbols that they have. They may come in any order and with
// repeats, and no trie is built. Throws InputError for a text of characters that is not UTF-8.
Dfa dfa_of_texts(std::span<const std::string_view> texts, TextUnit unit = TextUnit::character,
                 const Context& context = {});
Dfa dfa_of_words(std::span<const Word> words, const Context& context = {});

// The number of states that the trie of a word list would have. `words` is the minimal DFA of that list.
std::uint64_t count_trie_states(const Dfa& words, const Context& context = {});

// The exact number of words, in decimal, or nothing if the language is infinite. The second counts the words
// of one length.
std::optional<std::string> count_words(const Automaton& automaton, const Context& context = {});
std::string count_words_of_length(const Automaton& automaton, std::uint64_t length,
                                  const Context& context = {});

struct ListOptions {
  std::uint64_t min_length = 0;
  std::optional<std::uint64_t> max_length = {};
};

// Calls visit(word) for each word, shorter ones first and then in alphabet order, until it returns false.
void list_words(const Automaton& automaton, const std::function<bool(const Word&)>& visit,
                const ListOptions& options = {}, const Context& context = {});

// Lists the words of list_words(), but can pause between any two. One thread at a time may use a lister.
class WordLister {
 public:
  // The threads and the memory budget of this context hold for the lister's whole life. Its statistics cover
  // only the constructor.
  explicit WordLister(const Automaton& automaton, const ListOptions& options = {},
                      const Context& context = {});
  WordLister(WordLister&& other) noexcept;
  WordLister& operator=(WordLister&& other) noexcept;
  ~WordLister();

  // Calls visit(word), from the first word that has not been visited, until that returns false. Returns false
  // if the words have run out. Of the context, only the deadline, the cancellation and the progress count.
  // Once a call has thrown, every later one throws InputError.
  bool resume(const std::function<bool(const Word&)>& visit, const Context& context = {});

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

struct SampleOptions {
  std::uint64_t count = 1;
  // Draw from the words of this length. Without it, the language must be finite.
  std::optional<std::uint64_t> length = {};
  std::uint64_t seed = 1;
};

// Calls visit(word) for each of some independent, exactly uniform draws. A seed draws the same words on every
// platform. Returns false if there is no word to draw.
bool sample_words(const Automaton& automaton, const std::function<void(const Word&)>& visit,
                  const SampleOptions& options = {}, const Context& context = {});

}  // namespace nerode
