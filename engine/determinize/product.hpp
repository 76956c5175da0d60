// The product of two tables over the same columns: reachable pairs only, built on all cores.
#pragma once

#include "automata/trail.hpp"
#include "determinize/explorer.hpp"

namespace nerode::detail {

enum class Connective { both, either, left_only, exactly_one };

// An operand whose rejection can make a pair accept must be deterministic. That is both for `either` and
// `exactly_one`, and the right one for `left_only`.
class Product {
 public:
  // Both have an initial state.
  Product(Operation& operation, SharedTable left, SharedTable right, Connective connective);
  ~Product();

  bool done() const { return explorer_.done(); }
  std::size_t found() const { return explorer_.found(); }
  // One round of the search.
  void step() { explorer_.step(); }
  // Goes on for as long as there are at most that many pairs, and says whether those were all.
  bool ends_within(std::size_t most);
  // The same, unless one of so many accepts.
  bool is_decided_within(std::size_t most);
  bool has_accepted() const;
  SharedTable finish() && { return share(explorer_.finish()); }
  // A word that it accepts, shortest unless there are ε-moves. It builds no more than it needs.
  std::optional<ColumnWord> find_word() &&;

 private:
  class PairExpander;

  Operation& operation_;
  SharedTable left_;
  SharedTable right_;
  std::unique_ptr<PairExpander> pairs_;
  Explorer explorer_;
};

// The whole of it. An operand without an initial state gives the empty language.
SharedTable product(Operation& operation, const SharedTable& left, const SharedTable& right,
                    Connective connective);

}  // namespace nerode::detail
