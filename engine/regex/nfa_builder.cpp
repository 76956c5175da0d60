#include "regex/nfa_builder.hpp"

#include "automata/transforms.hpp"
#include "language/combination.hpp"

namespace nerode::detail {

NfaBuilder::NfaBuilder(Operation& operation, const Expressions& expressions, const OwnAutomata& automata,
                       Order order)
    : operation_(operation),
      expressions_(expressions),
      automata_(automata),
      order_(order),
      labels_(expressions.columns()),
      draft_(operation),
      jobs_(operation),
      pacer_(operation) {}

void NfaBuilder::check_size(Operation& operation, const Expressions::Node& node) {
  constexpr double kAlwaysTried = 1024;
  if (node.size <= kAlwaysTried) return;
  // A leaf is an arc, and then an edge with its row.
  operation.require(
      node.size * (sizeof(Arc) + sizeof(Edge)),
      node.kind == Expressions::kRepeat ? "this repeat" : "this pattern, with its repeats written out,");
  if (node.size > kMaxStates) operation.refuse_ids(static_cast<std::uint64_t>(node.size));
}

void NfaBuilder::add(Expression expression, std::uint32_t from, std::uint32_t to) {
  check_size(operation_, expressions_[expression]);
  for (plan({expression, from, to}); !jobs_.empty();) lay_out(jobs_.pop_back());
}

DraftTable& NfaBuilder::draft() {
  draft_.columns = operation_.checked_states(labels_.of(0) + expressions_.size());
  return draft_;
}

void NfaBuilder::add(const TransitionTable& table, std::uint32_t from, std::uint32_t to) {
  const std::uint32_t base = add_table(operation_, draft_, table);
  for (const std::uint32_t state : table.initial) link(from, kEpsilon, base + state);
  table.acceptance.accepting.for_each([&](std::uint32_t state) { link(base + state, kEpsilon, to); });
}

void NfaBuilder::plan(Job job) {
  pacer_.advance();
  if (expressions_[job.expression].kind != Expressions::kSet) return jobs_.push_back(job);
  const std::span<const ColumnId> columns = expressions_.columns_of(job.expression);
  if (!columns.empty()) link(job.from, columns.size() == 1 ? columns[0] : labels_.of(job.expression), job.to);
}

void NfaBuilder::lay_out(Job job) {
  const Expressions::Node node = expressions_[job.expression];
  if (node.kind == Expressions::kChoice) return lay_out_choice(job);
  if (node.kind == Expressions::kRepeat) return lay_out_repeat(job);
  if (node.kind == Expressions::kSequence) {
    const std::span<const Expression> parts = expressions_.parts(job.expression);
    if (parts.empty()) link(job.from, kEpsilon, job.to);
    for (std::size_t at = 0; at < parts.size(); ++at) {
      const std::uint32_t next = at + 1 < parts.size() ? add_state() : job.to;
      plan({parts[at], std::exchange(job.from, next), next});
    }
    return;
  }
  if (node.looks_around) return link(job.from, labels_.of(job.expression), job.to);
  // In a DFA, going on comes before leaving, so the longest match is tried first.
  const SharedTable& own = automata_.at(job.expression);
  add(order_ == kAnyOrder ? *own : *deterministic_table(operation_, own), job.from, job.to);
}

// Each option goes through a trie from the start for as long as another begins alike, and from there through
// a trie from the end.
void NfaBuilder::lay_out_with_shared_ends(Job job, std::vector<Parts> options) {
  std::ranges::sort(options, std::ranges::lexicographical_compare);
  std::map<std::tuple<std::uint32_t, Expression, bool>, std::uint32_t> tries;
  const auto step = [&](std::uint32_t state, Expression part, bool is_forward) {
    const auto [place, is_new] = tries.try_emplace({state, part, is_forward});
    if (!is_new) return place->second;
    place->second = add_state();
    plan(is_forward ? Job{part, state, place->second} : Job{part, place->second, state});
    return place->second;
  };
  for (std::size_t at = 0; at < options.size(); ++at) {
    const Parts own = options[at];
    const auto shared_with = [&](std::size_t other) -> std::size_t {
      return other < options.size() ? std::ranges::mismatch(own, options[other]).in1 - own.begin() : 0;
    };
    const std::size_t middle = std::min(std::max(shared_with(at - 1), shared_with(at + 1)), own.size() - 1);
    Job link{own[middle], job.from, job.to};
    for (std::size_t part = 0; part < middle; ++part) link.from = step(link.from, own[part], true);
    for (std::size_t part = own.size() - 1; part > middle; --part) link.to = step(link.to, own[part], false);
    plan(link);
  }
}

void NfaBuilder::lay_out_choice(Job job) {
  const Parts options = expressions_.parts(job.expression);
  std::vector<Parts> sequences;
  double parts = 0;
  for (const Expression& option : options) {
    const bool is_sequence = expressions_[option].kind == Expressions::kSequence;
    sequences.push_back(is_sequence ? expressions_.parts(option) : Parts(&option, 1));
    parts += static_cast<double>(sequences.back().size());
  }
  // Plain words are left to tidy/, which merges their states faster.
  if (order_ == kAnyOrder && expressions_[job.expression].size > 2 * parts)
    return lay_out_with_shared_ends(job, std::move(sequences));
  for (std::size_t at = 0; at < options.size(); ++at) {
    std::uint32_t start = job.from;
    if (order_ != kAnyOrder && at + 1 < options.size()) {
      start = add_states(2);
      link(job.from, labels_[Labels::kFirst], start);
      link(std::exchange(job.from, start + 1), labels_[Labels::kSecond], start + 1);
    }
    plan({options[at], start, job.to});
  }
}

// Lets a repeat end at `from`, and returns the state from which it goes on instead.
std::uint32_t NfaBuilder::offer_round(const Expressions::Node& repeat, std::uint32_t from,
                                      std::uint32_t exit) {
  if (order_ == kAnyOrder) {
    link(from, kEpsilon, exit);
    return from;
  }
  const std::uint32_t start = add_state();
  link(from, labels_[repeat.is_lazy_or_negative ? Labels::kSecond : Labels::kFirst], start);
  link(from, labels_[repeat.is_lazy_or_negative ? Labels::kFirst : Labels::kSecond], exit);
  return start;
}

// To Perl, a round that reads nothing is the last.
void NfaBuilder::lay_out_round(Expression body, std::uint32_t from, std::uint32_t next, std::uint32_t exit) {
  if (order_ != kAsPerl || !expressions_[body].may_be_empty) return plan({body, from, next});
  const std::uint32_t start = add_states(2);
  link(from, labels_[Labels::kRoundBegins], start);
  plan({body, start, start + 1});
  link(start + 1, labels_[Labels::kRoundWasEmpty], exit);
  link(start + 1, labels_[Labels::kRoundHasRead], next);
}

// Each optional round can go straight to the exit, which keeps ε-closures short.
void NfaBuilder::lay_out_repeat(Job job) {
  const Expressions::Node node = expressions_[job.expression];
  const Expression body = expressions_.parts(job.expression)[0];
  const bool loops = node.most == PostfixPattern::kUnbounded;
  // But a few are laid out as x?x?x?. All of them then lie on one path of ε-moves, along which it is plain to
  // tidy/closures.cpp that a later state adds nothing.
  constexpr std::uint32_t kFewRounds = 8;
  const bool skips_each = order_ == kAnyOrder && node.least == 0 && node.most <= kFewRounds;
  // x{2,} is x x+.
  const std::uint32_t copies = loops ? std::max(node.least, 1U) - 1 : node.most;
  for (std::uint32_t copy = 0; copy < copies; ++copy) {
    const std::uint32_t next = loops || copy + 1 < copies ? add_state() : job.to;
    const std::uint32_t from = std::exchange(job.from, next);
    if (copy < node.least) {
      plan({body, from, next});
    } else {
      lay_out_round(body, offer_round(node, from, skips_each ? next : job.to), next, job.to);
    }
  }
  if (!loops) return;

  const std::uint32_t loop = add_state();
  std::uint32_t start = offer_round(node, loop, job.to);
  if (node.least != 0 && order_ == kAnyOrder) link(loop, kEpsilon, start = add_state());
  lay_out_round(body, start, loop, job.to);
  // RE2 takes x* as (x+)? where x may be empty.
  const bool is_optional_plus = node.least == 0 && order_ == kAsRe2 && expressions_[body].may_be_empty;
  if (is_optional_plus) job.from = offer_round(node, job.from, job.to);
  link(job.from, kEpsilon, node.least != 0 || is_optional_plus ? start : loop);
}

void spread_labels(Operation& operation, const Expressions& expressions, DraftTable& draft,
                   std::uint32_t columns) {
  const Labels labels(expressions.columns());
  draft.columns = columns;
  if (std::ranges::none_of(draft.arcs, [&](const Arc& arc) { return labels.is_expression(arc.column); }))
    return;
  const auto spread = [&](std::size_t at, auto emit) {
    const Arc arc = draft.arcs[at];
    if (!labels.is_expression(arc.column)) return emit(arc);
    for (const ColumnId column : expressions.columns_of(labels.expression(arc.column)))
      emit({arc.source, column, arc.target});
  };
  draft.arcs = list_rows<Arc>(operation, draft.arcs.size(), 1, spread).items;
}

}  // namespace nerode::detail
