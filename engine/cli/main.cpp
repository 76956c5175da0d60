#include <oneapi/tbb/global_control.h>

#include <csignal>
#include <iostream>
#include <nlohmann/json.hpp>
#include <thread>

#include "cli/session.hpp"
#include "nerode/error.hpp"

namespace nerode::cli {
namespace {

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

// The library checks its deadline as it works, but cannot while it waits on a pipe.
void watch_deadline(std::chrono::steady_clock::time_point deadline, bool json) {
  std::thread([=] {
    std::this_thread::sleep_until(deadline + std::chrono::milliseconds(800));
    std::_Exit(
        complain(BudgetError(BudgetError::Reason::deadline, "the time ran out; raise --timeout"), json));
  }).detach();
}

ExitStatus run(const Command& command, const Arguments& arguments) {
  Session session(command, arguments);
  std::optional<tbb::global_control> allowance;  // for more threads than cores
  if (const unsigned threads = session.context().threads; threads > 1)
    allowance.emplace(tbb::global_control::max_allowed_parallelism, threads);
  if (const auto deadline = session.context().deadline) watch_deadline(*deadline, session.json());
  const ExitStatus status = command.run(session);
  session.finish();
  return status;
}

}  // namespace
}  // namespace nerode::cli

// NOLINTNEXTLINE(bugprone-exception-escape): only if even the message cannot be made
int main(int argc, char** argv) {
  using namespace nerode::cli;  // NOLINT(google-build-using-namespace)
  std::ios::sync_with_stdio(false);
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then an error like a full disk
  Arguments arguments;
  try {
    const std::vector<CommandGroup> groups = {engine_commands(), language_commands(), question_commands(),
                                              word_commands(), lex_commands()};
    const Command* command = arguments.parse(groups, argc, argv);
    return command == nullptr ? kDone : run(*command, arguments);
  } catch (const std::exception& error) {
    return complain(error, arguments.has("--json"));
  }
}
