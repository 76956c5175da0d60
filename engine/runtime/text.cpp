#include "runtime/text.hpp"

#include <fmt/core.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "nerode/alphabet.hpp"

namespace nerode::detail {

namespace {

// Whether it is UTF-8 in which no character has more than two bytes, as in the scripts of Europe. That takes
// no state, so the compiler checks a vector of bytes at a time.
bool is_short_utf8(std::string_view text) {
  const auto at = [bytes = reinterpret_cast<const std::uint8_t*>(text.data())](std::size_t index) {
    return bytes[index];
  };
  if (text.empty() || is_trail(at(0)) || at(text.size() - 1) >= 0xc0) return text.empty();
  constexpr std::size_t kBetweenLooks = 1024;
  for (std::size_t first = 0; first < text.size() - 1; first += kBetweenLooks) {
    std::uint8_t wrong = 0;
    for (std::size_t i = first, end = std::min(first + kBetweenLooks, text.size() - 1); i < end; ++i) {
      const bool leads = at(i) >= 0xc0;
      const bool leads_two = static_cast<std::uint8_t>(at(i) - 0xc2) <= 0xdf - 0xc2;
      wrong |= static_cast<int>(leads != leads_two) | static_cast<int>(leads != is_trail(at(i + 1)));
    }
    if (wrong != 0) return false;
  }
  return true;
}

}  // namespace

bool is_utf8(std::string_view text) {
  constexpr std::size_t kLong = 256;  // bytes
  if (text.size() >= kLong && is_short_utf8(text)) return true;
  // Table 3-7 of the Unicode Standard as a DFA. A byte's word holds the next state at each state's bit
  // offset, so a step is one shift, and no branch depends on the text.
  static constexpr auto kSteps = [] {
    enum : std::uint64_t {
      kBad = 0,
      kDone = 6,
      kOne = 12,
      kTwo = 18,
      kThree = 24,
      kAfterE0 = 30,
      kAfterEd = 36,
      kAfterF0 = 42,
      kAfterF4 = 48
    };
    constexpr std::uint64_t kRules[][4] = {
        {kDone, 0x00, 0x7f, kDone},    {kDone, 0xc2, 0xdf, kOne},     {kDone, 0xe0, 0xe0, kAfterE0},
        {kDone, 0xe1, 0xec, kTwo},     {kDone, 0xed, 0xed, kAfterEd}, {kDone, 0xee, 0xef, kTwo},
        {kDone, 0xf0, 0xf0, kAfterF0}, {kDone, 0xf1, 0xf3, kThree},   {kDone, 0xf4, 0xf4, kAfterF4},
        {kOne, 0x80, 0xbf, kDone},     {kTwo, 0x80, 0xbf, kOne},      {kThree, 0x80, 0xbf, kTwo},
        {kAfterE0, 0xa0, 0xbf, kOne},  {kAfterEd, 0x80, 0x9f, kOne},  {kAfterF0, 0x90, 0xbf, kTwo},
        {kAfterF4, 0x80, 0x8f, kTwo}};
    std::array<std::uint64_t, 256> steps{};
    for (const auto& [from, first, last, to] : kRules) {
      for (std::uint64_t byte = first; byte <= last; ++byte) steps[byte] |= to << from;
    }
    return steps;
  }();
  constexpr std::uint64_t kStart = 6;
  std::uint64_t state = kStart;
  for (const char byte : text) state = kSteps[static_cast<unsigned char>(byte)] >> (state & 63);
  return (state & 63) == kStart;
}

std::string character_name(char32_t character) {
  if (character > kLastCodePoint) return {static_cast<char>(character - byte_character(0x80) + 0x80)};
  std::array<std::uint8_t, U8_MAX_LENGTH> bytes{};
  std::size_t length = 0;
  U8_APPEND_UNSAFE(bytes, length, character);
  return {reinterpret_cast<const char*>(bytes.data()), length};
}

std::optional<char32_t> named_character(std::string_view name) {
  if (name.empty()) return std::nullopt;
  if (name.size() == 1) return byte_character(name[0]);
  const std::optional<char32_t> first = take_character(name);
  return name.empty() ? first : std::nullopt;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t done = 0;
  for (std::size_t at = 0; (at = text.find(from, done)) != std::string::npos; done = at + from.size())
    result.append(text, done, at - done).append(to);
  if (done != 0) text = result.append(text, done);
}

bool equal_ignoring_case(std::string_view left, std::string_view right) {
  const auto lower = [](char byte) { return byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte; };
  return std::ranges::equal(left, right, {}, lower, lower);
}

std::optional<std::uint64_t> parse_unsigned(std::string_view text) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

}  // namespace nerode::detail
