// Boolean combinations of tables over the same columns. A product multiplies whatever its operands have to
// spare, so one that grows has them reduced first. No result depends on the threads.
#pragma once

#include <vector>

#include "automata/assemble.hpp"
#include "determinize/product.hpp"
#include "routes/tails.hpp"

namespace nerode::detail {

// One accepting state with every move.
TransitionTable all_words(Operation& operation, std::uint32_t columns);
// The table itself if it is a DFA, or else the minimal one.
SharedTable deterministic_table(Operation& operation, const SharedTable& table);
// The minimal DFA of an NFA that has few more subsets than states, and else the table itself. It must have an
// initial state.
SharedTable dfa_if_small(Operation& operation, const SharedTable& table);

// What a product or a search that goes on tries on its operands. The second costs more, and so waits until
// the work has grown kLaterReducer times.
using Reducer = SharedTable (*)(Operation&, const SharedTable&);
inline constexpr Reducer kReducers[] = {reduced_if_cheap, dfa_if_small};
inline constexpr std::size_t kLaterReducer = 4;
// A complete DFA of the words that the table rejects.
SharedTable complement_table(Operation& operation, const SharedTable& table);
// If some of the tables have tags, the others get the greatest, so that their intersection keeps those tags.
void yield_to_tags(Operation& operation, std::span<SharedTable> tables);
// An NFA for the union: the tables as they are, one after another.
DraftTable side_by_side(Operation& operation, std::span<const SharedTable> tables);

// As product() and Product::find_word(), but they reduce the operands of a product that grows.
SharedTable combined(Operation& operation, const SharedTable& left, const SharedTable& right,
                     Connective connective);
std::optional<ColumnWord> search_product(Operation& operation, const SharedTable& left,
                                         const SharedTable& right, Connective connective);

// Whether a short search shows that two of the tables share no word over the symbols that all of them use.
// Each table must have an initial state.
bool has_disjoint_pair(Operation& operation, std::vector<SharedTable> tables);

// The product of one table or more, by a connective that allows any order. It takes first the pairs that grow
// least, and reduces each result. Null if some product would have over `most` states.
SharedTable combined(Operation& operation, std::vector<SharedTable> tables, Connective connective,
                     std::size_t most = std::numeric_limits<std::size_t>::max());

}  // namespace nerode::detail
