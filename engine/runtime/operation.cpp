#include "runtime/operation.hpp"

#include <fmt/core.h>

#include <cassert>
#include <ctime>

#include "runtime/container.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// It lags by some milliseconds, but costs a fifth of the exact time, which a small job would ask for a dozen
// times.
std::chrono::nanoseconds coarse_time() {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

// The `remark` of a context that tuned() has made.
struct TunedRemark {
  void operator()(const Message& message) const {
    if (remark) remark(message);
  }

  const Tuning* tuning;
  std::function<void(const Message&)> remark;
};

Tuning tuning_in(const Context& context) {
  const auto* own = context.remark.target<TunedRemark>();
  return own != nullptr ? *own->tuning : Tuning{};
}

}  // namespace

Context tuned(const Tuning& tuning, Context context) {
  context.remark = TunedRemark{&tuning, std::move(context.remark)};
  return context;
}

// Results keep the account alive after the Operation has ended, so it holds all that its messages need.
class Operation::Account : public kernels::Ledger {
 public:
  Account(std::uint64_t limit, std::function<bool()> refuses)
      : Ledger(refuses ? 0 : kFreeBytes), refuses_(std::move(refuses)), limit_(limit) {}

  void charge(std::size_t bytes) override {
    const std::uint64_t total = used_.fetch_add(bytes, std::memory_order_relaxed) + bytes;
    if (!grants(static_cast<double>(total))) {
      release(bytes);
      throw BudgetError(BudgetError::Reason::memory,
                        say("the memory budget of {} ran out{}; raise {Context::max_memory}",
                            byte_size(static_cast<double>(limit())), whereabouts()));
    }
    std::uint64_t peak = peak_.load(std::memory_order_relaxed);
    while (total > peak && !peak_.compare_exchange_weak(peak, total, std::memory_order_relaxed)) {
    }
  }

  void release(std::size_t bytes) noexcept override {
    [[maybe_unused]] const std::uint64_t before = used_.fetch_sub(bytes, std::memory_order_relaxed);
    assert(bytes <= before && "only what was charged is released");
  }

  bool grants(double total) { return !(refuses_ && refuses_()) && fits(total); }

  bool fits(double total) {
    if (total > static_cast<double>(ceiling.load(std::memory_order_relaxed))) return false;
    // Finding the default budget reads several files, which small jobs should not wait for.
    constexpr double kAlwaysAvailable = 16 << 20;
    return (total <= kAlwaysAvailable && limit_.load(std::memory_order_relaxed) == 0) ||
           total <= static_cast<double>(limit());
  }

  std::uint64_t limit() {
    if (limit_.load(std::memory_order_relaxed) == 0)
      limit_.store(default_memory_budget(), std::memory_order_relaxed);
    return limit_.load(std::memory_order_relaxed);
  }

  std::string whereabouts() const {
    const Progress now = progress();
    if (now.phase.empty()) return "";
    return fmt::format(" in phase '{}'{}", now.phase,
                       now.states == 0 ? "" : " at " + counted(now.states, "state"));
  }

  Progress progress() const { return {phase.load(), states.load(), used_.load()}; }
  std::uint64_t peak() const { return peak_; }

  std::atomic<std::uint64_t> ceiling = std::numeric_limits<std::uint64_t>::max();
  std::atomic<const char*> phase = "";
  std::atomic<std::uint64_t> states = 0;

 private:
  std::function<bool()> refuses_;
  std::atomic<std::uint64_t> limit_;
  std::atomic<std::uint64_t> used_ = 0;
  std::atomic<std::uint64_t> peak_ = 0;
};

Operation::Operation(const Context& context) : Operation(context, tuning_in(context)) {}

Operation::Operation(const Context& context, const Tuning& tuning)
    : Runtime(std::make_shared<Account>(context.max_memory, tuning.refuses_charge), context.threads,
              tuning.kernels),
      context_(context),
      tuning_(tuning) {
  if (context.statistics != nullptr) start_ = Clock::now();
  if (context.progress) next_report_ = coarse_time() + tuning.report_interval;
}

Operation::~Operation() {
  Statistics* statistics = context_.statistics;
  if (statistics == nullptr) return;
  const double seconds = std::chrono::duration<double>(Clock::now() - start_).count();
  statistics->work += work_;
  statistics->peak_bytes = std::max(statistics->peak_bytes, account().peak());
  statistics->seconds += seconds;
  statistics->serial_seconds += seconds - parallel_seconds();
}

Operation::Account& Operation::account() const { return static_cast<Account&>(*ledger()); }

Operation::Ceiling::Ceiling(Operation& operation, std::uint64_t further_bytes)
    : operation_(operation), before_(operation.account().ceiling) {
  operation.account().ceiling = std::min(before_, operation.bytes_in_use() + further_bytes);
}

Operation::Ceiling::~Ceiling() { operation_.account().ceiling = before_; }

void Operation::hold(std::size_t bytes) { account().charge(bytes); }

std::shared_ptr<void> Operation::hold_while(std::size_t bytes) {
  hold(bytes);
  return {nullptr, [bytes, account = ledger()](void*) { account->release(bytes); }};
}

std::uint64_t Operation::bytes_in_use() const { return account().progress().bytes; }

bool Operation::fits(double bytes) const {
  return account().fits(static_cast<double>(bytes_in_use()) + bytes);
}

void Operation::require(double bytes, const std::string& what) const {
  if (account().grants(static_cast<double>(bytes_in_use()) + bytes)) return;
  throw BudgetError(
      BudgetError::Reason::memory,
      say("{} needs {}, which does not fit the memory budget of {}; raise {Context::max_memory}", what,
          byte_size(bytes), byte_size(static_cast<double>(account().limit()))));
}

std::uint32_t Operation::checked_states(std::uint64_t count) {
  if (count > kMaxStates) refuse_ids(count);
  return static_cast<std::uint32_t>(count);
}

void Operation::refuse_ids(std::uint64_t count) {
  throw BudgetError(BudgetError::Reason::size,
                    fmt::format("an automaton cannot have {} states; the limit is {}", with_commas(count),
                                with_commas(kMaxStates)));
}

void Operation::begin_phase(const char* phase) {
  account().phase.store(phase, std::memory_order_relaxed);
  reached(0);
  poll();
}

void Operation::reached(std::uint64_t states) { account().states.store(states, std::memory_order_relaxed); }

void Operation::remark(const Message& text) const {
  assert(std::this_thread::get_id() == owner_);
  if (context_.remark) context_.remark(text);
}

unsigned Operation::thread_quota() const { return cpu_quota().value_or(Runtime::thread_quota()); }

void Operation::rethrow_if_interrupted() const {
  if (interruption_) std::rethrow_exception(interruption_);
}

void Operation::poll() {
  if (context_.cancellation.stop_requested()) {
    throw BudgetError(BudgetError::Reason::cancelled, "cancelled" + account().whereabouts());
  }
  if (context_.deadline && Clock::now() >= *context_.deadline) {
    throw BudgetError(BudgetError::Reason::deadline,
                      say("the time ran out{}; raise {Context::deadline}", account().whereabouts()));
  }
  if (effort() > most_effort_) throw EffortLimit::Reached();
  if (!context_.progress || std::this_thread::get_id() != owner_) return;
  if (const std::chrono::nanoseconds now = coarse_time(); now >= next_report_) {
    next_report_ = now + tuning_.report_interval;
    try {
      context_.progress(account().progress());
    } catch (...) {
      interruption_ = std::current_exception();
      throw;
    }
  }
}

}  // namespace nerode::detail

bool nerode::prepare_for_fork() { return kernels::end_worker_threads(); }
