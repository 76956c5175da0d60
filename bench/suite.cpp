// nerode_bench: every row with every tool, under Google Benchmark, whose flags it takes too.
#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <unistd.h>

#include <fstream>
#include <iostream>

#include "bench/child.hpp"
#include "bench/machine.hpp"
#include "bench/workloads.hpp"
#include "kernels/vector_ops.hpp"

namespace nerode::bench {
namespace {

namespace fs = std::filesystem;

constexpr const char* kUsage =
    "nerode_bench [--full] [--corpus FOLDER] [--automata FOLDER] [--questions FOLDER]\n"
    "             [--time-limit SECONDS] [--benchmark_filter=REGEX] [--benchmark_out=FILE]\n";

bool is_peer(const std::string& tool) {
  return tool == "foma" || tool == "openfst" || tool == "brics" || tool == "automatalib" || tool == "mata";
}

// Keeps the inputs of the row that is running in a temporary folder.
class Suite {
 public:
  explicit Suite(Limits limits) : limits_(limits) {}
  Suite(const Suite&) = delete;
  Suite& operator=(const Suite&) = delete;
  ~Suite() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
  }

  // Whether Nerode failed, or some tool's result had another size than Nerode's.
  bool failed() const { return failed_; }

  void run(benchmark::State& state, const Workload& row, const std::string& tool) {
    const bool peer = is_peer(tool);
    Measurement result = measure(row, tool);
    if (peer && result.failure.empty()) fastest_peer_ = std::min(fastest_peer_, result.seconds);
    if (result.failure.empty() && !agrees(row, result.states, tool)) {
      result.failure = fmt::format("wrong size: {} states", result.states);
      failed_ = true;
    }
    failed_ |= !peer && result.failure == "crashed";
    if (!result.failure.empty()) return state.SkipWithError(result.failure.c_str());
    while (state.KeepRunning()) state.SetIterationTime(result.seconds);
    state.counters = {{"peak_bytes", result.peak_bytes},
                      {"states", result.states},
                      {"input_bytes", static_cast<double>(fs::file_size(files_[0]))}};
    if (!peer) state.counters.insert({{"work", result.work}, {"serial_share", result.serial_share}});
  }

 private:
  Measurement measure(const Workload& row, const std::string& tool) {
    try {
      if (&row != staged_) {
        fs::remove_all(folder_);
        fs::create_directory(folder_);
        files_ = row.stage(folder_);
        staged_ = &row;
        expected_states_.reset();
        fastest_peer_ = limits_.seconds;
      }
      // Only the fastest peer enters a ratio, so the others are stopped once they are slower.
      Limits limits = limits_;
      if (is_peer(tool)) limits.seconds = std::min(limits.seconds, static_cast<unsigned>(fastest_peer_) + 1);
      const OtherWork others(tool.ends_with("-busy") ? std::thread::hardware_concurrency() : 0);
      return measure_in_child({tool.starts_with("nerode") ? "nerode" : tool, row.operation, files_,
                               tool.starts_with("nerode-1") ? 1U : 0U},
                              limits);
    } catch (const Error& error) {
      failed_ = true;
      return {error.what()};
    }
  }

  // The state that a peer gets in place of several initial ones is one more subset. brics drops dead subsets.
  bool agrees(const Workload& row, double states, const std::string& tool) {
    if (!expected_states_) expected_states_ = states;
    if (states == *expected_states_) return true;
    if (!is_peer(tool) || row.operation != "determinize") return false;
    const Nfa input = read_nfa(files_[0]);
    const Dfa subsets = determinize(input);
    const std::size_t expected = tool == "brics" ? trim(subsets).state_count() : subsets.state_count();
    return states == static_cast<double>(expected) ||
           (states == static_cast<double>(expected + 1) && input.initial_states().size() > 1);
  }

  Limits limits_;
  fs::path folder_ = fs::temp_directory_path() / fmt::format("nerode-bench-{}", getpid());
  const Workload* staged_ = nullptr;
  std::vector<std::string> files_;
  std::optional<double> expected_states_;
  double fastest_peer_ = 0;  // seconds, on this row
  bool failed_ = false;
};

// Leaves out the sizes that the study skips.
class Console : public benchmark::ConsoleReporter {
 public:
  Console() : ConsoleReporter(OO_None) {}
  void ReportRuns(const std::vector<Run>& runs) override {
    if (runs[0].error_message != "skipped") ConsoleReporter::ReportRuns(runs);
  }
};

// The first line that a command prints.
std::string printed_by(const char* command) {
  const std::unique_ptr<FILE, int (*)(FILE*)> pipe(popen(command, "r"), pclose);
  std::array<char, 200> line{};
  if (!pipe || std::fgets(line.data(), line.size(), pipe.get()) == nullptr) return "unknown";
  const std::string text = line.data();
  return text.substr(0, text.find('\n'));
}

void describe_machine(const Options& options, Limits limits) {
  using benchmark::AddCustomContext;
  AddCustomContext("processor", printed_by("sed -n 's/^model name[^:]*: //p' /proc/cpuinfo"));
  AddCustomContext("memory",
                   printed_by("awk '/MemTotal/ { printf \"%.0f GB\", $2 / 1048576 }' /proc/meminfo"));
  AddCustomContext("vectors", kernels::vector_target());
  AddCustomContext("compiler", NERODE_COMPILER);
  AddCustomContext("nerode", std::string(version()));
  AddCustomContext("foma", printed_by("dpkg-query -Wf '${Version}' libfoma-dev 2>/dev/null"));
  AddCustomContext("openfst", printed_by("dpkg-query -Wf '${Version}' libfst-dev 2>/dev/null"));
  AddCustomContext("brics", printed_by("dpkg-query -Wf '${Version}' libautomaton-java 2>/dev/null"));
  AddCustomContext("miss_ns", fmt::format("{:.1f}", seconds_for_a_miss() * 1e9));
  AddCustomContext("seed", std::to_string(kSeed));
  AddCustomContext("size", options.full ? "full" : "quick");
  AddCustomContext("time_limit", std::to_string(limits.seconds));
}

int run_suite(const std::vector<std::string>& words) {
  Options options;
  Limits limits{120, default_memory_budget()};
  for (std::size_t at = 0; at < words.size(); ++at) {
    const bool has_value = at + 1 < words.size();
    if (words[at] == "--full") {
      options.full = true;
    } else if (has_value && words[at] == "--corpus") {
      options.corpus = words[++at];
    } else if (has_value && words[at] == "--automata") {
      options.own = words[++at];
    } else if (has_value && words[at] == "--questions") {
      options.questions = words[++at];
    } else if (has_value && words[at] == "--time-limit") {
      limits.seconds = std::stoul(words[++at]);
    } else {
      throw InputError(fmt::format("cannot use '{}'\n{}", words[at], kUsage));
    }
  }
  // Debian has no AutomataLib. It is a peer if it is on the CLASSPATH.
  options.has_automatalib =
      printed_by("javap net.automatalib.util.partitionrefinement.Hopcroft 2>&1").starts_with("Compiled from");
  describe_machine(options, limits);

  Suite suite(limits);
  const std::vector<Workload> rows = workloads(options);
  for (const Workload& row : rows) {
    for (const std::string& tool : row.tools) {
      const std::string name = fmt::format("{}/{}/{}", row.group, row.name, tool);
      benchmark::RegisterBenchmark(name.c_str(),
                                   [&](benchmark::State& state) { suite.run(state, row, tool); })
          ->UseManualTime()
          ->Iterations(1)
          ->Unit(benchmark::kMillisecond);
    }
  }
  register_study(options);
  Console console;
  return benchmark::RunSpecifiedBenchmarks(&console) == 0 || suite.failed() ? 1 : 0;
}

}  // namespace
}  // namespace nerode::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv, [] { std::cout << nerode::bench::kUsage; });
  try {
    return nerode::bench::run_suite({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << "nerode_bench: " << error.what() << '\n';
    return 2;
  }
}
