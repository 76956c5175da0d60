// How the library's work gets along with Python's threads, with fork(), and with the end of the process.
#pragma once

#include <pybind11/pybind11.h>

#include <functional>

namespace nerode::python {

// One lives for as long as a thread that came from Python is in the module's code.
class Visit {
 public:
  Visit();
  Visit(const Visit&) = delete;
  Visit& operator=(const Visit&) = delete;
  ~Visit();
};

// Both pass on what the work throws. The second is for use within the first, on the same thread.
void without_gil(const std::function<void()>& work);
void with_gil(const std::function<void()>& work);

// Throws what a signal's handler raises, such as KeyboardInterrupt.
void check_signals();
// For a long loop that needs the GIL: the same, and any thread that has been waiting for the GIL gets a turn.
void let_others_run();

// False in a forked process that may have inherited oneTBB in the middle of something.
bool may_start_threads();
// Has Python tell us of every fork, and of its shutdown.
void watch_process();

// An object that changes, such as a builder or an iterator. A call may give up the GIL while it uses one, so
// any other call that comes for it meanwhile gets a RuntimeError.
template <class Value>
class Exclusive {
 public:
  class Use {
   public:
    explicit Use(Exclusive& owner) : owner_(owner) {
      if (std::exchange(owner.is_in_use_, true))
        throw std::runtime_error("another call is using this object; give each thread its own");
    }
    Use(const Use&) = delete;
    Use& operator=(const Use&) = delete;
    ~Use() { owner_.is_in_use_ = false; }

    Value& operator*() const { return owner_.value_; }
    Value* operator->() const { return &owner_.value_; }

   private:
    Exclusive& owner_;
  };

  explicit Exclusive(Value value) : value_(std::move(value)) {}
  Exclusive(Exclusive&&) noexcept = default;

  Use use() { return Use(*this); }

 private:
  Value value_;
  bool is_in_use_ = false;
};

}  // namespace nerode::python
