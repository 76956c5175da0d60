// oneTBB workers that stay together for a run of short loops.
//
// A parallel search makes thousands of loops of a few hundred microseconds. oneTBB's workers fall asleep
// between such loops, and waking them took up to a sixth of the time. So each helper here is one oneTBB task
// that takes part in loop after loop, and returns to oneTBB only when none has come for a millisecond.
#pragma once

#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <atomic>
#include <exception>
#include <functional>
#include <vector>

namespace nerode::kernels {

class Team {
 public:
  explicit Team(unsigned threads);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  // Calls body(index) for each index below `count`, on this thread and on whichever helpers turn up. Rethrows
  // the first exception.
  void run(std::size_t count, const std::function<void(std::size_t)>& body);

 private:
  // Each thread starts in a lane of its own, so that successive loops find their data in the same cache.
  struct alignas(64) Lane {
    std::atomic<std::size_t> next = 0;
    std::size_t end = 0;
    std::atomic<bool> staffed = false;
  };

  void call_helpers(std::size_t count);
  void help(std::size_t lane);
  void work(std::size_t lane);

  tbb::task_arena arena_;
  tbb::task_group helpers_;
  std::vector<Lane> lanes_;
  // The owner writes the lanes and these two only while the loop is closed and no helper is inside.
  const std::function<void(std::size_t)>* body_ = nullptr;
  std::exception_ptr failure_;
  std::atomic<bool> failed_ = false;
  std::atomic<bool> dismissed_ = false;
  alignas(64) std::atomic<std::uint64_t> loop_ = 0;  // odd while a loop is open
  alignas(64) std::atomic<unsigned> inside_ = 0;
};

}  // namespace nerode::kernels
