// Whether one state simulates another, from only the pairs that the answer depends on (Liu and Smolka 1998).
//
// A pair is taken to hold until it is found to fail. Each move of its lower state relies on one answer at a
// time, and goes on to the next answer only when that pair fails. So where the first answers are good, the
// work is about linear.
//
// Where they are not, the game meets a good part of all pairs, and the whole relation (tidy/simulation.hpp)
// is far cheaper. The relation gives no reasons. So for a reason the game starts again, with only the moves
// that the relation shows to have no answer, and at first with only the most promising move of each pair.
#include "bisimulation/reasons/referees.hpp"
#include "kernels/interner.hpp"
#include "tidy/simulation.hpp"

namespace nerode::detail {
namespace {

class SimulationGame {
 public:
  static constexpr std::uint32_t kByAcceptance = kNone - 1;

  // `preorder` is the whole relation, or empty while that is not known. All arguments outlive the game.
  SimulationGame(Operation& operation, const TransitionTable& table, const StateBlocks& history,
                 const std::optional<Simulation>& preorder)
      : operation_(operation),
        table_(table),
        rows_(table),
        history_(history),
        preorder_(preorder),
        pairs_(operation, 2),
        facts_(operation),
        duties_(operation),
        due_(operation),
        put_off_(operation),
        pacer_(operation) {}

  // Returns the position in its row of a move of `lower` that has no answer, or kByAcceptance, or kNone if
  // `upper` simulates `lower`. Returns nothing once the game has more than `most_pairs` pairs.
  std::optional<std::uint32_t> failure(std::uint32_t lower, std::uint32_t upper, std::size_t most_pairs) {
    const std::uint32_t root = pair_of(lower, upper);
    // In order of arrival, so that a failure near the root is found first.
    for (; !has_failed(root); ++next_due_, pacer_.advance()) {
      if (next_due_ == due_.size()) due_.append(std::exchange(put_off_, Buffer<std::uint32_t>(operation_)));
      if (next_due_ == due_.size()) break;
      if (facts_.size() > most_pairs) return std::nullopt;
      answer(due_[next_due_]);
    }
    return facts_[root].failure;
  }

 private:
  struct PairFacts {
    std::uint32_t failure;
    std::uint32_t first_relying;  // of the duties that rely on this pair
  };
  // To answer one move of a pair.
  struct Duty {
    std::uint32_t pair;
    std::uint32_t move;    // in the lower state's row
    std::uint32_t first;   // the answer that is tried first, among the upper state's moves with that label
    std::uint32_t failed;  // how many have failed since
    std::uint32_t next_relying;
  };

  bool has_failed(std::uint32_t pair) const { return facts_[pair].failure != kNone; }

  // Returns the failure that shows without a look at other pairs, or kNone.
  std::uint32_t plain_failure(std::uint32_t lower, std::uint32_t upper) const {
    if (table_.label(lower) != 0 && table_.label(lower) != table_.label(upper)) return kByAcceptance;
    const std::span<const Edge> moves = rows_.row(lower);
    for (std::uint32_t move = 0; move < moves.size(); ++move) {
      if (rows_.next(upper, moves[move].column) == kNone) return move;
    }
    return kNone;
  }

  bool is_surely_answered(Edge move, std::uint32_t upper) const {
    if (!preorder_) return std::ranges::binary_search(rows_.row(upper), move);
    return std::ranges::any_of(rows_.on(upper, move.column),
                               [&](Edge answer) { return preorder_->simulates(answer.target, move.target); });
  }

  std::uint32_t pair_of(std::uint32_t lower, std::uint32_t upper) {
    const std::uint32_t pair = pairs_.intern(std::array{lower, upper});
    if (pair < facts_.size()) return pair;
    facts_.push_back({plain_failure(lower, upper), kNone});
    if (!has_failed(pair)) add_duties(pair, lower, upper);
    return pair;
  }

  // States are the more alike, the longer refinement took to part them. The likeliest answer is the most
  // alike, and the most promising move is the one whose likeliest answer is least so.
  void add_duties(std::uint32_t pair, std::uint32_t lower, std::uint32_t upper) {
    const std::span<const Edge> moves = rows_.row(lower);
    const std::uint32_t first_duty = operation_.checked_states(duties_.size() + moves.size()) - moves.size();
    std::pair<std::uint32_t, std::uint32_t> promising{kNone, kNone};  // a likeness and a duty
    for (std::uint32_t move = 0; move < moves.size(); ++move) {
      if (is_surely_answered(moves[move], upper)) continue;
      const std::span<const Edge> answers = rows_.on(upper, moves[move].column);
      pacer_.advance(answers.size());
      const auto likeness = [&](Edge answer) { return history_.parting(answer.target, moves[move].target); };
      const auto likeliest = std::ranges::max_element(answers, {}, likeness);
      promising = std::min(promising, {likeness(*likeliest), static_cast<std::uint32_t>(duties_.size())});
      duties_.push_back({pair, move, static_cast<std::uint32_t>(likeliest - answers.begin()), 0, kNone});
    }
    for (std::uint32_t duty = first_duty; duty < duties_.size(); ++duty)
      (preorder_ && duty != promising.second ? put_off_ : due_).push_back(duty);
  }

  void answer(std::uint32_t id) {
    const Duty duty = duties_[id];
    if (has_failed(duty.pair)) return;
    const Edge move = rows_.row(pairs_.key(duty.pair)[0])[duty.move];
    const std::span<const Edge> answers = rows_.on(pairs_.key(duty.pair)[1], move.column);
    for (std::uint32_t failed = duty.failed; failed < answers.size(); ++failed, pacer_.advance()) {
      const std::uint32_t next = pair_of(move.target, answers[(duty.first + failed) % answers.size()].target);
      if (has_failed(next)) continue;
      duties_[id] = {duty.pair, duty.move, duty.first, failed, std::exchange(facts_[next].first_relying, id)};
      return;
    }
    facts_[duty.pair].failure = duty.move;
    for (std::uint32_t at = facts_[duty.pair].first_relying; at != kNone; at = duties_[at].next_relying)
      due_.push_back(at);
  }

  Operation& operation_;
  const TransitionTable& table_;
  CompressedRows rows_;
  const StateBlocks& history_;
  const std::optional<Simulation>& preorder_;
  kernels::Interner pairs_;  // a lower state, and an upper one that is to simulate it
  Buffer<PairFacts> facts_;
  Buffer<Duty> duties_;
  Buffer<std::uint32_t> due_;
  Buffer<std::uint32_t> put_off_;  // until nothing else is due
  std::size_t next_due_ = 0;
  kernels::Pacer pacer_;
};

class GameReferee final : public SimulationReferee {
 public:
  GameReferee(Operation& operation, const TransitionTable& table, StateBlocks history)
      : operation_(operation), table_(table), history_(std::move(history)) {
    game_.emplace(operation, table, history_, preorder_);
  }

  bool simulates(std::uint32_t upper, std::uint32_t lower) override {
    if (!preorder_) {
      if (const auto failure = game_->failure(lower, upper, pairs_worth_the_bits())) return *failure == kNone;
      game_.emplace(operation_, table_, history_, preorder_);
      preorder_.emplace(operation_, table_).finish();
    }
    return preorder_->simulates(upper, lower);
  }

  std::optional<Attack> attack(std::uint32_t lower, std::uint32_t upper) override {
    const std::uint32_t failure = game_->failure(lower, upper, kAnyNumber).value();
    if (failure == SimulationGame::kByAcceptance) return std::nullopt;
    const CompressedRows rows(table_);
    Attack attack{false, lower, rows.row(lower)[failure], {}};
    for (const Edge edge : rows.on(upper, attack.move->column))
      attack.answers.push_back({false, edge.target, upper});
    return attack;
  }

 private:
  static constexpr std::size_t kAnyNumber = std::numeric_limits<std::size_t>::max();

  // Returns how many pairs the game may meet before the whole relation would have been cheaper.
  std::size_t pairs_worth_the_bits() const {
    constexpr std::uint64_t kBitsForAPair = 4096;  // that take about as long to work out
    const std::uint64_t bits = std::uint64_t{table_.states} * table_.states;
    return operation_.fits(static_cast<double>(bits) / 4) ? std::max(bits / kBitsForAPair, operation_.grain())
                                                          : kAnyNumber;
  }

  Operation& operation_;
  const TransitionTable& table_;
  StateBlocks history_;
  std::optional<Simulation> preorder_;  // empty until it is worth its cost
  std::optional<SimulationGame> game_;
};

}  // namespace

std::unique_ptr<SimulationReferee> referee_of_simulation(Operation& operation, const TransitionTable& table,
                                                         StateBlocks history) {
  return std::make_unique<GameReferee>(operation, table, std::move(history));
}

}  // namespace nerode::detail
