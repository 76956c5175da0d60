// Tells a thread whether other programs have been taking its core from it, by comparing the time that has
// passed with the time for which the thread has run.
#pragma once

#include <chrono>

namespace nerode::kernels {

// A watch reads the counters of the calling thread, so only one thread may ever use it.
class CoreWatch {
 public:
  using Clock = std::chrono::steady_clock;

  // Returns whether the thread has lately spent much of its time ready to run but kept waiting. It asks the
  // system only once in some milliseconds, and returns false in between.
  bool is_crowded(Clock::time_point now);

 private:
  struct Usage {
    Clock::time_point when = {};
    Clock::duration running = {};
    long sleeps = -1;    // how often the thread gave up its core itself, as it does to read a file
    long evictions = 0;  // how often its core was given to another thread
  };

  Usage last_;
};

}  // namespace nerode::kernels
