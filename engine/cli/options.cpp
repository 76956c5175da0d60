// The options that many commands share.
#include "cli/arguments.hpp"

namespace nerode::cli {

Parameters flags_of(const std::type_info& options, std::initializer_list<std::string_view> except) {
  Parameters flags;
  for (const Option& option : all_options()) {
    // Every command has --alphabet.
    if (option.owner == nullptr || *option.owner != options || option.flag.empty() ||
        option.flag == "--alphabet" || std::ranges::count(except, option.flag) != 0)
      continue;
    flags.push_back(Parameter{std::string(option.flag), std::string(option.placeholder), option.help}.among(
        option.choices));
  }
  return flags;
}

std::string in_command_terms(const Message& message) {
  return message.spelled([](const Message::Mention& mention) {
    return std::string(mention.option->flag) + (mention.value.empty() ? "" : " ") + mention.value;
  });
}

Parameters common_options() {
  return flags_of(typeid(Context)) +
         Parameters{
             {"--alphabet", "SYMBOLS", "The alphabet: characters, as in 01, or names, as in go,stop"},
             {"--json", "", "Print one JSON object; an automaton is then written only with -o"},
             {"-q,--quiet", "", "Show no progress, no summary and no remarks"},
         };
}

Parameters input_options() {
  // Nearly every command has these, and all commands are listed at each start.
  static const Parameters options =
      flags_of(typeid(ReadOptions), {"--untagged", "--semiring", "--output-symbols-from"}) +
      Parameters{{"--untagged", "", "Drop the inputs' tags, such as those of a file of patterns"}};
  return options;
}

Parameters transducer_input_options() { return input_options() + flags_of(typeid(ReadOptions)); }

Parameters output_options() {
  return Parameters{{"-o,--output", "OUT", "Write the result here, and not to standard output"}} +
         flags_of(typeid(WriteOptions), {"--symbols-to"}) +
         Parameters{{"--symbols-to", "FILE", "Write an OpenFst symbol table too, and use its labels"}};
}

Parameters transducer_output_options() {
  return output_options() +
         Parameters{{"--output-symbols-to", "FILE", "As --symbols-to, for a transducer's output side"}};
}

Parameter text_output_option() {
  return {"-o,--output", "OUT", "Write to this file, and not to standard output"};
}

Parameter input_operand(std::string name, Parameter::Count count) {
  return {std::move(name), "", "A file, - for standard input, or re:PATTERN", count};
}

}  // namespace nerode::cli
