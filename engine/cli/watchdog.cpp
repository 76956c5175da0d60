#include "cli/watchdog.hpp"

#include <iostream>
#include <nlohmann/json.hpp>
#include <thread>

#include "automata/process_memory.hpp"
#include "automata/text.hpp"
#include "nerode/error.hpp"

namespace nerode::cli {

ExitStatus status_of(const std::exception& error) {
  if (dynamic_cast<const InputError*>(&error) != nullptr) return kBadInput;
  const bool budget = dynamic_cast<const BudgetError*>(&error) != nullptr ||
                      dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
  return budget ? kOutOfBudget : kSystemFailure;
}

ExitStatus complain(const std::exception& error, bool json) {
  const bool no_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
  const std::string message = no_memory ? "the system has no more memory to give" : error.what();
  // A message about a file begins with the file's name.
  std::cerr << (dynamic_cast<const ParseError*>(&error) != nullptr ? "" : "nerode: ") << message << '\n';
  if (json) {
    const nlohmann::ordered_json report = {{"error", message}, {"status", status_of(error)}};
    std::cout << report.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) << std::endl;
  }
  return status_of(error);
}

void watch_limits(const Context& context, bool json) {
#ifdef NERODE_SANITIZE
  const std::uint64_t most = 0;  // the sanitizer's own memory would count
#else
  const std::uint64_t most = context.max_memory;
#endif
  if (!context.deadline && most == 0) return;
  std::thread([deadline = context.deadline, budget = most, json] {
    using std::chrono::milliseconds;
    constexpr std::uint64_t kOwnBytes = 24 << 20;
    for (;; std::this_thread::sleep_for(milliseconds(budget == 0 ? 50 : 4))) {
      if (deadline && std::chrono::steady_clock::now() > *deadline + milliseconds(700))
        std::_Exit(
            complain(BudgetError(BudgetError::Reason::deadline, "the time ran out; raise --timeout"), json));
      if (budget == 0 || detail::resident_bytes() <= budget + budget / 12 + kOwnBytes) continue;
      const std::string size = detail::byte_size(static_cast<double>(budget));
      std::_Exit(complain(BudgetError(BudgetError::Reason::memory,
                                      "the memory budget of " + size + " ran out; raise --max-memory"),
                          json));
    }
  }).detach();
}

}  // namespace nerode::cli
