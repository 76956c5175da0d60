// Patterns over bytes, in postfix order and end to end. Sets of characters are encoded as they are added.
#pragma once

#include <unicode/uniset.h>

#include <unordered_map>

#include "lexer/byte_sets.hpp"
#include "nerode/lexer.hpp"
#include "regex/program.hpp"

namespace nerode::detail {

// Ranges of characters with both their ends, ascending, and with a gap between any two.
using CharacterSet = std::vector<std::pair<char32_t, char32_t>>;

// Returns the characters of a parsed set, without its names.
icu::UnicodeSet characters_of(const PatternSet& set);

// What the syntax of a pattern shows about its words. Lengths count the sets that a word passes through:
// bytes in BytePatterns, and characters in a PostfixPattern.
struct Outline {
  static constexpr std::uint64_t kEndless = std::uint64_t{1} << 62;

  // Bounds on a word's length, which are exact for a plain rule. Without any word they are kEndless and 0.
  std::uint64_t least = 0;
  std::uint64_t most = 0;
  std::uint64_t reach = 0;  // how far before its start the pattern may look, at most
  bool is_lazy = false;     // whether it has a lazy repeat
};

// `empty_set` is the number of a set that has no member. Throws InputError for a lazy repeat within & or ~.
Outline outline_of(std::span<const PostfixPattern::Step> steps, std::uint32_t empty_set = kNone);

class BytePatterns {
 public:
  using Kind = PostfixPattern::Kind;
  using Step = PostfixPattern::Step;

  // One whole pattern.
  struct Span {
    std::size_t begin = 0;
    std::size_t end = 0;

    bool empty() const { return begin == end; }
  };

  BytePatterns(Operation& operation, LexEncoding encoding) : encoding_(encoding), steps_(operation) {
    singles_.fill(kNone);
  }

  bool is_utf8() const { return encoding_ == LexEncoding::utf8; }
  char32_t last_character() const { return is_utf8() ? 0x10ffff : 0xff; }
  std::size_t size() const { return steps_.size(); }
  std::span<const Step> operator[](Span span) const {
    return {steps_.data() + span.begin, steps_.data() + span.end};
  }
  Outline outline(Span span) const { return outline_of((*this)[span], empty_set_); }
  SetColumns columns(Operation& operation) const;

  void add(Step step) { steps_.push_back(step); }
  void add_character(char32_t character);
  // Characters that the encoding lacks are left out.
  void add_set(const icu::UnicodeSet& characters);

 private:
  void add_bytes(const ByteSet& bytes);
  void add_sequences(const CharacterSet& set, unsigned first_byte, int further_bytes);

  LexEncoding encoding_;
  Buffer<Step> steps_;
  std::unordered_map<ByteSet, std::uint32_t> numbers_;  // of the sets
  std::uint32_t empty_set_ = kNone;
  std::array<std::uint32_t, 256> singles_{};  // the numbers of the sets of one byte, once known
  std::map<CharacterSet, Span> encoded_;
};

}  // namespace nerode::detail
