// Scans quoted labels eight bytes at a time, and finds the short ones that it has met lately without asking
// the table of names. It is a cache with one entry for each hash, which holds the label's bytes itself, so a
// hit reads nothing else. It serves one scan() of a LineParser, on one thread.
#pragma once

#include <bitset>

#include "formats/collector.hpp"

namespace nerode::detail {

class RecentLabels {
 public:
  explicit RecentLabels(const Collector& collector) : collector_(collector) {}

  // Returns the column of the label at `at`, or kNoColumn if the collector does not know the label. Moves
  // `at` to the quote or the line feed that ends it.
  ColumnId scan(const char*& at) {
    const char* const label = at;
    Words words{};
    for (std::uint64_t& word : words) {
      std::memcpy(&word, at, sizeof word);
      const std::uint64_t ends = bytes_equal(word, '"') | bytes_equal(word, '\n');
      if (ends == 0) {
        at += sizeof word;
        continue;
      }
      word &= ends ^ (ends - 1);  // with its end, so that no two labels have the same words
      at += std::countr_zero(ends) / 8;
      const std::size_t slot =
          (words[0] + 3 * words[1] + 5 * words[2] + 7 * words[3]) * kernels::kGoldenRatio >> (64 - kSlotBits);
      Entry& entry = entries_[slot];
      if (!is_filled_[slot] || !is_same(entry.words, words)) {
        entry = {words, collector_.known_symbol({label, at})};
        is_filled_[slot] = true;
      }
      return entry.column;
    }
    while (*at != '"' && *at != '\n') ++at;
    return collector_.known_symbol({label, at});
  }

 private:
  static constexpr unsigned kSlotBits = 9;
  using Words = std::array<std::uint64_t, 4>;
  struct Entry {
    Words words;
    ColumnId column;
  };

  static bool is_same(const Words& one, const Words& other) {
    return ((one[0] ^ other[0]) | (one[1] ^ other[1]) | (one[2] ^ other[2]) | (one[3] ^ other[3])) == 0;
  }
  // Returns zero if no byte of the word equals `byte`, and else a word whose lowest set bit is the top bit of
  // the first such byte.
  static std::uint64_t bytes_equal(std::uint64_t word, char byte) {
    constexpr std::uint64_t kOnes = 0x0101010101010101;
    word ^= kOnes * static_cast<std::uint8_t>(byte);
    return (word - kOnes) & ~word & kOnes << 7;
  }

  const Collector& collector_;
  std::bitset<std::size_t{1} << kSlotBits> is_filled_;
  std::array<Entry, std::size_t{1} << kSlotBits> entries_;
};

}  // namespace nerode::detail
