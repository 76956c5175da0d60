// Sorts strings by their bytes, taken as unsigned. The strings lie in one text and have no NUL bytes. The
// sort is a quicksort on eight bytes at a time, so it takes an expected O(n log n) comparisons of words, plus
// one read of the bytes that it takes to tell the strings apart.
#pragma once

#include <bit>
#include <cstring>
#include <string_view>

#include "kernels/buffer.hpp"

namespace nerode::kernels {

// The *slack*: the text must be followed by this many readable bytes, since strings are read a word at a
// time.
inline constexpr std::size_t kStringSlack = 16;

// A string, as a part of the text.
struct StringRef {
  static constexpr std::size_t kLongest = (1 << 24) - 1;

  std::uint64_t key;  // scratch: eight of its bytes, so that most comparisons do not touch the text
  std::uint64_t offset : 40;
  std::uint64_t size : 24;
};

// Returns the strings in order. Parallel.
Buffer<StringRef> sort_strings(Runtime& runtime, const char* text, std::span<const StringRef> strings);

// Sorts the strings in place and on this thread, so a task may call it.
void sort_strings_here(Runtime& runtime, const char* text, std::span<StringRef> strings);

// Returns the eight bytes of the string from `depth` on, padded with zeros, as a number that sorts as they
// do. The string must be followed by slack.
inline std::uint64_t sort_key(std::string_view string, std::size_t depth) {
  if (depth >= string.size()) return 0;
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, string.data() + depth, 8);
  const std::size_t beyond = 8 - std::min<std::size_t>(string.size() - depth, 8);
  return __builtin_bswap64(bytes) & ~std::uint64_t{0} << 8 * beyond;
}

// Returns the length of the longest prefix that both strings have. Both must be followed by slack.
inline std::size_t common_prefix(std::string_view left, std::string_view right) {
  const std::size_t most = std::min(left.size(), right.size());
  for (std::size_t at = 0; at < most; at += 8) {
    std::uint64_t one = 0;
    std::uint64_t other = 0;
    std::memcpy(&one, left.data() + at, 8);
    std::memcpy(&other, right.data() + at, 8);
    if (one != other) return std::min(most, at + std::countr_zero(one ^ other) / 8);
  }
  return most;
}

}  // namespace nerode::kernels
