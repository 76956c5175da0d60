#include "regex/framing.hpp"

namespace nerode::detail {
namespace {

// A sequence, and whether any text may come before and after it.
struct Frame {
  ExpressionList items;
  bool is_open_before;
  bool is_open_after;
};

Frame without_anchors(const Expressions& all, Expression option, bool is_open_before, bool is_open_after) {
  Frame frame{all.parts_as(Expressions::kSequence, option), is_open_before, is_open_after};
  for (; !frame.items.empty() && frame.items.back() == all.text_end(); frame.items.pop_back())
    frame.is_open_after = false;
  const auto first =
      std::ranges::find_if(frame.items, [&](Expression item) { return item != all.text_start(); });
  frame.is_open_before &= first == frame.items.begin();
  frame.items.erase(frame.items.begin(), first);
  return frame;
}

Expression closed(Expressions& all, Frame frame) {
  if (frame.is_open_before) frame.items.insert(frame.items.begin(), all.any_text());
  if (frame.is_open_after) frame.items.push_back(all.any_text());
  return all.sequence(frame.items);
}

// One operand of a product, which begins where the text does.
Expression condition(Expressions& all, Expression pattern, bool is_open_after) {
  ExpressionList options = all.parts_as(Expressions::kChoice, pattern);
  for (Expression& option : options) option = closed(all, without_anchors(all, option, false, is_open_after));
  return all.wrapped(Expressions::kWholeText, all.choice(std::move(options)));
}

// The length of the expression's words, if its syntax shows that they all have the same.
std::optional<std::uint32_t> length_of(const Expressions& all, Expression item) {
  const Expressions::Node node = all[item];
  if (node.kind == Expressions::kLookAhead || node.kind == Expressions::kLookBehind) return 0;
  if (node.kind == Expressions::kSet) return 1;
  const bool is_run = node.kind == Expressions::kRepeat && node.least == node.most &&
                      all[all.parts(item)[0]].kind == Expressions::kSet;
  return is_run ? std::optional(node.least) : std::nullopt;
}

// Anchors and word boundaries are look-aheads too, but see too little to be worth a product.
bool is_condition(const Expressions& all, Expression item) {
  return all[item].kind == Expressions::kLookAhead && item != all.text_end() &&
         !all[all.parts(item)[0]].may_be_empty;
}

Expression as_product(Expressions& all, Frame frame) {
  ExpressionList conditions;
  const auto add = [&](Expression pattern, bool is_open_after, bool negated) {
    const Expression own = condition(all, pattern, is_open_after);
    conditions.push_back(negated ? all.wrapped(Expressions::kComplement, own) : own);
  };
  // A look-ahead at a known place is a condition on the whole text.
  constexpr std::uint32_t kFarthestPlace = 256;  // each condition has to count up to its own
  std::uint32_t place = 0;
  for (Expression& item : frame.items) {
    const std::optional<std::uint32_t> length = length_of(all, item);
    if (!length || (place += *length) > kFarthestPlace) break;
    if (!is_condition(all, item)) continue;
    ExpressionList seen = all.parts_as(Expressions::kSequence, all.parts(item)[0]);
    seen.insert(seen.begin(), all.repeat(all.any_symbol(), place, place));
    add(all.sequence(seen), true, all[item].is_lazy_or_negative);
    item = all.empty_word();
  }
  // So is a look-behind at its end.
  for (; !frame.is_open_after && !frame.items.empty(); frame.items.pop_back()) {
    const Expression last = frame.items.back();
    if (all[last].kind != Expressions::kLookBehind || last == all.text_start()) break;
    add(all.sequence(std::array{all.any_text(), all.parts(last)[0]}), false, all[last].is_lazy_or_negative);
  }
  const Expression rest = closed(all, std::move(frame));
  const Expressions::Kind kind = all[rest].kind;
  if (conditions.empty() && kind != Expressions::kIntersection && kind != Expressions::kComplement)
    return rest;
  for (const Expression part : all.parts_as(Expressions::kIntersection, rest)) {
    const bool negated = all[part].kind == Expressions::kComplement;
    add(negated ? all.parts(part)[0] : part, false, negated);
  }
  return all.intersection(std::move(conditions));
}

}  // namespace

Expression framed(Expressions& expressions, Expression pattern, bool search, std::size_t patterns) {
  if (!expressions[pattern].looks_around)
    return search ? closed(expressions, {{pattern}, true, true}) : pattern;
  ExpressionList options = expressions.parts_as(Expressions::kChoice, pattern);
  // Each product is an automaton of its own. Many options are better off in one NFA, where they share their
  // parts.
  constexpr std::size_t kMostProducts = 4;
  const bool wants_products = patterns * options.size() <= kMostProducts;
  for (Expression& option : options) {
    Frame frame = without_anchors(expressions, option, search, search);
    option = wants_products && !frame.is_open_before ? as_product(expressions, std::move(frame))
                                                     : closed(expressions, std::move(frame));
  }
  return expressions.choice(std::move(options));
}

}  // namespace nerode::detail
