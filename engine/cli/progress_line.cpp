#include "cli/progress_line.hpp"

#include <fmt/core.h>

namespace nerode::cli {

void ProgressLine::show(const Progress& progress) {
  const Clock::time_point now = Clock::now();
  if (progress.phase != phase_) phase_start_ = last_;
  phase_ = progress.phase;
  last_ = now;
  if (now - start_ < std::chrono::seconds(1)) return;

  const double rate =
      static_cast<double>(progress.states) / std::chrono::duration<double>(now - phase_start_).count();
  const std::string states = progress.states == 0
                                 ? ""
                                 : fmt::format("{}, {}/s, ", counted(progress.states, "state"),
                                               with_commas(static_cast<std::uint64_t>(rate)));
  const std::string line = fmt::format("\r{}: {}{}, {:.0f} s\033[K", progress.phase, states,
                                       byte_size(static_cast<double>(progress.bytes)),
                                       std::chrono::duration<double>(now - start_).count());
  std::fputs(line.c_str(), stderr);
  shown_ = true;
}

void ProgressLine::erase() {
  if (shown_) std::fputs("\r\033[K", stderr);
  shown_ = false;
}

}  // namespace nerode::cli
