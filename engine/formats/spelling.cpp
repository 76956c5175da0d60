#include "formats/spelling.hpp"

namespace nerode::detail {

std::size_t move_weight(const AutomatonData& automaton) {
  return automaton.table->row_weight() *
         (automaton.columns->symbols() / std::max(automaton.columns->columns(), 1U) + 1);
}

Spellings spell_symbols(Operation& operation, const AutomatonData& automaton, const Spelling& spelling,
                        const Bitset& columns) {
  Spellings table(operation);
  for (std::size_t span = 0; span < automaton.columns->spans().size(); ++span) {
    const bool wanted = columns.test(automaton.columns->spans()[span].column);
    const auto [first, last] = automaton.columns->range(span);
    for (std::uint32_t symbol = index_of(first); symbol <= index_of(last); ++symbol)
      table.push_back(wanted ? spelling(automaton.alphabet.name(Symbol{symbol})) : std::string());
  }
  return table;
}

StateSpeller::StateSpeller(Operation& operation, const StateNames& names, const Spelling& spelling)
    : numbered_(!names.table), table_(operation) {
  if (numbered_) {
    table_.push_back(names.prefix);
    table_.push_back(names.suffix);
  }
  kernels::Pacer pacer(operation);
  for (std::size_t state = 0; names.table && state < names.table->size(); ++state, pacer.advance()) {
    table_.push_back(spelling((*names.table)[state]));
  }
}

}  // namespace nerode::detail
