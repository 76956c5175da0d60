#include "kernels/key_search.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <numeric>

#include "kernels/buffer.hpp"
#include "kernels/hash.hpp"
#include "kernels/vector_dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/key_search.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h
#include <hwy/highway.h>

#include "kernels/vector_masks.hpp"
#include "kernels/vector_sum.hpp"

HWY_BEFORE_NAMESPACE();
namespace nerode::kernels::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)
namespace hn = hwy::HWY_NAMESPACE;

// Whether the memory up to a vector before and after the sought keys is known to be readable.
enum Surroundings { kReadable, kUnknown };

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2  // which have masked loads

using Pairs = hn::ScalableTag<std::uint64_t>;

alignas(64) constexpr auto kSecrets = [] {
  std::array<std::uint32_t, 16> secrets{};
  for (std::size_t at = 0; at < secrets.size(); ++at) secrets[at] = mix(at + 1) >> 32 | 1;
  return secrets;
}();

// hash_loaded() and same_long() take `UsualWords` words at a time, whether or not the key has so many, so
// that sizes that vary a little cost no mispredicted branch.
template <std::size_t Words>
using LanesFor = hn::CappedTag<std::uint32_t, std::min<std::size_t>(Words, 16)>;

// Returns the NH hash of the key (Black and others 1999): a sum of products of neighbouring words, each with
// a secret added. load(lanes, words, count) returns a vector of that many words followed by zeros.
template <std::size_t UsualWords, class Load>
HWY_INLINE std::uint32_t hash_loaded(Key key, const Load& load) {
  const LanesFor<UsualWords> lanes;
  const hn::Repartition<std::uint64_t, decltype(lanes)> pairs;
  auto secrets = hn::Load(lanes, kSecrets.data());
  auto sums = hn::Zero(pairs);
  std::size_t at = 0;
  do {
#pragma GCC unroll 4
    for (std::size_t turn = 0; turn < UsualWords / hn::MaxLanes(lanes); ++turn) {
      const std::size_t count = std::min(key.size() - at, hn::Lanes(lanes));
      const auto words = hn::Add(load(lanes, key.data() + at, count), secrets);
      sums = hn::Add(sums,
                     hn::MulEven(words, hn::BitCast(lanes, hn::ShiftRight<32>(hn::BitCast(pairs, words)))));
      secrets = hn::Mul(secrets, hn::Set(lanes, static_cast<std::uint32_t>(kGoldenRatio)));
      at += count;
    }
  } while (at < key.size());
  return fold(wrapping_sum(pairs, sums) + key.size());
}

// Returns the same hash as hash_long(), for a key that is too close to a page's end for masked loads.
template <std::size_t UsualWords>
HWY_NOINLINE std::uint32_t hash_by_copies(Key key) {
  return hash_loaded<UsualWords>(key, [](auto lanes, const std::uint32_t* words, std::size_t count) HWY_ATTR {
    std::array<std::uint32_t, kSecrets.size()> padded{};
    std::copy_n(words, count, padded.begin());
    return hn::LoadU(lanes, padded.data());
  });
}

template <std::size_t UsualWords, Surroundings Around>
HWY_INLINE std::uint32_t hash_long(Key key) {
  if (Around == kUnknown && may_fault_around(key.data() + key.size())) [[unlikely]]
    return hash_by_copies<UsualWords>(key);
  return hash_loaded<UsualWords>(key, [](auto lanes, const std::uint32_t* words, std::size_t count) HWY_ATTR {
    return masked_load(hn::FirstN(lanes, count), lanes, words);
  });
}

// Returns whether the `size` words at `stored`, a key in the arena, equal those at `other`. There is memory
// at `stored` even if the size is zero.
//
// A masked load waits even for a cache line of which it takes nothing, and only the lines that `stored` lies
// in have been fetched. So no vector reaches past those lines. In a long key, the last vector overlaps the
// one before. A key that is shorter than a vector is loaded from `early` words before its start, and those
// lanes are masked off.
template <std::size_t UsualWords, Surroundings Around>
HWY_INLINE bool same_long(const std::uint32_t* stored, const std::uint32_t* other, std::size_t size) {
  if (Around == kUnknown && may_fault_around(other)) [[unlikely]]
    return std::equal(stored, stored + size, other);
  const LanesFor<UsualWords> lanes;
  const std::size_t step = hn::Lanes(lanes);
  const std::size_t count = std::min(size, step);
  const std::size_t early =
      std::min(reinterpret_cast<std::uintptr_t>(stored) / sizeof *stored % step, step - count);
  const auto taken = hn::AndNot(hn::FirstN(lanes, early), hn::FirstN(lanes, early + count));
  const auto load = [&](const std::uint32_t* words) HWY_ATTR {
    // The address may lie before the array, where pointer arithmetic must not lead.
    const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(words) - early * sizeof *words;
    return masked_load(taken, lanes, std::bit_cast<const std::uint32_t*>(address));
  };
  auto difference = hn::Zero(lanes);
  std::size_t next = 0;
  do {
#pragma GCC unroll 4
    for (std::size_t turn = 0; turn < UsualWords / hn::MaxLanes(lanes); ++turn, next += step) {
      const std::size_t at = std::min(next, size - count);
      difference = hn::Or(difference, hn::Xor(load(stored + at), load(other + at)));
    }
  } while (next < size);
  return hn::AllTrue(lanes, hn::Eq(difference, hn::Zero(lanes)));
}

// Returns a bit for each slot of the bucket that is empty or has the mark.
HWY_INLINE std::uint64_t stops_in(const std::uint64_t* bucket, std::uint64_t mark, std::uint64_t place_mask) {
  const Pairs lanes;
  std::uint64_t stops = 0;
  for (std::size_t at = 0; at < KeyTable::kBucket; at += hn::Lanes(lanes)) {
    const auto entries = hn::LoadU(lanes, bucket + at);
    const auto marked = hn::Eq(hn::AndNot(hn::Set(lanes, place_mask), entries), hn::Set(lanes, mark));
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(lanes, hn::Or(marked, hn::Eq(entries, hn::Zero(lanes))), bits.data());
    stops |= std::uint64_t{bits[0]} << at;
  }
  return stops;
}

#else

template <std::size_t UsualWords, Surroundings Around>
HWY_INLINE std::uint32_t hash_long(Key key) {
  return static_cast<std::uint32_t>(hash_bytes(key.data(), key.size_bytes()));
}

template <std::size_t UsualWords, Surroundings Around>
HWY_INLINE bool same_long(const std::uint32_t* one, const std::uint32_t* other, std::size_t size) {
  return std::equal(one, one + size, other);
}

HWY_INLINE std::uint64_t stops_in(const std::uint64_t* bucket, std::uint64_t mark, std::uint64_t place_mask) {
  std::uint64_t stops = 0;
  for (std::size_t at = 0; at < KeyTable::kBucket; ++at)
    stops |= static_cast<std::uint64_t>(bucket[at] == 0 || (bucket[at] ^ mark) <= place_mask) << at;
  return stops;
}

#endif

// The search is compiled once for each common width of keys, once for all other fixed widths, and once for
// varying widths. with_width() calls the body with the matching template argument.
constexpr std::size_t kVarying = 0;
constexpr std::size_t kAnyFixed = ~std::size_t{0};

template <class Body>
HWY_INLINE auto with_width(std::size_t width, const Body& body) {
  switch (width) {
    case kVarying:
      return body.template operator()<kVarying>();
    case 1:
      return body.template operator()<1>();
    case 2:
      return body.template operator()<2>();
    case 4:
      return body.template operator()<4>();
    case 6:
      return body.template operator()<6>();
    case 8:
      return body.template operator()<8>();
    case 10:
      return body.template operator()<10>();
    case 12:
      return body.template operator()<12>();
    default:
      return body.template operator()<kAnyFixed>();
  }
}

// Whether the width is known at compile time, so that keys are hashed and compared by unrolled scalar code.
constexpr bool is_short(std::size_t width) { return width != kVarying && width != kAnyFixed; }
// How many words at a time the vector code takes from keys that are not short.
constexpr std::size_t usual_words(std::size_t width) { return width == kVarying ? 32 : 16; }

HWY_INLINE std::uint64_t pair_at(const std::uint32_t* words) {
  std::uint64_t pair = 0;
  std::memcpy(&pair, words, sizeof pair);
  return pair;
}

// A key of varying width that has one to four words is taken as two pairs, which may overlap. That is several
// times as fast as the masked vector loads.
HWY_INLINE bool is_tiny(Key key) { return key.size() - 1 < 4; }

HWY_INLINE std::array<std::uint64_t, 2> pairs_of_tiny(const std::uint32_t* words, std::size_t size) {
  return {std::uint64_t{words[0]} << 32 | words[size - 1],
          std::uint64_t{words[size / 2]} << 32 | words[(size - 1) / 2]};
}

HWY_INLINE std::uint64_t folded_product(std::uint64_t one, std::uint64_t other) {
  const __uint128_t product = static_cast<__uint128_t>(one) * other;
  return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64);
}

template <std::size_t Width, Surroundings Around>
HWY_INLINE std::uint32_t hash_of(Key key) {
  if constexpr (Width == 1) {
    return mix32(key[0]);
  } else if constexpr (is_short(Width)) {
    // Each product takes four words, and its two halves together depend on all their bits.
    std::uint64_t sum = 0;
#pragma GCC unroll 4
    for (std::size_t at = 0; at < Width; at += 4) {
      const std::uint64_t second = at + 2 < Width ? pair_at(&key[at + 2]) : 0;
      sum += folded_product(pair_at(&key[at]) ^ mix(at + 1), second ^ mix(at + 2));
    }
    return static_cast<std::uint32_t>(sum * kGoldenRatio >> 32);
  } else {
    if (Width == kVarying && is_tiny(key)) {
      const auto [outer, inner] = pairs_of_tiny(key.data(), key.size());
      return static_cast<std::uint32_t>(
          (folded_product(outer ^ mix(1), inner ^ mix(2)) + key.size()) * kGoldenRatio >> 32);
    }
    return hash_long<usual_words(Width), Around>(key);
  }
}

template <std::size_t Width, Surroundings Around>
HWY_INLINE bool same_keys(Key one, Key other) {
  if constexpr (Width == 1) {
    return one[0] == other[0];
  } else if constexpr (is_short(Width)) {
    std::uint64_t difference = 0;
#pragma GCC unroll 8
    for (std::size_t at = 0; at < Width; at += 2) difference |= pair_at(&one[at]) ^ pair_at(&other[at]);
    return difference == 0;
  } else {
    if (Width == kVarying && is_tiny(other)) {
      // A key of another width is compared with itself, since it may be the last in its array.
      const bool are_alike = one.size() == other.size();
      const auto own = pairs_of_tiny(are_alike ? one.data() : other.data(), other.size());
      const auto sought = pairs_of_tiny(other.data(), other.size());
      return static_cast<int>(are_alike) &
             static_cast<int>(((own[0] ^ sought[0]) | (own[1] ^ sought[1])) == 0);
    }
    const bool same =
        same_long<usual_words(Width), Around>(one.data(), other.data(), std::min(one.size(), other.size()));
    return static_cast<int>(same) & static_cast<int>(one.size() == other.size());
  }
}

// Returns the first slot, from the mark's home on, that is empty or has the mark.
HWY_INLINE std::size_t probe(const KeyTable& table, std::uint64_t mark) {
  for (std::size_t bucket = table.home(mark);; bucket = (bucket + KeyTable::kBucket) & table.last) {
    const std::uint64_t stops = stops_in(table.slots + bucket, mark, table.place_mask);
    if (stops != 0) [[likely]] {
      return bucket + std::countr_zero(stops);
    }
  }
}

// Returns whether the key lies at `place`, which comes from a slot with the key's mark or is 0.
template <std::size_t Width, Surroundings Around>
HWY_INLINE bool is_at(const KeyTable& table, std::size_t place, Key key) {
  // The hash of a single word is a bijection, so equal marks already prove equal keys.
  const bool same = (Width == 1 && table.hash_mask == ~std::uint32_t{0}) ||
                    same_keys<Width, Around>(table.key_at(place), key);
  return static_cast<int>(same) & static_cast<int>(place != 0);
}

// Returns the same table, with the fields that `Width` implies written as constants for the compiler to fold.
template <std::size_t Width>
HWY_INLINE KeyTable specialized(KeyTable table) {
  assert(Width == kAnyFixed || table.width == Width);
  assert(Width == kVarying || table.place_mask == KeyTable::kLeastPlaceMask);
  if (Width != kAnyFixed) table.width = Width;
  if (Width != kVarying) table.place_mask = KeyTable::kLeastPlaceMask;
  if (Width == kAnyFixed && table.width == kVarying) __builtin_unreachable();
  return table;
}

// Searches a block of keys at a time, in three steps: hash the keys, probe their slots, and compare the keys.
// Each step is a loop of its own over the block, and fetches what the next step reads, so that the cache
// misses overlap.
template <std::size_t Width, Surroundings Around>
SearchCounts search_all(const KeyTable& given, KeyRun keys, std::uint32_t* ids, Miss* misses) {
  const KeyTable table = specialized<Width>(given);
  const auto key_of = [&](std::size_t index) {
    if (Width != kVarying) return Key(keys.words + index * table.width, table.width);
    return Key(keys.words + (index == 0 ? 0 : keys.ends[index - 1]), keys.words + keys.ends[index]);
  };
  constexpr std::size_t kBlock = 256;
  std::array<std::uint32_t, kBlock> indices;
  std::array<std::uint32_t, kBlock> hashes;
  std::array<std::uint64_t, kBlock> slots;
  std::array<std::uint64_t, kBlock> places;
  Miss* miss = misses;
  std::size_t repeats = 0;
  for (std::size_t next = 0; next < keys.count;) {
    // Keys are compared with their predecessors only for as long as enough of them turn out to be repeats.
    constexpr std::size_t kFirstLook = 48;
    constexpr std::size_t kRepeatsOneIn = 4;
    std::size_t count = 0;
    for (; Width == kVarying && !table.direct.empty() && next < keys.count && count < kBlock; ++next) {
      const Key key = key_of(next);
      ids[next] = key.size() == 1 ? table.direct[key[0]] - 1 : kRepeat;
      indices[count] = static_cast<std::uint32_t>(next);
      count += ids[next] == kRepeat ? 1 : 0;
    }
    for (; next < keys.count && count < kBlock && next < kFirstLook + kRepeatsOneIn * repeats; ++next) {
      const std::size_t repeats_last =
          next != 0 && same_keys<Width, Around>(key_of(next - 1), key_of(next)) ? 1 : 0;
      ids[next] = kRepeat;
      indices[count] = static_cast<std::uint32_t>(next);
      count += 1 - repeats_last;
      repeats += repeats_last;
    }
    const std::size_t more = std::min(kBlock - count, keys.count - next);
    std::iota(&indices[0] + count, &indices[0] + count + more, static_cast<std::uint32_t>(next));
    count += more;
    next += more;

    for (std::size_t at = 0; at < count; ++at) {
      hashes[at] = hash_of<Width, Around>(key_of(indices[at])) & table.hash_mask;
      prefetch(table.slots + table.home(table.mark(hashes[at])));
    }
    for (std::size_t at = 0; at < count; ++at) {
      slots[at] = probe(table, table.mark(hashes[at]));
      places[at] = table.slots[slots[at]] & table.place_mask;
      const std::uint32_t* record = table.arena + places[at] * std::max<std::size_t>(table.width, 1);
      if (Width != 1) prefetch(record);
      if (Width > 4) prefetch(record + table.width - 1);
      if (Width == kVarying && !is_tiny(key_of(indices[at]))) {
        constexpr std::size_t kLine = 16;
        const std::size_t end = key_of(indices[at]).size() + KeyTable::kHeader - 1;
        prefetch(record + std::min(end, kLine));
        prefetch(record + std::min(end, 2 * kLine));
      }
    }
    for (std::size_t at = 0; at < count; ++at) {
      ids[indices[at]] = table.id_at(places[at]);
      *miss = {slots[at], indices[at], hashes[at]};
      miss += is_at<Width, Around>(table, places[at], key_of(indices[at])) ? 0 : 1;
    }
  }
  return {static_cast<std::size_t>(miss - misses), repeats};
}

SearchCounts search_keys(const KeyTable& table, KeyRun keys, std::uint32_t* ids, Miss* misses) {
  return with_width(table.width, [&]<std::size_t Width>() HWY_ATTR {
    if constexpr (!is_short(Width)) {
      const std::size_t words =
          Width == kVarying && keys.count != 0 ? keys.ends[keys.count - 1] : keys.count * table.width;
      if (may_fault_around(keys.words) || may_fault_around(keys.words + words))
        return search_all<Width, kUnknown>(table, keys, ids, misses);
    }
    return search_all<Width, kReadable>(table, keys, ids, misses);
  });
}

template <std::size_t Width>
bool search_one(const KeyTable& table, Key key, std::uint32_t& id, Miss& miss) {
  const std::uint32_t hash = hash_of<Width, kUnknown>(key) & table.hash_mask;
  miss = {probe(table, table.mark(hash)), 0, hash};
  const std::size_t place = table.slots[miss.slot] & table.place_mask;
  id = table.id_at(place);
  return place != 0 && is_at<Width, kUnknown>(table, place, key);
}

bool search_key(const KeyTable& table, Key key, std::uint32_t& id, Miss& miss) {
  return with_width(table.width,
                    [&]<std::size_t Width>() HWY_ATTR { return search_one<Width>(table, key, id, miss); });
}

}  // namespace nerode::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nerode::kernels {

SearchCounts search_keys(const KeyTable& table, KeyRun keys, std::uint32_t* ids, Miss* misses) {
  return NERODE_DISPATCH(search_keys)(table, keys, ids, misses);
}

bool search_key(const KeyTable& table, Key key, std::uint32_t& id, Miss& miss) {
  return NERODE_DISPATCH(search_key)(table, key, id, miss);
}

}  // namespace nerode::kernels
#endif
