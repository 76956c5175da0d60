#include "kernels/threads/core_watch.hpp"

#include <sys/resource.h>

#include <ctime>
#include <utility>

namespace nerode::kernels {

bool CoreWatch::is_crowded(Clock::time_point now) {
  // A shorter window would show nothing: this is about two of the turns that Linux gives to threads that
  // share a core.
  constexpr std::chrono::milliseconds kShortestWindow(6);
  if (now - last_.when < kShortestWindow) return false;
  timespec running{};
  rusage usage{};
  if (clock_gettime(CLOCK_THREAD_CPUTIME_ID, &running) != 0 || getrusage(RUSAGE_THREAD, &usage) != 0)
    return false;
  const Usage before = std::exchange(
      last_, {now, std::chrono::seconds(running.tv_sec) + std::chrono::nanoseconds(running.tv_nsec),
              usage.ru_nvcsw, usage.ru_nivcsw});
  // Lost time counts only if the thread was evicted and never slept. Time is also lost to the host of a
  // virtual machine, but then a rest would leave the core to no one.
  if (last_.sleeps != before.sleeps || last_.evictions == before.evictions) return false;
  const Clock::duration window = now - before.when;
  const Clock::duration lost = window - (last_.running - before.running);
  constexpr int kLostOneIn = 4;  // a thread that shares its core with one other loses half
  return lost * kLostOneIn > window;
}

}  // namespace nerode::kernels
