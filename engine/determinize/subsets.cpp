#include "determinize/subsets.hpp"

#include "automata/columns.hpp"
#include "determinize/determinizer.hpp"
#include "determinize/subset_expander.hpp"
#include "minimize/canonical.hpp"

namespace nerode {
namespace detail {

namespace {

class SubsetSearch final : public Determinizer {
 public:
  SubsetSearch(Operation& operation, const TransitionTable& nfa)
      : operation_(operation),
        nfa_(std::in_place, operation, nfa),
        expander_(subset_expander(operation, *nfa_)),
        explorer_(operation, *expander_, expander_->key_width(), {nfa.columns, nfa.acceptance.tagged()}) {
    explorer_.add_initial(expander_->initial_key());
  }
  SubsetSearch(Operation& operation, std::unique_ptr<SubsetExpander> expander, std::uint32_t columns)
      : operation_(operation),
        expander_(std::move(expander)),
        explorer_(operation, *expander_, expander_->key_width(), {columns}) {
    explorer_.add_initial(expander_->initial_key());
  }

  SharedTable step() override {
    operation_.begin_phase("determinize");
    operation_.reached(reached());
    // Some rounds are of a single state, so a step goes on until it has done about a chunk's work.
    // One subset of a large NFA may be that much.
    constexpr std::size_t kUnitsForEachSubset = 256;
    const std::size_t units =
        std::max<std::size_t>(kUnitsForEachSubset, nfa_ && nfa_->has_epsilon ? nfa_->widest : 0);
    const std::size_t enough = explorer_.expanded() + operation_.grain() / units;
    do {
      explorer_.step();
    } while (!explorer_.done() && explorer_.expanded() < enough);
    // A mark is set each time the search has grown by a quarter, so promise() sees only its latest part.
    if (explorer_.expanded() > newer_.expanded + newer_.expanded / 4)
      older_ = std::exchange(newer_, {explorer_.expanded(), explorer_.found()});
    return explorer_.done() ? share(explorer_.finish()) : nullptr;
  }

  std::size_t reached() const override { return explorer_.found(); }

  // A search that is closing finds fewer and fewer subsets for each that it expands. One that explodes does
  // not.
  double promise() const override {
    constexpr std::size_t kEnoughToJudge = 16;  // subsets
    // These three were fitted to the Walnut automata. A search that finds one new subset for each that it
    // expands is at its widest, and so about half done.
    constexpr double kPromiseAtWidest = 2.5;
    constexpr double kLeastPromise = 0.2;  // every search explodes at first, so none is starved
    constexpr double kMostPromise = 12;    // and a long narrow one does not starve the others
    constexpr double kBeforeThat = 0.6;
    if (older_.expanded < kEnoughToJudge) return kBeforeThat;
    const double branching = static_cast<double>(explorer_.found() - older_.found + 1) /
                             static_cast<double>(explorer_.expanded() - older_.expanded);
    return std::clamp(kPromiseAtWidest / (branching * branching), kLeastPromise, kMostPromise);
  }

 private:
  struct Mark {
    std::size_t expanded = 0;
    std::size_t found = 0;
  };

  Operation& operation_;
  std::optional<SubsetNfa> nfa_;
  std::unique_ptr<SubsetExpander> expander_;
  Explorer explorer_;
  Mark older_;
  Mark newer_;
};

}  // namespace

std::unique_ptr<Determinizer> all_subsets(Operation& operation, const TransitionTable& nfa) {
  return std::make_unique<SubsetSearch>(operation, nfa);
}

std::unique_ptr<Determinizer> all_subsets(Operation& operation, std::unique_ptr<SubsetExpander> expander,
                                          std::uint32_t columns) {
  return std::make_unique<SubsetSearch>(operation, std::move(expander), columns);
}

SharedTable subsets_within(Operation& operation, const TransitionTable& nfa, std::size_t most) {
  SubsetSearch search(operation, nfa);
  SharedTable dfa;
  while (!dfa && search.reached() <= most) dfa = search.step();
  return dfa;
}

std::optional<AutomatonData> determinize_within(Operation& operation, const AutomatonData& automaton,
                                                std::size_t most) {
  if (automaton.table->initial.empty())
    return automaton.with(empty_language(operation, automaton.table->columns));
  if (automaton.table->deterministic) {
    const SharedTable reachable = canonical(operation, automaton.table).table;
    return reachable->states <= most ? std::optional(automaton.with(reachable)) : std::nullopt;
  }
  const AutomatonData merged = merge_columns(operation, automaton);
  const SharedTable dfa = subsets_within(operation, *merged.table, most);
  return dfa && dfa->states <= most ? std::optional(merged.with(dfa)) : std::nullopt;
}

AutomatonData determinize(Operation& operation, const AutomatonData& automaton) {
  return determinize_within(operation, automaton, kMaxStates).value();
}

}  // namespace detail

Dfa determinize(const Automaton& automaton, const Context& context) {
  detail::Operation operation(context);
  operation.hold(automaton);
  return make_dfa(detail::determinize(operation, detail::data_of(automaton)));
}

}  // namespace nerode
