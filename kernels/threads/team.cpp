#include "kernels/threads/team.hpp"

#include <hwy/cache_control.h>

#include <cassert>
#include <chrono>
#include <optional>
#include <thread>
#include <utility>

#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#endif

namespace nerode::kernels {
namespace {

// oneTBB orders a task after its start and before the wait for it, but where ThreadSanitizer cannot see.
#ifdef __SANITIZE_THREAD__
void hand_over(void* token) { __tsan_release(token); }
void take_over(void* token) { __tsan_acquire(token); }
#else
void hand_over(void* /*token*/) {}
void take_over(void* /*token*/) {}
#endif

using std::chrono::microseconds;
using std::chrono::milliseconds;

}  // namespace

Team::Team(unsigned threads, Manners manners)
    : arena_(static_cast<int>(threads)), manners_(manners), lanes_(threads), working_(threads) {}

Team::~Team() {
  dismissed_ = true;
  if (arena_.is_active()) arena_.execute([this] { helpers_.wait(); });
  take_over(&lanes_);
}

// Waits without sleeping until done() holds, and returns true. Gives up and returns false once patient(time
// waited) is false.
template <class Done, class Patient>
bool Team::spin_until(const Done& done, const Patient& patient) const {
  // The thread that is waited for may need this core. But a yield may also hand the core to another program
  // for milliseconds, so it is kept for waits that are longer than a task.
  const Clock::duration before_yielding = microseconds(manners_ == kMakesWay ? 300 : 0);
  std::optional<Clock::time_point> start;
  for (unsigned turn = 1; !done(); ++turn) {
    hwy::Pause();
    constexpr unsigned kPausesBetweenLooks = 128;  // the clock and the yield each cost many pauses
    if (turn % kPausesBetweenLooks != 0) continue;
    const Clock::time_point now = Clock::now();
    if (!start) start = now;
    if (!patient(now - *start)) return false;
    if (now - *start >= before_yielding) std::this_thread::yield();
  }
  return true;
}

bool Team::is_crowded(CoreWatch& watch, Clock::time_point now) const {
  return manners_ == kMakesWay ? watch.is_crowded(now) : manners_ == kAlwaysCrowded;
}

// Before each loop, sends a helper to rest for each thread that has found its core shared, or ends a rest
// that is over. Finding out that the cores are still shared costs some milliseconds. So the rests grow for as
// long as the cores stay shared, while a single interruption costs only a short rest.
void Team::review_rests(Clock::time_point now) {
  constexpr Clock::duration kFirstRest = milliseconds(12);
  constexpr Clock::duration kLongestRest = milliseconds(800);
  constexpr Clock::duration kQuietSpell = milliseconds(40);  // after which the next rest is a first one
  constexpr int kGrowth = 4;
  unsigned crowded = is_crowded(watch_, now) ? 1 : 0;
  if (crowded_.load(std::memory_order_relaxed) != 0) crowded += crowded_.exchange(0);
  const bool resting = working() < lanes_.size();
  assert(working() >= 1 && "the owner never rests");
  if (resting && now >= rest_ends_) {
    working_ = static_cast<unsigned>(lanes_.size());
    rest_ends_ = now;
  } else if (crowded != 0) {
    working_ = working() - std::min(crowded, working() - 1);
    if (resting) return;
    rest_ = now < rest_ends_ + kQuietSpell ? std::min(kGrowth * rest_, kLongestRest) : kFirstRest;
    rest_ends_ = now + rest_;
  }
}

// Starts a helper for each of the first so many lanes that has none. Lane 0 is the owner's.
void Team::call_helpers(std::size_t lanes) {
  assert(lanes <= lanes_.size());
  for (std::size_t lane = 1; lane < lanes; ++lane) {
    if (lanes_[lane].staffed.load(std::memory_order_relaxed)) continue;
    lanes_[lane].staffed = true;
    hand_over(&helpers_);
    arena_.execute([&] { helpers_.run(std::bind_front(&Team::help, this, lane)); });
  }
}

void Team::run(std::size_t count, const std::function<void(std::size_t)>& body) {
  assert(loop_ % 2 == 0 && "loops do not nest");
  assert(count > 0 && !failed_);
  const Clock::time_point start = Clock::now();
  review_rests(start);
  const std::size_t used = std::min(count, lanes_.size());
  std::size_t called = std::min<std::size_t>(used, working());
  call_helpers(called);
  for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
    lanes_[lane].next.store(count * std::min(lane, used) / used, std::memory_order_relaxed);
    lanes_[lane].end = count * std::min(lane + 1, used) / used;
  }
  body_ = &body;
  ++loop_;
  work(0, [&] {
    // A loop that has lasted so long can afford to wait once for a helper that loses its core.
    constexpr milliseconds kLongLoop(20);
    if (called < used && Clock::now() - start > kLongLoop) call_helpers(called = used);
  });
  ++loop_;
  spin_until([this] { return inside_ == 0; }, [](Clock::duration) { return true; });
  if (failed_.load(std::memory_order_relaxed)) {
    failed_ = false;
    std::rethrow_exception(std::exchange(failure_, nullptr));
  }
}

// A helper's life: it joins loop after loop, until it must rest, is dismissed, or has waited too long.
void Team::help(std::size_t lane) {
  take_over(&helpers_);
  CoreWatch watch;
  for (std::uint64_t seen = 0;;) {
    if (is_crowded(watch, Clock::now())) ++crowded_;
    if (seen != 0 && lane >= working()) break;
    std::uint64_t loop = 0;
    const auto opened = [&] { return (loop = loop_) % 2 == 1 && loop != seen; };
    if (!spin_until(opened, [&](Clock::duration waited) { return !dismissed_ && waited < milliseconds(1); }))
      break;
    // The helper announces itself before it checks that the loop is still open, and the owner closes the loop
    // before it waits for inside_ to be zero. So no helper reads the lanes of a loop that has returned.
    ++inside_;
    if (loop_ == loop) work(lane, [] {});
    --inside_;
    seen = loop;
  }
  if (is_crowded(watch, Clock::now())) ++crowded_;
  lanes_[lane].staffed = false;
  hand_over(&lanes_);
}

// Runs tasks until none is left or one has failed, starting in the given lane.
template <class AfterTask>
void Team::work(std::size_t lane, const AfterTask& after_task) {
  try {
    for (std::size_t turn = 0; turn < lanes_.size(); ++turn) {
      Lane& own = lanes_[(lane + turn) % lanes_.size()];
      while (own.next.load(std::memory_order_relaxed) < own.end && !failed_.load(std::memory_order_relaxed)) {
        const std::size_t index = own.next.fetch_add(1, std::memory_order_relaxed);
        if (index >= own.end) break;
        (*body_)(index);
        after_task();
      }
    }
  } catch (...) {
    if (!failed_.exchange(true)) failure_ = std::current_exception();
  }
}

}  // namespace nerode::kernels
