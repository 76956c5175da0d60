// Tells a thread whether other programs have been taking its core from it.
#pragma once

#include <chrono>

namespace nerode::kernels {

// Only the thread that made it may use it.
class CoreWatch {
 public:
  using Clock = std::chrono::steady_clock;

  // Whether the thread has lately spent much of its time ready to run and kept waiting. It asks the system
  // only once in some milliseconds, and says no in between.
  bool is_crowded(Clock::time_point now);

 private:
  struct Usage {
    Clock::time_point when = {};
    Clock::duration running = {};
    long sleeps = -1;    // how often it gave up its core of its own accord, as it does to read a file
    long evictions = 0;  // how often another thread was given it
  };

  Usage last_;
};

}  // namespace nerode::kernels
