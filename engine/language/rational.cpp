// Concatenation, its repetitions, reversal, and the removal of the ε-moves that they make.
#include "language/operands.hpp"
#include "nerode/operations.hpp"

namespace nerode {
namespace {

using detail::AutomatonData;
using detail::DraftTable;
using detail::kEpsilon;
using detail::Operation;
using detail::TransitionTable;

// Parts are joined through a junction, a new state, so that the ε-moves are a sum and not a product in
// number.
class Chain {
 public:
  Chain(Operation& operation, std::uint32_t columns) : operation_(operation), draft_(operation) {
    draft_.columns = columns;
    draft_.states = 1;
    draft_.initial.push_back(0);
  }

  void add(const TransitionTable& part) {
    if (last_ != nullptr) leave_last(junction_ = std::exchange(draft_.states, draft_.states + 1));
    base_ = add_table(operation_, draft_, part);
    last_ = &part;
    for (const std::uint32_t state : part.initial)
      draft_.arcs.push_back({junction_, kEpsilon, base_ + state});
  }
  void repeat_last() { leave_last(junction_); }
  // By a state of its own, since the first junction may be on a loop and would pass its tag on.
  void allow_empty_word() {
    draft_.arcs.push_back({draft_.states, kEpsilon, 0});
    draft_.initial[0] = draft_.states;
    draft_.accepting.push_back({draft_.states++, 0});
  }

  Nfa finish(const AutomatonData& like) && {
    if (last_ != nullptr) add_accepting(operation_, draft_, *last_, base_);
    return result_of(operation_, like, std::move(draft_));
  }

 private:
  void leave_last(std::uint32_t target) {
    kernels::Pacer pacer(operation_);
    last_->acceptance.accepting.for_each([&](std::uint32_t state) {
      pacer.advance();
      draft_.arcs.push_back({base_ + state, kEpsilon, target});
    });
  }

  Operation& operation_;
  DraftTable draft_;
  const TransitionTable* last_ = nullptr;
  std::uint32_t base_ = 0;      // of the last part
  std::uint32_t junction_ = 0;  // before the last part
};

Nfa repeated(const Automaton& automaton, bool with_empty_word, const Context& context) {
  Operation operation(context);
  const AutomatonData& data = operand(operation, automaton);
  Chain chain(operation, data.table->columns);
  chain.add(*data.table);
  chain.repeat_last();
  if (with_empty_word) chain.allow_empty_word();
  return std::move(chain).finish(data);
}

}  // namespace

Nfa concatenate(const Automaton& left, const Automaton& right, const Context& context) {
  Operation operation(context);
  const auto [one, other] = operands(operation, left, right);
  Chain chain(operation, one.table->columns);
  chain.add(*one.table);
  chain.add(*other.table);
  return std::move(chain).finish(one);
}

Nfa power(const Automaton& automaton, std::uint64_t exponent, const Context& context) {
  Operation operation(context);
  const AutomatonData& data = operand(operation, automaton);
  const TransitionTable& table = *data.table;
  operation.require(
      static_cast<double>(exponent) *
          static_cast<double>((count_edges(operation, table) + table.states + 1) * sizeof(detail::Arc)),
      "this power");
  Chain chain(operation, table.columns);
  for (std::uint64_t copy = 0; copy < exponent; ++copy, operation.poll()) chain.add(table);
  if (exponent == 0) chain.allow_empty_word();
  return std::move(chain).finish(data);
}

Nfa star(const Automaton& automaton, const Context& context) { return repeated(automaton, true, context); }

Nfa plus(const Automaton& automaton, const Context& context) { return repeated(automaton, false, context); }

Nfa remove_epsilon(const Automaton& automaton, const Context& context) {
  Operation operation(context);
  const AutomatonData& data = operand(operation, automaton);
  return make_nfa(data.with(numbered(operation, without_epsilon(operation, *data.table).value())));
}

Nfa reverse(const Automaton& automaton, const Context& context) {
  Operation operation(context);
  const AutomatonData& data = operand(operation, automaton);
  return make_nfa(data.with(numbered(operation, reversed(operation, *data.table))));
}

}  // namespace nerode
