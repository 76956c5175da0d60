// One operation under a Context: its threads, its memory account, its deadline and its progress.
//
// Each public function makes a Run, and internal functions pass it along. Every Buffer made from it is
// charged to the budget, and every chunk of a loop checks the deadline and the cancellation.
#pragma once

#include <atomic>
#include <chrono>
#include <optional>
#include <string>
#include <thread>

#include "kernels/buffer.hpp"
#include "kernels/runtime.hpp"
#include "nerode/automaton.hpp"
#include "nerode/context.hpp"

namespace nerode::detail {

using kernels::Buffer;
using kernels::Chunk;
using kernels::Chunks;

// How the successors of a subset are found. See determinize/subset_expander.hpp.
enum class SubsetMethod { rows, byte_rows, lists, scatter, slices };

// Tests set these so that tiny inputs reach every branch. They never change a result.
struct Tuning {
  kernels::Tuning kernels;
  std::optional<Layout> layout;
  std::optional<SubsetMethod> subsets;  // used wherever it can be
  // What parallel Hopcroft may spend on sweeps that split little, in sweeps.
  std::size_t stalled_sweeps = 10;
  // Seconds for which the forward route runs before any other is set up.
  double head_start = 0.04;
};

class Run : public kernels::Runtime {
 public:
  explicit Run(const Context& context, const Tuning& tuning = {});
  ~Run() override;

  const Context& context() const { return context_; }
  const Tuning& tuning() const { return tuning_; }

  // Counts memory that is in no Buffer of this Run, such as an input, against the budget from now on.
  void hold(std::size_t bytes);
  void hold(const Automaton& input) { hold(input.memory_bytes()); }
  std::uint64_t bytes_in_use() const;
  // Whether that many more bytes fit.
  bool fits(double bytes) const;
  // Throws BudgetError, naming `what`, unless that many more bytes fit.
  void require(double bytes, const std::string& what) const;
  // Throws BudgetError if that many states cannot be numbered.
  std::uint32_t checked_states(std::uint64_t count);

  // `phase` must be a literal.
  void begin_phase(const char* phase);
  void reached(std::uint64_t states);
  void count_work(std::uint64_t steps) { work_.fetch_add(steps, std::memory_order_relaxed); }

  void poll() override;
  [[noreturn]] void refuse_ids(std::uint64_t count) override;

 private:
  class Account;
  using Clock = std::chrono::steady_clock;

  Account& account() const;

  const Context& context_;
  Tuning tuning_;
  std::atomic<std::uint64_t> work_ = 0;
  std::thread::id owner_ = std::this_thread::get_id();
  Clock::time_point start_;
  Clock::time_point next_report_;  // only the owner touches this
};

}  // namespace nerode::detail
