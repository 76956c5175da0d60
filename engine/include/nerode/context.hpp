// The resources and limits of an operation. Every long operation takes a Context as its last argument.
//
// A Context is a plain value, and one may serve many operations on many threads, unless `statistics` is set.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <stop_token>
#include <string_view>
#include <vector>

#include "nerode/message.hpp"

namespace nerode {

// How far an operation has got. See Context::progress.
struct Progress {
  std::string_view phase;    // such as "determinize"
  std::uint64_t states = 0;  // how many the phase has found or handled
  std::uint64_t bytes = 0;   // memory in use
};

// How far one route from an NFA to its minimal DFA got.
struct RouteReport {
  std::string_view strategy;  // such as "reverse+simulation"
  std::uint64_t subsets = 0;
  double seconds = 0;
  bool won = false;
};

// What operations have cost. Each adds its figures, so one object can cover several in a row.
struct Statistics {
  std::uint64_t work = 0;        // moves visited by refinement, or pairs visited by table filling
  std::uint64_t peak_bytes = 0;  // the most memory that one operation held, its inputs included
  double seconds = 0;
  double serial_seconds = 0;             // the part of `seconds` that more threads could not have shared
  std::vector<RouteReport> routes = {};  // of the last minimization of an NFA
};

struct Context {
  // The most threads to use. Zero means one for each core, within a container's CPU quota. No more are used
  // than oneTBB allows the process (tbb::global_control).
  unsigned threads = 0;
  // Bytes that the operation may hold, its inputs and result included. Zero means default_memory_budget().
  std::uint64_t max_memory = 0;
  // Past the deadline, or once a stop is requested, the operation throws BudgetError.
  std::optional<std::chrono::steady_clock::time_point> deadline = {};
  std::stop_token cancellation = {};
  // Called on the calling thread, about ten times a second. Any exception that it throws ends the operation.
  std::function<void(const Progress&)> progress = {};
  // If this is set, the operation adds its figures there.
  Statistics* statistics = nullptr;
  // Called on the calling thread where an input has one reading but is probably a mistake, or where a
  // format's own tool will misread what is written. The operation goes on. A Message converts to
  // std::string_view.
  std::function<void(const Message&)> remark = {};
};

// The budget of a Context that names none: nine tenths of the machine's memory, or of its container's limit
// (memory.max or memory.high) if that is less.
std::uint64_t default_memory_budget();

// Call this just before fork(), outside any callback. It ends the threads that wait for the next operation,
// so that parent and child each start their own. It returns false if another thread of the program has run a
// parallel operation and still lives. The child must then keep to Context::threads = 1.
bool prepare_for_fork();

}  // namespace nerode
