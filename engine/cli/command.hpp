// Commands are data. The parser, the help and the suggestions are all made from one table of them.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <typeinfo>
#include <vector>
#include "nerode/nerode.hpp"

namespace nerode::cli {

using wording::aligned, wording::byte_size, wording::counted, wording::listed, wording::quote,
    wording::with_commas;

class Session;

enum ExitStatus { kDone = 0, kNo = 1, kBadInput = 2, kOutOfBudget = 3, kSystemFailure = 4 };

struct Parameter {
  enum Count { kOne, kOneOrMore, kTwoOrMore, kAny };

  std::string name;   // such as "-o,--output" for an option, or "IN" for an operand
  std::string value;  // what an option takes, such as "FILE"; empty for a flag
  std::string help;
  Count count = kOne;                     // of an operand
  std::vector<std::string> choices = {};  // for completion

  bool is_operand() const { return name[0] != '-'; }
  template <class Names>
  Parameter among(const Names& names) && {
    choices.assign(names.begin(), names.end());
    return std::move(*this);
  }
  // The name by which Arguments knows the parameter: "--output" for "-o,--output".
  std::string key() const { return name.substr(name.find(',') + 1); }
};

using Parameters = std::vector<Parameter>;

// Of two parameters with one key, the left one is kept.
inline Parameters operator+(Parameters left, const Parameters& right) {
  for (const Parameter& parameter : right) {
    if (std::ranges::count(left, parameter.key(), &Parameter::key) == 0) left.push_back(parameter);
  }
  return left;
}

struct Command {
  // A flag diacritic reads nothing. So it can pass for a symbol only where each path keeps its labels and is
  // joined to no other, and then only if the result goes back to a tool that knows flags.
  enum Flags { kObeysFlags, kPassesFlagsOn, kShowsFlags };

  std::string name;
  std::string summary;
  std::string example;
  Parameters parameters;
  ExitStatus (*run)(Session& session);
  Flags flags = kObeysFlags;

  bool writes_automaton() const {
    return std::ranges::any_of(parameters,
                               [](const Parameter& parameter) { return parameter.name == "--lossy"; });
  }
};

struct CommandGroup {
  std::string title;
  std::vector<Command> commands;
};

// The flags for the fields of one of the library's option structs, from its table of options.
Parameters flags_of(const std::type_info& options, std::initializer_list<std::string_view> except = {});
// A message of the library, with the flags of the options that it mentions.
std::string in_command_terms(const Message& message);

// Options of every command, of those that read automata, and of those that write one.
Parameters common_options();
Parameters input_options();
Parameters output_options();
// The last two, with what a command that takes transducers has besides.
Parameters transducer_input_options();
Parameters transducer_output_options();
Parameter text_output_option();
Parameter input_operand(std::string name = "IN", Parameter::Count count = Parameter::kOne);

ExitStatus run_accepts(Session& session);

CommandGroup engine_commands();
CommandGroup language_commands();
CommandGroup transducer_commands();
CommandGroup question_commands();
CommandGroup word_commands();
CommandGroup lex_commands();

}  // namespace nerode::cli
