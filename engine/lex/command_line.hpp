// flex's command line. Nearly every flag is another spelling of a %option.
#pragma once

#include "nerode/flex_file.hpp"

namespace nerode::lex {

struct CommandLine {
  enum class Request { scanner, help, version };

  Request request = Request::scanner;
  std::vector<FlexOption> options;  // which those in the file override
  std::vector<std::string> macros;  // from -D, as NAME or NAME=VALUE
  std::vector<std::string> files;   // at least one; - stands for standard input
  bool has_m4_names = false;        // the last section may use the m4 macros that flex's own tests use
};

// Takes the arguments of main(), and throws InputError. Call it once: getopt_long() keeps global state.
CommandLine parse_command_line(int count, char** words);

extern const std::string_view kHelp;  // NOLINT(readability-identifier-naming)

}  // namespace nerode::lex
