#include "automata/process_memory.hpp"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <string>

#include "nerode/context.hpp"

namespace nerode {
namespace {

// The least limit of a cgroup and its ancestors. A file that is missing or says "max" sets none.
std::uint64_t cgroup_limit(const std::filesystem::path& root, const std::string& group, const char* file,
                           std::uint64_t least) {
  for (std::filesystem::path path = std::filesystem::path(group).relative_path();;
       path = path.parent_path()) {
    std::uint64_t limit = 0;
    if (std::ifstream(root / path / file) >> limit) least = std::min(least, limit);
    if (path.empty()) return least;
  }
}

}  // namespace

// getrusage() would count what the parent held before exec.
std::uint64_t detail::peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  std::uint64_t kilobytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kilobytes;
  }
  return kilobytes * 1024;
}

std::uint64_t detail::resident_bytes() {
  std::uint64_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
}

std::uint64_t default_memory_budget() {
  auto bytes =
      static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::string group = line.substr(line.find(':', line.find(':') + 1) + 1);
    if (line.starts_with("0::")) {
      bytes = cgroup_limit("/sys/fs/cgroup", group, "memory.max", bytes);
    } else if (line.find(":memory:") != std::string::npos) {
      bytes = cgroup_limit("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes", bytes);
    }
  }
  return bytes / 10 * 9;
}

}  // namespace nerode
