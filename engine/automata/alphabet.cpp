#include "nerode/alphabet.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "automata/checks.hpp"
#include "automata/origin.hpp"
#include "automata/word_text.hpp"
#include "kernels/hash.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace {

constexpr CharacterRange kSurrogates = {0xd800, 0xdfff};

bool shortlex_less(std::string_view left, std::string_view right) {
  return left.size() != right.size() ? left.size() < right.size() : left < right;
}

std::vector<CharacterRange> normalized(std::vector<CharacterRange> ranges) {
  std::ranges::sort(ranges, {}, &CharacterRange::first);
  std::vector<CharacterRange> merged;
  for (const CharacterRange range : ranges) {
    if (!merged.empty() && range.first <= merged.back().last + 1) {
      merged.back().last = std::max(merged.back().last, range.last);
    } else {
      merged.push_back(range);
    }
  }
  ranges.clear();
  for (const auto [first, last] : merged) {
    if (first < kSurrogates.first) ranges.push_back({first, std::min<char32_t>(last, kSurrogates.first - 1)});
    if (last > kSurrogates.last) ranges.push_back({std::max<char32_t>(first, kSurrogates.last + 1), last});
  }
  return ranges;
}

}  // namespace

struct Alphabet::Data {
  std::vector<CharacterRange> ranges;
  // The symbol of each range's first character, and then of the first name.
  std::vector<std::uint32_t> starts;
  std::vector<std::string> names;
  bool has_silent_i = false;

  // How many of the alphabet's characters come before this one.
  std::uint32_t rank(char32_t character) const {
    const auto range = std::ranges::lower_bound(ranges, character, {}, &CharacterRange::last);
    const std::uint32_t start = starts[range - ranges.begin()];
    return range != ranges.end() && range->first < character ? start + (character - range->first) : start;
  }
};

Alphabet::Alphabet() : Alphabet({}, {}) {}

Alphabet::Alphabet(std::vector<CharacterRange> ranges, std::vector<std::string> names) {
  Data data{normalized(std::move(ranges)), {0}, std::move(names)};
  for (const auto [first, last] : data.ranges) data.starts.push_back(data.starts.back() + (last - first + 1));
  if (!std::ranges::is_sorted(data.names, shortlex_less)) std::ranges::sort(data.names, shortlex_less);
  data.names.erase(std::unique(data.names.begin(), data.names.end()), data.names.end());
  data_ = std::make_shared<const Data>(std::move(data));
}

Alphabet Alphabet::of_names(std::vector<std::string> names) {
  std::vector<CharacterRange> ranges;
  std::vector<std::string> long_names;
  for (std::string& name : names) {
    if (const auto character = detail::named_character(name)) {
      ranges.push_back({*character, *character});
      continue;
    }
    if (name.empty()) throw InputError("a symbol's name cannot be empty");
    if (!detail::is_utf8(name))
      throw InputError(fmt::format("the symbol {} is not UTF-8", detail::quote(name)));
    long_names.push_back(std::move(name));
  }
  return {std::move(ranges), std::move(long_names)};
}

Alphabet Alphabet::of_characters(std::string_view utf8) {
  std::vector<CharacterRange> ranges;
  for (std::string_view rest = utf8; !rest.empty();) {
    const auto character = detail::take_character(rest);
    if (!character) throw InputError(fmt::format("the characters {} are not UTF-8", detail::quote(utf8)));
    ranges.push_back({*character, *character});
  }
  return {std::move(ranges), {}};
}

Alphabet Alphabet::of_ranges(std::vector<CharacterRange> ranges) {
  for (const auto [first, last] : ranges) {
    if (first > last || last > byte_character(0xff)) {
      throw InputError(fmt::format("U+{:04X} to U+{:04X} is no range of characters", std::uint32_t{first},
                                   std::uint32_t{last}));
    }
  }
  return {std::move(ranges), {}};
}

Alphabet Alphabet::unicode() { return of_ranges({{0, detail::kLastCodePoint}}); }

bool Alphabet::is_of_bytes() const {
  constexpr char32_t kFirstByte = byte_character(0x80);
  return find(CharacterRange{kFirstByte, byte_character(0xff)}) &&
         !find(CharacterRange{0x80, kFirstByte - 1});
}

bool Alphabet::has_silent_i() const { return data_->has_silent_i; }

Alphabet Alphabet::with_silent_i(bool is_silent) const {
  if (is_silent == has_silent_i() || !find(U'i')) return *this;
  const auto data = std::make_shared<Data>(*data_);
  data->has_silent_i = is_silent;
  Alphabet result = *this;
  result.data_ = data;
  return result;
}

Alphabet Alphabet::bytes() { return of_ranges({{0, 0x7f}, {byte_character(0x80), byte_character(0xff)}}); }

std::size_t Alphabet::size() const { return data_->starts.back() + data_->names.size(); }

std::optional<char32_t> Alphabet::character(Symbol symbol) const {
  const std::uint32_t index = detail::checked_index(symbol, size());
  if (index >= data_->starts.back()) return std::nullopt;
  const std::size_t range = std::ranges::upper_bound(data_->starts, index) - data_->starts.begin() - 1;
  return data_->ranges[range].first + (index - data_->starts[range]);
}

std::string Alphabet::name(Symbol symbol) const {
  if (const auto found = character(symbol)) return detail::character_name(*found);
  return data_->names[index_of(symbol) - data_->starts.back()];
}

std::optional<SymbolRange> Alphabet::find(CharacterRange range) const {
  const std::uint32_t begin = data_->rank(range.first);
  const std::uint32_t end = data_->rank(std::min(range.last, byte_character(0xff)) + 1);
  if (begin >= end) return std::nullopt;
  return SymbolRange{Symbol{begin}, Symbol{end - 1}};
}

std::optional<Symbol> Alphabet::find(char32_t character) const {
  const auto range = find(CharacterRange{character, character});
  return range ? std::optional(range->first) : std::nullopt;
}

std::optional<Symbol> Alphabet::find(std::string_view name) const {
  if (const auto character = detail::named_character(name)) return find(*character);
  const auto found = std::lower_bound(data_->names.begin(), data_->names.end(), name, shortlex_less);
  if (found == data_->names.end() || *found != name) return std::nullopt;
  return Symbol{static_cast<std::uint32_t>(data_->starts.back() + (found - data_->names.begin()))};
}

Symbol Alphabet::at(std::string_view name) const {
  if (const auto symbol = find(name)) return *symbol;
  throw InputError(fmt::format("the symbol {} is not in the alphabet", detail::quote(name)));
}

std::span<const CharacterRange> Alphabet::character_ranges() const { return data_->ranges; }

std::span<const std::string> Alphabet::long_names() const { return data_->names; }

Alphabet Alphabet::united(const Alphabet& other) const {
  if (has_silent_i() || other.has_silent_i()) {
    // A pattern's alphabet has every character, and so says nothing about this one.
    const auto has_letter = [](const Alphabet& own) {
      return !own.has_silent_i() && detail::lists_character(own, "i");
    };
    return with_silent_i(false)
        .united(other.with_silent_i(false))
        .with_silent_i(!has_letter(*this) && !has_letter(other));
  }
  const Alphabet& elder = origin_ ? *this : other;
  if (*this == other) return elder;
  Data both = *data_;
  both.ranges.insert(both.ranges.end(), other.data_->ranges.begin(), other.data_->ranges.end());
  both.names.insert(both.names.end(), other.data_->names.begin(), other.data_->names.end());
  return detail::heir_of(elder, {std::move(both.ranges), std::move(both.names)});
}

std::size_t Alphabet::hash() const {
  std::uint64_t sum = 0;
  for (const auto [first, last] : data_->ranges) sum += kernels::mix(std::uint64_t{last + 1} << 32 | first);
  for (const std::string& name : data_->names) sum += kernels::hash_bytes(name.data(), name.size());
  return sum;
}

bool Alphabet::operator==(const Alphabet& other) const {
  return data_ == other.data_ || (data_->ranges == other.data_->ranges && data_->names == other.data_->names);
}

}  // namespace nerode
