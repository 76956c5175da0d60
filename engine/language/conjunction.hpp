// A list of conditions on a word. Questions about it are answered without its automaton, which may be huge.
#pragma once

#include <vector>

#include "automata/automaton_data.hpp"
#include "automata/trail.hpp"

namespace nerode::detail {

// The words that are in each of `all` and in none of `none`. They are all over the same columns.
struct Conjunction {
  std::vector<SharedTable> all = {};
  std::vector<SharedTable> none = {};
};

// A word takes the least of its tags in `all`. There is some condition.
SharedTable table_of(Operation& operation, const Conjunction& conditions);
// A word that meets them. It is a shortest one if that is soon found.
std::optional<ColumnWord> find_word(Operation& operation, const Conjunction& conditions);
// A word that meets the first and not the second.
std::optional<ColumnWord> find_excess(Operation& operation, const Conjunction& left,
                                      const Conjunction& right);

// A conjunction with what its columns stand for.
struct Conditions {
  Alphabet alphabet;
  SharedColumns columns;
  Conjunction tables;
  std::optional<std::string> pattern = {};  // its text, if it comes from one

  static Conditions of(const AutomatonData& automaton) {
    return {automaton.alphabet, automaton.columns, {{automaton.table}}};
  }
  bool is_one_automaton() const { return tables.all.size() == 1 && tables.none.empty(); }
  AutomatonData over_columns(SharedTable table) const { return {alphabet, columns, std::move(table)}; }
};

AutomatonData automaton_of(Operation& operation, const Conditions& conditions);
// Rewrites them over one alphabet and one set of columns.
void align(Operation& operation, std::span<Conditions> operands);

}  // namespace nerode::detail
