#include "python/threads.hpp"

#include <dlfcn.h>
#include <unistd.h>
#include <unwind.h>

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
// Python forgets which state is whose when it shuts down, while a daemon thread may still be at work.
thread_local PyThreadState* own_state = nullptr;

[[noreturn]] void sleep_for_good() {
  for (;;) pause();
}

// A thread that parks here is between two calls of Python code, and so holds no lock of a file object.
void park_if_shutting_down() {
  if (!process.last_thread || process.last_thread == std::this_thread::get_id()) return;
  process.visits -= own_visits;
  PyEval_SaveThread();
  sleep_for_good();
}

void give_up_gil() {
  process.visits -= own_visits;
  own_state = PyEval_SaveThread();
}

void take_gil() {
  PyEval_RestoreThread(own_state);
  process.visits += own_visits;
  park_if_shutting_down();
}

// Lets the other threads leave the module or park, because Python aborts if it has to flush or close a file
// whose lock a daemon thread holds. A thread that is blocked in its caller's code may never do so.
void wait_for_visits() {
  if (!process.is_exiting) return;
  process.last_thread = std::this_thread::get_id();
  constexpr int kMostMilliseconds = 1000;
  for (int waited = 0; process.visits > own_visits && waited < kMostMilliseconds; ++waited)
    without_gil([] { std::this_thread::sleep_for(std::chrono::milliseconds(1)); });
  // One may be waiting in sys.stdin.buffer, which closes with the last reference to sys.stdin.
  if (process.visits > own_visits) Py_XINCREF(PySys_GetObject("__stdin__"));
}

std::exception_ptr failure_of(const std::function<void()>& work) {
  try {
    work();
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

const auto usual_personality =
    reinterpret_cast<_Unwind_Personality_Fn>(dlsym(RTLD_DEFAULT, "__gxx_personality_v0"));

}  // namespace

// These two take the place of functions of the C++ ABI, within this module alone.

// Python ends a daemon thread with pthread_exit() when it asks for the GIL during the shutdown, which may be
// within any call of Python code or any release of an object. That unwinds the stack, so destructors would
// touch Python objects with no GIL, and a noexcept frame would abort. The unwinder consults this function
// before it does anything in a frame of ours, and there the thread sleeps instead, as it does from
// Python 3.14.
_Unwind_Reason_Code personality(int version, _Unwind_Action actions, _Unwind_Exception_Class kind,
                                _Unwind_Exception* exception,
                                _Unwind_Context* frame) asm("__gxx_personality_v0");
_Unwind_Reason_Code personality(int version, _Unwind_Action actions, _Unwind_Exception_Class kind,
                                _Unwind_Exception* exception, _Unwind_Context* frame) {
  if ((actions & _UA_FORCE_UNWIND) != 0) sleep_for_good();
  return usual_personality(version, actions, kind, exception, frame);
}

// A daemon thread without the GIL computes on during exit(), so no static object may be destroyed.
int register_destructor(void (*destroy)(void*), void* object, void* library) asm("__cxa_atexit");
int register_destructor(void (* /*destroy*/)(void*), void* /*object*/, void* /*library*/) { return 0; }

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
  give_up_gil();
  const std::exception_ptr failure = failure_of(work);
  take_gil();
  ++process.works_ended;
  if (failure) std::rethrow_exception(failure);
}

void with_gil(const std::function<void()>& work) {
  take_gil();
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
