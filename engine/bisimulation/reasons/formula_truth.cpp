#include "bisimulation/reasons/formula_truth.hpp"

#include "bisimulation/contraction.hpp"

namespace nerode::detail {

FormulaTruth::FormulaTruth(Operation& operation, const TransitionTable& table, Modalities modalities,
                           const Formulas& formulas)
    : operation_(operation),
      table_(table),
      modalities_(modalities),
      formulas_(formulas),
      claims_(operation, 2),
      truths_(operation),
      open_(operation),
      pacer_(operation) {}

std::uint32_t FormulaTruth::claim(Id formula, std::uint32_t state) {
  pacer_.advance();
  const std::uint32_t id = claims_.intern(std::array{formula, state});
  if (id == truths_.size()) truths_.push_back(kUnknown);
  return id;
}

// Returns the claim's truth so far. A claim that is still unknown is added to open_.
FormulaTruth::Truth FormulaTruth::known(Id formula, std::uint32_t state) {
  if (formula < everywhere_.size()) return everywhere_[formula].test(state) ? kTrue : kFalse;
  const std::uint32_t id = claim(formula, state);
  if (truths_[id] == kUnknown) open_.push_back(id);
  return truths_[id];
}

// Whether the formula holds after one of the moves, or `otherwise` is true.
FormulaTruth::Truth FormulaTruth::known_after(std::span<const Edge> moves, Id formula, Truth otherwise) {
  for (std::size_t at = 0; at < moves.size() && otherwise != kTrue; ++at) {
    if (const Truth truth = known(formula, moves[at].target); truth != kFalse) otherwise = truth;
  }
  return otherwise;
}

FormulaTruth::Truth FormulaTruth::known_after_step(ColumnId column, Id formula, std::uint32_t state) {
  const CompressedRows rows(table_);
  if (modalities_ != Modalities::branching || column != formulas_.silent())
    return known_after(rows.on(state, column), formula, kFalse);
  const std::span<const Edge> row = rows.row(state);
  const auto silent_moves = std::ranges::lower_bound(row, leaving_column(table_), {}, &Edge::column);
  return known_after({silent_moves, row.end()}, formula, kFalse);
}

// Returns the truth of a claim as far as it follows from what is known of its parts. The ε-moves of a
// contracted table have no cycle, so no claim waits for itself.
FormulaTruth::Truth FormulaTruth::decide(Id formula, std::uint32_t state) {
  const auto [kind, value, operands] = formulas_.parts(formula);
  const CompressedRows rows(table_);
  switch (kind) {
    case Formula::Kind::conjunction:
    case Formula::Kind::disjunction: {
      const Truth decisive = kind == Formula::Kind::conjunction ? kFalse : kTrue;
      Truth result = decisive == kFalse ? kTrue : kFalse;
      for (std::size_t at = 0; at < operands.size() && result != decisive; ++at) {
        const Truth truth = known(operands[at], state);
        if (truth == decisive || truth == kUnknown) result = truth;
      }
      return result;
    }
    case Formula::Kind::negation: {
      const Truth truth = known(operands[0], state);
      if (truth == kUnknown) return kUnknown;
      return truth == kTrue ? kFalse : kTrue;
    }
    case Formula::Kind::accepting:
    case Formula::Kind::rejecting:
      return table_.label(state) == value ? kTrue : kFalse;
    case Formula::Kind::step:
      return known_after_step(ColumnId{value}, operands[0], state);
    case Formula::Kind::until:
    case Formula::Kind::forever:
      break;
  }
  if (modalities_ == Modalities::weak)
    return known_after(rows.on(state, formulas_.silent()), operands[1], kFalse);
  if (const Truth guard = known(operands[0], state); guard != kTrue) return guard;
  const Truth loops = rows.on(state, diverging_column(table_)).empty() ? kFalse : kTrue;
  const Truth here = kind == Formula::Kind::until ? known(operands[1], state) : loops;
  return here == kUnknown ? kUnknown : known_after(rows.on(state, kEpsilon), formula, here);
}

// Decides the formula for all states, in ascending order, so that the targets of ε-moves come first.
void FormulaTruth::decide_everywhere(Id formula) {
  Bitset& truths = everywhere_.emplace_back(operation_, table_.states);
  for (std::uint32_t state = 0; state < table_.states; ++state) {
    if (decide(formula, state) == kTrue) truths.set(state);
  }
  pacer_.advance(table_.states);
}

bool FormulaTruth::holds(Id formula, std::uint32_t state) {
  // A claim takes some 256 bits. Tests have tiny chunks, and then keep to claims.
  const std::uint64_t claim_bits = operation_.grain() / 64;
  known(formula, state);
  while (!open_.empty()) {
    if (!everywhere_.empty() || claims_.size() * claim_bits > (formula + std::uint64_t{1}) * table_.states) {
      while (everywhere_.size() <= formula) decide_everywhere(static_cast<Id>(everywhere_.size()));
      open_.clear();
      break;
    }
    const std::size_t place = open_.size() - 1;
    if (const std::uint32_t id = open_[place]; truths_[id] == kUnknown) {
      const Truth truth = decide(claims_.key(id)[0], claims_.key(id)[1]);
      truths_[id] = truth;
      if (truth == kUnknown) continue;
    }
    open_.resize(place);
  }
  return known(formula, state) == kTrue;
}

}  // namespace nerode::detail
