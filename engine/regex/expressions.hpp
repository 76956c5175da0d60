// The syntax trees of patterns, in which equal subtrees are one. An expression's parts have lower numbers
// than it, so nothing that walks them needs to recurse.
//
// They are simplified as they are made, by the laws that an automaton would find only at great cost: those of
// counted repeats. Common prefixes and suffixes are left to the NFA's builder and to tidy/.
#pragma once

#include "automata/symbol_sets.hpp"
#include "kernels/interner.hpp"
#include "regex/program.hpp"

namespace nerode::detail {

using Expression = std::uint32_t;
using ExpressionList = std::vector<Expression>;

class Expressions {
 public:
  enum Kind : std::uint32_t {
    kSet,
    kSequence,  // of no parts, the empty word
    kChoice,
    kRepeat,
    // Each of the rest gets an automaton of its own.
    kIntersection,
    kComplement,
    kLookAhead,
    kLookBehind,
    kAtomic,      // only the match that a backtracking engine finds first
    kFirstMatch,  // the same by RE2's rule, which differs where a repeat's body may be empty
    kWholeText,   // its part sees nothing before or after what it matches
  };

  struct Node {
    Kind kind;
    bool is_lazy_or_negative;  // a repeat, or a look-around
    std::uint32_t least;       // of a set, its number
    std::uint32_t most;
    // These follow from the rest.
    bool is_nullable = false;   // it matches the empty word, wherever it stands
    bool may_be_empty = false;  // it perhaps does so somewhere
    bool looks_around = false;  // what it matches may depend on the text around it
    double size = 1;            // in leaves, with its repeats written out

    bool has_own_automaton() const { return kind >= kIntersection; }
  };

  // `sets` must outlive it.
  Expressions(Operation& operation, const SetColumns& sets);

  // From the steps of one whole pattern.
  Expression add(std::span<const PostfixPattern::Step> steps);

  Expression sequence(std::span<const Expression> parts);
  Expression choice(ExpressionList options);
  Expression repeat(Expression body, std::uint32_t least, std::uint32_t most);
  Expression intersection(ExpressionList parts);
  // For the kinds that have one part and no counts.
  Expression wrapped(Kind kind, Expression part, bool is_negative = false);

  Expression empty_word() const { return empty_word_; }
  Expression any_symbol() const { return any_symbol_; }
  Expression any_text() const { return any_text_; }
  Expression text_start() const { return text_start_; }
  Expression text_end() const { return text_end_; }

  std::size_t size() const { return nodes_.size(); }
  std::uint32_t columns() const { return sets_.columns->columns(); }
  Node operator[](Expression expression) const { return nodes_[expression]; }
  // Valid until another expression is made.
  std::span<const Expression> parts(Expression expression) const {
    return index_.key(expression).subspan(kHeadWords);
  }
  // The parts if it is of that kind, and else itself.
  ExpressionList parts_as(Kind kind, Expression expression) const;
  std::span<const ColumnId> columns_of(Expression set) const {
    return nodes_[set].least == kNone ? every_column_ : sets_.of[nodes_[set].least];
  }

 private:
  class Reader;
  static constexpr std::size_t kHeadWords = 4;  // of a key: the first four members of Node

  // An expression as a repeat, if only as one copy of itself.
  struct Power {
    Expression body;
    std::uint64_t least;
    std::uint64_t most;
  };

  Expression make(Node node, std::span<const Expression> parts);
  void derive_facts(Node& node, std::span<const Expression> parts) const;
  Expression set(std::uint32_t number);
  Power as_power(Expression expression) const;
  std::optional<Expression> joined_powers(Expression left, Expression right);
  std::optional<Expression> joined_options(std::span<const Expression> options);
  Expression rest_beside_loop(Expression loop, Expression item);
  void append(ExpressionList& items, Expression item);
  void join_exclusions(ExpressionList& items);

  Operation& operation_;
  const SetColumns& sets_;
  std::vector<ColumnId> every_column_;
  kernels::Interner index_;
  Buffer<Node> nodes_;
  Buffer<std::uint32_t> key_;
  Buffer<Expression> by_set_;  // kNone until it is made
  std::map<std::vector<ColumnId>, Expression> by_columns_;
  Expression empty_word_;
  Expression any_symbol_;
  Expression any_text_;
  Expression text_start_;
  Expression text_end_;
};

}  // namespace nerode::detail
