// From expressions to automata. Most of an expression becomes one NFA. Intersections, complements,
// look-around and atomic groups first get automata of their own, from the innermost out.
#pragma once

#include "language/conjunction.hpp"
#include "regex/nfa_builder.hpp"

namespace nerode::detail {

class Compiler {
 public:
  Compiler(Operation& operation, Expressions& expressions)
      : operation_(operation),
        expressions_(expressions),
        labels_(expressions.columns()),
        is_prepared_(operation) {}

  // The texts that some expression matches as a whole. The tag of each is its index.
  SharedTable nfa(std::span<const Expression> expressions);
  // The texts that one expression matches as a whole, with its outermost product left undone.
  Conjunction conditions(Expression expression);
  // The minimal DFA for u#v#w, where the expression matches v within the text uvw. See contexts.hpp.
  SharedTable marked_dfa(Expression expression);

  // An NFA for v#w, where the expression matches v at the start of the text vw.
  SharedTable marked_prefixes(Expression expression);

 private:
  struct Operands {
    ExpressionList all;
    ExpressionList none;
  };
  // The three parts of u#v#w.
  struct Marked {
    Expression before;
    Expression match;
    Expression after;
  };

  Operands operands_of(Expression expression) const;
  void prepare(std::span<const Expression> expressions);
  SharedTable own_automaton(Expression expression);
  SharedTable look_around(Expression expression);
  SharedTable first_match(Expression expression);
  SharedTable plain_nfa(std::span<const Expression> expressions);
  Conjunction plain_conditions(const Operands& operands);
  DraftTable marked_draft(Marked parts, NfaBuilder::Order order);
  SharedTable marked_nfa(Marked parts);
  SharedTable marked_match(Expression match) {
    return marked_nfa({expressions_.empty_word(), match, expressions_.empty_word()});
  }
  SharedTable finished(DraftTable draft, bool looks_around, std::uint32_t columns);

  Operation& operation_;
  Expressions& expressions_;
  Labels labels_;
  OwnAutomata automata_;
  Buffer<std::uint8_t> is_prepared_;  // by expression
};

}  // namespace nerode::detail
