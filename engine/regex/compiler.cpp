#include "regex/compiler.hpp"

#include "determinize/product.hpp"
#include "language/operands.hpp"
#include "regex/contexts.hpp"
#include "regex/first_match.hpp"
#include "routes/minimize.hpp"
#include "routes/tails.hpp"
#include "tidy/tidy.hpp"

namespace nerode::detail {
namespace {

// A pattern's NFA keeps its ε-moves if it would be so many times larger without them.
constexpr std::size_t kMostGrowth = 8;

bool may_have_overlap(const TransitionTable& table, const Labels& labels) {
  if (table.layout == Layout::dense) return true;
  for (std::uint32_t state = 0; state < table.states; ++state) {
    const std::span<const Edge> row = CompressedRows(table).row(state);
    if (row.size() > 1 && labels.is_expression(row.back().column)) return true;
  }
  return false;
}

bool is_boolean(const Expressions::Node& node) {
  return node.kind == Expressions::kIntersection || node.kind == Expressions::kComplement;
}

}  // namespace

SharedTable Compiler::nfa(std::span<const Expression> expressions) {
  prepare(expressions);
  return plain_nfa(expressions);
}

Conjunction Compiler::conditions(Expression expression) {
  const Operands operands = operands_of(expression);
  ExpressionList both = operands.all;
  both.insert(both.end(), operands.none.begin(), operands.none.end());
  prepare(both);
  return plain_conditions(operands);
}

SharedTable Compiler::marked_dfa(Expression expression) {
  prepare({&expression, 1});
  const Expressions::Node node = expressions_[expression];
  if (node.has_own_automaton() && node.looks_around) return automata_.at(expression);
  return minimal_table(operation_, marked_match(expression));
}

SharedTable Compiler::marked_prefixes(Expression expression) {
  prepare({&expression, 1});
  NfaBuilder builder(operation_, expressions_, automata_);
  const std::uint32_t start = builder.add_state();
  const std::uint32_t end = builder.add_state();
  const std::uint32_t rest = builder.add_state();
  builder.add(expression, start, end);
  builder.link(end, labels_[Labels::kMark], rest);
  builder.add(expressions_.any_symbol(), rest, rest);
  builder.draft().initial.push_back(start);
  builder.draft().accepting.push_back({rest, 0});
  return finished(std::move(builder.draft()), expressions_[expression].looks_around, labels_.symbols() + 1);
}

// A complement within an intersection is never built alone, since it may be far larger than what is left of
// it.
Compiler::Operands Compiler::operands_of(Expression expression) const {
  Operands operands;
  for (const Expression part : expressions_.parts_as(Expressions::kIntersection, expression)) {
    if (expressions_[part].kind == Expressions::kComplement) {
      operands.none.push_back(expressions_.parts(part)[0]);
    } else {
      operands.all.push_back(part);
    }
  }
  return operands;
}

// Makes the automaton of each part of these expressions that needs its own, from the innermost out.
void Compiler::prepare(std::span<const Expression> expressions) {
  const std::size_t fresh = expressions_.size() - is_prepared_.size();
  std::fill_n(is_prepared_.extend(fresh), fresh, 0);
  ExpressionList wanted;
  Buffer<Expression> pending(operation_);
  for (pending.append(expressions); !pending.empty();) {
    const Expression expression = pending.pop_back();
    if (std::exchange(is_prepared_[expression], 1) != 0) continue;
    const Expressions::Node node = expressions_[expression];
    if (node.kind == Expressions::kRepeat) NfaBuilder::check_size(operation_, node);
    if (node.has_own_automaton()) wanted.push_back(expression);
    if (is_boolean(node)) {
      const Operands operands = operands_of(expression);
      pending.append(operands.all);
      pending.append(operands.none);
    } else {
      pending.append(expressions_.parts(expression));
    }
  }
  std::ranges::sort(wanted);
  for (const Expression expression : wanted) automata_.emplace(expression, own_automaton(expression));
}

SharedTable Compiler::own_automaton(Expression expression) {
  const Expressions::Node node = expressions_[expression];
  if (node.kind == Expressions::kLookAhead || node.kind == Expressions::kLookBehind)
    return look_around(expression);
  if (node.kind == Expressions::kWholeText) return plain_nfa(expressions_.parts(expression));
  if (!is_boolean(node)) return first_match(expression);
  const Operands operands = operands_of(expression);
  if (!node.looks_around)
    return reduced_if_cheap(operation_, table_of(operation_, plain_conditions(operands)));
  Conjunction marked{{marked_match(expressions_.any_text())}};
  for (const Expression part : operands.all) marked.all.push_back(marked_match(part));
  for (const Expression part : operands.none) marked.none.push_back(marked_match(part));
  return minimal_table(operation_, table_of(operation_, marked));
}

SharedTable Compiler::look_around(Expression expression) {
  const Expressions::Node node = expressions_[expression];
  const Expression nothing = expressions_.empty_word();
  Marked parts{nothing, nothing, nothing};
  (node.kind == Expressions::kLookAhead ? parts.after : parts.before) = expressions_.parts(expression)[0];
  SharedTable holds = minimal_table(operation_, marked_nfa(parts));
  if (!node.is_lazy_or_negative) return holds;
  return minimal_table(operation_, product(operation_, marked_match(nothing), holds, Connective::left_only));
}

SharedTable Compiler::first_match(Expression expression) {
  const Expression nothing = expressions_.empty_word();
  const NfaBuilder::Order order =
      expressions_[expression].kind == Expressions::kAtomic ? NfaBuilder::kAsPerl : NfaBuilder::kAsRe2;
  // Tidying would lose the order.
  const SharedTable on_labels =
      share(assemble(operation_, marked_draft({nothing, expressions_.parts(expression)[0], nothing}, order)));
  const ResolvedNfa ordered =
      without_look_around(operation_, expressions_, automata_, on_labels, labels_.of(0));
  return minimal_table(operation_, share(first_matches(operation_, labels_, ordered)));
}

SharedTable Compiler::plain_nfa(std::span<const Expression> expressions) {
  NfaBuilder builder(operation_, expressions_, automata_);
  const std::uint32_t start = builder.add_state();
  builder.draft().initial.push_back(start);
  bool looks_around = false;
  for (std::uint32_t at = 0; at < expressions.size(); ++at) {
    const std::uint32_t end = builder.add_state();
    builder.draft().accepting.push_back({end, at});
    builder.add(expressions[at], start, end);
    looks_around |= expressions_[expressions[at]].looks_around;
  }
  return numbered(operation_, finished(std::move(builder.draft()), looks_around, labels_.symbols()));
}

Conjunction Compiler::plain_conditions(const Operands& operands) {
  Conjunction tables;
  for (const Expression& part : operands.all) tables.all.push_back(plain_nfa({&part, 1}));
  for (const Expression& part : operands.none) tables.none.push_back(plain_nfa({&part, 1}));
  return tables;
}

// An NFA on labels for the three parts with a mark between each two, and any text before and after them.
DraftTable Compiler::marked_draft(Marked parts, NfaBuilder::Order order) {
  NfaBuilder builder(operation_, expressions_, automata_, order);
  std::uint32_t state = builder.add_state();
  builder.draft().initial.push_back(state);
  builder.add(expressions_.any_symbol(), state, state);
  const auto add = [&](Expression part) {
    const std::uint32_t from = std::exchange(state, builder.add_state());
    builder.add(part, from, state);
  };
  const auto add_mark = [&] {
    const std::uint32_t from = std::exchange(state, builder.add_state());
    builder.link(from, labels_[Labels::kMark], state);
  };
  if (parts.before != expressions_.empty_word()) add(parts.before);
  add_mark();
  if (parts.match != expressions_.empty_word()) add(parts.match);
  add_mark();
  if (parts.after != expressions_.empty_word()) add(parts.after);
  builder.add(expressions_.any_symbol(), state, state);
  builder.draft().accepting.push_back({state, 0});
  return std::move(builder.draft());
}

SharedTable Compiler::marked_nfa(Marked parts) {
  const bool looks_around = expressions_[parts.before].looks_around ||
                            expressions_[parts.match].looks_around || expressions_[parts.after].looks_around;
  return finished(marked_draft(parts, NfaBuilder::kAnyOrder), looks_around, labels_.symbols() + 1);
}

// Tidies an NFA on labels, resolves its look-around, and returns it with moves on that many columns.
SharedTable Compiler::finished(DraftTable draft, bool looks_around, std::uint32_t columns) {
  operation_.begin_phase("compile");
  SharedTable on_labels = tidied(operation_, share(assemble(operation_, std::move(draft))), kMostGrowth);
  // tidied() takes different labels to exclude each other, and so may have stopped early.
  if (on_labels->deterministic && may_have_overlap(*on_labels, labels_))
    on_labels = with_shared_suffixes(operation_, on_labels);
  if (!looks_around) {
    DraftTable spread = draft_of(operation_, *on_labels);
    spread_labels(operation_, expressions_, spread, columns);
    return share(assemble(operation_, std::move(spread)));
  }
  const SharedTable useful = trimmed(
      operation_, share(without_look_around(operation_, expressions_, automata_, on_labels, columns).table));
  return useful->initial.empty() ? share(empty_language(operation_, columns))
                                 : tidied(operation_, useful, kMostGrowth);
}

}  // namespace nerode::detail
