// What is made from the table of commands, besides the help.
#pragma once

#include "cli/command.hpp"

namespace nerode::cli {

// In roff.
std::string manual_page(std::span<const CommandGroup> groups);
// For bash, zsh or fish. Throws InputError for another shell.
std::string completion_script(std::span<const CommandGroup> groups, std::string_view shell);

}  // namespace nerode::cli
