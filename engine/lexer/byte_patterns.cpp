#include "lexer/byte_patterns.hpp"

#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// Returns the part of a set from `low` to `high`, with `origin` subtracted from each character.
CharacterSet clipped(const CharacterSet& set, char32_t low, char32_t high, char32_t origin = 0) {
  CharacterSet part;
  for (auto range = std::ranges::lower_bound(set, low, {}, &CharacterSet::value_type::second);
       range != set.end() && range->first <= high; ++range) {
    part.emplace_back(std::max(range->first, low) - origin, std::min(range->second, high) - origin);
  }
  return part;
}

// Returns the outline of a step that is no set, from those of its operands.
Outline outline_of_operator(PostfixPattern::Step step, std::span<const Outline> parts) {
  using Kind = PostfixPattern::Kind;
  // Lengths that overflow belong to patterns that no budget holds.
  const auto capped = [](__uint128_t length) {
    return static_cast<std::uint64_t>(std::min<__uint128_t>(length, Outline::kEndless));
  };
  Outline own = parts.empty() ? Outline{} : parts[0];  // at first, that of a choice among the operands
  for (const Outline& part : parts)
    own = {std::min(own.least, part.least), std::max(own.most, part.most), std::max(own.reach, part.reach),
           own.is_lazy || part.is_lazy};
  if (own.is_lazy && (step.kind == Kind::complement || step.kind == Kind::intersect))
    throw InputError(
        "a lazy repeat has no meaning within & or ~, which take whole words; make it greedy, and say with ~ "
        "where the token ends");
  switch (step.kind) {
    case Kind::text_start:
      return {0, 0, 1};
    case Kind::look_ahead:
      return {0, 0, own.reach, own.is_lazy};
    case Kind::look_behind:
      return {0, 0, capped(own.most + own.reach), own.is_lazy};
    case Kind::complement:
      return {0, Outline::kEndless, own.reach};
    case Kind::repeat:
    case Kind::lazy_repeat:
      return {capped(__uint128_t{own.least} * step.value),
              capped(__uint128_t{own.most} *
                     (step.most == PostfixPattern::kUnbounded ? Outline::kEndless : step.most)),
              own.reach, own.is_lazy || step.kind == Kind::lazy_repeat};
    case Kind::concatenate:
      return {capped(parts[0].least + parts[1].least), capped(parts[0].most + parts[1].most),
              std::max(parts[0].reach, parts[1].reach - std::min(parts[1].reach, parts[0].least)),
              own.is_lazy};
    default:
      return own;
  }
}

}  // namespace

icu::UnicodeSet characters_of(const PatternSet& set) {
  icu::UnicodeSet characters;
  for (const auto& [first, last] : set.ranges) {
    if (first <= kLastCodePoint) characters.add(first, last);
  }
  return set.negated ? characters.complement() : characters;
}

Outline outline_of(std::span<const PostfixPattern::Step> steps, std::uint32_t empty_set) {
  std::vector<Outline> stack;
  for (const PostfixPattern::Step step : steps) {
    const std::size_t first = stack.size() - PostfixPattern::operands_of(step.kind);
    Outline own = step.kind == PostfixPattern::Kind::set
                      ? Outline{step.value == empty_set ? Outline::kEndless : 1, 1}
                      : outline_of_operator(step, std::span(stack).subspan(first));
    if (own.least == Outline::kEndless) own.most = 0;
    stack.resize(first);
    stack.push_back(own);
  }
  assert(stack.size() == 1);
  return stack[0];
}

void BytePatterns::add_bytes(const ByteSet& bytes) {
  add({Kind::set, numbers_.try_emplace(bytes, numbers_.size()).first->second});
  if (bytes.none()) empty_set_ = steps_.back().value;
}

void BytePatterns::add_character(char32_t character) {
  if (character > (is_utf8() ? 0x7f : 0xff)) return add_set(icu::UnicodeSet(character, character));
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

void BytePatterns::add_set(const icu::UnicodeSet& characters) {
  CharacterSet set(characters.getRangeCount());
  for (int at = 0; at < characters.getRangeCount(); ++at)
    set[at] = {characters.getRangeStart(at), characters.getRangeEnd(at)};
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

SetColumns BytePatterns::columns(Operation& operation) const {
  std::vector<SymbolSet> sets(numbers_.size());
  for (const auto& [bytes, number] : numbers_) sets[number] = ranges_in(bytes);
  return columns_for(operation, 256, sets);
}

}  // namespace nerode::detail
