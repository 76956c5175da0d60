// A team of oneTBB workers that stay together for a run of short loops. The *owner* is the thread that calls
// run(), and it alone may use the Team. The other threads are its *helpers*.
//
// A parallel search makes thousands of loops of a few hundred microseconds. oneTBB's workers fall asleep
// between such loops, and waking them took up to a sixth of the time. So each helper here is one oneTBB task
// that takes part in loop after loop, and returns to oneTBB only when no loop has come for a millisecond.
//
// A loop ends only when all its tasks have. If another program takes a helper's core in the middle of a task,
// everyone waits for milliseconds, and short loops are then slower than on one thread. So for each thread
// that finds its core shared, one helper *rests* for a while, and takes part only in loops that prove long.
#pragma once

#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <atomic>
#include <exception>
#include <functional>
#include <vector>

#include "kernels/threads/core_watch.hpp"

namespace nerode::kernels {

class Team {
 public:
  // When helpers rest. kMakesWay rests them while cores are shared. The others are for tests: with
  // kNeverRests all threads work however few the cores, and with kAlwaysCrowded all act as if their cores
  // were shared.
  enum Manners { kMakesWay, kNeverRests, kAlwaysCrowded };

  // `threads` counts the owner. No helper starts before the first loop.
  Team(unsigned threads, Manners manners);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  // Calls body(index) for each index below `count`, on this thread and on whichever helpers turn up. Rethrows
  // the first exception.
  void run(std::size_t count, const std::function<void(std::size_t)>& body);
  // Returns the number of threads that are not resting, the owner included.
  unsigned working() const { return working_.load(std::memory_order_relaxed); }

 private:
  using Clock = CoreWatch::Clock;

  // A thread's share of a loop's tasks. Each thread starts in its own lane, so that successive loops find
  // their data in the same cache, and then takes tasks from the other lanes.
  struct alignas(64) Lane {
    std::atomic<std::size_t> next = 0;
    std::size_t end = 0;
    std::atomic<bool> staffed = false;  // whether a helper has been called for it, and has not left
  };

  bool is_crowded(CoreWatch& watch, Clock::time_point now) const;
  void review_rests(Clock::time_point now);
  void call_helpers(std::size_t lanes);
  void help(std::size_t lane);
  template <class AfterTask>
  void work(std::size_t lane, const AfterTask& after_task);
  template <class Done, class Patient>
  bool spin_until(const Done& done, const Patient& patient) const;

  tbb::task_arena arena_;
  tbb::task_group helpers_;
  Manners manners_;
  std::vector<Lane> lanes_;
  // The owner writes these two, and the lanes' ranges, only while the loop is closed and no helper is inside.
  // The first thread to set failed_ writes failure_.
  const std::function<void(std::size_t)>* body_ = nullptr;
  std::exception_ptr failure_;
  std::atomic<bool> failed_ = false;
  std::atomic<bool> dismissed_ = false;
  std::atomic<unsigned> working_;      // the helpers of lanes from this one on rest; only the owner writes it
  std::atomic<unsigned> crowded_ = 0;  // how many helpers have found their cores shared since the last loop
  // Only the owner touches these three.
  CoreWatch watch_;
  Clock::duration rest_ = {};                        // the length of the last rest
  Clock::time_point rest_ends_;                      // or when the last rest ended
  alignas(64) std::atomic<std::uint64_t> loop_ = 0;  // odd while a loop is open
  alignas(64) std::atomic<unsigned> inside_ = 0;     // how many helpers may be working on the loop
};

}  // namespace nerode::kernels
