// Runs nerode_bench_worker, so that a tool which crashes or never ends costs one cell of the table.
#pragma once

#include <string>

#include "bench/tool.hpp"

namespace nerode::bench {

struct Limits {
  unsigned seconds;
  std::uint64_t bytes;
};

struct Measurement {
  std::string failure;  // such as "crashed"; empty if it finished
  double seconds = 0;
  double peak_bytes = 0;
  double states = 0;
  double work = 0;
  double serial_share = 0;
};

Measurement measure_in_child(const Job& job, Limits limits);

}  // namespace nerode::bench
