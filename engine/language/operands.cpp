#include "language/operands.hpp"

#include "automata/columns.hpp"
#include "language/assignments.hpp"
#include "minimize/canonical.hpp"

namespace nerode::detail {
namespace {

Symbol readable_symbol(const AutomatonData& automaton, ColumnId column) {
  const ColumnMap& columns = *automaton.columns;
  constexpr CharacterRange kPreferred[] = {{'a', 'z'}, {'A', 'Z'},     {'0', '9'},   {'.', '~'},
                                           {'!', '~'}, {0xa1, 0xd7ff}, {1, 0x10ffff}};
  for (const CharacterRange characters : kPreferred) {
    const std::optional<SymbolRange> wanted =
        columns.width(column) > 1 ? automaton.alphabet.find(characters) : std::nullopt;
    if (!wanted) continue;
    for (const std::uint32_t span : columns.spans_of(column)) {
      const SymbolRange own = columns.range(span);
      if (own.first <= wanted->last && wanted->first <= own.last) return std::max(own.first, wanted->first);
    }
  }
  return columns.first_symbol(column);
}

}  // namespace

const AutomatonData& operand(Operation& operation, const Automaton& automaton) {
  operation.hold(automaton);
  return data_of(automaton);
}

std::array<AutomatonData, 2> operands(Operation& operation, const Automaton& left, const Automaton& right) {
  check_same_assignments(left.alphabet(), right.alphabet());
  std::array automata{operand(operation, left), operand(operation, right)};
  if (left.alphabet() == right.alphabet() && *automata[0].columns == *automata[1].columns) return automata;
  auto aligned = align(operation, automata, left.alphabet().united(right.alphabet()));
  return {std::move(aligned[0]), std::move(aligned[1])};
}

Operands operands(Operation& operation, const std::vector<Nfa>& automata) {
  if (automata.empty())
    throw InputError("the list of automata is empty, so there is no alphabet; give one or more");
  Alphabet alphabet = automata[0].alphabet();
  std::vector<AutomatonData> given;
  given.reserve(automata.size());
  for (const Nfa& automaton : automata) {
    check_same_assignments(alphabet, automaton.alphabet());
    if (automaton.alphabet() != alphabet) alphabet = alphabet.united(automaton.alphabet());
    given.push_back(operand(operation, automaton));
  }
  const auto aligned = align(operation, given, alphabet);
  Operands all{aligned[0], {}};
  for (const AutomatonData& automaton : aligned) all.tables.push_back(automaton.table);
  return all;
}

SharedTable numbered(Operation& operation, const SharedTable& table) {
  if (table->initial.empty()) return share(empty_language(operation, table->columns));
  if (table->deterministic) return canonical(operation, table).table;
  return share(induced(operation, *table, reachable_states(operation, *table)));
}

Word spelled(const AutomatonData& automaton, const ColumnWord& columns) {
  kernels::ShortList<std::string> names(automaton.columns->columns());
  Word word;
  word.reserve(columns.size());
  for (const ColumnId column : columns) {
    if (names[column].empty()) names[column] = automaton.alphabet.name(readable_symbol(automaton, column));
    word.push_back(names[column]);
  }
  return word;
}

}  // namespace nerode::detail
