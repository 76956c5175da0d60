// StateHashes::add_least_words(). The states with some rare hashes are the *goals*, and each state is hashed
// with the least word that leads from it to a goal: the shortest, and of those the first by its columns. That
// tells the states of counters and timers apart at once, where sweeps would take one for each step of the
// word.
//
// Equivalent states have one hash, so the goals are whole classes, and equivalent states have one least word.
#include "automata/walks.hpp"
#include "kernels/hash.hpp"
#include "minimize/state_hashes.hpp"

namespace nerode::detail {
namespace {

struct LeastWord {
  std::uint32_t length = kNone;  // kNone if no word is known
  std::uint32_t hash = 0;        // of its columns, and of the hashes of the states on the way

  bool operator==(const LeastWord&) const = default;
};

// Returns each node's least word to one of the goals, which ascend. `hashes` is by state.
template <class Rows>
Buffer<LeastWord> least_words(Operation& operation, const TransitionTable& table, Rows rows,
                              const std::uint32_t* hashes, Buffer<std::uint32_t> goals) {
  Buffer<LeastWord> words(operation, std::size_t{table.states} + 1);
  const auto start = [&] {
    words.fill(operation, {});
    for (const std::uint32_t goal : goals) words[goal + 1] = {0, hashes[goal]};
  };
  const auto best = [rows, hashes, known = words.data()](std::size_t state) -> LeastWord {
    if (known[state + 1].length == 0) return known[state + 1];
    LeastWord rest;
    ColumnId first{0};
    rows.for_entries(state, [&](ColumnId column, std::uint32_t target) {
      const LeastWord own = known[target + 1];
      if (own.length < rest.length) std::tie(rest, first) = std::pair(own, column);
    });
    if (rest.length == kNone) return {};
    return {rest.length + 1, (std::rotl(rest.hash, 5) + first + 1) * 0x9e3779b1 + hashes[state]};
  };
  // In a deep table, a shortest path seldom turns from later states to earlier ones or back. A few passes up
  // and down then find all words, in a fraction of the time that a search backwards takes.
  constexpr int kMostPasses = 6;
  bool ascending = goals[goals.size() / 2] < table.states / 2;
  start();
  for (int pass = 0; pass < kMostPasses; ++pass, ascending = !ascending) {
    for_states_in_turn(operation, table, ascending,
                       [best, out = words.data() + 1](std::size_t state) { out[state] = best(state); });
    operation.count_work(table.entries());
    const auto is_settled = [&, best](Chunk chunk) {
      bool same = true;
      for (std::size_t state = chunk.begin; state < chunk.end; ++state)
        same &= words[state + 1] == best(state);
      return same;
    };
    if (kernels::all_chunks(operation, operation.split(table.states, table.scan_weight()), is_settled))
      return words;
  }

  // When a breadth-first search meets a state, it has met all that are nearer to the goals.
  start();
  const auto sources =
      incoming<std::uint32_t>(operation, rows, table.states, table.states, table.row_weight(),
                              [](std::uint32_t source, const auto&) { return source; });
  Buffer<std::uint32_t> queue = std::move(goals);
  flood(operation, ListRows(sources), queue, [&](std::uint32_t, std::uint32_t source) {
    if (words[source + 1].length != kNone) return;
    words[source + 1] = best(source);
    queue.push_back(source);
  });
  operation.count_work(3 * table.entries());
  return words;
}

}  // namespace

void StateHashes::add_least_words(std::span<const std::uint32_t> goals) {
  constexpr double kBytesForEachEntry = 12;  // of the search backwards
  if (!operation_.fits(kBytesForEachEntry * static_cast<double>(table_.entries() + 2 * hashes.size())))
    return;
  std::uint64_t low_bits = 0;  // a filter that spares most states the search
  for (const std::uint32_t goal : goals) low_bits |= std::uint64_t{1} << goal % 64;
  const Bitset is_goal =
      Bitset::where(operation_, table_.states, 1, [=, own = hashes.data() + 1](std::size_t state) {
        return (low_bits >> own[state] % 64 & 1) != 0 && std::ranges::binary_search(goals, own[state]);
      });
  if (is_goal.count() == 0) return;  // those states have got other hashes since
  const Buffer<LeastWord> words = with_rows(table_, [&](auto rows) {
    return least_words(operation_, table_, rows, hashes.data() + 1, is_goal.members(operation_));
  });
  // A state with no word adds 0, so the dead states keep hash 0.
  pass(1, [own = hashes.data(), out = spare.data(), least = words.data()](Chunk chunk) {
    for (std::size_t node = chunk.begin + 1; node <= chunk.end; ++node)
      out[node] = kernels::mix32(own[node] + least[node].hash + kernels::mix32(least[node].length + 1));
  });
}

}  // namespace nerode::detail
