#include "python/threads.hpp"

#include <cxxabi.h>
#include <unistd.h>

#include "python/results.hpp"

namespace nerode::python {
namespace {

// The GIL guards all of these.
struct Process {
  std::uint64_t calls_begun = 0;  // of without_gil()
  std::uint64_t calls_ended = 0;
  std::optional<std::uint64_t> calls_when_ready_to_fork;
  bool may_start_threads = true;
} process;

// While the interpreter shuts down, a daemon thread that asks for the GIL is ended with pthread_exit(). That
// would unwind through the library and abort the process, so the thread waits for the end instead.
void unless_shutting_down(const std::function<void()>& work) {
  try {
    work();
  } catch (const abi::__forced_unwind&) {
    for (;;) pause();
  }
}

void take_gil(PyThreadState* thread) {
  unless_shutting_down([thread] { PyEval_RestoreThread(thread); });
}

std::exception_ptr failure_of(const std::function<void()>& work) {
  try {
    unless_shutting_down(work);
  } catch (...) {
    return std::current_exception();
  }
  return nullptr;
}

void before_fork() {
  process.calls_when_ready_to_fork.reset();
  if (process.may_start_threads && process.calls_begun == process.calls_ended && prepare_for_fork())
    process.calls_when_ready_to_fork = process.calls_begun;
}

// Another thread may have begun a call between before_fork() and the fork.
void after_fork_in_child() {
  process.may_start_threads = process.calls_when_ready_to_fork == process.calls_begun;
}

}  // namespace

void without_gil(const std::function<void()>& work) {
  ++process.calls_begun;
  PyThreadState* const thread = PyEval_SaveThread();
  const std::exception_ptr failure = failure_of(work);
  take_gil(thread);
  ++process.calls_ended;
  if (failure) std::rethrow_exception(failure);
}

void with_gil(const std::function<void()>& work) {
  take_gil(PyGILState_GetThisThreadState());
  const std::exception_ptr failure = failure_of(work);
  PyEval_SaveThread();
  if (failure) std::rethrow_exception(failure);
}

void check_signals() {
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

// The interpreter does both whenever it enters a function. Giving up the GIL unasked would not do: a waiting
// thread that wakes too late to take it begins its wait afresh.
void let_others_run() {
  unless_shutting_down([] { helper("_progress", "do_nothing")(); });
}

bool may_start_threads() { return process.may_start_threads; }

void watch_forks() {
  py::module_::import("os").attr("register_at_fork")(
      py::arg("before") = py::cpp_function(before_fork),
      py::arg("after_in_child") = py::cpp_function(after_fork_in_child));
}

}  // namespace nerode::python
