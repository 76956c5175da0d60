// Parallel reductions, prefix sums and counting sorts. Each takes linear work, and its result is independent
// of the number of threads. The functions that take a Runtime start loops, so a task must not call them on
// more than one chunk.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>

#include "kernels/buffer.hpp"
#include "kernels/short_list.hpp"

namespace nerode::kernels {

// A value for each chunk of a loop. A small job has one chunk, whose value needs no allocation.
template <class T>
using ByChunk = ShortList<T, 1>;

// Returns the sum of part(chunk) over all chunks.
template <class Part>
std::uint64_t sum_chunks(Runtime& runtime, Chunks chunks, const Part& part) {
  std::uint64_t total = 0;
  runtime.for_chunks(chunks, [&](Chunk chunk) { add_relaxed(total, part(chunk)); });
  return total;
}

// Returns whether holds(chunk) is true of every chunk. Chunks that start after a failure are skipped.
template <class Test>
bool all_chunks(Runtime& runtime, Chunks chunks, const Test& holds) {
  std::atomic<bool> all = true;
  runtime.for_chunks(chunks, [&](Chunk chunk) {
    if (all.load(std::memory_order_relaxed) && !holds(chunk)) all.store(false, std::memory_order_relaxed);
  });
  return all;
}

// Replaces each value by the sum of those before it, and returns the total. Sequential.
template <class Values>
std::uint64_t accumulate_in_place(Values&& values) {
  std::uint64_t total = 0;
  for (auto& value : values) total += std::exchange(value, total);
  return total;
}

// Returns the count + 1 prefix sums: offsets[i] = size_of(0) + ... + size_of(i - 1). size_of is called once
// for each index, and costs `weight` units.
template <class SizeOf>
Buffer<std::uint64_t> offsets_of(Runtime& runtime, std::size_t count, std::size_t weight,
                                 const SizeOf& size_of) {
  const Chunks chunks = runtime.split(count, weight);
  Buffer<std::uint64_t> offsets(runtime, count + 1);
  ByChunk<std::uint64_t> bases(chunks.count());
  runtime.for_chunks(chunks, [&](Chunk chunk) {
    std::uint64_t sum = 0;
    for (std::size_t i = chunk.begin; i < chunk.end; ++i) {
      offsets[i] = sum;
      sum += size_of(i);
    }
    bases[chunk.index] = sum;
  });
  offsets[count] = accumulate_in_place(bases);
  if (chunks.count() > 1) {
    runtime.for_chunks(chunks, [&](Chunk chunk) {
      const std::uint64_t base = bases[chunk.index];
      for (std::size_t i = chunk.begin; i < chunk.end; ++i) offsets[i] += base;
    });
  }
  return offsets;
}

// Lists that lie end to end. Bucket i is items[offsets[i]] up to items[offsets[i + 1]].
template <class T>
struct Buckets {
  Buffer<T> items;
  Buffer<std::uint64_t> offsets;  // one more than there are buckets

  std::span<T> operator[](std::size_t bucket) {
    return {items.data() + offsets[bucket], items.data() + offsets[bucket + 1]};
  }
  std::span<const T> operator[](std::size_t bucket) const {
    return {items.data() + offsets[bucket], items.data() + offsets[bucket + 1]};
  }
};

// A stable counting sort, into few enough buckets (some thousands) that their write positions stay in cache.
// produce(chunk, emit) calls emit(bucket, item) for each item of the chunk. It is called twice for each
// chunk, to count and to place, and must emit the same both times.
template <class T, class Produce>
Buckets<T> distribute(Runtime& runtime, Chunks chunks, std::size_t buckets, const Produce& produce) {
  const std::size_t stride = buckets + 8;  // keeps two chunks' counters off one cache line
  auto cursors = Buffer<std::uint64_t>::zeros(runtime, chunks.count() * stride);
  runtime.for_chunks(chunks, [&](Chunk chunk) {
    std::uint64_t* counts = &cursors[chunk.index * stride];
    produce(chunk, [counts](std::size_t bucket, const T&) { ++counts[bucket]; });
  });

  Buckets<T> result{{}, Buffer<std::uint64_t>(runtime, buckets + 1)};
  std::uint64_t total = 0;
  for (std::size_t bucket = 0; bucket < buckets; ++bucket) {
    result.offsets[bucket] = total;
    for (std::size_t at = bucket; at < cursors.size(); at += stride)
      total += std::exchange(cursors[at], total);
  }
  result.offsets[buckets] = total;

  result.items = Buffer<T>(runtime, total);
  runtime.for_chunks(chunks, [&](Chunk chunk) {
    std::uint64_t* next = &cursors[chunk.index * stride];
    T* items = result.items.data();
    produce(chunk, [next, items, total](std::size_t bucket, const T& item) {
      // The processor prefetches for a few dozen streams of writes by itself, but here are thousands.
      constexpr std::size_t kNextLine = 64 / sizeof(T) + 1;
      const std::uint64_t place = next[bucket]++;
      assert(place < total && "produce() emits the same both times");
      prefetch(items + std::min(place + kNextLine, total));
      items[place] = item;
    });
  });
  return result;
}

// As distribute(), for any number of buckets up to 2^32. It sorts by ranges of keys first and then within
// each range, so that both steps stay in the cache.
template <class T, class Produce>
Buckets<T> sort_by_key(Runtime& runtime, Chunks chunks, std::size_t keys, const Produce& produce) {
  if (chunks.count() <= 1) return distribute<T>(runtime, chunks, keys, produce);

  struct Keyed {
    std::uint32_t key;
    T item;
  };
  constexpr std::size_t kMostRanges = 512;
  unsigned shift = 0;
  while ((keys >> shift) >= kMostRanges) ++shift;
  const std::size_t ranges = (keys >> shift) + 1;
  Buckets<Keyed> coarse = distribute<Keyed>(runtime, chunks, ranges, [&](Chunk chunk, auto emit) {
    produce(chunk, [emit, shift](std::size_t key, const T& item) {
      assert(key >> shift < kMostRanges);
      emit(key >> shift, Keyed{static_cast<std::uint32_t>(key), item});
    });
  });

  Buckets<T> result{Buffer<T>(runtime, coarse.items.size()), Buffer<std::uint64_t>(runtime, keys + 1)};
  result.offsets[0] = 0;
  runtime.for_tasks(ranges, [&](std::size_t range) {
    // offsets[key + 1] serves first as the key's counter and then as its write position. That ends at the end
    // of the key's bucket, which is the value that it should have.
    std::uint64_t* cursors = result.offsets.data() + 1;
    const std::span own(cursors + (range << shift), cursors + std::min(keys, (range + 1) << shift));
    std::ranges::fill(own, 0);
    for (const Keyed& keyed : coarse[range]) ++cursors[keyed.key];
    std::uint64_t total = coarse.offsets[range];
    for (std::uint64_t& cursor : own) total += std::exchange(cursor, total);
    for (const Keyed& keyed : coarse[range]) result.items[cursors[keyed.key]++] = keyed.item;
  });
  return result;
}

}  // namespace nerode::kernels
