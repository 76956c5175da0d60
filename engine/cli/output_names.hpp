// The checks on the names of a command's outputs, which are made before it begins.
#pragma once

#include "cli/arguments.hpp"

namespace nerode::cli {

// Throws InputError unless each output can be written, has a file of its own, and would destroy no input. An
// automaton may replace an operand, and a symbol table another; Session checks those once it knows them.
void check_output_names(const Command& command, const Arguments& arguments);

// Whether writing `output` would replace the input, which may be - or re:PATTERN.
bool replaces_input(const std::string& output, const std::string& input);
[[noreturn]] void refuse_to_replace(const std::string& key, const std::string& path);

}  // namespace nerode::cli
