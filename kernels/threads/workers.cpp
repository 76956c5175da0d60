#include "kernels/threads/workers.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cassert>
#include <chrono>
#include <csignal>
#include <latch>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include "kernels/runtime.hpp"

namespace nerode::kernels {
namespace {

// What is known about oneTBB's workers. They belong to the whole process, so this is global too.
struct KnownWorkers {
  std::mutex mutex;
  unsigned allowed = 0;                // how many workers the system has been seen to allow
  tbb::global_control* cap = nullptr;  // holds oneTBB to those; it must outlive main(), as they do
} known_workers;

// Whether `ulimit -v` or `ulimit -d` is in force.
bool limits_addresses() {
  return std::ranges::any_of(std::array{RLIMIT_AS, RLIMIT_DATA}, [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  });
}

bool can_map(std::size_t bytes, int protection) {
  void* const room = mmap(nullptr, bytes, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return room != MAP_FAILED && munmap(room, bytes) == 0;
}

// Whether so many workers take at most a quarter of what `ulimit -v` and `ulimit -d` leave. The rest is for
// the work, and for a new thread's first allocations, where the C library aborts if they fail.
bool has_room_for(std::size_t workers) {
  constexpr std::size_t kOnePartIn = 4;
  constexpr std::size_t kHeapBytes = 64 << 20;  // the addresses that glibc's malloc reserves for a thread
  const std::size_t stack = tbb::global_control::active_value(tbb::global_control::thread_stack_size);
  return can_map(kOnePartIn * workers * (stack + kHeapBytes), PROT_NONE) &&
         can_map(kOnePartIn * workers * stack, PROT_READ | PROT_WRITE);
}

// Returns how many further threads, up to `most`, can live at once. It starts them to find out, and all have
// ended when it returns.
unsigned count_startable(unsigned most) {
  struct Probe {
    std::latch* all_started;
    pthread_t handle;
    pid_t id;
  };
  const auto wait = [](void* own) -> void* {
    static_cast<Probe*>(own)->id = gettid();
    static_cast<Probe*>(own)->all_started->wait();
    return nullptr;
  };
  std::latch all_started(1);
  std::vector<Probe> probes(most, {&all_started, {}, 0});
  constexpr std::size_t kStackBytes = 1 << 20;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kStackBytes);
  unsigned started = 0;
  while (started < most && pthread_create(&probes[started].handle, &attributes, wait, &probes[started]) == 0)
    ++started;
  pthread_attr_destroy(&attributes);
  all_started.count_down();
  probes.resize(started);
  for (const Probe& probe : probes) pthread_join(probe.handle, nullptr);
  // A thread counts against the limits for a moment after it has been joined.
  for (const Probe& probe : probes) {
    while (tgkill(getpid(), probe.id, 0) == 0) std::this_thread::yield();
  }
  return started;
}

// Makes oneTBB start so many workers now. By itself it starts a worker only when there is work for it, and by
// then the room may be gone.
void start_now(unsigned workers) {
  // The wait is bounded, since workers that are busy elsewhere never come. But those have been started.
  const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(200);
  std::atomic<unsigned> arrived = 0;
  const auto meet = [&] {
    // Where the C++ runtime was loaded by dlopen(), as in Python, a thread's first exception allocates that
    // runtime's data. That must not wait until the exception is a std::bad_alloc.
    [[maybe_unused]] const volatile int count = std::uncaught_exceptions();
    for (++arrived; arrived <= workers && std::chrono::steady_clock::now() < end;) std::this_thread::yield();
  };
  tbb::task_arena(static_cast<int>(workers + 1)).execute([&] {
    tbb::task_group group;
    for (unsigned worker = 0; worker < workers; ++worker) group.run(meet);
    group.run_and_wait(meet);
  });
}

unsigned allowed_threads() {
  return static_cast<unsigned>(
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
}

// Finds out whether the system allows so many workers, and holds oneTBB to fewer if it does not. The caller
// holds the mutex.
void find_room_for(unsigned workers) {
  assert(workers > known_workers.allowed);
  const bool is_limited = limits_addresses();
  unsigned more = workers - known_workers.allowed;
  while (is_limited && more > 0 && !has_room_for(more + known_workers.allowed)) more -= 1 + more / 8;
  const unsigned spare = 2 + more / 8;  // for what other programs start meanwhile
  if (more != 0) known_workers.allowed += std::max(count_startable(more + spare), spare) - spare;
  if (known_workers.allowed < workers)
    known_workers.cap =
        new tbb::global_control(tbb::global_control::max_allowed_parallelism, known_workers.allowed + 1);
  if (known_workers.allowed != 0 && (is_limited || known_workers.cap != nullptr))
    start_now(known_workers.allowed);
}

}  // namespace

unsigned startable_threads(unsigned wanted) {
  assert(wanted >= 1);
  // oneTBB may start workers for several operations at once, even for one that has just ended.
  constexpr unsigned kOperationsAtOnce = 4;
  const std::lock_guard lock(known_workers.mutex);
  const unsigned workers = std::min(allowed_threads() - 1, kOperationsAtOnce * (wanted - 1));
  if (workers > known_workers.allowed) find_room_for(workers);
  return std::min(wanted, allowed_threads());
}

bool end_worker_threads() {
  const std::lock_guard lock(known_workers.mutex);
  tbb::task_scheduler_handle scheduler{tbb::attach{}};
  if (!tbb::finalize(scheduler, std::nothrow)) return false;
  known_workers.allowed = 0;
  delete std::exchange(known_workers.cap, nullptr);
  return true;
}

}  // namespace nerode::kernels
