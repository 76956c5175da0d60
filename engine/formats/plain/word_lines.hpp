// The lines of a word list, each of which is a word with blanks around it, or blank.
#pragma once

#include "io/text_reader.hpp"
#include "kernels/bitset.hpp"
#include "kernels/string_sort.hpp"
#include "nerode/alphabet.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {

// The reader's next block, checked and counted. Empty at the end. Parallel.
std::string_view next_word_lines(Operation& operation, TextReader& reader);

// Calls visit(word) in order.
template <class Visit>
void for_words(std::string_view lines, const Visit& visit) {
  const char* begin = lines.data();
  // Words are too short to repay a call of memchr(), so their ends are found 64 bytes at a time.
  for (std::size_t at = 0; at < lines.size(); at += 64) {
    const std::uint64_t ends = kernels::word_where(std::min<std::size_t>(64, lines.size() - at),
                                                   [&](std::size_t i) { return lines[at + i] == '\n'; });
    kernels::for_each_bit(ends, 0, [&](std::uint32_t bit) {
      const char* end = lines.data() + at + bit;
      const char* first = std::exchange(begin, end + 1);
      while (first != end && is_blank(*first)) ++first;
      while (first != end && is_blank(end[-1])) --end;
      if (first != end) visit(std::string_view(first, end));
    });
  }
}

// Appends each word, with its offset from `text`.
inline void list_words(std::string_view lines, const char* text, Buffer<kernels::StringRef>& words) {
  for_words(lines, [&](std::string_view word) {
    words.push_back({0, static_cast<std::uint64_t>(word.data() - text), word.size()});
  });
}

// Removes the first character of a text that is known to be UTF-8.
inline char32_t take_valid(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead >= 0x80) return take_character(text).value_or(0);
  text.remove_prefix(1);
  return lead;
}

// The symbols that a word list has, and the column of each.
struct WordAlphabet {
  // `characters` has a bit for each code point.
  WordAlphabet(Operation& operation, const kernels::Bitset& characters);

  Alphabet alphabet;
  Buffer<std::uint32_t> columns;  // by code point
};

}  // namespace nerode::detail
