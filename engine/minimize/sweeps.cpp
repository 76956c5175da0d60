#include "minimize/sweeps.hpp"

#include <cmath>

#include "minimize/state_hashes.hpp"

namespace nerode::detail {

namespace {

// Chooses between sweeps and shortcuts (state_hashes.hpp), by what each has gained.
class Proposer {
 public:
  Proposer(Operation& operation, const TransitionTable& table, StateHashes& states, double& patience)
      : operation_(operation), table_(table), states_(states), patience_(patience) {}

  // Returns whether every state has proved to be lone.
  bool run() && {
    if (patience_ > 0 && table_.acceptance.accepting.count() == 1)
      spread_from(table_.acceptance.accepting.members(operation_));
    // A shallow table is likely to end after some more sweeps, and the shortcuts miss the cache there. In a
    // deep one, sweeps are of use only while each doubles the hashes.
    constexpr double kShareForAShallowTable = 0.75;
    constexpr double kStallsBetweenShortcuts = 2;
    constexpr double kNearlyDouble = 1.8;
    constexpr std::size_t kLevelsOfADeepTable = 96;
    const bool is_deep = moves_stay_close(table_, kLevelsOfADeepTable);
    double stalls = is_deep ? 0 : kShareForAShallowTable * patience_;
    while (patience_ > 0 && !are_all_lone_) {
      const double before = states_.distinct();
      const StateHashes::Gain gain = states_.sweep();
      if (gain == StateHashes::kNothing || states_.are_nearly_all_apart()) break;
      patience_ -= gain == StateHashes::kLittle ? 1 : 0;
      stalls -=
          gain == StateHashes::kLittle || (is_deep && states_.distinct() < kNearlyDouble * before) ? 1 : 0;
      if (stalls >= 0) continue;
      take_shortcut(is_deep);
      stalls = kStallsBetweenShortcuts;
    }
    return are_all_lone_;
  }

 private:
  void spread_from(std::span<const std::uint32_t> lone) {
    if (!lone.empty() && !std::exchange(has_spread_, true)) are_all_lone_ = states_.part_lone_states(lone);
  }

  // The shortcuts from rare states come first. Goals tell most about the states that are far from them, so
  // those far from the start are tried first, since a reset makes the others close to every state.
  void take_shortcut(bool is_deep) {
    while (failed_ends_ < 2) {
      const double before = states_.distinct();
      const StateHashes::Rarities rare = states_.find_rarities(/*prefers_late=*/failed_ends_ == 0);
      spread_from(rare.lone);
      if (are_all_lone_ || states_.distinct() != before) return;  // the rare hashes may be gone
      if (rare.hashes.empty() || !is_deep) break;  // in a shallow table, least words cost some fifty sweeps
      states_.add_least_words(rare.hashes);
      if (states_.distinct() >= 2 * before) return;
      ++failed_ends_;
    }
    constexpr double kBytesToDouble = 8;  // for each state
    if (operation_.fits(kBytesToDouble * table_.states)) patience_ -= states_.double_paths(doublings_);
    ++doublings_;
  }

  Operation& operation_;
  const TransitionTable& table_;
  StateHashes& states_;
  double& patience_;
  bool has_spread_ = false;
  bool are_all_lone_ = false;
  int failed_ends_ = 0;  // how often least words have not doubled the hashes
  std::size_t doublings_ = 0;
};

}  // namespace

Partition propose_by_hashing(Operation& operation, const TransitionTable& table, double& patience) {
  const std::size_t nodes = std::size_t{table.states} + 1;
  StateHashes states(operation, table, nodes);
  if (Proposer(operation, table, states, patience).run())
    return {.blocks = {}, .bound = nodes, .discrete = true};
  kernels::group_equal(operation, states.hashes, states.distinct(), states.spare);
  return {.blocks = std::move(states.spare), .bound = nodes, .led = true};
}

}  // namespace nerode::detail
