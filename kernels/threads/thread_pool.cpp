#include "kernels/threads/thread_pool.hpp"

#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <list>
#include <memory>
#include <mutex>
#include <optional>

namespace nerode::kernels {
namespace {

constexpr std::size_t kStackBytes = 4 << 20;

using CoreSet = std::array<cpu_set_t, 8>;  // one has room for 1024 cores

// These are the main thread's, since a caller may have pinned its own thread to one core.
std::optional<CoreSet> cores_of_process() {
  CoreSet cores{};
  if (sched_getaffinity(getpid(), sizeof cores, cores.data()) != 0) return std::nullopt;
  return cores;
}

bool can_map(std::size_t bytes, int protection) {
  void* const room = mmap(nullptr, bytes, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return room != MAP_FAILED && munmap(room, bytes) == 0;
}

// Whether so many threads take at most a quarter of what `ulimit -v` and `ulimit -d` leave. The rest is for
// the work, and for a new thread's first allocations, where the C library aborts if they fail.
bool has_room_for(std::size_t threads) {
  constexpr std::size_t kOnePartIn = 4;
  constexpr std::size_t kHeapBytes = 64 << 20;  // the addresses that glibc's malloc reserves for a thread
  return can_map(kOnePartIn * threads * (kStackBytes + kHeapBytes), PROT_NONE) &&
         can_map(kOnePartIn * threads * kStackBytes, PROT_READ | PROT_WRITE);
}

}  // namespace

class ThreadPool {
 public:
  // It is never destroyed, since its threads outlive main(). A forked child abandons the parent's.
  static ThreadPool& of_process() {
    ThreadPool* pool = current;
    if (pool != nullptr) return *pool;
    if (pthread_atfork(nullptr, nullptr, [] { current = nullptr; }) != 0) throw std::bad_alloc();
    auto fresh = std::make_unique<ThreadPool>();
    return current.compare_exchange_strong(pool, fresh.get()) ? *fresh.release() : *pool;
  }

  void add_owner() {
    const std::lock_guard lock(mutex_);
    ++owners_;
  }

  void remove_owner() {
    const std::lock_guard lock(mutex_);
    --owners_;
  }

  void post(const Jobs* owner, std::function<void()> job, unsigned most_threads) {
    {
      const std::lock_guard lock(mutex_);
      if (threads_.size() <= running_ + waiting_.size() && threads_.size() < most_threads) try_to_grow();
      waiting_.push_back({owner, std::move(job)});
    }
    changed_.notify_one();
  }

  std::size_t withdraw(const Jobs* owner) {
    const std::lock_guard lock(mutex_);
    return std::erase_if(waiting_, [owner](const Waiting& job) { return job.owner == owner; });
  }

  bool end_threads() {
    std::list<Thread> ending;
    {
      const std::lock_guard lock(mutex_);
      if (owners_ != 0) return false;
      ending.swap(threads_);
      for (Thread& thread : ending) thread.must_end = true;
      changed_.notify_all();
    }
    for (const Thread& thread : ending) pthread_join(thread.handle, nullptr);
    return true;
  }

  static inline std::atomic<ThreadPool*> current = nullptr;

 private:
  struct Waiting {
    const Jobs* owner;
    std::function<void()> run;
  };

  struct Thread {
    ThreadPool* pool;
    pthread_t handle = {};
    bool must_end = false;
  };

  // A std::thread would have a stack of the size of `ulimit -s`, which on a cluster may be gigabytes.
  void try_to_grow() {
    if (!has_room_for(threads_.size() + 1)) return;
    Thread& thread = threads_.emplace_back(Thread{this});
    const auto start = [](void* own) -> void* {
      static_cast<Thread*>(own)->pool->serve(*static_cast<Thread*>(own));
      return nullptr;
    };
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, kStackBytes);
    if (pthread_create(&thread.handle, &attributes, start, &thread) != 0) threads_.pop_back();
    pthread_attr_destroy(&attributes);
  }

  void serve(const Thread& thread) {
    prepare_to_throw();
    if (const auto cores = cores_of_process()) sched_setaffinity(0, sizeof *cores, cores->data());
    std::unique_lock lock(mutex_);
    for (;;) {
      changed_.wait(lock, [&] { return thread.must_end || !waiting_.empty(); });
      if (thread.must_end) return;
      const std::function<void()> job = std::move(waiting_.front().run);
      waiting_.pop_front();
      ++running_;
      lock.unlock();
      job();
      lock.lock();
      --running_;
    }
  }

  // Where the C++ runtime was loaded by dlopen(), as in Python, a thread's first exception allocates that
  // runtime's thread-local data. That must not wait until the exception is a std::bad_alloc.
  static void prepare_to_throw() { [[maybe_unused]] const volatile int count = std::uncaught_exceptions(); }

  std::mutex mutex_;  // guards all that follows
  std::condition_variable changed_;
  std::deque<Waiting> waiting_;
  std::list<Thread> threads_;
  std::size_t running_ = 0;
  std::size_t owners_ = 0;
};

unsigned usable_cores() {
  const std::optional<CoreSet> cores = cores_of_process();
  return std::max(1L, cores ? CPU_COUNT_S(sizeof *cores, cores->data()) : sysconf(_SC_NPROCESSORS_ONLN));
}

bool end_pool_threads() {
  ThreadPool* const pool = ThreadPool::current;
  return pool == nullptr || pool->end_threads();
}

Jobs::Jobs(unsigned most_threads)
    : most_threads_(std::max(most_threads, usable_cores() - 1)), pool_(ThreadPool::of_process()) {
  pool_.add_owner();
}

Jobs::~Jobs() { pool_.remove_owner(); }

void Jobs::post(std::function<void()> job) { pool_.post(this, std::move(job), most_threads_); }

std::size_t Jobs::withdraw() { return pool_.withdraw(this); }

}  // namespace nerode::kernels
