// Both systems are put in one table, and that is reduced. For a bisimilarity this gives the answer. For the
// others it leaves less to search, and nothing if the two are bisimilar.
// find_distinction() and find_unmatched(): reduce both systems together, and then look for what tells them
// apart.
#include "bisimulation/reasons/referees.hpp"
#include "bisimulation/reasons/traces.hpp"
#include "bisimulation/reductions.hpp"
#include "bisimulation/refine_blocks.hpp"
#include "bisimulation/system_pair.hpp"
#include "language/assignments.hpp"
#include "language/operands.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace detail {
namespace {

// An initial state that none of the other side matches.
struct Unmatched {
  std::size_t side;
  std::uint32_t state;
};

template <class Matches>
std::optional<Unmatched> find_unmatched_state(const SystemPair& pair, Question question,
                                              const Matches& matches) {
  for (std::size_t side = 0; side < (question == Question::equivalence ? 2 : 1); ++side) {
    const SystemPair::InitialStates& others = pair.initial[1 - side];
    for (const std::uint32_t state : pair.initial[side]) {
      if (!std::ranges::binary_search(others, state) && !matches(others, state))
        return Unmatched{side, state};
    }
  }
  return std::nullopt;
}

// Refines the quotient once more, this time keeping the history.
StateBlocks strong_history(Operation& operation, const TransitionTable& table) {
  StateBlocks blocks(operation, table, nullptr, /*keeps_origins=*/true);
  refine_strongly(operation, table, blocks);
  return blocks;
}

Formula explain_bisimilarity(Operation& operation, const SystemPair& pair, Relation by, Unmatched unmatched) {
  const ColumnId silent = pair.silent.value_or(kEpsilon);
  if (by == Relation::strong || by == Relation::weak) {
    const bool is_weak = by == Relation::weak;
    const SharedTable table =
        is_weak ? share(saturated(operation, *pair.both.table, silent)) : pair.both.table;
    const auto referee =
        referee_of_splits(operation, *table, Silence::visible, strong_history(operation, *table));
    return distinguishing_formula(operation, *table, is_weak ? Modalities::weak : Modalities::strong, silent,
                                  *referee, unmatched.state, pair.initial[1 - unmatched.side], pair.namer());
  }
  const Contraction nodes =
      contract_silent_cycles(operation, *pair.both.table, silent,
                             by == Relation::branching ? Divergence::ignored : Divergence::observed, nullptr);
  StateBlocks blocks(operation, nodes.table, nullptr, /*keeps_origins=*/true);
  refine_branching(operation, nodes.table, nodes.level_ends, blocks);
  const auto referee = referee_of_splits(operation, nodes.table, Silence::inert, std::move(blocks));
  return distinguishing_formula(operation, nodes.table, Modalities::branching, silent, *referee,
                                nodes.node_of[unmatched.state],
                                pair.initial_in(nodes.node_of)[1 - unmatched.side], pair.namer());
}

// The answer is known by now, and is not given up for want of memory to explain it.
template <class Explain>
Distinction explained(Operation& operation, Unmatched unmatched, const Explain& explain) {
  try {
    return {unmatched.side == 0, {}, explain()};
  } catch (const BudgetError& error) {
    operation.rethrow_if_interrupted();
    if (!was_too_large(error)) throw;
    return {unmatched.side == 0};
  }
}

std::optional<Distinction> by_bisimilarity(Operation& operation, const SystemPair& pair,
                                           const RelationOptions& options) {
  const std::optional<Unmatched> unmatched = find_unmatched_state(
      pair, Question::equivalence, [](const auto& /*others*/, std::uint32_t) { return false; });
  if (!unmatched) return std::nullopt;
  if (!options.gives_reason) return Distinction{unmatched->side == 0};
  const Relation by = pair.silent ? options.by : Relation::strong;
  const Distinction found =
      explained(operation, *unmatched, [&] { return explain_bisimilarity(operation, pair, by, *unmatched); });
  constexpr std::size_t kShortFormula = 16;  // nodes
  if (found.formula && found.formula->nodes.size() <= kShortFormula) return found;
  const std::optional<Distinction> plain =
      formula_of_a_near_trace(operation, pair, Question::equivalence, by != Relation::strong);
  const auto length = [](const Distinction& distinction) {
    return to_string(distinction.formula.value()).size();
  };
  return plain && (!found.formula || length(*plain) < length(found)) ? plain : found;
}

std::optional<Distinction> by_simulation(Operation& operation, const SystemPair& pair, Question question,
                                         bool gives_reason) {
  // To refute it, the game must try every answer, and may meet the square of the states.
  if (std::optional<Distinction> plain =
          formula_of_a_near_trace(operation, pair, question, /*hides_silent=*/false))
    return gives_reason ? plain : Distinction{plain->is_of_left};
  const TransitionTable& table = *pair.both.table;
  const auto referee = referee_of_simulation(operation, table, strong_history(operation, table));
  operation.begin_phase("simulate");
  const std::optional<Unmatched> unmatched =
      find_unmatched_state(pair, question, [&](const auto& others, std::uint32_t state) {
        return std::ranges::any_of(others,
                                   [&](std::uint32_t other) { return referee->simulates(other, state); });
      });
  if (!unmatched) return std::nullopt;
  if (!gives_reason) return Distinction{unmatched->side == 0};
  return explained(operation, *unmatched, [&] {
    return distinguishing_formula(operation, table, Modalities::strong, kEpsilon, *referee, unmatched->state,
                                  pair.initial[1 - unmatched->side], pair.namer());
  });
}

// The coarsest bisimilarity that is quick to find, and implies the relation.
Relation bisimilarity_within(Relation relation) {
  if (relation == Relation::weak_trace) return Relation::branching;
  return relation == Relation::simulation || relation == Relation::trace ? Relation::strong : relation;
}

std::optional<Distinction> compare_systems(const Automaton& left, const Automaton& right, Question question,
                                           const RelationOptions& options, const Context& context) {
  Operation operation(context);
  const Relation bisimilarity = bisimilarity_within(options.by);
  if (question == Question::inclusion && bisimilarity == options.by)
    throw InputError("a bisimilarity has no direction; ask about inclusion by simulation or by the traces");
  check_same_assignments(left.alphabet(), right.alphabet());
  const std::array automata{operand(operation, left), operand(operation, right)};
  const std::vector<SilentLabels> silent = find_silent_labels(operation, automata, options);
  report_silence(silent, options);
  SystemPair pair = pair_of(operation, automata, silent);
  {
    Reduction reduction = reduce_table(operation, std::move(pair.both.table), pair.silent, bisimilarity);
    pair.both.table = std::move(reduction.table);
    pair.initial = pair.initial_in(reduction.class_of);
  }
  if (pair.initial[0] == pair.initial[1]) return std::nullopt;

  if (options.by == Relation::trace || options.by == Relation::weak_trace) {
    const Tags tags = left.is_tagged() && right.is_tagged() ? Tags::count : Tags::ignored;
    const auto found =
        difference_by_traces(operation, pair, question, options.by == Relation::weak_trace, tags);
    if (!found) return std::nullopt;
    return Distinction{found->is_of_left, found->trace, {}, found->is_of_left && found->is_of_right};
  }
  std::optional<Distinction> found = options.by == Relation::simulation
                                         ? by_simulation(operation, pair, question, options.gives_reason)
                                         : by_bisimilarity(operation, pair, options);
  if (found && options.gives_reason && !found->trace && !found->formula)
    operation.remark(
        detail::say("there is no memory for a formula that tells them apart; raise {Context::max_memory}"));
  return found;
}

}  // namespace
}  // namespace detail

std::optional<Distinction> find_distinction(const Automaton& left, const Automaton& right,
                                            const RelationOptions& options, const Context& context) {
  return detail::compare_systems(left, right, detail::Question::equivalence, options, context);
}

std::optional<Distinction> find_unmatched(const Automaton& left, const Automaton& right,
                                          const RelationOptions& options, const Context& context) {
  return detail::compare_systems(left, right, detail::Question::inclusion, options, context);
}

}  // namespace nerode
