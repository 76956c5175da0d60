// Concatenation, its repetitions, reversal, and the removal of the ε-moves that they make.
#include <map>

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

std::map<Tag, std::vector<std::uint32_t>> accepting_by_tag(const TransitionTable& table) {
  std::map<Tag, std::vector<std::uint32_t>> states;
  table.acceptance.accepting.for_each(
      [&](std::uint32_t state) { states[table.tag(state)].push_back(state); });
  return states;
}

// `second` has no tags, so each tag of `first` leads to a copy of its own.
DraftTable concatenation_with_first_tags(Operation& operation, const TransitionTable& first,
                                         const TransitionTable& second) {
  DraftTable draft = draft_of(operation, first);
  draft.accepting.clear();
  for (const auto& [tag, states] : accepting_by_tag(first)) {
    operation.poll();
    const std::uint32_t junction = operation.checked_states(++draft.states) - 1;
    const std::uint32_t base = add_table(operation, draft, second);
    for (const std::uint32_t state : states) draft.arcs.push_back({state, kEpsilon, junction});
    for (const std::uint32_t state : second.initial) draft.arcs.push_back({junction, kEpsilon, base + state});
    second.acceptance.accepting.for_each([&, own = tag](std::uint32_t state) {
      draft.accepting.push_back({base + state, own});
    });
  }
  return draft;
}

// Each tag has its own copy of the states that lead to it.
DraftTable reversal_with_tags(Operation& operation, const TransitionTable& table) {
  const TransitionTable backwards = reversed(operation, table);
  DraftTable draft(operation);
  draft.columns = table.columns;
  auto copies = detail::Buffer<std::uint32_t>::filled(operation, table.states, detail::kNone);
  detail::Buffer<std::uint32_t> copied(operation);
  const auto copy_of = [&](std::uint32_t state) {
    if (copies[state] == detail::kNone) {
      copies[state] = operation.checked_states(++draft.states) - 1;
      copied.push_back(state);
    }
    return copies[state];
  };
  for (const auto& [tag, states] : accepting_by_tag(table)) {
    for (const std::uint32_t state : states) draft.initial.push_back(copy_of(state));
    flood(operation, detail::CompressedRows(backwards), copied, [&](std::uint32_t state, detail::Edge edge) {
      draft.arcs.push_back({copies[state], edge.column, copy_of(edge.target)});
    });
    for (; !copied.empty(); copies[copied.pop_back()] = detail::kNone) {
      if (backwards.label(copied.back()) != 0) draft.accepting.push_back({copies[copied.back()], tag});
    }
  }
  return draft;
}

}  // namespace

// Joins neighbours in rounds, so that no operand is copied more than log n times.
Nfa concatenate_all(std::vector<Nfa> automata, const Context& context) {
  if (automata.empty()) throw InputError("the list of automata is empty; give one or more");
  for (std::size_t at = 0; automata.size() > 1; at = at + 2 < automata.size() ? at + 1 : 0) {
    automata[at] = concatenate(automata[at], automata[at + 1], context);
    automata.erase(automata.begin() + static_cast<std::ptrdiff_t>(at) + 1);
  }
  return automata[0];
}

Nfa concatenate(const Automaton& left, const Automaton& right, const Context& context) {
  Operation operation(context);
  const auto [one, other] = operands(operation, left, right);
  if (left.is_tagged() && !right.is_tagged())
    return result_of(operation, one, concatenation_with_first_tags(operation, *one.table, *other.table));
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
  if (automaton.is_tagged()) return result_of(operation, data, reversal_with_tags(operation, *data.table));
  return make_nfa(data.with(numbered(operation, reversed(operation, *data.table))));
}

}  // namespace nerode
