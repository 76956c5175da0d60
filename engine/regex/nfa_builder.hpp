// Lays expressions out between given states, much as Thompson (1968) does, but with no ε-move in a sequence
// or a choice. No move is added into the first state or out of the second, so several expressions may share
// them.
//
// The moves are on labels. A set of symbols is one label however many columns it has, which keeps the NFA
// small while it is tidied.
#pragma once

#include "regex/expressions.hpp"

namespace nerode::detail {

// The labels after the columns of symbols: first those that steer later stages, and then one for each
// expression.
class Labels {
 public:
  enum Control : std::uint32_t {
    kMark,  // where a match begins or ends; see contexts.hpp
    // The rest say in which order matches are tried; see first_match.hpp.
    kFirst,
    kSecond,
    kRoundBegins,
    kRoundWasEmpty,
    kRoundHasRead,
    kControls
  };

  explicit Labels(std::uint32_t symbols) : symbols_(symbols) {}

  std::uint32_t symbols() const { return symbols_; }
  ColumnId operator[](Control control) const { return ColumnId{symbols_ + control}; }
  ColumnId of(Expression expression) const { return ColumnId{symbols_ + kControls + expression}; }
  bool is_expression(ColumnId label) const { return label != kEpsilon && label >= of(0); }
  Expression expression(ColumnId label) const { return label - of(0); }

 private:
  std::uint32_t symbols_;
};

// For the expressions that have their own. Where one looks around, it is a marked DFA; see contexts.hpp.
using OwnAutomata = std::map<Expression, SharedTable>;

class NfaBuilder {
 public:
  // Whether the NFA says in which order matches are tried, and by whose rule.
  enum Order { kAnyOrder, kAsPerl, kAsRe2 };

  NfaBuilder(Operation& operation, const Expressions& expressions, const OwnAutomata& automata,
             Order order = kAnyOrder);

  // Throws BudgetError if the expression cannot fit. Repeats multiply, so this is asked before anything is
  // built.
  static void check_size(Operation& operation, const Expressions::Node& node);

  std::uint32_t add_state() { return add_states(1); }
  void link(std::uint32_t from, ColumnId label, std::uint32_t to) {
    draft_.arcs.push_back({from, label, to});
  }
  void add(Expression expression, std::uint32_t from, std::uint32_t to);
  void add(const TransitionTable& table, std::uint32_t from, std::uint32_t to);

  DraftTable& draft();

 private:
  struct Job {
    Expression expression;
    std::uint32_t from;
    std::uint32_t to;
  };

  std::uint32_t add_states(std::uint64_t count) {
    return std::exchange(draft_.states, operation_.checked_states(draft_.states + count));
  }
  void plan(Job job);
  void lay_out(Job job);
  using Parts = std::span<const Expression>;
  void lay_out_with_shared_ends(Job job, std::vector<Parts> options);
  void lay_out_choice(Job job);
  void lay_out_repeat(Job job);
  std::uint32_t offer_round(const Expressions::Node& repeat, std::uint32_t from, std::uint32_t exit);
  void lay_out_round(Expression body, std::uint32_t from, std::uint32_t next, std::uint32_t exit);

  Operation& operation_;
  const Expressions& expressions_;
  const OwnAutomata& automata_;
  Order order_;
  Labels labels_;
  DraftTable draft_;
  Buffer<Job> jobs_;
  kernels::Pacer pacer_;
};

// Gives each move on a set one for each of its columns. No other label of an expression may be left.
void spread_labels(Operation& operation, const Expressions& expressions, DraftTable& draft,
                   std::uint32_t columns);

}  // namespace nerode::detail
