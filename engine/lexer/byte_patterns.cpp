#include "lexer/byte_patterns.hpp"

namespace nerode::detail {
namespace {

// Returns the characters up to `last` that are in the set, or else those that are not: ascending, and with a
// gap between any two ranges.
CharacterSet tidied(const CharacterSet& set, bool negated, char32_t last) {
  SymbolSet ranges;
  for (const auto& [low, high] : set) {
    if (low <= last) ranges.push_back({Symbol{low}, Symbol{std::min(high, last)}});
  }
  ranges = complemented(std::move(ranges), last + 1);
  CharacterSet tidy;
  for (const auto [low, high] : negated ? ranges : complemented(ranges, last + 1))
    tidy.emplace_back(index_of(low), index_of(high));
  return tidy;
}

// Returns the part of a tidy set from `low` to `high`, with `origin` subtracted from each character.
CharacterSet clipped(const CharacterSet& tidy, char32_t low, char32_t high, char32_t origin = 0) {
  CharacterSet part;
  for (auto range = std::ranges::lower_bound(tidy, low, {}, &CharacterSet::value_type::second);
       range != tidy.end() && range->first <= high; ++range) {
    part.emplace_back(std::max(range->first, low) - origin, std::min(range->second, high) - origin);
  }
  return part;
}

}  // namespace

void BytePatterns::add_bytes(const ByteSet& bytes) {
  add({Kind::set, numbers_.try_emplace(bytes, numbers_.size()).first->second});
  if (bytes.none()) empty_set_ = steps_.back().value;
}

void BytePatterns::add_character(char32_t character) {
  if (character > (is_utf8() ? 0x7f : 0xff)) return add_set({{character, character}});
  if (singles_[character] != kNone) return add({Kind::set, singles_[character]});
  add_bytes(ByteSet().set(character));
  singles_[character] = steps_.back().value;
}

// Adds a pattern for a nonempty set, whose values are one byte counted from `first_byte` and then six bits a
// byte. First bytes that have the same continuations share them.
void BytePatterns::add_sequences(const CharacterSet& set, unsigned first_byte, int further_bytes) {
  const int shift = 6 * further_bytes;
  std::map<CharacterSet, ByteSet> by_rest;
  for (char32_t high = set.front().first >> shift; high <= set.back().second >> shift; ++high) {
    CharacterSet rest = clipped(set, high << shift, ((high + 1) << shift) - 1, high << shift);
    if (!rest.empty()) by_rest[std::move(rest)].set(first_byte + high);
  }
  bool any = false;
  for (const auto& [rest, bytes] : by_rest) {
    add_bytes(bytes);
    if (further_bytes != 0) {
      add_sequences(rest, 0x80, further_bytes - 1);
      add({Kind::concatenate});
    }
    if (std::exchange(any, true)) add({Kind::unite});
  }
}

void BytePatterns::add_set(CharacterSet set, bool negated) {
  set = tidied(set, negated, last_character());
  const auto [known, fresh] = encoded_.try_emplace(set, Span{size(), size()});
  if (!fresh) {
    for (std::size_t at = known->second.begin; at < known->second.end; ++at) add(steps_[at]);
    return;
  }
  struct Form {
    char32_t low;
    char32_t high;
    unsigned first_byte;
    int further_bytes;
  };
  static constexpr Form kUtf8[] = {{0, 0x7f, 0, 0},
                                   {0x80, 0x7ff, 0xc0, 1},
                                   {0x800, 0xd7ff, 0xe0, 2},
                                   {0xe000, 0xffff, 0xe0, 2},
                                   {0x10000, 0x10ffff, 0xf0, 3}};
  static constexpr Form kPlain[] = {{0, 0xff, 0, 0}};
  bool any = false;
  for (const Form& form : is_utf8() ? std::span<const Form>(kUtf8) : kPlain) {
    const CharacterSet part = clipped(set, form.low, form.high);
    if (part.empty()) continue;
    add_sequences(part, form.first_byte, form.further_bytes);
    if (std::exchange(any, true)) add({Kind::unite});
  }
  if (!any) add_bytes({});
  known->second.end = size();
}

BytePatterns::Lengths BytePatterns::lengths(Span span) const {
  constexpr Lengths kNoWord{Lengths::kEndless, 0};
  // Lengths that overflow belong to patterns that no budget holds.
  const auto capped = [](__uint128_t length) {
    return static_cast<std::uint64_t>(std::min<__uint128_t>(length, Lengths::kEndless));
  };
  std::vector<Lengths> stack;
  for (const Step step : (*this)[span]) {
    if (step.kind == Kind::set || step.kind == Kind::empty_word) {
      stack.push_back(step.kind == Kind::empty_word ? Lengths{0, 0}
                                                    : (step.value == empty_set_ ? kNoWord : Lengths{1, 1}));
      continue;
    }
    const Lengths right = stack.back();
    if (step.kind != Kind::repeat) stack.pop_back();
    Lengths& own = stack.back();
    if (step.kind == Kind::unite) {
      own = {std::min(own.least, right.least), std::max(own.most, right.most)};
    } else if (step.kind == Kind::concatenate) {
      own = {capped(own.least + right.least), capped(own.most + right.most)};
    } else {
      own = {capped(__uint128_t{own.least} * step.value),
             capped(__uint128_t{own.most} *
                    (step.most == PostfixPattern::kUnbounded ? Lengths::kEndless : step.most))};
    }
    if (own.least == Lengths::kEndless) own = kNoWord;
  }
  return stack.back();
}

SetColumns BytePatterns::columns(Operation& operation) const {
  std::vector<SymbolSet> sets(numbers_.size());
  for (const auto& [bytes, number] : numbers_) sets[number] = ranges_in(bytes);
  return columns_for(operation, 256, sets);
}

}  // namespace nerode::detail
