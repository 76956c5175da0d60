// One operation under a Context: its threads, its memory account, its deadline and its progress.
//
// Each public function makes an Operation, and internal functions pass it along. Every Buffer made from it is
// charged to the budget, and every chunk of a loop checks the deadline and the cancellation.
#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <optional>
#include <string>
#include <thread>

#include "kernels/buffer.hpp"
#include "kernels/runtime.hpp"
#include "nerode/automaton.hpp"
#include "nerode/context.hpp"
#include "nerode/error.hpp"

namespace nerode::detail {

using kernels::Buffer;
using kernels::Chunk;
using kernels::Chunks;

// How the successors of a subset are found. See determinize/subset_expander.hpp.
enum class SubsetMethod { rows, byte_rows, lists, scatter, slices, members };

// Tests set these so that tiny inputs reach every branch. They never change a result.
struct Tuning {
  kernels::Tuning kernels = {};
  std::optional<Layout> layout = {};
  std::optional<SubsetMethod> subsets = {};  // used wherever it can be
  // How long refinement goes on with sweeps and rounds that split little. 0 goes straight to the last gear.
  std::size_t stalled_sweeps = 10;
  // The effort for which the first two routes run before any other is set up.
  std::uint64_t head_start = 1 << 21;
  // What any route may hold, however little the others do.
  std::uint64_t least_allowance = 16 << 20;
  // If set, even the smallest allocation is charged, and the budget refuses whenever this returns true.
  std::function<bool()> refuses_charge = {};
  std::chrono::milliseconds report_interval{100};
};

// The context, with a tuning for every Operation that is made from it or from a copy of it. A Context has no
// field for tests, so the tuning rides in its `remark`, which must not be replaced afterwards. `tuning` must
// outlive the result.
Context tuned(const Tuning& tuning, Context context = {});

// Whether an attempt was too large, so that another may yet succeed. The other reasons end the operation.
inline bool was_too_large(const BudgetError& error) {
  return error.reason() == BudgetError::Reason::memory || error.reason() == BudgetError::Reason::size;
}

class Operation : public kernels::Runtime {
 public:
  explicit Operation(const Context& context);
  Operation(const Context& context, const Tuning& tuning);
  ~Operation() override;

  const Context& context() const { return context_; }
  const Tuning& tuning() const { return tuning_; }

  // Counts memory that is in no Buffer of this Operation, such as an input, against the budget from now on.
  void hold(std::size_t bytes);
  void hold(const Automaton& input) { hold(input.memory_bytes()); }
  // As hold(), but only for as long as the returned token or a copy of it lives.
  std::shared_ptr<void> hold_while(std::size_t bytes);
  std::uint64_t bytes_in_use() const;
  // Whether that many more bytes fit.
  bool fits(double bytes) const;
  // Throws BudgetError, naming `what`, unless that many more bytes fit.
  void require(double bytes, const std::string& what) const;
  // Throws BudgetError if that many states cannot be numbered.
  std::uint32_t checked_states(std::uint64_t count);

  // While one lives, the budget ends that many bytes past those in use, if that is sooner.
  class Ceiling {
   public:
    Ceiling(Operation& operation, std::uint64_t further_bytes);
    Ceiling(const Ceiling&) = delete;
    Ceiling& operator=(const Ceiling&) = delete;
    ~Ceiling();

   private:
    Operation& operation_;
    std::uint64_t before_;
  };

  // While one lives, poll() throws EffortLimit::Reached once the effort has grown by more than `further`, or
  // has passed an earlier limit. That bounds any step, since all long ones poll. It is no BudgetError, so
  // that nothing on the way takes it for a reason to try something else.
  class EffortLimit {
   public:
    struct Reached : std::exception {};

    EffortLimit(Operation& operation, std::uint64_t further)
        : operation_(operation), before_(operation.most_effort_) {
      operation.most_effort_ = std::min(before_, operation.effort() + further);
    }
    EffortLimit(const EffortLimit&) = delete;
    EffortLimit& operator=(const EffortLimit&) = delete;
    ~EffortLimit() { operation_.most_effort_ = before_; }

   private:
    Operation& operation_;
    std::uint64_t before_;
  };

  // For an Operation that lasts between calls, which may come from different threads.
  void move_to_this_thread() { owner_ = std::this_thread::get_id(); }

  // `phase` must be a literal.
  void begin_phase(const char* phase);
  void reached(std::uint64_t states);
  void count_work(std::uint64_t steps) { work_.fetch_add(steps, std::memory_order_relaxed); }

  // See Context::remark. Only the thread that owns the Operation may call it.
  void remark(const Message& text) const;

  // Every handler of a BudgetError that tries something else, or rewords it, calls this first. It throws what
  // the progress callback threw, if it did: that may be a BudgetError too, but it must reach the caller.
  void rethrow_if_interrupted() const;

  void poll() override;
  [[noreturn]] void refuse_ids(std::uint64_t count) override;

 private:
  class Account;
  using Clock = std::chrono::steady_clock;

  unsigned thread_quota() const override;
  Account& account() const;

  const Context& context_;
  Tuning tuning_;
  std::atomic<std::uint64_t> work_ = 0;
  std::uint64_t most_effort_ = std::numeric_limits<std::uint64_t>::max();  // changed only between loops
  std::thread::id owner_ = std::this_thread::get_id();
  Clock::time_point start_;
  // Only the owner touches these two.
  std::chrono::nanoseconds next_report_ = {};
  std::exception_ptr interruption_;  // what the progress callback threw
};

}  // namespace nerode::detail
