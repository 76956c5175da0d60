// Union, intersection, difference and complement.
#include "language/combination.hpp"
#include "language/conjunction.hpp"
#include "language/operands.hpp"
#include "nerode/operations.hpp"

namespace nerode {
namespace {

using detail::Connective, detail::Operands, detail::Operation, detail::SharedTable;

Nfa product_of_all(Operation& operation, const Operands& all, Connective connective) {
  return make_nfa(result_of(operation, all.like,
                            all.tables.size() == 2
                                ? combined(operation, all.tables[0], all.tables[1], connective)
                                : combined(operation, all.tables, connective)));
}

SharedTable difference_table(Operation& operation, const std::vector<SharedTable>& tables) {
  if (tables.size() == 2 && tables[1]->deterministic)
    return combined(operation, tables[0], tables[1], Connective::left_only);
  return table_of(operation, {{tables[0]}, {tables.begin() + 1, tables.end()}});
}

}  // namespace

Nfa unite_in_kind(const std::vector<Nfa>& automata, Determinism determinism, const Context& context) {
  if (!std::ranges::all_of(automata, &Nfa::is_deterministic)) return unite_all(automata, context);
  Operation operation(context);
  const Operands all = operands(operation, automata);
  if (determinism == Determinism::kept) return product_of_all(operation, all, Connective::either);
  constexpr std::size_t kMostGrowth = 4;
  std::size_t most = 1024;
  for (const SharedTable& table : all.tables) most += kMostGrowth * table->states;
  const SharedTable dfa = combined(operation, all.tables, Connective::either, most);
  return dfa ? make_nfa(result_of(operation, all.like, dfa))
             : result_of(operation, all.like, side_by_side(operation, all.tables));
}

Nfa subtract_all(const std::vector<Nfa>& automata, const Context& context) {
  Operation operation(context);
  const Operands all = operands(operation, automata);
  return make_nfa(result_of(operation, all.like, difference_table(operation, all.tables)));
}

Dfa symmetric_difference_all(const std::vector<Nfa>& automata, const Context& context) {
  Operation operation(context);
  Operands all = operands(operation, automata);
  for (SharedTable& table : all.tables) table = deterministic_table(operation, table);
  return make_dfa(detail::data_of(product_of_all(operation, all, Connective::exactly_one)));
}

Nfa unite(const Automaton& left, const Automaton& right, const Context& context) {
  Operation operation(context);
  const auto [one, other] = operands(operation, left, right);
  if (left.is_deterministic() && right.is_deterministic())
    return make_nfa(
        result_of(operation, one, combined(operation, one.table, other.table, Connective::either)));
  return result_of(operation, one, side_by_side(operation, std::array{one.table, other.table}));
}

Nfa intersect(const Automaton& left, const Automaton& right, const Context& context) {
  Operation operation(context);
  const auto [one, other] = operands(operation, left, right);
  std::array tables{one.table, other.table};
  yield_to_tags(operation, tables);
  return make_nfa(result_of(operation, one, combined(operation, tables[0], tables[1], Connective::both)));
}

Nfa subtract(const Automaton& left, const Automaton& right, const Context& context) {
  Operation operation(context);
  const auto [one, other] = operands(operation, left, right);
  return make_nfa(result_of(operation, one, difference_table(operation, {one.table, other.table})));
}

Nfa unite_all(const std::vector<Nfa>& automata, const Context& context) {
  if (automata.empty()) return {};
  Operation operation(context);
  const Operands all = operands(operation, automata);
  return result_of(operation, all.like, side_by_side(operation, all.tables));
}

Nfa intersect_all(const std::vector<Nfa>& automata, const Context& context) {
  Operation operation(context);
  Operands all = operands(operation, automata);
  yield_to_tags(operation, all.tables);
  return product_of_all(operation, all, Connective::both);
}

Dfa unite(const Dfa& left, const Dfa& right, const Context& context) {
  return make_dfa(detail::data_of(unite(Nfa(left), right, context)));
}

Dfa intersect(const Dfa& left, const Dfa& right, const Context& context) {
  return make_dfa(detail::data_of(intersect(Nfa(left), right, context)));
}

Dfa subtract(const Dfa& left, const Dfa& right, const Context& context) {
  return make_dfa(detail::data_of(subtract(Nfa(left), right, context)));
}

Dfa symmetric_difference(const Automaton& left, const Automaton& right, const Context& context) {
  Operation operation(context);
  const auto [one, other] = operands(operation, left, right);
  return make_dfa(result_of(operation, one,
                            combined(operation, deterministic_table(operation, one.table),
                                     deterministic_table(operation, other.table), Connective::exactly_one)));
}

Dfa complement(const Automaton& automaton, const Context& context) {
  Operation operation(context);
  const detail::AutomatonData& data = operand(operation, automaton);
  return make_dfa(data.with(complement_table(operation, data.table)));
}

}  // namespace nerode
