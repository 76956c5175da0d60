// The rows of the benchmark.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "nerode/nerode.hpp"

namespace nerode::bench {

inline constexpr std::uint64_t kSeed = 1;

struct Options {
  bool full = false;
  std::filesystem::path corpus;     // has walnut/ and snort/
  std::filesystem::path own;        // a folder of the user's automata
  std::filesystem::path questions;  // a folder of inclusion questions, in place of the corpus's
  bool has_automatalib = false;
};

struct Workload {
  std::string group;  // a table of the report
  std::string name;
  std::string operation;
  // Writes the inputs into a folder, and returns their paths.
  std::function<std::vector<std::string>(const std::filesystem::path&)> stage;
  // "nerode" comes first, and the others' results are checked against it. "nerode-1" has one thread, and
  // "-busy" after either keeps every core busy with other work meanwhile.
  std::vector<std::string> tools;
};

std::vector<Workload> workloads(const Options& options);

// Registers the benchmarks of the complexity study, which run in this process.
void register_study(const Options& options);

}  // namespace nerode::bench
