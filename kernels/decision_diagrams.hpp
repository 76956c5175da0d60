// Boolean functions as reduced ordered binary decision diagrams (Bryant 1986), with variable 0 on top. Equal
// functions are the same node, so comparing two is comparing their numbers.
//
// apply() takes at most time proportional to the product of its operands' sizes, and its recursion is as deep
// as there are variables. Nodes and the results of calls are never freed. For one thread at a time.
#pragma once

#include <array>
#include <vector>

#include "kernels/interner.hpp"

namespace nerode::kernels {

class DecisionDiagrams {
 public:
  using Node = std::uint32_t;
  static constexpr Node kFalse = 0;
  static constexpr Node kTrue = 1;
  // An operator is its truth table: bit 2a + b is its value on a and b. All three are commutative.
  enum Operator : std::uint32_t { kAnd = 0b1000, kOr = 0b1110, kXor = 0b0110 };

  explicit DecisionDiagrams(Runtime& runtime)
      : nodes_(runtime, 4), calls_(runtime, 4), results_(runtime), pacer_(runtime) {
    for (const Node constant : {kFalse, kTrue})
      nodes_.intern(std::array{kNoVariable, constant, constant, 0U});
  }

  // Returns the function that is true just where that variable is.
  Node variable(std::uint32_t index) { return branch(index, kFalse, kTrue); }

  // Returns the function `left op right`.
  Node apply(Operator op, Node left, Node right) {
    assert(left < nodes_.size() && right < nodes_.size());
    if (left > right) std::swap(left, right);
    if (right <= kTrue) return op >> (2 * left + right) & 1;
    if (left == kFalse && op == kAnd) return kFalse;
    if (left == (op == kAnd ? kTrue : kFalse)) return right;
    pacer_.advance();
    const std::uint32_t call = calls_.intern(std::array<std::uint32_t, 4>{op, left, right, 0});
    if (call < results_.size()) return results_[call];
    results_.push_back(kFalse);
    const std::uint32_t index = std::min(nodes_.key(left)[0], nodes_.key(right)[0]);
    const auto side = [&](Node node, bool value) {
      return nodes_.key(node)[0] == index ? child(node, value) : node;
    };
    const Node low = apply(op, side(left, false), side(right, false));
    const Node high = apply(op, side(left, true), side(right, true));
    return results_[call] = branch(index, low, high);
  }

  // Returns the function's value where variable i is assignment[i].
  bool holds(Node node, const std::vector<bool>& assignment) const {
    while (node > kTrue) node = child(node, assignment[nodes_.key(node)[0]]);
    return node == kTrue;
  }

  // Returns the lexicographically least values of so many variables that make the function true. The function
  // must not be kFalse.
  std::vector<bool> least_assignment(Node node, std::size_t variables) const {
    assert(node != kFalse);
    std::vector<bool> assignment(variables);
    while (node > kTrue) node = child(node, assignment[nodes_.key(node)[0]] = child(node, false) == kFalse);
    return assignment;
  }

 private:
  static constexpr std::uint32_t kNoVariable = 0xffffffff;

  Node child(Node node, bool value) const { return nodes_.key(node)[value ? 2 : 1]; }
  // Returns the node that tests a variable, and goes on to `low` if it is false and to `high` if it is true.
  Node branch(std::uint32_t index, Node low, Node high) {
    assert(index < nodes_.key(low)[0] && index < nodes_.key(high)[0] && "the diagram is ordered");
    return low == high ? low : nodes_.intern(std::array{index, low, high, 0U});
  }

  Interner nodes_;        // a variable, the nodes for false and for true, and padding
  Interner calls_;        // of apply(): an operator, two nodes, and padding
  Buffer<Node> results_;  // by call
  Pacer pacer_;
};

}  // namespace nerode::kernels
