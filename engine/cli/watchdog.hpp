// Ends a command that has passed a limit which the library could not see.
#pragma once

#include <chrono>
#include <exception>
#include <memory>
#include <optional>
#include <thread>

#include "cli/command.hpp"

namespace nerode::cli {

// Prints the message, and with `json` the report too.
ExitStatus complain(const std::exception& error, bool json);

// The library checks its deadline as it works, but not while it waits on a pipe. And it charges its arrays to
// the budget, but not what other libraries allocate. So a thread watches the clock and the whole process.
// Where no thread can start, a timer's signal does.
class Watchdog {
 public:
  struct Limits {
    std::optional<std::chrono::steady_clock::time_point> deadline = {};
    std::uint64_t max_memory = 0;    // 0 for none
    std::uint64_t exempt_bytes = 0;  // that the process may hold besides
    void (*before_exit)() = nullptr;
  };

  // It watches until it is destroyed.
  Watchdog(Limits limits, bool json);
  ~Watchdog();

 private:
  class Check;

  void watch_by_thread();
  void watch_by_timer();

  std::unique_ptr<const Check> check_;
  std::jthread thread_;
};

}  // namespace nerode::cli
