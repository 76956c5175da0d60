// The labels of Mata's @NFA-intervals, such as [a-z_], or [10-55] over numbers.
#pragma once

#include "automata/symbol_sets.hpp"
#include "io/text_reader.hpp"

namespace nerode::detail {

// Each number becomes a name. This is enough for the numbers of all code points.
inline constexpr std::uint64_t kMostNumbers = 1 << 21;

struct Intervals {
  struct Numbers {
    static constexpr std::uint64_t kNoEnd = ~std::uint64_t{0};  // \max

    std::uint64_t first;
    std::uint64_t last;
  };

  std::vector<CharacterRange> ranges;
  std::vector<Numbers> numbers;
  std::vector<std::string> names;
  bool negated = false;

  // Whether it has all numbers from some one on.
  bool is_open_over_numbers() const;
  // Adds all that the other lists, but for the intervals that have no end.
  void add_bounded(const Intervals& other);
  // Of all that it lists.
  Alphabet alphabet(Operation& operation, const TextReader& reader) const;
  SymbolSet symbols_in(const Alphabet& alphabet) const;
};

// What the keys of a file say that its intervals are made of.
enum class Bounds { unsaid, characters, numbers };

// Takes intervals and single symbols, with blanks or | between them and perhaps brackets around them.
Intervals parse_intervals(std::string_view text, TextReader& reader, Bounds bounds);
// A token for each interval and each name in the range.
std::vector<std::string> interval_tokens(const Alphabet& alphabet, SymbolRange range);

}  // namespace nerode::detail
