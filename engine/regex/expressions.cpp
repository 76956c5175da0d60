#include "regex/expressions.hpp"

#include <cassert>
#include <numeric>

namespace nerode::detail {
namespace {

constexpr std::uint32_t kUnbounded = PostfixPattern::kUnbounded;

// Counts are worked out in 64 bits, in which an unbounded one is this or more.
constexpr std::uint64_t kEndless = std::uint64_t{1} << 62;

std::uint64_t widened(std::uint32_t count) { return count == kUnbounded ? kEndless : count; }
std::uint64_t times(std::uint64_t one, std::uint64_t other) {
  return static_cast<std::uint64_t>(std::min<__uint128_t>(__uint128_t{one} * other, kEndless));
}
bool can_be_counts(std::uint64_t least, std::uint64_t most) {
  return least <= kMostRepeats && (most <= kMostRepeats || most >= kEndless);
}
std::uint32_t as_count(std::uint64_t count) {
  return count >= kEndless ? kUnbounded : static_cast<std::uint32_t>(count);
}

}  // namespace

Expressions::Expressions(Operation& operation, const SetColumns& sets)
    : operation_(operation),
      sets_(sets),
      every_column_(sets.columns->columns()),
      index_(operation, kernels::Interner::kVaryingWidth),
      nodes_(operation),
      key_(operation),
      by_set_(Buffer<Expression>::filled(operation, sets.of.size(), kNone)),
      empty_word_(make({kSequence, false, 0, 0}, {})),
      any_symbol_(make({kSet, false, kNone, 0}, {})),
      any_text_(make({kRepeat, false, 0, kUnbounded}, {&any_symbol_, 1})),
      text_start_(wrapped(kLookBehind, any_symbol_, true)),
      text_end_(wrapped(kLookAhead, any_symbol_, true)) {
  std::iota(every_column_.begin(), every_column_.end(), ColumnId{0});
  by_columns_.emplace(every_column_, any_symbol_);
}

Expression Expressions::make(Node node, std::span<const Expression> parts) {
  key_.clear();
  key_.append(std::array<std::uint32_t, kHeadWords>{node.kind, node.is_lazy_or_negative ? 1U : 0U, node.least,
                                                    node.most});
  key_.append(parts);
  const Expression expression = index_.intern(key_);
  if (expression < nodes_.size()) return expression;
  derive_facts(node, std::span(key_).subspan(kHeadWords));
  nodes_.push_back(node);
  return expression;
}

void Expressions::derive_facts(Node& node, std::span<const Expression> parts) const {
  std::size_t nullable = 0;
  std::size_t maybe_empty = 0;
  double size = 0;
  for (const Expression part : parts) {
    assert(part < nodes_.size());
    nullable += nodes_[part].is_nullable ? 1 : 0;
    maybe_empty += nodes_[part].may_be_empty ? 1 : 0;
    node.looks_around |= nodes_[part].looks_around;
    size += nodes_[part].size;
  }
  const auto set_emptiness = [&](bool surely, bool perhaps) {
    node.is_nullable = surely;
    node.may_be_empty = perhaps;
  };
  switch (node.kind) {
    case kSet:
      break;
    case kSequence:
    case kIntersection:
      set_emptiness(nullable == parts.size(), maybe_empty == parts.size());
      break;
    case kChoice:
    case kWholeText:
      set_emptiness(nullable != 0, maybe_empty != 0);
      node.looks_around &= node.kind != kWholeText;
      break;
    case kRepeat:
      set_emptiness(node.least == 0 || nullable != 0, node.least == 0 || maybe_empty != 0);
      size *= node.most == kUnbounded ? std::max(node.least, 1U) : node.most;
      break;
    case kComplement:
      set_emptiness(maybe_empty == 0, nullable == 0);
      break;
    case kLookAhead:
    case kLookBehind:
      set_emptiness(false, true);
      node.looks_around = true;
      break;
    case kAtomic:
    case kFirstMatch:
      set_emptiness(false, maybe_empty != 0);
      node.looks_around = true;
      break;
  }
  constexpr double kPastAnyBudget = 1e30;
  if (!node.has_own_automaton()) node.size = std::clamp(size, 1.0, kPastAnyBudget);
}

Expression Expressions::set(std::uint32_t number) {
  if (by_set_[number] == kNone) {
    const auto known = by_columns_.find(sets_.of[number]);
    by_set_[number] = known != by_columns_.end() ? known->second : make({kSet, false, number, 0}, {});
    by_columns_.emplace(sets_.of[number], by_set_[number]);
  }
  return by_set_[number];
}

ExpressionList Expressions::parts_as(Kind kind, Expression expression) const {
  if (nodes_[expression].kind != kind) return {expression};
  return {parts(expression).begin(), parts(expression).end()};
}

Expression Expressions::wrapped(Kind kind, Expression part, bool is_negative) {
  if (kind == kComplement && nodes_[part].kind == kComplement) return parts(part)[0];
  if (kind == kWholeText && !nodes_[part].looks_around) return part;
  return make({kind, is_negative, 0, 0}, {&part, 1});
}

Expressions::Power Expressions::as_power(Expression expression) const {
  const Node node = nodes_[expression];
  if (node.kind == kRepeat) return {parts(expression)[0], node.least, widened(node.most)};
  const std::span<const Expression> items = parts(expression);
  if (node.kind == kSequence && !items.empty() &&
      std::ranges::adjacent_find(items, std::not_equal_to<>()) == items.end())
    return {items[0], items.size(), items.size()};
  return {expression, 1, 1};
}

// (x{a,b}){c,d} is x{ac,bd} if that leaves no gap. The widest would be between c rounds and c + 1.
Expression Expressions::repeat(Expression body, std::uint32_t least, std::uint32_t most) {
  if (most == 0 || body == empty_word_) return empty_word_;
  if (nodes_[body].is_nullable) {
    if (most == 1) return body;
    least = 0;
  }
  if (least == 1 && most == 1) return body;
  const Power inner = as_power(body);
  const bool has_gap =
      least != most && times(least + std::uint64_t{1}, inner.least) > times(least, inner.most) + 1;
  const Power whole{inner.body, times(least, inner.least), times(widened(most), inner.most)};
  if (has_gap || !can_be_counts(whole.least, whole.most))
    return make({kRepeat, false, least, most}, {&body, 1});
  return make({kRepeat, false, as_count(whole.least), as_count(whole.most)}, {&whole.body, 1});
}

// x{a,b} x{c,d} is x{a+c,b+d}. A word's double letters stay as they are.
std::optional<Expression> Expressions::joined_powers(Expression left, Expression right) {
  if (nodes_[left].kind != kRepeat && nodes_[right].kind != kRepeat) return std::nullopt;
  const Power one = as_power(left);
  const Power other = as_power(right);
  if (one.body != other.body || !can_be_counts(one.least + other.least, one.most + other.most))
    return std::nullopt;
  return repeat(one.body, as_count(one.least + other.least), as_count(one.most + other.most));
}

// What is left of an item next to a loop that takes all of its symbols: .*[a-z]{2,9} is .*[a-z]{2}.
Expression Expressions::rest_beside_loop(Expression loop, Expression item) {
  if (nodes_[loop].kind != kRepeat || nodes_[loop].most != kUnbounded) return item;
  const Expression taken = parts(loop)[0];
  if (taken == any_symbol_ && nodes_[item].is_nullable) return empty_word_;
  if (nodes_[item].kind != kRepeat || nodes_[taken].kind != kSet) return item;
  const Expression body = parts(item)[0];
  const bool is_taken = taken == any_symbol_ || (nodes_[body].kind == kSet &&
                                                 std::ranges::includes(columns_of(taken), columns_of(body)));
  return is_taken ? repeat(body, nodes_[item].least, nodes_[item].least) : item;
}

void Expressions::append(ExpressionList& items, Expression item) {
  while (!items.empty() && item != empty_word_) {
    const Expression last = items.back();
    if (nodes_[last].kind == kSet && nodes_[item].kind == kSet) break;
    if (const std::optional<Expression> both = joined_powers(last, item)) {
      item = *both;
      items.pop_back();
      continue;
    }
    item = rest_beside_loop(last, item);
    items.back() = rest_beside_loop(item, last);
    if (items.back() != empty_word_) break;
    items.pop_back();
  }
  if (item != empty_word_) items.push_back(item);
}

// (?<!a)(?<!b) is (?<!a|b), which takes one automaton.
void Expressions::join_exclusions(ExpressionList& items) {
  const auto excludes = [&](Expression item, Kind kind) {
    return nodes_[item].kind == kind && nodes_[item].is_lazy_or_negative && item != text_start_ &&
           item != text_end_;
  };
  ExpressionList joined;
  for (std::size_t at = 0; at < items.size();) {
    const Kind kind = nodes_[items[at]].kind == kLookAhead ? kLookAhead : kLookBehind;
    ExpressionList excluded;
    for (; at < items.size() && excludes(items[at], kind); ++at) excluded.push_back(parts(items[at])[0]);
    joined.push_back(excluded.empty() ? items[at++] : wrapped(kind, choice(std::move(excluded)), true));
  }
  items = std::move(joined);
}

Expression Expressions::sequence(std::span<const Expression> parts) {
  ExpressionList items;
  items.reserve(parts.size());
  bool looks_around = false;
  for (const Expression part : parts) {
    append(items, part);
    looks_around |= nodes_[part].looks_around;
  }
  if (looks_around) join_exclusions(items);
  return items.size() == 1 ? items[0] : make({kSequence, false, 0, 0}, items);
}

// x|xx|x{3,5} is x{1,5}.
std::optional<Expression> Expressions::joined_options(std::span<const Expression> options) {
  std::vector<Power> powers;
  for (const Expression option : options) {
    powers.push_back(as_power(option));
    if (powers.back().body != powers[0].body) return std::nullopt;
  }
  std::ranges::sort(powers, {}, &Power::least);
  Power whole = powers[0];
  for (const Power& power : powers) {
    if (power.least > whole.most + 1) return std::nullopt;
    whole.most = std::max(whole.most, power.most);
  }
  return repeat(whole.body, as_count(whole.least), as_count(whole.most));
}

Expression Expressions::choice(ExpressionList options) {
  const bool is_optional = std::erase(options, empty_word_) != 0;
  if (options.empty()) return empty_word_;
  std::ranges::sort(options);
  options.erase(std::unique(options.begin(), options.end()), options.end());
  std::optional<Expression> whole = options.size() == 1 ? options[0] : joined_options(options);
  if (!whole) whole = make({kChoice, false, 0, 0}, options);
  return is_optional ? repeat(*whole, 0, 1) : *whole;
}

Expression Expressions::intersection(ExpressionList parts) {
  std::ranges::sort(parts);
  parts.erase(std::unique(parts.begin(), parts.end()), parts.end());
  return parts.size() == 1 ? parts[0] : make({kIntersection, false, 0, 0}, parts);
}

}  // namespace nerode::detail
