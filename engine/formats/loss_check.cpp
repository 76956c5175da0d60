#include "formats/loss_check.hpp"

#include <fmt/core.h>

#include "automata/transforms.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {

Bitset isolated_states(Operation& operation, const TransitionTable& table) {
  return with_rows(table, [&](auto rows) {
    Bitset idle = Bitset::where(operation, table.states, table.row_weight(), [&](std::size_t state) {
      bool moves = false;
      rows.for_edges(state, [&](ColumnId, std::uint32_t) { moves = true; });
      return !moves && table.label(state) == 0;
    });
    if (idle.count() == 0) return idle;
    Bitset entered(operation, table.states);
    for (const std::uint32_t state : table.initial) entered.set(state);
    operation.for_each(table.states, [&](std::size_t state) {
      rows.for_edges(state, [&](ColumnId, std::uint32_t target) { entered.set_shared(target); });
    });
    return Bitset::where(operation, table.states, 1,
                         [&](std::size_t state) { return idle.test(state) && !entered.test(state); });
  });
}

void LossCheck::refuse(const std::string& what, const Message& cure) const {
  throw FormatError(say("{} cannot hold {}; {}", format_, what, cure));
}

void LossCheck::other(const std::string& what) const {
  if (!lossy_) refuse(what, say("write .mata or .nrd, or keep only the language with {WriteOptions::lossy}"));
}

void LossCheck::tags() const {
  if (automaton_.table->acceptance.tagged()) other("the tags of accepting states");
}

void LossCheck::unused_symbols(const Bitset& used) const {
  for (ColumnId column{0}; column < used.size(); ++column) {
    if (lossy_ || used.test(column)) continue;
    refuse("a symbol that no move uses, such as " +
               quote(automaton_.alphabet.name(automaton_.columns->first_symbol(column))),
           say("name the symbols with {nerode::with_alphabet()}, drop the unused ones with "
               "{WriteOptions::lossy}, or "
               "write .mata or .nrd"));
  }
}

AutomatonData LossCheck::one_initial_state(bool or_none) const {
  const TransitionTable& table = *automaton_.table;
  if (table.initial.size() == 1 || (or_none && table.initial.empty())) return automaton_;
  other(counted(table.initial.size(), "initial state"));
  DraftTable draft = draft_of(operation_, table);
  for (const std::uint32_t state : table.initial) draft.arcs.push_back({draft.states, kEpsilon, state});
  draft.initial.clear();
  draft.initial.push_back(
      std::exchange(draft.states, operation_.checked_states(draft.states + std::uint64_t{1})));
  return automaton_.with(assemble(operation_, std::move(draft)));
}

void LossCheck::isolated_states() const {
  const Buffer<std::uint32_t> isolated =
      detail::isolated_states(operation_, *automaton_.table).members(operation_);
  if (!isolated.empty())
    other("a rejecting state that no move touches, such as " + quote(automaton_.names[isolated[0]]));
}

}  // namespace nerode::detail
