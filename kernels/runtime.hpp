// The threads and the ledger of one operation. Every parallel loop of the library goes through a Runtime.
//
// Work is cut into chunks of about `grain` *units*, a unit being roughly one memory access. A loop of a
// single chunk runs in place, and no thread is started before the first loop that has more, so small jobs pay
// nothing for the threads. A loop returns once all its tasks have ended, and their writes are then visible.
// If a task throws, the tasks that have not begun are skipped and the loop rethrows.
//
// Only the thread that owns the Runtime starts loops of several chunks, so those do not nest. A *task*, the
// body of such a loop, may call poll() and the const members. Comments call a function "parallel" if it
// starts a loop, and "sequential" if it does not.
#pragma once

#include <algorithm>
#include <atomic>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>

#include "kernels/allocation.hpp"

namespace nerode::kernels {

class Team;

// Settings that never change a result. Tests use them to make tiny inputs run in many chunks and collide in
// every hash table.
struct Tuning {
  // The units of work in a chunk: enough that handing a chunk out costs little beside it, and few enough that
  // its data stays in the cache.
  std::size_t grain = 16384;
  // The bits of each hash that are kept.
  std::uint64_t hash_mask = ~std::uint64_t{0};
  // An Interner acts as if its keys took so many times their room. Its slots then give bits of the hash over
  // to the place, which otherwise happens only past 16 GB of keys.
  std::size_t key_room_scale = 1;
  // The threads act as if other programs shared their cores, and so rest and return all the time.
  bool crowded_cores = false;
};

// The items [begin, end), which are run number `index` of their Chunks. A chunk is never empty.
struct Chunk {
  std::size_t index;
  std::size_t begin;
  std::size_t end;
};

// The items [0, items) in runs of `step`.
struct Chunks {
  std::size_t items;
  std::size_t step;
  float weight = 1;  // the units that an item costs

  std::size_t count() const {
    if (items <= step) return items != 0 ? 1 : 0;  // spares small jobs a division
    return (items + step - 1) / step;
  }
  Chunk operator[](std::size_t index) const {
    assert(index * step < items);
    return {index, index * step, std::min(items, (index + 1) * step)};
  }
};

class Runtime {
 public:
  // Zero threads means as many as the process may use.
  Runtime(std::shared_ptr<Ledger> ledger, unsigned threads, Tuning tuning);
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  virtual ~Runtime();

  // Throws if the operation should stop. It is called before every chunk, from any thread.
  virtual void poll() {}
  // Throws because `count` things cannot be numbered in 32 bits.
  [[noreturn]] virtual void refuse_ids(std::uint64_t count);

  const std::shared_ptr<Ledger>& ledger() const { return ledger_; }
  std::size_t grain() const { return tuning_.grain; }
  std::uint64_t hash_mask() const { return tuning_.hash_mask; }
  std::size_t key_room_scale() const { return tuning_.key_room_scale; }
  // Returns how many threads a loop may use, the caller included.
  unsigned threads();
  // Returns how many threads take part in short loops just now. That is fewer than threads() while other
  // programs keep the cores busy (threads/team.hpp).
  unsigned working_threads();
  // Hands the helper threads back to oneTBB until the next loop, as the destructor does.
  void dismiss_threads();
  // Wall time spent in loops of more than one chunk. The rest of the operation is serial.
  double parallel_seconds() const { return parallel_seconds_; }

  // The *effort* so far: a count of units that stands in for time wherever methods take turns, since the
  // clock also runs while other programs do. Each chunk of a loop adds its units, and a Pacer its steps. Any
  // other work is added by spend(). What a task adds is divided by the threads that share its loop.
  std::uint64_t effort() const { return effort_.load(std::memory_order_relaxed); }
  void spend(std::uint64_t units) {
    if (sharers_ == 1) return effort_.store(effort() + units, std::memory_order_relaxed);  // which is quicker
    effort_.fetch_add(units / sharers_, std::memory_order_relaxed);
  }

  // Cuts `items` that cost `weight` units each into chunks of about one grain.
  Chunks split(std::size_t items, std::size_t weight = 1) const {
    return {items, std::max<std::size_t>(1, weight <= 1 ? grain() : grain() / weight),
            static_cast<float>(std::max<std::size_t>(weight, 1))};
  }
  // As split(), for a loop that goes through an array in order, and so gets a cache line of items for each
  // unit.
  Chunks split_streaming(std::size_t items) const {
    constexpr std::size_t kItemsForEachUnit = 16;
    return {items, grain() * kItemsForEachUnit, 1.0F / kItemsForEachUnit};
  }
  // As split(), but into at most a few chunks a thread, for loops whose every chunk keeps sizeable state.
  // Unlike split(), the result depends on the number of threads.
  Chunks split_coarsely(std::size_t items, std::size_t weight = 1);

  // Calls body(index) for each index below `count`, in any order and on any thread.
  template <class Body>
  void for_tasks(std::size_t count, const Body& body) {
    run(count, 0, &body, call<Body>);
  }

  // Calls body(chunk) for each chunk, in any order and on any thread.
  template <class Body>
  void for_chunks(Chunks chunks, const Body& body) {
    const auto task = [&](std::size_t index) { body(chunks[index]); };
    run(chunks.count(), static_cast<float>(chunks.items) * chunks.weight, &task, call<decltype(task)>);
  }

  // Calls body(item) for each item below `items`, at one unit each, in any order and on any thread.
  template <class Body>
  void for_each(std::size_t items, const Body& body) {
    for_chunks(split(items), [&](Chunk chunk) {
      const Body local = body;  // a copy that no store can alias keeps the captures in registers
      for (std::size_t item = chunk.begin; item < chunk.end; ++item) local(item);
    });
  }

 protected:
  // Returns the most threads that are worth starting by default, if something other than the cores limits
  // them.
  virtual unsigned thread_quota() const { return std::numeric_limits<unsigned>::max(); }

 private:
  template <class Body>
  static void call(const void* body, std::size_t index) {
    (*static_cast<const Body*>(body))(index);
  }
  void run(std::size_t count, float units, const void* body, void (*call_body)(const void*, std::size_t));

  std::shared_ptr<Ledger> ledger_;
  Tuning tuning_;
  unsigned requested_threads_;
  unsigned threads_ = 0;        // 0 until threads() has worked it out
  std::unique_ptr<Team> team_;  // null until a loop needs it
  double parallel_seconds_ = 0;
  std::atomic<std::uint64_t> effort_ = 0;
  std::size_t sharers_ = 1;  // of the loop at hand; written only while no task runs
};

// Ends oneTBB's workers, which oneTBB starts again when they are needed. Returns false, having done nothing,
// if another thread has a claim on them.
bool end_worker_threads();

// Calls Runtime::poll() now and then from a sequential loop whose steps are too small to poll one by one. It
// also counts the loop's work, and adds it to the effort. Each thread needs a Pacer of its own.
class Pacer {
 public:
  explicit Pacer(Runtime& runtime) : runtime_(runtime) {}

  // Counts so many units as done. Throws if it polls and the operation should stop.
  void advance(std::size_t work = 1) {
    done_ += work;
    if (done_ - spent_ < kInterval) return;
    runtime_.spend(kUnitsForAStep * (done_ - spent_));
    spent_ = done_;
    runtime_.poll();
  }
  std::uint64_t done() const { return done_; }

 private:
  static constexpr std::uint64_t kUnitsForAStep = 3;  // a sequential loop overlaps few of its cache misses
  static constexpr std::uint64_t kInterval = 1 << 12;
  Runtime& runtime_;
  std::uint64_t done_ = 0;
  std::uint64_t spent_ = 0;  // the part of done_ that the effort has
};

}  // namespace nerode::kernels
