#include "bisimulation/reasons/traces.hpp"

#include "automata/state_set.hpp"
#include "language/comparison.hpp"

namespace nerode::detail {
namespace {

// What one side reaches. If `hides`, its silent moves are ε-moves.
SharedTable traces_of(Operation& operation, const SystemPair& pair, std::size_t side, bool hides) {
  const TransitionTable& both = *pair.both.table;
  TransitionTable table = blank_like(operation, both, both.columns, Layout::compressed);
  table.initial.clear();
  table.initial.append(pair.initial[side]);
  fill_rows(operation, table, both.row_weight(), [&](std::size_t state, auto emit) {
    for (const auto [column, target] : CompressedRows(both).row(state))
      emit(hides && column == pair.silent ? kEpsilon : column, target);
  });
  return share(induced(operation, table, reachable_states(operation, table)));
}

bool has_word(Operation& operation, const TransitionTable& table, const ColumnWord& word) {
  StateSet states(operation, table);
  states.start(table.initial);
  for (const ColumnId column : word) states.step(column);
  return states.label() != 0;
}

Formula formula_of_trace(const SystemPair& pair, const ColumnWord& trace, bool hides_silent) {
  using Kind = Formula::Kind;
  const std::function<std::string(ColumnId)> name_of = pair.namer();
  Formula formula{{{Kind::conjunction}}};
  const auto add = [&](Kind kind, std::string label = {}) {
    std::vector<std::size_t> operands{formula.nodes.size() - 1};
    if (kind == Kind::until) operands.insert(operands.begin(), 0);
    formula.nodes.push_back({kind, std::move(operands), std::move(label)});
  };
  const auto allow_silent_moves = [&] {
    if (hides_silent && pair.silent) add(Kind::until, name_of(*pair.silent));
  };
  if (const TransitionTable& table = *pair.both.table; table.acceptance.accepting.count() != table.states) {
    formula.nodes.push_back({Kind::rejecting});
    add(Kind::negation);
    allow_silent_moves();
  }
  for (std::size_t at = trace.size(); at-- > 0;) {
    add(Kind::step, name_of(trace[at]));
    allow_silent_moves();
  }
  return formula;
}

}  // namespace

std::optional<TraceDifference> difference_by_traces(Operation& operation, const SystemPair& pair,
                                                    Question question, bool hides_silent, Tags tags) {
  const SharedTable left = traces_of(operation, pair, 0, hides_silent);
  const SharedTable right = traces_of(operation, pair, 1, hides_silent);
  const auto find = question == Question::inclusion ? (tags == Tags::count ? tagged_excess : excess)
                                                    : (tags == Tags::count ? tagged_difference : difference);
  const std::optional<ColumnWord> word = find(operation, left, right);
  if (!word) return std::nullopt;
  return TraceDifference{spelled(pair.both, *word), has_word(operation, *left, *word),
                         has_word(operation, *right, *word)};
}

std::optional<Distinction> formula_of_a_near_trace(Operation& operation, const SystemPair& pair,
                                                   Question question, bool hides_silent) {
  if (pair.initial[0].empty() || pair.initial[1].empty()) return std::nullopt;
  constexpr std::size_t kLeastTurns = 64;
  constexpr std::size_t kStatesForEachTurn = 256;  // as many as a turn has pairs
  constexpr std::size_t kLeastBytes = 64 << 20;
  constexpr std::size_t kTimesTheTable = 16;
  const TransitionTable& both = *pair.both.table;
  try {
    const Operation::Ceiling ceiling(operation, kLeastBytes + kTimesTheTable * both.bytes());
    const std::array sides{traces_of(operation, pair, 0, hides_silent),
                           traces_of(operation, pair, 1, hides_silent)};
    std::array<std::unique_ptr<ExcessSearch>, 2> searches{antichain_search(operation, sides[0], *sides[1])};
    if (question == Question::equivalence) searches[1] = antichain_search(operation, sides[1], *sides[0]);
    for (std::size_t turn = 0; turn < 2 * (kLeastTurns + both.states / kStatesForEachTurn); ++turn) {
      std::unique_ptr<ExcessSearch>& search = searches[turn % 2];
      if (!search || !search->advance()) continue;
      if (search->word)
        return Distinction{turn % 2 == 0, {}, formula_of_trace(pair, *search->word, hides_silent)};
      search.reset();
    }
  } catch (const BudgetError& error) {
    operation.rethrow_if_interrupted();
    if (!was_too_large(error)) throw;
  }
  return std::nullopt;
}

}  // namespace nerode::detail
