// The text of --help, made from the table of commands and wrapped to the width of the terminal.
#pragma once

#include <span>
#include <string>

#include "cli/command.hpp"

namespace nerode::cli {

// Lists the commands. `options` are those that may come before a command.
std::string program_help(const std::string& program, std::span<const CommandGroup> groups,
                         const Parameters& options);
// Gives an example of the command, and then its operands and options in groups.
std::string command_help(const std::string& program, const Command& command);

}  // namespace nerode::cli
