// StateHashes::double_paths(). Each state chooses one of its moves, and so starts a path. A pass hashes each
// state with the one 2ⁱ steps along, and then doubles the steps, as Karp, Miller and Rosenberg (1972) do for
// strings. So states that differ only after n steps part in log n passes.
//
// The choice is a function of the state's hash. Equivalent states thus follow the same word, and keep one
// hash.
#include "kernels/hash.hpp"
#include "kernels/hash_index.hpp"
#include "kernels/vector_lookups.hpp"
#include "minimize/state_hashes.hpp"

namespace nerode::detail {
namespace {

// The state of the vote for one hash.
struct Ballot {
  std::uint32_t hash = 0;
  ColumnId column{0};
  std::int32_t lead = 0;
  enum { kBlank, kFromAllOver, kFromPath } voters = kBlank;
};

auto is_for(std::uint32_t hash) {
  return [hash](const Ballot& ballot) { return ballot.voters == Ballot::kBlank || ballot.hash == hash; };
}

// Chooses a column for each hash, by a vote of some states with that hash. Each votes for the column that
// leads onwards, which in a canonical table is the one to its greatest target.
class OnwardColumns {
 public:
  template <class Rows>
  OnwardColumns(Operation& operation, const TransitionTable& table, Rows rows, const std::uint32_t* hashes) {
    constexpr std::size_t kMostVoters = 1 << 13;  // of each kind; sweeps that stall early leave few hashes
    const std::size_t voters = std::min(std::bit_ceil(std::size_t{table.states}), kMostVoters);
    ballots_ = Buffer<Ballot>::filled(operation, 4 * voters, {});
    // If moves go both ways along a cycle, so does the numbering, and distant states disagree on what is
    // onward. The states of one path agree, so they vote first. States from all over then vote only for the
    // hashes that have no ballot from the path.
    std::size_t state = table.states / 2;
    for (std::size_t voter = 0; voter < 2 * voters; ++voter) {
      Edge onward{kNoColumn, 0};
      rows.for_edges(state, [&](ColumnId column, std::uint32_t target) {
        if (target != state && target >= onward.target) onward = {column, target};
      });
      const bool is_on_path = voter < voters;
      if (onward.column != kNoColumn) vote(hashes[state + 1], onward.column, is_on_path);
      state = is_on_path && onward.target > state ? onward.target
                                                  : kernels::slot_of(kernels::fold(voter), table.states);
    }
  }

  ColumnId operator()(std::uint32_t hash) const {
    return kernels::probe_slots(ballots_, hash, is_for(hash)).column;
  }

 private:
  // Boyer and Moore's vote for the majority.
  void vote(std::uint32_t hash, ColumnId column, bool is_on_path) {
    Ballot& ballot = kernels::probe_slots(ballots_, hash, is_for(hash));
    if (ballot.voters == Ballot::kFromPath && !is_on_path) return;
    ballot.hash = hash;
    ballot.voters = is_on_path ? Ballot::kFromPath : Ballot::kFromAllOver;
    if (ballot.lead == 0) ballot.column = column;
    ballot.lead += ballot.column == column ? 1 : -1;
  }

  Buffer<Ballot> ballots_;  // a hash table that is at most half full
};

}  // namespace

double StateHashes::double_paths(std::size_t attempt) {
  // `along` has, by node, the state that is `steps` moves along its path, and `further` the one twice as far.
  // The sink leads to itself.
  Buffer<std::uint32_t> along(operation_, hashes.size());
  Buffer<std::uint32_t> further(operation_, hashes.size());
  along[0] = further[0] = kNone;
  with_rows(table_, [&](auto rows) {
    const auto follow = [&](const auto& column_of) {
      operation_.for_each(table_.states,
                          [&, rows, own = hashes.data() + 1, out = along.data() + 1](std::size_t state) {
                            out[state] = rows.next(state, column_of(own[state]));
                          });
    };
    // Later attempts take one column each, for products of several counters.
    if (attempt == 0) return follow(OnwardColumns(operation_, table_, rows, hashes.data()));
    follow(
        [column = static_cast<ColumnId>((attempt - 1) % table_.columns)](std::uint32_t) { return column; });
  });

  constexpr std::size_t kLookUpsForEachState = 2;
  const auto rehash = [&](Chunk chunk) {
    const std::span<const std::uint32_t> ends(&along[chunk.begin + 1], chunk.end - chunk.begin);
    kernels::hash_rows(hashes, {ends.data(), 1, ends.size()}, {factors_.data(), 1}, &hashes[chunk.begin + 1],
                       &spare[chunk.begin + 1]);
    kernels::look_up(along, ends, &further[chunk.begin + 1]);
  };
  // The sweeps have seen the first steps already, so those cannot gain much.
  constexpr int kMostStalls = 2;
  std::size_t idle_passes = 0;
  int stalls = 0;
  for (std::uint64_t steps = 1; steps <= table_.states && stalls < kMostStalls; steps *= 2) {
    const Gain gain = pass(kLookUpsForEachState, std::cref(rehash));
    std::swap(along, further);
    operation_.count_work(table_.states);
    idle_passes += gain == kMuch ? 0 : 1;
    if (gain == kNothing) break;
    stalls = gain == kLittle && steps > sweeps_ ? stalls + 1 : 0;
  }
  return static_cast<double>(idle_passes) / static_cast<double>(table_.row_weight());
}

}  // namespace nerode::detail
