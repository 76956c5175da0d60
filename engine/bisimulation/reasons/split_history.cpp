// Two states were parted at some time, and the attack is found among the blocks just before and just after
// it. Each answer leaves a pair that was parted earlier; or at the same time, but with lower numbers, since
// it lies further along the ε-moves. So the reasons come to an end. After rounds alone, a strong formula is
// as shallow as any can be.
#include "bisimulation/reasons/referees.hpp"
#include "determinize/move_lists.hpp"

namespace nerode::detail {
namespace {

class SplitHistory final : public Referee {
 public:
  SplitHistory(Operation& operation, const TransitionTable& table, Silence silence, StateBlocks blocks)
      : rows_(table),
        silence_(silence),
        blocks_(std::move(blocks)),
        is_listed_(operation, table.states),
        pacer_(operation) {}

  std::optional<Attack> attack(std::uint32_t first, std::uint32_t second) override {
    const std::uint32_t time = blocks_.parting(first, second);
    if (time == 0) return std::nullopt;
    for (const bool by_moving : {true, false}) {
      for (const bool by_second : {false, true}) {
        const std::uint32_t attacker = by_second ? second : first;
        const std::uint32_t defender = by_second ? first : second;
        std::optional<Attack> best =
            by_moving ? with_move(attacker, defender, time) : by_descent(attacker, defender, time);
        if (!best) continue;
        best->is_by_second = by_second;
        return best;
      }
    }
    throw std::logic_error("two states were split for no reason");
  }

 private:
  bool may_be_inert(Edge edge) const { return silence_ == Silence::inert && edge.column == kEpsilon; }

  // The state and all that it reaches by moves that may be inert. No such path leaves a block and comes back.
  std::vector<std::uint32_t> descendants(std::uint32_t state) {
    std::vector<std::uint32_t> states{state};
    if (silence_ == Silence::visible) return states;
    for (std::size_t at = 0; at < states.size(); ++at, pacer_.advance()) {
      for (const Edge edge : rows_.on(states[at], kEpsilon)) {
        if (is_listed_.insert(edge.target)) states.push_back(edge.target);
      }
    }
    for (const std::uint32_t listed : states) is_listed_.reset(listed);
    return states;
  }

  bool any_is_with(std::span<const std::uint32_t> states, std::uint32_t other, std::uint32_t time) const {
    return std::ranges::any_of(states,
                               [&](std::uint32_t state) { return blocks_.parting(state, other) > time; });
  }

  // Calls visit(source, edge, kind) for the moves of those states that were still with the first at that
  // time. A kind is a label and the block that the target was in before; or afterwards, for a move that was
  // inert.
  template <class Visit>
  void for_moves(std::span<const std::uint32_t> states, std::uint32_t time, const Visit& visit) {
    const std::uint32_t old_block = blocks_.block_at(states[0], time - 1);
    for (const std::uint32_t state : states) {
      if (blocks_.parting(state, states[0]) <= time) continue;
      pacer_.advance(rows_.row(state).size());
      for (const Edge edge : rows_.row(state)) {
        const std::uint32_t block = blocks_.block_at(edge.target, time - 1);
        const bool was_inert = may_be_inert(edge) && block == old_block;
        visit(state, edge, packed({edge.column, was_inert ? blocks_.block_at(edge.target, time) : block}));
      }
    }
  }

  std::optional<Attack> with_move(std::uint32_t attacker, std::uint32_t defender, std::uint32_t time) {
    const std::vector<std::uint32_t> starts = descendants(defender);
    if (any_is_with(starts, attacker, time)) return std::nullopt;
    std::vector<std::uint64_t> answerable;
    if (silence_ == Silence::inert)
      answerable = {packed({kEpsilon, blocks_.block_at(attacker, time)}),
                    packed({kEpsilon, blocks_.block_at(defender, time)})};
    for_moves(starts, time, [&](std::uint32_t, Edge, std::uint64_t kind) { answerable.push_back(kind); });
    std::ranges::sort(answerable);

    // The fewer answers a move has, the shorter the formula. A visible one says more than a silent one.
    const auto cost = [&](Edge edge) {
      const auto from = [&](std::uint32_t block) {
        return std::ranges::lower_bound(answerable, packed({edge.column, block}));
      };
      return std::pair(may_be_inert(edge), from(kNone) - from(0));
    };
    Attack attack;
    for_moves(descendants(attacker), time, [&](std::uint32_t source, Edge edge, std::uint64_t kind) {
      if (std::ranges::binary_search(answerable, kind) || (attack.move && cost(*attack.move) <= cost(edge)))
        return;
      attack.source = source;
      attack.move = edge;
    });
    if (!attack.move) return std::nullopt;

    std::vector<TimedAnswer> answers;
    const auto add = [&](std::uint32_t start, std::uint32_t end) {
      const std::uint32_t before = blocks_.parting(attack.source, start);
      const std::uint32_t after = blocks_.parting(attack.move->target, end);
      const bool ends_will_do = after < time || (after == time && may_be_inert(*attack.move));
      const bool differs_before = !ends_will_do || before < after;
      answers.push_back(differs_before ? TimedAnswer{before, {true, start, end}}
                                       : TimedAnswer{after, {false, end, start}});
    };
    for (const std::uint32_t start : starts) {
      for (const Edge edge : rows_.on(start, attack.move->column)) add(start, edge.target);
      if (may_be_inert(*attack.move)) add(start, start);
    }
    attack.answers = latest_first(std::move(answers));
    return attack;
  }

  // An attack in which the attacker moves silently to a lower state of its own block, while the defender can
  // reach no state of that block.
  std::optional<Attack> by_descent(std::uint32_t attacker, std::uint32_t defender, std::uint32_t time) {
    const std::vector<std::uint32_t> starts = descendants(defender);
    Attack attack{false, attacker, {}, {}};
    for (const std::uint32_t state : descendants(attacker)) {
      if (blocks_.parting(state, attacker) > time) attack.source = std::min(attack.source, state);
    }
    if (attack.source == attacker || any_is_with(starts, attacker, time)) return std::nullopt;
    std::vector<TimedAnswer> answers;
    answers.reserve(starts.size());
    for (const std::uint32_t start : starts)
      answers.push_back({blocks_.parting(attack.source, start), {true, start, start}});
    attack.answers = latest_first(std::move(answers));
    return attack;
  }

  struct TimedAnswer {
    std::uint32_t parting;
    Attack::Answer answer;
  };

  // What tells the attacker from a state much like it often tells it from the others too.
  static std::vector<Attack::Answer> latest_first(std::vector<TimedAnswer> timed) {
    std::ranges::stable_sort(timed, std::greater(), &TimedAnswer::parting);
    std::vector<Attack::Answer> answers(timed.size());
    std::ranges::transform(timed, answers.begin(), &TimedAnswer::answer);
    return answers;
  }

  CompressedRows rows_;
  Silence silence_;
  StateBlocks blocks_;
  Bitset is_listed_;  // clear between calls
  kernels::Pacer pacer_;
};

}  // namespace

std::unique_ptr<Referee> referee_of_splits(Operation& operation, const TransitionTable& table,
                                           Silence silence, StateBlocks blocks) {
  return std::make_unique<SplitHistory>(operation, table, silence, std::move(blocks));
}

}  // namespace nerode::detail
