#include "bisimulation/reasons/attacks.hpp"

#include "bisimulation/contraction.hpp"

namespace nerode::detail {
namespace {

class Distinguisher {
 public:
  using Id = Formulas::Id;

  Distinguisher(Operation& operation, const TransitionTable& table, Modalities modalities, ColumnId silent,
                Referee& referee)
      : formulas(operation, silent),
        truth_(operation, table, modalities, formulas),
        table_(table),
        modalities_(modalities),
        silent_(silent),
        referee_(referee),
        pairs_(operation, 2),
        found_(operation),
        pacer_(operation) {
    for (std::uint32_t state = 1; state < table.states; ++state)
      acceptance_varies_ |= table.label(state) != table.label(0);
  }

  bool rules_out(std::span<const Id> conjuncts, std::uint32_t state) {
    return std::ranges::any_of(conjuncts, [&](Id conjunct) { return !truth_.holds(conjunct, state); });
  }

  // Returns a formula that holds in the first state and not in the second.
  Id between(std::uint32_t first, std::uint32_t second) {
    const std::uint32_t pair = open(first, second);
    while (!path_.empty()) {
      pacer_.advance();
      Task& task = path_.back();
      if (task.answered == task.attack.answers.size()) {
        const Id formula = formula_of(task);
        found_[task.pair] = task.attack.is_by_second ? formulas.negation(formula) : formula;
        path_.pop_back();
      } else {
        take_answer(path_.size() - 1);
      }
    }
    return found_[pair];
  }

  Formulas formulas;

 private:
  struct Task {
    std::uint32_t pair;
    Attack attack;
    std::size_t answered = 0;
    std::vector<Id> before = {};  // these hold where the move starts
    std::vector<Id> after = {};   // and these where it ends
  };

  // Starts a task for the pair, unless its formula is at hand.
  std::uint32_t open(std::uint32_t first, std::uint32_t second) {
    const std::uint32_t pair = pairs_.intern(std::array{first, second});
    if (pair < found_.size()) return pair;
    std::optional<Attack> attack = referee_.attack(first, second);
    found_.push_back(attack ? kNone : formulas.accepts_as(table_.label(first)));
    if (attack) path_.push_back({pair, std::move(*attack)});
    return pair;
  }

  // An answer that the formulas so far already fail costs nothing, which is what keeps the whole one short.
  void take_answer(std::size_t depth) {
    Task& task = path_[depth];
    const Attack::Answer answer = task.attack.answers[task.answered];
    const std::uint32_t start = answer.differs_before ? answer.state : answer.other_end;
    const std::uint32_t end = answer.differs_before ? answer.other_end : answer.state;
    if (rules_out(task.before, start) || rules_out(task.after, end)) {
      ++task.answered;
      return;
    }
    const Id formula =
        found_[open(answer.differs_before ? task.attack.source : task.attack.move->target, answer.state)];
    if (formula == kNone) return;  // `task` has moved, and goes on once the new one is done
    (answer.differs_before ? task.before : task.after).push_back(formula);
    ++task.answered;
  }

  Id formula_of(Task& task) {
    if (modalities_ == Modalities::branching) return branching_formula_of(task);
    const ColumnId column = task.attack.move->column;
    const Id after = formulas.all_of(task.after);
    if (modalities_ == Modalities::strong) return formulas.step(column, after);
    const Id later = formulas.until(formulas.truth(), after);
    return column == silent_ ? later : formulas.until(formulas.truth(), formulas.step(column, later));
  }

  // "Silent moves through states that accept alike lead to one where `before` holds, and which has the move."
  // An ε-move may be answered by staying, a leaving one changes the acceptance, and a diverging one goes on
  // for ever.
  Id branching_formula_of(Task& task) {
    const Id accepts_alike =
        acceptance_varies_ ? formulas.accepts_as(table_.label(task.attack.source)) : formulas.truth();
    if (!task.attack.move) return formulas.until(accepts_alike, formulas.all_of(task.before));
    const ColumnId column = task.attack.move->column;
    const Id after = formulas.all_of(task.after);
    if (column == diverging_column(table_)) {
      task.before.insert(task.before.end(), {after, accepts_alike});
      return formulas.until(accepts_alike, formulas.forever(formulas.all_of(task.before)));
    }
    if (column == kEpsilon) {
      task.before.push_back(
          formulas.either(after, formulas.step(silent_, formulas.all_of({after, accepts_alike}))));
    } else if (column == leaving_column(table_)) {
      task.before.push_back(
          formulas.step(silent_, formulas.all_of({after, formulas.negation(accepts_alike)})));
    } else {
      task.before.push_back(formulas.step(column, after));
    }
    return formulas.until(accepts_alike, formulas.all_of(task.before));
  }

  FormulaTruth truth_;
  const TransitionTable& table_;
  Modalities modalities_;
  ColumnId silent_;
  Referee& referee_;
  bool acceptance_varies_ = false;
  kernels::Interner pairs_;
  Buffer<Id> found_;  // by pair; kNone while it has a task
  std::vector<Task> path_;
  kernels::Pacer pacer_;
};

}  // namespace

Formula distinguishing_formula(Operation& operation, const TransitionTable& table, Modalities modalities,
                               ColumnId silent, Referee& referee, std::uint32_t state,
                               std::span<const std::uint32_t> others,
                               const std::function<std::string(ColumnId)>& name_of) {
  operation.begin_phase("explain");
  Distinguisher distinguisher(operation, table, modalities, silent, referee);
  std::vector<Formulas::Id> conjuncts;
  for (const std::uint32_t other : others) {
    if (!distinguisher.rules_out(conjuncts, other)) conjuncts.push_back(distinguisher.between(state, other));
  }
  return distinguisher.formulas.exported(distinguisher.formulas.all_of(conjuncts), name_of);
}

}  // namespace nerode::detail
