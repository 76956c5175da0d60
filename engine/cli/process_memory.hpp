// How much memory this process has, as the system sees it.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <string>

namespace nerode::cli {

// The most that it has had resident. getrusage() would count what the parent held before exec.
inline std::uint64_t peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  std::uint64_t kilobytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kilobytes;
  }
  return kilobytes * 1024;
}

// What it has resident now. This allocates nothing, so it works when memory has run out.
inline std::uint64_t resident_bytes() {
  const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  if (file < 0) return 0;
  std::array<char, 64> text{};
  const bool has_text = ::read(file, text.data(), text.size() - 1) > 0;
  close(file);
  const std::size_t second_field = std::string_view(text.data()).find(' ');
  if (!has_text || second_field == std::string_view::npos) return 0;
  return std::strtoull(&text[second_field], nullptr, 10) * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
}

}  // namespace nerode::cli
