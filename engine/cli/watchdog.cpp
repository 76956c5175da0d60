#include "cli/watchdog.hpp"

#include <sys/mman.h>
#include <sys/time.h>
#include <unistd.h>

#include <condition_variable>
#include <csignal>
#include <iostream>
#include <nlohmann/json.hpp>

#include "cli/process_memory.hpp"

namespace nerode::cli {

// How a command ends on an error.
struct Complaint {
  std::string err;
  std::string out;
  ExitStatus status;
};

namespace {

constexpr const char* kNoMemory = "the system has no more memory to give";

bool is_out_of_memory(const std::exception& error) {
  return dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
}

ExitStatus status_of(const std::exception& error) {
  if (dynamic_cast<const InputError*>(&error) != nullptr) return kBadInput;
  return dynamic_cast<const BudgetError*>(&error) != nullptr || is_out_of_memory(error) ? kOutOfBudget
                                                                                        : kSystemFailure;
}

// Why a transducer cannot be determinized.
void add_witness(const std::exception& error, nlohmann::ordered_json& report) {
  if (const auto* reason = dynamic_cast<const transducers::NotFunctionalError*>(&error))
    report["not_functional"] = {{"input", reason->witness().input}, {"outputs", reason->witness().outputs}};
  if (const auto* reason = dynamic_cast<const transducers::DriftError*>(&error)) {
    const auto& [word, cycle, states, in_outputs] = reason->witness();
    report["drift"] = {{"word", word},
                       {"cycle", cycle},
                       {"states", {index_of(states[0]), index_of(states[1])}},
                       {"in", in_outputs ? "outputs" : "weights"}};
  }
}

Complaint complaint_of(const std::exception& error, bool json) {
  std::string message = is_out_of_memory(error) ? kNoMemory : error.what();
  if (const auto* own = dynamic_cast<const Error*>(&error)) message = in_command_terms(own->message());
  // A message about a file begins with the file's name.
  const char* const prefix = dynamic_cast<const ParseError*>(&error) != nullptr ? "" : "nerode: ";
  Complaint complaint{prefix + message + '\n', "", status_of(error)};
  if (json) {
    nlohmann::ordered_json report = {{"error", message}, {"status", complaint.status}};
    add_witness(error, report);
    complaint.out = report.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
  }
  return complaint;
}

void write_directly(int file, std::string_view text) {
  [[maybe_unused]] const ssize_t written = ::write(file, text.data(), text.size());
}

// This runs before the program's static objects are made, where a failed allocation could only abort.
[[gnu::constructor(101)]] void check_room_to_start() {
  constexpr std::size_t kEnough = 1 << 20;
  void* const room = mmap(nullptr, kEnough, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (room != MAP_FAILED && munmap(room, kEnough) == 0) return;
  for (const char* part : {"nerode: ", kNoMemory, "\n"}) write_directly(STDERR_FILENO, part);
  std::_Exit(kOutOfBudget);
}

void signal_every(std::chrono::microseconds interval) {
  const timeval time{0, interval.count()};
  const itimerval timer{time, time};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

}  // namespace

ExitStatus complain(const std::exception& error, bool json) {
  try {
    const Complaint complaint = complaint_of(error, json);
    std::cerr << complaint.err;
    if (json) std::cout << complaint.out << std::flush;
    return complaint.status;
  } catch (const std::bad_alloc&) {
    std::cerr << "nerode: " << kNoMemory << '\n';
    if (json)
      std::cout << R"({"error":")" << kNoMemory << R"(","status":)" << kOutOfBudget << '}' << std::endl;
    return kOutOfBudget;
  }
}

// Its messages are made beforehand, so a check allocates nothing and may run in a signal's handler.
class Watchdog::Check {
 public:
  Check(const Limits& limits, bool json)
      : limits_(limits),
        late_(complaint_of(BudgetError(BudgetError::Reason::deadline, "the time ran out; raise --timeout"),
                           json)),
        large_(complaint_of(
            BudgetError(BudgetError::Reason::memory, "the memory budget of " +
                                                         byte_size(static_cast<double>(limits.max_memory)) +
                                                         " ran out; raise --max-memory"),
            json)) {}

  // Both limits leave the library room to stop first, since its message says more.
  void end_process_on_breach() const {
    constexpr std::chrono::milliseconds kGrace(700);
    constexpr std::uint64_t kOwnBytes = 24 << 20;
    constexpr std::uint64_t kOverOneIn = 12;  // so that it ends before it is a tenth over
    if (limits_.deadline && std::chrono::steady_clock::now() > *limits_.deadline + kGrace) end_with(late_);
    const std::uint64_t budget = limits_.max_memory;
    if (budget != 0 && resident_bytes() > budget + budget / kOverOneIn + kOwnBytes + limits_.exempt_bytes)
      end_with(large_);
  }

  // A process can fill some megabytes in a millisecond, while time passes at a known pace.
  std::chrono::milliseconds interval() const {
    return std::chrono::milliseconds(limits_.max_memory == 0 ? 50 : 4);
  }

  static inline std::atomic<const Check*> on_timer = nullptr;

 private:
  [[noreturn]] void end_with(const Complaint& complaint) const {
    if (limits_.before_exit != nullptr) limits_.before_exit();
    write_directly(STDERR_FILENO, complaint.err);
    write_directly(STDOUT_FILENO, complaint.out);
    std::_Exit(complaint.status);
  }

  Limits limits_;
  Complaint late_;
  Complaint large_;
};

Watchdog::Watchdog(Limits limits, bool json) {
#ifdef NERODE_SANITIZE
  limits.max_memory = 0;  // the sanitizer's own memory would count
#endif
  if (!limits.deadline && limits.max_memory == 0) return;
  check_ = std::make_unique<Check>(limits, json);
  try {
    watch_by_thread();
  } catch (const std::system_error&) {
    watch_by_timer();
  }
}

Watchdog::~Watchdog() {
  if (Check::on_timer.exchange(nullptr) != nullptr) signal_every({});
}

void Watchdog::watch_by_thread() {
  // It allocates, which a thread with no one to catch its exceptions must not.
  const auto stopped = std::make_shared<std::condition_variable_any>();
  thread_ = std::jthread([this, stopped](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    while (!stopped->wait_for(lock, stop, check_->interval(), [&] { return stop.stop_requested(); }))
      check_->end_process_on_breach();
  });
}

// This is the second choice, because its signals cut short the system calls of other libraries.
void Watchdog::watch_by_timer() {
  Check::on_timer = check_.get();
  std::signal(SIGALRM, [](int /*signal*/) {
    const int interrupted_error = errno;
    if (const Check* check = Check::on_timer) check->end_process_on_breach();
    errno = interrupted_error;
  });
  signal_every(check_->interval());
}

}  // namespace nerode::cli
