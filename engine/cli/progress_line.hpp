// One line on the terminal that shows how work is going, once it has lasted a second.
#pragma once

#include <chrono>
#include "cli/command.hpp"

namespace nerode::cli {

class ProgressLine {
 public:
  void show(const Progress& progress);
  // Must be called before anything else is printed.
  void erase();

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start_ = Clock::now();
  Clock::time_point phase_start_ = start_;
  Clock::time_point last_ = start_;
  std::string_view phase_;
  bool shown_ = false;
};

}  // namespace nerode::cli
