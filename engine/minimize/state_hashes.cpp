#include "minimize/state_hashes.hpp"

#include <cmath>

#include "kernels/vector_lookups.hpp"
#include "minimize/lone_states.hpp"
#include "minimize/row_sums.hpp"

namespace nerode::detail {
namespace {

// Notices whether a pass has given different hashes to two states that had the same one. It is a sample: it
// remembers the new hash for as many old ones as it has places. Any number of threads may call show().
class SplitWatch {
 public:
  SplitWatch(Operation& operation, double distinct)
      : pairs_(Buffer<std::uint64_t>::zeros(operation, places_for(distinct))),
        probes_(static_cast<double>(pairs_.size()) >= kAmple * distinct ? kProbesIfAmple : 1) {}

  bool seen() const { return seen_.load(std::memory_order_relaxed); }

  void show(const std::uint32_t* before, const std::uint32_t* after, std::size_t count) {
    if (seen()) return;
    std::uint64_t* pairs = pairs_.data();
    const std::size_t last = pairs_.size() - 1;
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint64_t own = std::uint64_t{before[i] ^ kMark} << 32 | after[i];
      for (std::size_t probe = 0; probe < probes_; ++probe) {
        std::uint64_t& place = pairs[(before[i] + probe) & last];
        const std::uint64_t known = kernels::load_relaxed(place);
        if (known == own) break;
        if (known >> 32 == own >> 32) return seen_.store(true, std::memory_order_relaxed);
        if (known != 0) continue;
        kernels::store_relaxed(place, own);
        break;
      }
    }
  }

 private:
  // While hashes are few, a single one may be all that splits, so the table is made roomy enough for each to
  // find a place.
  static constexpr double kAmple = 16;  // places for each hash
  static constexpr std::size_t kProbesIfAmple = 8;

  // Hashes that collided in one sweep part in the next, which looks like a split. Each hash that is followed
  // collides with a chance of distinct / 2³², so the more there are, the fewer are followed.
  static std::size_t places_for(double distinct) {
    constexpr double kPairsForRareCollision = 0x1p29;
    return std::bit_ceil(static_cast<std::size_t>(
        std::min(kAmple * distinct, kPairsForRareCollision / (distinct + 1) + kAmple)));
  }

  // Keeps the pair (0, 0) from looking like an empty place.
  static constexpr std::uint32_t kMark = 0x80000000;
  Buffer<std::uint64_t> pairs_;
  std::size_t probes_;
  std::atomic<bool> seen_ = false;
};

}  // namespace

StateHashes::StateHashes(Operation& operation, const TransitionTable& table, std::size_t nodes,
                         SweepPeers* peers)
    : hashes(operation, nodes),
      spare(operation, nodes),
      operation_(operation),
      table_(table),
      peers_(peers),
      states_(peers != nullptr ? peers->states() : table.states),
      factors_(column_factors<std::uint32_t>(operation, table)) {
  hashes[0] = spare[0] = 0;
  const auto mask = static_cast<std::uint32_t>(operation.hash_mask());
  operation.for_chunks(operation.split(table.states), [&](Chunk chunk) {
    table.acceptance.write_labels(chunk, &hashes[chunk.begin + 1]);
    for (std::size_t state = chunk.begin; mask != kNone && state < chunk.end; ++state)
      hashes[state + 1] &= mask;
  });
}

StateHashes::Gain StateHashes::pass(std::size_t weight, const std::function<void(Chunk)>& rehash) {
  kernels::DistinctCounter counter(states_ + 1);
  SplitWatch watch(operation_, distinct_);
  const auto mask = static_cast<std::uint32_t>(operation_.hash_mask());
  operation_.for_chunks(operation_.split(table_.states, weight), [&](Chunk chunk) {
    rehash(chunk);
    const std::span fresh(&spare[chunk.begin + 1], chunk.end - chunk.begin);
    if (mask != kNone) std::ranges::for_each(fresh, [mask](std::uint32_t& hash) { hash &= mask; });
    counter.add(fresh);
    watch.show(&hashes[chunk.begin + 1], fresh.data(), fresh.size());
  });
  std::swap(hashes, spare);
  are_labels_ = false;
  const bool split = peers_ != nullptr ? peers_->combine(counter, watch.seen()) : watch.seen();
  distinct_ = counter.estimate();
  operation_.reached(static_cast<std::uint64_t>(distinct_));
  // A pass is worth its cost if the blocks grow by this factor.
  constexpr double kGoodGrowth = 1.3;
  const bool grew = distinct_ >= kGoodGrowth * most_;
  // The watch may miss splits among many hashes. So much growth is no error of the estimate.
  constexpr double kSureGrowth = 1.1;
  const bool surely_split = split || distinct_ >= kSureGrowth * most_;
  most_ = std::max(most_, distinct_);
  if (grew) return kMuch;
  return surely_split ? kLittle : kNothing;
}

// Hashes each state with its targets on the first `columns` columns. Only a dense table may leave some out.
StateHashes::Gain StateHashes::sweep(std::size_t columns) {
  assert(columns == table_.columns || table_.layout == Layout::dense);
  if (peers_ != nullptr) peers_->share(hashes.data());
  ++sweeps_;
  const bool from_bits = are_labels_ && table_.layout == Layout::dense && peers_ == nullptr &&
                         !table_.acceptance.tagged() && table_.states > operation_.grain();
  const Buffer<std::uint32_t> bits =
      from_bits ? bits_by_node(operation_, table_.acceptance.accepting) : Buffer<std::uint32_t>();
  const auto rehash = [&](Chunk chunk) {
    if (table_.layout == Layout::dense) {
      const auto hash_rows = [&](auto values) {
        kernels::hash_rows(
            values, {DenseRows(table_).row(chunk.begin).data(), table_.columns, chunk.end - chunk.begin},
            {factors_.data(), columns}, &hashes[chunk.begin + 1], &spare[chunk.begin + 1]);
      };
      return from_bits ? hash_rows(kernels::BitValues{bits}) : hash_rows(kernels::Values(hashes));
    }
    for_compressed_sums(
        operation_, table_, chunk, factors_.data(), hashes.data(),
        [own = hashes.data() + 1, out = spare.data() + 1](std::size_t state, std::uint32_t sum) {
          out[state] = kernels::mix32(sum + own[state]);
        });
  };
  const bool is_whole = columns == table_.columns;
  operation_.count_work(is_whole ? table_.entries() : table_.states * columns);
  return pass(is_whole ? table_.scan_weight() : columns / 2, std::cref(rehash));
}

// Returns how many columns the next sweep needs. If the targets' hashes are as good as independent, it needs
// only so many that there are more possible signatures than pairs of states.
std::size_t StateHashes::columns_for_next_sweep() const {
  if (!looks_random_ || table_.layout != Layout::dense || peers_ != nullptr ||
      table_.states < operation_.grain())
    return table_.columns;
  const auto whole_vectors = [](std::size_t columns) {
    return columns < 8 ? columns : (columns + 7) / 8 * 8;
  };
  const double enough = 2 * std::log(static_cast<double>(states_)) / std::log(std::max(distinct_, 2.0));
  return std::min<std::size_t>(table_.columns, whole_vectors(static_cast<std::size_t>(enough) + 1));
}

StateHashes::Gain StateHashes::sweep() {
  const std::size_t columns = columns_for_next_sweep();
  const double before = distinct_;
  const Gain gain = sweep(columns);
  if (columns < table_.columns) {
    looks_random_ = false;  // if the table were random, no further sweep would be needed
    return kMuch;
  }
  // A sweep that yields under this share of the possible signatures shows that the targets of a state are
  // much alike.
  constexpr double kShareOfPossible = 0.25;
  looks_random_ =
      looks_random_ && table_.states >= operation_.grain() &&
      distinct_ >= kShareOfPossible * std::min(static_cast<double>(states_), std::pow(before, columns));
  return gain;
}

bool StateHashes::part_lone_states(std::span<const std::uint32_t> seeds) {
  const LoneStates lone = spread_loneliness(operation_, table_, seeds);
  if (lone.count == 0 || lone.count == table_.states) return lone.count != 0;
  // No other state is equivalent to a lone one, so its hash may be anything.
  pass(1, [&, own = hashes.data() + 1, out = spare.data() + 1](Chunk chunk) {
    for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state)
      out[state] = lone.has(state) ? kernels::mix32(~state) : own[state];
  });
  return false;
}

std::size_t StateHashes::sweep_until_stalled(std::size_t stalls) {
  while (stalls > 0 && !are_nearly_all_apart()) {
    const Gain gain = sweep();
    if (gain == kNothing) break;
    if (gain == kLittle) --stalls;
  }
  return stalls;
}

}  // namespace nerode::detail
