// The complexity study: each algorithm over growing sizes, on random DFAs and on its worst case, on all
// cores.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <cmath>

#include "bench/workloads.hpp"

namespace nerode::bench {
namespace {

struct Series {
  const char* algorithm_name;
  Algorithm algorithm;
  const char* family_name;
  Family family;
};

// Returns the median time.
double measure(benchmark::State& state, const Series& series, std::uint64_t states) {
  const Nfa input = generate(series.family, {.states = states, .seed = kSeed});
  std::vector<double> times;
  Statistics statistics;
  for (double total = 0; total < 0.05 || (times.size() < 3 && total < 0.5); total += times.back()) {
    statistics = {};
    minimize(input, {series.algorithm}, {.statistics = &statistics});
    times.push_back(statistics.seconds);
  }
  std::ranges::sort(times);
  const double median = times[(times.size() - 1) / 2];
  while (state.KeepRunning()) state.SetIterationTime(median);
  state.counters["work"] = static_cast<double>(statistics.work);
  return median;
}

// The sizes are Fibonacci numbers, which the Fibonacci cycle needs. A series ends with its first slow run.
void register_series(const Series& series, double slow_seconds) {
  constexpr std::uint64_t kLargest = 70'000'000;
  const auto ended = std::make_shared<bool>(false);
  for (std::uint64_t states = 13, before = 8; states < kLargest; states += std::exchange(before, states)) {
    const std::string name = fmt::format("study/{}/{}/{}", series.algorithm_name, series.family_name, states);
    const auto run = [=](benchmark::State& state) {
      if (*ended) return state.SkipWithError("skipped");
      *ended = measure(state, series, states) > slow_seconds;
    };
    benchmark::RegisterBenchmark(name.c_str(), run)
        ->UseManualTime()
        ->Iterations(1)
        ->Unit(benchmark::kMillisecond);
  }
}

}  // namespace

void register_study(const Options& options) {
  constexpr Series kWorstCases[] = {
      {"table-filling-naive", Algorithm::table_filling_naive, "chain", Family::chain},
      {"table-filling", Algorithm::table_filling, "chain", Family::chain},
      {"moore", Algorithm::moore, "chain", Family::chain},
      {"hopcroft", Algorithm::hopcroft, "fibonacci", Family::fibonacci},
      {"parallel-hopcroft", Algorithm::parallel_hopcroft, "fibonacci", Family::fibonacci},
  };
  const double slow_seconds = options.full ? 1 : 0.05;
  for (const Series& worst : kWorstCases) {
    register_series({worst.algorithm_name, worst.algorithm, "random", Family::random}, slow_seconds);
    register_series(worst, slow_seconds);
  }
  register_series({"parallel-hopcroft", Algorithm::parallel_hopcroft, "chain", Family::chain}, slow_seconds);
}

}  // namespace nerode::bench
