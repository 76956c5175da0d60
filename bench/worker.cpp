// Measures one tool on one input, in a process of its own:
//   nerode_bench_worker TOOL OPERATION THREADS SECONDS BYTES FILE...
// It prints the median time, the peak memory, the result's states, the counted work and the serial share. A
// run that lasts SECONDS ends in SIGALRM or with status 4, and one that needs more than BYTES with status 3.
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <iostream>

#include "bench/tool.hpp"
#include "cli/process_memory.hpp"
#include "nerode/nerode.hpp"

namespace nerode::bench {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

std::unique_ptr<Tool> tool_for(const Job& job) {
  if (job.tool == "foma") return foma_tool(job);
  if (job.tool == "openfst") return openfst_tool(job);
#ifdef NERODE_WITH_MATA
  if (job.tool == "mata") return mata_tool(job);
#endif
  return nerode_tool(job);
}

void measure(Tool& tool, unsigned time_limit, double enough_seconds) {
  // One rule for all tools: repeat for long enough, set-up included, and at least three times if a run is
  // short.
  constexpr double kShortRun = 2.5;
  constexpr std::size_t kMostRuns = 2001;
  const Clock::time_point first = Clock::now();
  std::vector<std::pair<double, double>> runs;  // seconds, and the serial share
  std::uint64_t peak = 0;
  while (runs.empty() || (runs.size() < 3 && runs[0].first < kShortRun) ||
         (seconds_since(first) < enough_seconds && runs.size() < kMostRuns)) {
    tool.prepare();
    if (runs.empty()) {  // forget the memory that only the set-up needed
      malloc_trim(0);
      std::ofstream("/proc/self/clear_refs") << 5;
    }
    alarm(time_limit);
    const Clock::time_point start = Clock::now();
    tool.run();
    const double seconds = seconds_since(start);
    alarm(0);
    runs.emplace_back(seconds, tool.serial_seconds() / seconds);
    if (runs.size() == 1) peak = cli::peak_resident_bytes();
  }
  std::ranges::sort(runs);
  const auto [seconds, serial] = runs[(runs.size() - 1) / 2];
  std::cout << seconds << ' ' << peak << ' ' << tool.result_states() << ' ' << tool.work() << ' ' << serial
            << std::endl;
}

}  // namespace
}  // namespace nerode::bench

int main(int argc, char** argv) {
  using namespace nerode::bench;  // NOLINT(google-build-using-namespace)
  try {
    const std::vector<std::string> words(argv + 1, argv + argc);
    const rlim_t bytes = std::stoull(words.at(4));
    const Job job{
        words[0], words[1], {words.begin() + 5, words.end()}, static_cast<unsigned>(std::stoul(words[2]))};
    if (job.tool == "brics" || job.tool == "automatalib") become_java(job, std::stoul(words[3]), bytes);
    const rlimit memory{bytes, bytes};
    setrlimit(RLIMIT_AS, &memory);
    // Inclusion questions come by the hundred.
    measure(*tool_for(job), std::stoul(words[3]), job.operation == "included" ? 0.15 : 1);
    return 0;
  } catch (const std::bad_alloc&) {
    return 3;
  } catch (const nerode::BudgetError&) {
    return 3;
  } catch (const std::exception& error) {
    std::cerr << "nerode_bench_worker: " << error.what() << '\n';
    return 2;
  }
}
