// The product of two tables over the same columns: reachable pairs only, built on all cores.
#pragma once

#include "automata/trail.hpp"
#include "determinize/explorer.hpp"

namespace nerode::detail {

enum class Connective { both, either, left_only, exactly_one };

// A product under construction, which can be paused between rounds. With `either` and `exactly_one` both
// operands must be deterministic, and with `left_only` the right one must be.
class Product {
 public:
  // Each operand must have an initial state.
  Product(Operation& operation, SharedTable left, SharedTable right, Connective connective);
  ~Product();

  bool done() const { return explorer_.done(); }
  std::size_t found() const { return explorer_.found(); }
  // One round of the search.
  void step() { explorer_.step(); }
  // Searches until it has found over `most` pairs. Returns whether the whole product has at most that many.
  bool ends_within(std::size_t most);
  // As ends_within(), but also returns true as soon as one of the first `most` pairs accepts.
  bool is_decided_within(std::size_t most);
  // Whether some pair that has been expanded accepts.
  bool has_accepted() const;
  SharedTable finish() && { return share(explorer_.finish()); }
  // Returns a word of the product, a shortest one unless there are ε-moves. The search stops at that word.
  std::optional<ColumnWord> find_word() &&;

 private:
  class PairExpander;

  Operation& operation_;
  SharedTable left_;
  SharedTable right_;
  std::unique_ptr<PairExpander> pairs_;
  Explorer explorer_;
};

// Returns the whole product. An operand without an initial state gives the empty language.
SharedTable product(Operation& operation, const SharedTable& left, const SharedTable& right,
                    Connective connective);

}  // namespace nerode::detail
