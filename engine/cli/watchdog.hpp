// Ends a command that has passed a limit which the library could not see.
#pragma once

#include <exception>

#include "cli/command.hpp"
#include "nerode/context.hpp"

namespace nerode::cli {

ExitStatus status_of(const std::exception& error);
// Prints the message, and with `json` the report too.
ExitStatus complain(const std::exception& error, bool json);

// The library checks its deadline as it works, but not while it waits on a pipe. And it charges its arrays to
// the budget, but not what other libraries allocate. So a thread watches the clock and the whole process.
void watch_limits(const Context& context, bool json);

}  // namespace nerode::cli
