// The helper threads of the process, which all operations share.
//
// A thread starts when there is a job for it, and then sleeps between jobs. If the system refuses to start
// one, the job waits for a thread that is already there, and so may never run. That is why these are not
// oneTBB's workers, which abort the process then. A forked child begins with no threads, and starts its own.
#pragma once

#include <cstddef>
#include <functional>

namespace nerode::kernels {

// How many cores the process may run on.
unsigned usable_cores();
// Ends the sleeping threads. Returns false, and ends none, while any Jobs object lives.
bool end_pool_threads();

class ThreadPool;

// The jobs of one owner.
class Jobs {
 public:
  // For these jobs the pool grows to `most_threads`, or to one less than the cores if that is more.
  explicit Jobs(unsigned most_threads);
  Jobs(const Jobs&) = delete;
  Jobs& operator=(const Jobs&) = delete;
  ~Jobs();

  // The job must not throw.
  void post(std::function<void()> job);
  // Drops the jobs that no thread has begun, and returns how many they were.
  std::size_t withdraw();

 private:
  unsigned most_threads_;
  ThreadPool& pool_;
};

}  // namespace nerode::kernels
