// Keeps a call to its limits while it gathers Python's values, outside the library. An iterable may never
// end.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

#include "nerode/context.hpp"
#include "nerode/error.hpp"

namespace nerode::python {

class Meter {
 public:
  // Counts one more value, with that much content. Throws BudgetError, as the library would.
  void count(std::size_t bytes) {
    constexpr std::size_t kBytesForAnyValue = 64;
    constexpr std::uint64_t kAlwaysAvailable = 1 << 26;  // finding the default budget reads files
    if (deadline && std::chrono::steady_clock::now() >= *deadline)
      throw BudgetError(BudgetError::Reason::deadline, "the time ran out; raise timeout=");
    bytes_ += bytes + kBytesForAnyValue;
    if (max_memory == 0 && bytes_ > kAlwaysAvailable) max_memory = default_memory_budget();
    if (max_memory != 0 && bytes_ > max_memory)
      throw BudgetError(BudgetError::Reason::memory,
                        "so many values do not fit the memory budget; raise max_memory=");
  }

  // As in a Context.
  std::uint64_t max_memory = 0;
  std::optional<std::chrono::steady_clock::time_point> deadline;

 private:
  std::uint64_t bytes_ = 0;
};

}  // namespace nerode::python
