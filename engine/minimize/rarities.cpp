// StateHashes::find_rarities(), which counts the states of each hash. Where hashes are many, it counts only
// those with enough low bits clear that a small table holds them.
#include <mutex>

#include "kernels/hash.hpp"
#include "kernels/hash_index.hpp"
#include "minimize/state_hashes.hpp"

namespace nerode::detail {
namespace {

struct HashCount {
  std::uint32_t hash = 0;  // 0 if the slot is empty
  std::uint32_t states = 0;
  std::uint32_t example = 0;  // one of the last of those states
};

class HashCounts {
 public:
  static constexpr std::size_t kUsual = 256;

  // Returns false, and counts nothing, once there are far more hashes than usual.
  bool add(HashCount more) {
    if (used_ == slots_.size() / 2) return false;
    HashCount& own = kernels::probe_slots(slots_, kernels::fold(more.hash), [&](HashCount known) {
      return known.hash == more.hash || known.hash == 0;
    });
    used_ += own.hash == 0 ? 1 : 0;
    own = {more.hash, own.states + more.states, std::max(own.example, more.example)};
    return true;
  }

  std::vector<HashCount> all() const {
    std::vector<HashCount> counts;
    std::ranges::copy_if(slots_, std::back_inserter(counts), [](HashCount count) { return count.hash != 0; });
    return counts;
  }

 private:
  std::array<HashCount, 8 * kUsual> slots_;
  std::size_t used_ = 0;
};

}  // namespace

StateHashes::Rarities StateHashes::find_rarities(bool prefers_late) const {
  const std::uint32_t low_bits =
      std::bit_ceil(static_cast<std::uint32_t>(distinct_ / HashCounts::kUsual) + 1) - 1;
  HashCounts total;
  std::mutex merging;
  const auto count_chunk = [&, own = hashes.data() + 1](Chunk chunk) {
    HashCounts counts;
    for (auto end = static_cast<std::uint32_t>(chunk.begin); end < chunk.end;) {
      const std::uint32_t first = end;
      while (++end < chunk.end && own[end] == own[first]) continue;
      if (own[first] != 0 && (own[first] & low_bits) == 0 && !counts.add({own[first], end - first, first}))
        return false;
    }
    const std::lock_guard lock(merging);
    return std::ranges::all_of(counts.all(), [&](HashCount count) { return total.add(count); });
  };
  if (!kernels::all_chunks(operation_, operation_.split_coarsely(table_.states), count_chunk)) return {};

  std::vector<HashCount> counts = total.all();
  std::ranges::sort(counts, {}, [](HashCount count) { return std::pair(count.states, count.hash); });
  Rarities rare;
  for (const HashCount count : counts) {
    if (count.states == 1) rare.lone.push_back(count.example);
  }
  // The states at one end of a counter are often in several small classes. The paths to all of them together
  // are straighter than those to one.
  constexpr std::uint64_t kTimesTheRarest = 16;
  constexpr std::uint64_t kRareOneIn = 16;
  for (const bool late : {prefers_late, !prefers_late}) {
    std::uint64_t states = 0;
    std::uint64_t most = table_.states / kRareOneIn;
    for (const HashCount count : counts) {
      if ((count.example >= table_.states / 2) != late || count.states > most) continue;
      most = std::min(most, kTimesTheRarest * count.states);
      if ((states += count.states) <= table_.states / kRareOneIn) rare.hashes.push_back(count.hash);
    }
    if (!rare.hashes.empty()) break;
  }
  std::ranges::sort(rare.hashes);
  return rare;
}

}  // namespace nerode::detail
