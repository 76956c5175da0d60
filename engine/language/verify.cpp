// find_flaw(). Its test of minimality is a plain Hopcroft of its own, so that a fault in the fast code cannot
// hide itself.
#include <deque>
#include <map>

#include "determinize/subsets.hpp"
#include "language/comparison.hpp"
#include "nerode/explain.hpp"

namespace nerode {
namespace {

using namespace detail;  // NOLINT(google-build-using-namespace)

class PlainRefinement {
 public:
  // Every live state starts in the block of its label. Moves to the others count as missing.
  PlainRefinement(Operation& operation, const TransitionTable& dfa, const Bitset& live)
      : block_(dfa.states), position_(dfa.states) {
    constexpr std::size_t kBytesForEachState = 100;
    operation.hold(kBytesForEachState * dfa.states);
    kernels::Pacer pacer(operation);
    std::map<Label, std::vector<std::uint32_t>> by_label;
    live.for_each([&](std::uint32_t state) {
      by_label[dfa.label(state)].push_back(state);
      pacer.advance();
    });
    for (auto& [label, states] : by_label) add_block(std::move(states));

    const TransitionTable backwards = reversed(operation, dfa);
    Buffer<Edge> incoming(operation);
    while (!waiting_.empty()) {
      incoming.clear();
      for (const std::uint32_t state : blocks_[waiting_.back()]) {
        incoming.append(CompressedRows(backwards).row(state));
        pacer.advance();
      }
      waiting_.pop_back();
      std::ranges::sort(incoming, [&pacer](const Edge& one, const Edge& other) {
        pacer.advance();
        return one.column < other.column;
      });
      for (std::size_t at = 0; at < incoming.size(); ++at, pacer.advance()) {
        take_out(incoming[at].target);
        if (at + 1 == incoming.size() || incoming[at + 1].column != incoming[at].column) settle();
      }
    }
  }

  std::optional<std::vector<State>> two_alike() const {
    for (const std::vector<std::uint32_t>& states : blocks_) {
      if (states.size() > 1)
        return {{State{std::min(states[0], states[1])}, State{std::max(states[0], states[1])}}};
    }
    return std::nullopt;
  }

 private:
  void place(const std::vector<std::uint32_t>& states, std::uint32_t block) {
    for (std::uint32_t at = 0; at < states.size(); ++at) {
      block_[states[at]] = block;
      position_[states[at]] = at;
    }
  }

  void add_block(std::vector<std::uint32_t> states) {
    waiting_.push_back(static_cast<std::uint32_t>(blocks_.size()));
    place(states, waiting_.back());
    blocks_.push_back(std::move(states));
    taken_.emplace_back();
  }

  void take_out(std::uint32_t state) {
    const std::uint32_t block = block_[state];
    std::vector<std::uint32_t>& rest = blocks_[block];
    if (rest.size() == 1 && taken_[block].empty()) return;
    if (taken_[block].empty()) touched_.push_back(block);
    taken_[block].push_back(state);
    position_[rest.back()] = position_[state];
    rest[position_[state]] = rest.back();
    rest.pop_back();
  }

  // The smaller part of each touched block becomes a new block.
  void settle() {
    for (const std::uint32_t block : touched_) {
      std::vector<std::uint32_t> part = std::exchange(taken_[block], {});
      if (part.size() > blocks_[block].size()) {
        std::swap(part, blocks_[block]);
        place(blocks_[block], block);
        part.shrink_to_fit();
      }
      if (!part.empty()) add_block(std::move(part));
    }
    touched_.clear();
  }

  std::vector<std::uint32_t> block_;
  std::vector<std::uint32_t> position_;
  std::deque<std::vector<std::uint32_t>> blocks_;
  std::deque<std::vector<std::uint32_t>> taken_;
  std::vector<std::uint32_t> touched_;
  std::vector<std::uint32_t> waiting_;
};

std::optional<Flaw> find_other_behaviour(Operation& operation, const Automaton& input,
                                         const Automaton& result) {
  const auto [one, other] = operands(operation, input, result);
  if (const auto word = difference(operation, one.table, other.table))
    return Flaw{Flaw::Kind::different_language, spelled(one, *word)};
  if (!result.is_deterministic() || (!input.is_tagged() && !result.is_tagged())) return std::nullopt;
  const auto [subsets, claimed] = operands(operation, make_dfa(determinize(operation, one)), result);
  const auto word = dfa_difference(operation, *subsets.table, *claimed.table, true);
  return word ? std::optional(Flaw{Flaw::Kind::different_tag, spelled(subsets, *word)}) : std::nullopt;
}

}  // namespace

std::optional<Flaw> find_flaw(const Automaton& input, const Automaton& result, const Context& context) {
  Operation operation(context);
  if (std::optional<Flaw> flaw = find_other_behaviour(operation, input, result)) return flaw;
  if (!result.is_deterministic()) return Flaw{Flaw::Kind::not_deterministic};

  operation.begin_phase("verify");
  const TransitionTable& dfa = *data_of(result).table;
  Bitset reached(operation, dfa.states);
  for (const std::uint32_t state : reachable_states(operation, dfa)) reached.set(state);
  const Bitset live = live_states(operation, dfa);
  std::vector<State> dead;
  for (std::uint32_t state = 0; state < dfa.states; ++state) {
    if (!reached.test(state)) return Flaw{Flaw::Kind::unreachable_state, {}, {State{state}}};
    if (!live.test(state) && dead.size() < 2) dead.push_back(State{state});
  }
  if (dead.size() == 2) return Flaw{Flaw::Kind::equivalent_states, {}, dead};
  if (dead.size() == 1 && dfa.states > 1 &&
      count_edges(operation, dfa) != std::uint64_t{dfa.states} * dfa.columns)
    return Flaw{Flaw::Kind::dead_state, {}, dead};
  const auto alike = PlainRefinement(operation, dfa, live).two_alike();
  return alike ? std::optional(Flaw{Flaw::Kind::equivalent_states, {}, *alike}) : std::nullopt;
}

}  // namespace nerode
