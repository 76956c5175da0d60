#include "nerode/explain.hpp"

#include <fmt/core.h>

#include <set>

#include "automata/state_set.hpp"
#include "determinize/subsets.hpp"
#include "language/operands.hpp"
#include "minimize/pipeline.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace {

using namespace detail;  // NOLINT(google-build-using-namespace)

// Shorter names first, so that q2 comes before q10.
void sort_by_name(std::vector<State>& states, const StateNames& names) {
  std::ranges::sort(states, {}, [&](State state) {
    return std::pair(names[index_of(state)].size(), names[index_of(state)]);
  });
}

std::string set_name(std::vector<State> states, const StateNames& names) {
  sort_by_name(states, names);
  std::string name = "{";
  for (const State state : states) name.append(name.size() == 1 ? "" : ",").append(names[index_of(state)]);
  return name + "}";
}

StateNames table_of(Operation& operation, const std::vector<std::string>& names) {
  StringTable table(operation);
  std::set<std::string> taken;
  for (std::string name : names) {
    while (!taken.insert(name).second) name += '\'';  // names with commas could collide
    table.push_back(name);
  }
  return {"", "", share(std::move(table))};
}

ColumnWord word_to(Operation& operation, const TransitionTable& dfa, std::uint32_t state) {
  Bitset goal(operation, dfa.states);
  goal.set(state);
  return shortest_word(operation, dfa, dfa.initial, goal).value_or(ColumnWord());
}

// The automaton as a DFA. The states that an NFA gives are named by their subsets.
AutomatonData small_dfa(Operation& operation, const AutomatonData& automaton) {
  const bool is_dfa = automaton.table->deterministic;
  const std::optional<AutomatonData> small =
      is_dfa ? automaton : determinize_within(operation, automaton, kMostExplainedStates);
  if (!small || (is_dfa && automaton.table->states > kMostExplainedStates)) {
    throw BudgetError(
        BudgetError::Reason::size,
        say("explain takes a DFA of at most {} states; use {nerode::minimize_with_map()} for larger ones",
            kMostExplainedStates));
  }
  if (is_dfa) return automaton;
  AutomatonData dfa = *small;
  StateSet set(operation, *automaton.table);
  std::vector<std::string> names;
  for (std::uint32_t state = 0; state < dfa.table->states; ++state) {
    set.start(automaton.table->initial);
    for (const ColumnId column : word_to(operation, *dfa.table, state))
      set.step(automaton.columns->column_of(dfa.columns->first_symbol(column)));
    std::vector<State> members;
    for (const std::uint32_t member : set.members()) members.push_back(State{member});
    names.push_back(set_name(std::move(members), automaton.names));
  }
  dfa.names = table_of(operation, names);
  return dfa;
}

// Table filling in strict rounds, over the states and a sink for the missing moves.
class RoundTable {
 public:
  RoundTable(Operation& operation, const TransitionTable& dfa)
      : dfa_(with_sink(operation, dfa, dfa.states)), marks_(std::size_t{dfa_.states} * dfa_.states) {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> open;
    for (std::uint32_t high = 0; high < dfa_.states; ++high) {
      for (std::uint32_t low = 0; low < high; ++low) {
        if (dfa_.label(low) == dfa_.label(high))
          open.emplace_back(low, high);
        else
          marks_[index(low, high)].round = 0;
      }
    }
    const auto mark = [&](std::uint32_t one, std::uint32_t other, std::uint32_t round) {
      for (ColumnId column{0}; column < dfa_.columns; ++column) {
        if (marks_[index(next(one, column), next(other, column))].round >= round) continue;
        marks_[index(one, other)] = {round, column};
        return true;
      }
      return false;
    };
    for (std::uint32_t round = 1;
         std::erase_if(open, [&](auto pair) { return mark(pair.first, pair.second, round); }) != 0; ++round)
      operation.poll();
  }

  std::optional<ColumnWord> word(std::uint32_t one, std::uint32_t other) const {
    if (marks_[index(one, other)].round == kNone) return std::nullopt;
    ColumnWord columns;
    while (marks_[index(one, other)].round != 0) {
      columns.push_back(marks_[index(one, other)].column);
      one = next(one, columns.back());
      other = next(other, columns.back());
    }
    return columns;
  }

 private:
  struct Mark {
    std::uint32_t round = kNone;
    ColumnId column = kNoColumn;
  };

  std::size_t index(std::uint32_t one, std::uint32_t other) const {
    return std::size_t{std::min(one, other)} * dfa_.states + std::max(one, other);
  }
  std::uint32_t next(std::uint32_t state, ColumnId column) const {
    return DenseRows(dfa_).next(state, column);
  }

  TransitionTable dfa_;
  std::vector<Mark> marks_;
};

}  // namespace

Explanation explain(const Automaton& automaton, const Context& context) {
  Operation operation(context);
  const AutomatonData data = small_dfa(operation, operand(operation, automaton));
  const TransitionTable& transitions = *data.table;
  Explanation result;
  result.dfa = make_dfa(data);
  const MappedDfa minimal = minimize_with_map(operation, result.dfa, {});

  const Buffer<std::uint32_t> reached = reachable_states(operation, transitions);
  for (std::uint32_t state = 0; state < transitions.states; ++state) {
    (std::ranges::count(reached, state) != 0 ? result.reachable : result.unreachable).push_back(State{state});
  }
  sort_by_name(result.reachable, data.names);
  sort_by_name(result.unreachable, data.names);

  const RoundTable table(operation, transitions);
  for (const State second : result.reachable) {
    for (const State* first = result.reachable.data(); *first != second; ++first) {
      result.pairs.push_back({*first, second, spelled(data, table.word(index_of(*first), index_of(second)))});
      operation.hold(result.pairs.back().word.value_or(Word()).size() * sizeof(std::string));
    }
  }

  for (const std::uint32_t state : reached) {
    auto own = std::ranges::find_if(result.classes, [&](const Explanation::Class& other) {
      return !table.word(state, index_of(other.states[0]));
    });
    if (own == result.classes.end())
      own = result.classes.insert(
          own, {{}, spelled(data, word_to(operation, transitions, state)), minimal.map[state]});
    own->states.push_back(State{state});
  }
  std::vector<std::string> names(minimal.dfa.state_count());
  for (Explanation::Class& own : result.classes) {
    sort_by_name(own.states, data.names);
    if (own.image)
      names[index_of(*own.image)] =
          own.states.size() == 1 ? data.names[index_of(own.states[0])] : set_name(own.states, data.names);
  }
  AutomatonData quotient = data_of(minimal.dfa);
  quotient.names = table_of(operation, names);
  result.quotient = make_dfa(std::move(quotient));
  return result;
}

}  // namespace nerode
