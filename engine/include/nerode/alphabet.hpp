// An ordered set of symbols: characters, held as ranges, and longer names.
//
// A name of one character is that character. The order depends only on the set: characters come first, by
// code point, then names, shorter before longer and then by their bytes. So 0, 1, ..., 255 are in numeric
// order.
//
// A byte below 0x80 is its ASCII character. The other bytes are symbols of their own that follow all
// characters, each named by the string of that one byte.
//
// Alphabets are immutable, cheap to copy and safe to share between threads.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace nerode {

// A symbol is a position in one alphabet. To carry a symbol to another alphabet, go by its name.
enum class Symbol : std::uint32_t {};

constexpr std::uint32_t index_of(Symbol symbol) { return static_cast<std::uint32_t>(symbol); }

// A word is the names of its symbols, so that it means the same over every alphabet.
using Word = std::vector<std::string>;

// The symbols from `first` to `last`, both included.
struct SymbolRange {
  Symbol first;
  Symbol last;

  bool operator==(const SymbolRange&) const = default;
};

// The code points from `first` to `last`, both included.
struct CharacterRange {
  char32_t first;
  char32_t last;

  bool operator==(const CharacterRange&) const = default;
};

// The value that stands for a byte in a CharacterRange.
constexpr char32_t byte_character(unsigned char byte) { return byte < 0x80 ? byte : 0x110000 - 0x80 + byte; }

namespace detail {
struct OriginAccess;
struct SymbolOrigin;
}  // namespace detail

class Alphabet {
 public:
  // The empty alphabet.
  Alphabet();

  // These three take symbols in any order, and with repeats. They throw InputError for an empty name or
  // invalid UTF-8.
  static Alphabet of_names(std::vector<std::string> names);
  static Alphabet of_characters(std::string_view utf8);
  // Surrogates are no characters, so a range leaves them out.
  static Alphabet of_ranges(std::vector<CharacterRange> ranges);
  // Every character of Unicode, and the 256 bytes.
  static Alphabet unicode();
  static Alphabet bytes();

  std::size_t size() const;
  // The name of a symbol. Throws InputError if the symbol is out of range.
  std::string name(Symbol symbol) const;
  // The code point of a symbol, or nothing if the symbol is a longer name.
  std::optional<char32_t> character(Symbol symbol) const;
  // The symbol of a name or a character, or nothing if the alphabet lacks it.
  std::optional<Symbol> find(std::string_view name) const;
  std::optional<Symbol> find(char32_t character) const;
  // The symbol of a name. Throws InputError if the alphabet lacks it.
  Symbol at(std::string_view name) const;
  // The symbols that lie in the range, if any do.
  std::optional<SymbolRange> find(CharacterRange range) const;

  // The alphabet is these characters, in ranges that do not touch, and then these names.
  std::span<const CharacterRange> character_ranges() const;
  std::span<const std::string> long_names() const;

  // Whether the alphabet has some byte past ASCII, and no character past ASCII.
  bool is_of_bytes() const;

  // Whether the symbol `i` is CADP's silent label, as in an .aut file that has no `tau`, and not a letter.
  // Only bisimulation.hpp heeds the difference, and == does not. Results and Nerode's own formats keep it.
  bool has_silent_i() const;
  // The same symbols, with `i` silent or a letter. An alphabet without `i` stays as it is.
  Alphabet with_silent_i(bool is_silent = true) const;

  // The symbols of both alphabets. An `i` that is a letter in either is a letter in the result.
  Alphabet united(const Alphabet& other) const;
  bool operator==(const Alphabet& other) const;
  // The value that std::hash gives. It is equal for alphabets that are ==.
  std::size_t hash() const;

 private:
  friend struct detail::OriginAccess;
  struct Data;
  Alphabet(std::vector<CharacterRange> ranges, std::vector<std::string> names);

  std::shared_ptr<const Data> data_;
  // How a file numbered these symbols, for a result that goes back to that file's tool; or null. == and
  // hash() ignore it.
  std::shared_ptr<const detail::SymbolOrigin> origin_;
};

}  // namespace nerode

template <std::same_as<nerode::Alphabet> Kind>
struct std::hash<Kind> {
  std::size_t operator()(const Kind& alphabet) const { return alphabet.hash(); }
};
