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
  SubsetSearch(Operation& operation, SharedTable nfa)
      : operation_(operation),
        given_(std::move(nfa)),
        shape_{given_->columns, given_->acceptance.tagged()},
        nfa_states_(given_->states),
        nfa_size_(given_->states + given_->entries()) {
    // So few states fit a narrow key as they are.
    constexpr std::size_t kSmall = 512;
    const std::optional<SubsetMethod> forced = operation.tuning().subsets;
    const bool lists_members = forced ? forced == SubsetMethod::members : given_->states > kSmall;
    if (lists_members && given_->layout == Layout::compressed) {
      start(member_expander(operation, *given_));
    } else {
      start_with_bitsets();
    }
  }

  SubsetSearch(Operation& operation, std::unique_ptr<SubsetExpander> expander, std::uint32_t columns)
      : operation_(operation), shape_{columns} {
    start(std::move(expander));
  }

  SharedTable step() override {
    operation_.begin_phase("determinize");
    operation_.reached(reached());
    if (expander_->is_outgrown()) start_with_bitsets();
    // Some rounds are of a single state, so a step goes on until it has done about a chunk's work.
    const std::uint64_t before = operation_.effort();
    do {
      explorer_->step();
    } while (!explorer_->done() && operation_.effort() < before + operation_.grain() &&
             !expander_->is_outgrown());
    effort_ += operation_.effort() - before;
    // A mark is set each time the search has grown by a quarter, so promise() sees only its latest part.
    if (explorer_->expanded() > newer_.expanded + newer_.expanded / 4)
      older_ = std::exchange(newer_, {explorer_->expanded(), explorer_->found()});
    return explorer_->done() ? share(explorer_->finish()) : nullptr;
  }

  std::size_t reached() const override { return explorer_ ? explorer_->found() : 0; }

  bool is_lean() const override {
    constexpr std::uint64_t kEffortForEachEntry = 32;
    return reached() <= most_linear_subsets(nfa_states_) &&
           effort_ <= kEffortForEachEntry * (nfa_size_ + explorer_->rows().moves());
  }

  // A search that is closing finds fewer and fewer subsets for each that it expands, and one that explodes
  // does not. One that finds as many as it expands is at its widest, and so about half done.
  double promise() const override {
    const double branching = static_cast<double>(explorer_->found() - older_.found + 1) /
                             static_cast<double>(explorer_->expanded() - older_.expanded + 1);
    return std::clamp(2 * kFairPromise / (branching * branching), kPoorPromise, kBestPromise);
  }

 private:
  struct Mark {
    std::size_t expanded = 0;
    std::size_t found = 0;
  };

  void start(std::unique_ptr<SubsetExpander> expander) {
    expander_ = std::move(expander);
    explorer_.emplace(operation_, *expander_, expander_->key_width(), shape_);
    explorer_->add_initial(expander_->initial_key());
    older_ = newer_ = {};
  }

  void start_with_bitsets() {
    explorer_.reset();
    expander_.reset();
    nfa_.emplace(operation_, *given_);
    given_ = nullptr;
    start(subset_expander(operation_, *nfa_));
  }

  Operation& operation_;
  SharedTable given_;  // until it is arranged as nfa_
  MoveRows::Shape shape_;
  std::size_t nfa_states_ = 0;
  std::uint64_t nfa_size_ = 0;  // its states and entries
  std::uint64_t effort_ = 0;
  std::optional<SubsetNfa> nfa_;
  std::unique_ptr<SubsetExpander> expander_;
  std::optional<Explorer> explorer_;
  Mark older_;
  Mark newer_;
};

}  // namespace

std::unique_ptr<Determinizer> all_subsets(Operation& operation, SharedTable nfa) {
  return std::make_unique<SubsetSearch>(operation, std::move(nfa));
}

std::unique_ptr<Determinizer> all_subsets(Operation& operation, std::unique_ptr<SubsetExpander> expander,
                                          std::uint32_t columns) {
  return std::make_unique<SubsetSearch>(operation, std::move(expander), columns);
}

SharedTable subsets_within(Operation& operation, const SharedTable& nfa, std::size_t most) {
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
  const SharedTable dfa = subsets_within(operation, merged.table, most);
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
