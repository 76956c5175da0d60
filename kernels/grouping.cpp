#include "kernels/grouping.hpp"

#include <bit>
#include <cmath>

#include "kernels/hash.hpp"
#include "kernels/hash_index.hpp"
#include "kernels/scan.hpp"
#include "kernels/vector_lookups.hpp"

namespace nerode::kernels {
namespace {

constexpr std::uint32_t kUnseen = 0xffffffff;

// Returns the part of a hash that is compared, while its low half says where to look. A 32-bit hash serves
// whole as both.
template <class Hash>
std::uint32_t high_half(Hash hash) {
  return static_cast<std::uint32_t>(hash >> (8 * sizeof(Hash) - 32));
}

// Groups hashes that have few distinct values, in one table of `size` slots that all threads share and soon
// only read. Returns false if the table proves too small, and then leaves garbage in `leaders`.
template <class Hash>
bool group_in_one_table(Runtime& runtime, std::span<const Hash> hashes, std::size_t size,
                        std::span<std::uint32_t> leaders) {
  assert(std::has_single_bit(size));
  constexpr std::size_t kMostProbes = 512;
  // A slot is zero, or holds a hash's high half and then the least index + 1 that has been seen with it. The
  // first loop leaves each hash's slot in `leaders`, and the second replaces the slot by its index.
  auto table = Buffer<std::uint64_t>::zeros(runtime, size);
  const auto find_slots = [hash = hashes.data(), out = leaders.data(), slots = table.data(),
                           last = size - 1](Chunk chunk) {
    for (std::size_t i = chunk.begin; i < chunk.end; ++i) {
      prefetch(slots + (hash[std::min(i + kLookAhead, chunk.end - 1)] & last));
      const std::uint64_t own = std::uint64_t{high_half(hash[i])} << 32 | (i + 1);
      std::size_t slot = hash[i] & last;
      for (std::size_t probes = 0;; slot = (slot + 1) & last) {
        std::uint64_t entry = load_relaxed(slots[slot]);
        if (entry == 0 &&
            std::atomic_ref(slots[slot]).compare_exchange_strong(entry, own, std::memory_order_relaxed))
          break;
        if ((entry ^ own) >> 32 == 0) {
          if (own < entry) lower_to(slots[slot], own);
          break;
        }
        if (++probes == kMostProbes) return false;
      }
      out[i] = static_cast<std::uint32_t>(slot);
    }
    return true;
  };
  if (!all_chunks(runtime, runtime.split(hashes.size()), find_slots)) return false;
  runtime.for_each(hashes.size(), [out = leaders.data(), slots = table.data()](std::size_t i) {
    out[i] = static_cast<std::uint32_t>(slots[out[i]]) - 1;
  });
  return true;
}

struct Item {
  std::uint32_t hash;
  std::uint32_t index;
};

// Makes the first item with each hash the leader of the later ones. `table` is scratch. Its slots hold only
// an item's position, since the twice as large slots of a HashIndex made grouping a sixth slower.
template <class ItemAt>
void group_bucket(std::size_t count, const ItemAt& item_at, Buffer<std::uint32_t>& table,
                  std::uint32_t* leaders) {
  // The table is a quarter full while it stays in the cache, and a larger one is half full.
  constexpr std::size_t kSpareSlots = 1 << 16;
  table.resize(std::bit_ceil(2 * count + std::min(2 * count, kSpareSlots)));
  std::ranges::fill(table, kUnseen);
  const std::span<std::uint32_t> slots = table;
  for (std::size_t at = 0; at < count; ++at) {
    const Item item = item_at(at);
    std::uint32_t& first = probe_slots(slots, item.hash, [&](std::uint32_t other) {
      return other == kUnseen || item_at(other).hash == item.hash;
    });
    if (first == kUnseen) {
      first = static_cast<std::uint32_t>(at);
    } else {
      leaders[item.index] = item_at(first).index;
    }
  }
}

// Groups hashes that have many distinct values. It sorts them into buckets whose tables fit in the cache, and
// so needs no atomics. A huge array takes several passes, each for a range of the buckets, so that the sorted
// copy stays small.
template <class Hash>
void group_in_buckets(Runtime& runtime, std::span<const Hash> hashes, std::span<std::uint32_t> leaders,
                      std::size_t least_passes) {
  runtime.for_each(hashes.size(),
                   [out = leaders.data()](std::size_t i) { out[i] = static_cast<std::uint32_t>(i); });
  const auto item_of = [hashes](std::size_t i) {
    return Item{high_half(hashes[i]), static_cast<std::uint32_t>(i)};
  };
  if (hashes.size() <= runtime.grain()) {
    Buffer<std::uint32_t> table(runtime);
    return group_bucket(hashes.size(), item_of, table, leaders.data());
  }
  constexpr std::size_t kMostBuckets = 2048;   // so that their write positions stay in the cache
  constexpr std::size_t kGrainsInABucket = 8;  // bounds the mean size of a bucket
  const std::size_t buckets =
      std::clamp<std::size_t>(hashes.size() / runtime.grain() / least_passes, 1, kMostBuckets);
  const std::size_t passes =
      std::max(least_passes, hashes.size() / (kMostBuckets * kGrainsInABucket * runtime.grain()) + 1);
  for (std::size_t pass = 0; pass < passes; ++pass) {
    const auto produce = [=](Chunk chunk, auto emit) {
      for (std::size_t i = chunk.begin; i < chunk.end; ++i) {
        const std::size_t bucket =
            (static_cast<std::uint32_t>(hashes[i]) * buckets * passes >> 32) - pass * buckets;
        if (bucket < buckets) emit(bucket, item_of(i));
      }
    };
    auto sorted = distribute<Item>(runtime, runtime.split_coarsely(hashes.size()), buckets, produce);
    runtime.for_chunks(runtime.split_coarsely(buckets, runtime.grain()), [&](Chunk chunk) {
      Buffer<std::uint32_t> table(runtime);
      for (std::size_t bucket = chunk.begin; bucket < chunk.end; ++bucket) {
        const std::span<const Item> items = sorted[bucket];
        group_bucket(
            items.size(), [items](std::size_t at) { return items[at]; }, table, leaders.data());
      }
    });
  }
}

template <class Hash>
void group(Runtime& runtime, std::span<const Hash> hashes, double distinct, std::span<std::uint32_t> leaders,
           std::size_t least_passes) {
  assert(leaders.size() >= hashes.size() && hashes.size() < kUnseen && least_passes >= 1);
  const auto guess = static_cast<std::size_t>(distinct);
  // The count is only a guess, so a small table gets ample room, and a large one twice as much.
  constexpr std::size_t kAmple = 16;
  constexpr std::size_t kSpareSlots = 1 << 14;
  const std::size_t size = std::bit_ceil(std::min(kAmple * guess, 2 * guess + kSpareSlots) + kAmple);
  const bool mostly_repeats = guess < hashes.size() / 4;
  if (mostly_repeats && group_in_one_table(runtime, hashes, size, leaders)) return;
  group_in_buckets(runtime, hashes, leaders, least_passes);
}

}  // namespace

DistinctCounter::DistinctCounter(std::size_t most)  // NOLINT(*-member-init): only a part is used
    : bits_(std::clamp<unsigned>(std::bit_width(most) / 2 + 1, 4, kMostBits)) {
  std::fill_n(least_.begin(), std::size_t{1} << bits_, kUnseen);
}

void DistinctCounter::add(std::span<const std::uint32_t> hashes) { lower_floors(registers(), hashes); }

void DistinctCounter::add(std::span<const std::uint64_t> hashes) {
  std::array<std::uint32_t, 1024> halves;
  for (std::size_t first = 0; first < hashes.size(); first += halves.size()) {
    const std::size_t count = std::min(halves.size(), hashes.size() - first);
    std::copy_n(&hashes[first], count, halves.begin());
    add(std::span(halves).first(count));
  }
}

double DistinctCounter::estimate() const {
  const std::size_t count = std::size_t{1} << bits_;
  std::size_t empty = 0;
  double sum = 0;
  for (std::size_t i = 0; i < count; ++i) {
    empty += least_[i] == kUnseen ? 1 : 0;
    sum += least_[i] == kUnseen ? 1 : static_cast<double>(std::bit_floor(least_[i] | 1)) / 0x1p32;
  }
  const auto registers = static_cast<double>(count);
  // The constants are those of HyperLogLog (Flajolet, Fusy, Gandouet and Meunier 2007).
  const double raw = 0.7213 / (1 + 1.079 / registers) * registers * registers / sum;
  return raw <= 2.5 * registers && empty != 0 ? registers * std::log(registers / static_cast<double>(empty))
                                              : raw;
}

void group_equal(Runtime& runtime, std::span<const std::uint32_t> hashes, double distinct,
                 std::span<std::uint32_t> leaders) {
  group(runtime, hashes, distinct, leaders, 1);
}

void group_equal(Runtime& runtime, std::span<const std::uint64_t> hashes, double distinct,
                 std::span<std::uint32_t> leaders, std::size_t least_passes) {
  group(runtime, hashes, distinct, leaders, least_passes);
}

}  // namespace nerode::kernels
