#include "python/threads.hpp"

#include <cxxabi.h>
#include <unistd.h>

#include <thread>

#include "python/results.hpp"

namespace nerode::python {
namespace {

// The GIL guards all of these.
struct Process {
  std::uint64_t works_begun = 0;  // by without_gil()
  std::uint64_t works_ended = 0;
  std::optional<std::uint64_t> works_when_ready_to_fork;
  bool may_start_threads = true;
  int visits = 0;  // but for those whose threads are parked or in without_gil()
  bool is_exiting = false;
  std::optional<std::thread::id> last_thread;  // the one that shuts Python down, once it does
} process;

thread_local int own_visits = 0;

[[noreturn]] void sleep_for_good() {
  for (;;) pause();
}

// Once Python shuts down, it ends any other thread that asks for the GIL with pthread_exit(). That would
// unwind through C++ that holds Python objects, with no GIL. So such a thread parks before it comes to that.
void park_if_shutting_down() {
  if (!process.last_thread || process.last_thread == std::this_thread::get_id()) return;
  process.visits -= own_visits;
  PyEval_SaveThread();
  sleep_for_good();
}

// For a thread that had no chance to park.
void sleep_if_ended(const std::function<void()>& work) {
  try {
    work();
  } catch (const abi::__forced_unwind&) {
    sleep_for_good();
  }
}

PyThreadState* give_up_gil() {
  process.visits -= own_visits;
  return PyEval_SaveThread();
}

void take_gil(PyThreadState* thread) {
  sleep_if_ended([thread] { PyEval_RestoreThread(thread); });
  process.visits += own_visits;
  park_if_shutting_down();
}

// Lets the other threads leave the module or park. One that is blocked in its caller's code may never do so.
void wait_for_visits() {
  if (!process.is_exiting) return;
  process.last_thread = std::this_thread::get_id();
  constexpr int kMostMilliseconds = 1000;
  for (int waited = 0; process.visits > own_visits && waited < kMostMilliseconds; ++waited)
    without_gil([] { std::this_thread::sleep_for(std::chrono::milliseconds(1)); });
}

std::exception_ptr failure_of(const std::function<void()>& work) {
  try {
    sleep_if_ended(work);
  } catch (...) {
    return std::current_exception();
  }
  return nullptr;
}

void before_fork() {
  process.works_when_ready_to_fork.reset();
  if (process.may_start_threads && process.works_begun == process.works_ended && prepare_for_fork())
    process.works_when_ready_to_fork = process.works_begun;
}

// Another thread may have begun a call between before_fork() and the fork.
void after_fork_in_child() {
  process.may_start_threads = process.works_when_ready_to_fork == process.works_begun;
  process.visits = own_visits;
}

}  // namespace

Visit::Visit() {
  park_if_shutting_down();
  ++own_visits;
  ++process.visits;
}

Visit::~Visit() {
  --own_visits;
  --process.visits;
}

void without_gil(const std::function<void()>& work) {
  ++process.works_begun;
  PyThreadState* const thread = give_up_gil();
  const std::exception_ptr failure = failure_of(work);
  take_gil(thread);
  ++process.works_ended;
  if (failure) std::rethrow_exception(failure);
}

void with_gil(const std::function<void()>& work) {
  take_gil(PyGILState_GetThisThreadState());
  const std::exception_ptr failure = failure_of(work);
  give_up_gil();
  if (failure) std::rethrow_exception(failure);
}

void check_signals() {
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

// The interpreter does both whenever it enters a function. Giving up the GIL unasked would not do: a waiting
// thread that wakes too late to take it begins its wait afresh.
void let_others_run() {
  helper("_progress", "do_nothing")();
  park_if_shutting_down();
}

bool may_start_threads() { return process.may_start_threads; }

void watch_process() {
  // atexit drops its arguments when all its functions have run, which may still need other threads. That is
  // the last moment before the shutdown.
  py::module_::import("atexit").attr("register")(
      py::cpp_function([](const py::capsule&) { process.is_exiting = true; }), py::capsule(wait_for_visits));
  py::module_::import("os").attr("register_at_fork")(
      py::arg("before") = py::cpp_function(before_fork),
      py::arg("after_in_child") = py::cpp_function(after_fork_in_child));
}

}  // namespace nerode::python
