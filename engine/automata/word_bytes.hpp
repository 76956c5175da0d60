// The text of a word, with its escapes replaced, and the ways to cut it into symbols.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "nerode/alphabet.hpp"

namespace nerode::detail {

inline constexpr std::string_view kEmptyWordText = "ε";
inline constexpr std::string_view kBackslashText = "\\u{5c}";

inline bool has_long_names(const Alphabet& alphabet) { return !alphabet.long_names().empty(); }
// No name in the alphabet has more bytes than this.
std::size_t longest_name(const Alphabet& alphabet);
bool is_word_over(const Alphabet& alphabet, const Word& word);
// Whether a backslash before this text may begin an escape.
bool opens_escape(std::string_view text);

// A comma or a blank that was escaped separates nothing. The alphabet must outlive this.
class WordBytes {
 public:
  // Only what WordNotation would write is an escape, so that other text is read as it stands.
  enum class Escapes {
    none,
    of_letters,  // those that a word of this alphabet's characters can have
    of_lists,    // those that a list of any names can have
  };

  WordBytes(std::string_view text, const Alphabet& alphabet, Escapes escapes);

  const std::string& whole() const { return bytes_; }
  bool has(char separator) const { return next(0, separator) != bytes_.size(); }

  // A character that the alphabet lacks stands for its bytes, if the alphabet has the first. Throws
  // InputError for any other byte that is not UTF-8.
  Word characters() const;
  // What lies between the separators, empty pieces too.
  Word pieces(char separator) const;
  // As people type a list: with blanks after its commas, or a comma at its end.
  Word loose_list() const;
  Word between_blanks() const;

  // These two take an alphabet with long names, and give only its symbols. The first has one comma between
  // them; names may have commas too, and the shortest that fit are taken. The second has the longest that fit
  // side by side.
  std::optional<Word> listed_symbols() const;
  std::optional<Word> adjacent_symbols() const;

 private:
  enum class Origin : std::uint8_t { plain, character_escape, byte_escape };

  std::optional<std::string> take_escape(std::string_view& text, Escapes escapes) const;
  // The place of the next separator, or the end.
  std::size_t next(std::size_t at, char separator) const;
  template <class NextEnd>
  std::optional<Word> symbols(std::size_t gap, const NextEnd& next_end) const;

  const Alphabet& alphabet_;
  std::string bytes_;
  std::vector<Origin> origins_;  // by byte
};

// As `,go,stop,`, which has one reading whatever the names are.
std::string enclosed_list(const Word& word);

}  // namespace nerode::detail
