#include "cli/manual.hpp"

#include <fmt/format.h>

#include <map>

namespace nerode::cli {
namespace {

std::string roff(std::string_view text) {
  std::string result = "\\&";
  while (!text.empty()) {
    const char32_t character = wording::take_character(text).value();
    if (character == '-') {
      result += "\\-";
    } else if (character == '\'') {
      result += "\\(aq";
    } else if (character == '\\') {
      result += "\\e";
    } else if (character < 0x80) {
      result += static_cast<char>(character);
    } else {
      result += fmt::format("\\[u{:04X}]", std::uint32_t{character});
    }
  }
  return result;
}

std::string roff_item(const Parameter& parameter) {
  return fmt::format(".TP\n\\fB{}\\fR {}\n{}\n", roff(parameter.name), roff(parameter.value),
                     roff(parameter.help));
}

bool is_shared(const Parameter& parameter) {
  return std::ranges::any_of(input_options() + output_options(),
                             [&](const Parameter& one) { return one.help == parameter.help; });
}

std::string spaced(const std::vector<std::string>& words) { return fmt::to_string(fmt::join(words, " ")); }

std::string last_word(const Command& command) { return command.name.substr(command.name.find(' ') + 1); }

// The words that may follow `nerode`, under "", and those that may follow the first word of a longer command.
std::map<std::string, std::vector<std::string>> command_words(std::span<const CommandGroup> groups) {
  std::map<std::string, std::vector<std::string>> words;
  for (const CommandGroup& group : groups) {
    for (const Command& command : group.commands) {
      const std::string first = command.name.substr(0, command.name.find(' '));
      if (std::ranges::count(words[""], first) == 0) words[""].push_back(first);
      if (first != command.name) words[first].push_back(command.name.substr(first.size() + 1));
    }
  }
  return words;
}

std::string bash_completion(std::span<const CommandGroup> groups) {
  const auto words = command_words(groups);
  std::string cases;
  for (const auto& [first, rest] : words) {
    if (!first.empty()) cases += fmt::format("    '2 {} '*) words='{}' ;;\n", first, spaced(rest));
  }
  for (const CommandGroup& group : groups) {
    for (const Command& command : group.commands) {
      std::vector<std::string> options{"--help"};
      std::string values;
      std::string operands;
      for (const Parameter& parameter : command.parameters + common_options()) {
        if (!parameter.is_operand()) options.push_back(parameter.key());
        if (parameter.is_operand() && !parameter.choices.empty()) operands = spaced(parameter.choices);
        if (!parameter.is_operand() && !parameter.choices.empty())
          values += fmt::format("        {}:*) words='{}' ;;\n", parameter.key(), spaced(parameter.choices));
      }
      cases += fmt::format(
          "    *' {0} '*)\n      case $before:$now in\n{1}        *:-*) words='{2}' ;;\n        {4}:*) "
          "words='{3}' ;;\n      esac ;;\n",
          command.name, values, spaced(options), operands, last_word(command));
    }
  }
  return fmt::format(R"sh(_nerode() {{
  local now=${{COMP_WORDS[COMP_CWORD]}} before=${{COMP_WORDS[COMP_CWORD-1]}} words=
  case "$COMP_CWORD ${{COMP_WORDS[1]}} ${{COMP_WORDS[2]}} " in
    '1 '*) words='{} --help --version' ;;
{}  esac
  COMPREPLY=($(compgen -W "$words" -- "$now"))
}}
complete -o default -F _nerode nerode
)sh",
                     spaced(words.at("")), cases);
}

std::string fish_completion(std::span<const CommandGroup> groups) {
  std::string text;
  for (const auto& [first, rest] : command_words(groups)) {
    text += fmt::format(
        "complete -c nerode -f -n '{}' -a '{}'\n",
        first.empty() ? "__fish_use_subcommand" : fmt::format("test (commandline -opc)[-1] = {}", first),
        spaced(rest));
  }
  for (const CommandGroup& group : groups) {
    for (const Command& command : group.commands) {
      for (const Parameter& parameter : command.parameters + common_options()) {
        if (parameter.is_operand() && parameter.choices.empty()) continue;
        text += fmt::format("complete -c nerode -n '__fish_seen_subcommand_from {}'", last_word(command));
        if (!parameter.is_operand())
          text += fmt::format(" -l {} -d '{}'", parameter.key().substr(2),
                              wording::escaped(parameter.help, "'\\"));
        text += !parameter.choices.empty() ? fmt::format(" -x -a '{}'\n", spaced(parameter.choices))
                                           : (parameter.value.empty() ? "\n" : " -r\n");
      }
    }
  }
  return text;
}

}  // namespace

std::string manual_page(std::span<const CommandGroup> groups) {
  std::string text = fmt::format(
      ".TH NERODE 1 \"\" \"nerode {}\"\n.SH NAME\nnerode \\- determinize, minimize and compare finite "
      "automata on all cores\n"
      ".SH SYNOPSIS\n\\fBnerode\\fR \\fICOMMAND\\fR [\\fIOPTION\\fR...] \\fIOPERAND\\fR...\n.SH DESCRIPTION\n"
      "An input is a file, \\- for standard input, or re:PATTERN. Its format is told from its content.\n"
      "A result goes to \\fB\\-o\\fR \\fIOUT\\fR, or else to standard output as text, so commands pipe.\n",
      version());
  for (const auto& [title, options] :
       {std::pair("OPTIONS OF EVERY COMMAND", common_options()),
        std::pair("OPTIONS FOR AUTOMATA", input_options() + output_options())}) {
    text += fmt::format(".SH {}\n", title);
    for (const Parameter& parameter : options) text += roff_item(parameter);
  }
  text += ".SH COMMANDS\n";
  for (const CommandGroup& group : groups) {
    for (const Command& command : group.commands) {
      std::string operands;
      std::string items;
      for (const Parameter& parameter : command.parameters) {
        if (parameter.is_operand())
          operands.append(" ").append(parameter.name).append(parameter.count == Parameter::kOne ? "" : "...");
        if (!is_shared(parameter) && parameter.help != input_operand().help) items += roff_item(parameter);
      }
      text += fmt::format(".SS \"{}\"\n{}.\n{}.PP\nExample: {}\n", roff(command.name + operands),
                          roff(command.summary), items, roff(command.example));
    }
  }
  return text +
         ".SH EXIT STATUS\n0 done or yes, 1 no, 2 bad input or usage, 3 out of budget, 4 the system failed.\n"
         ".SH SEE ALSO\nThe manual is in share/doc/nerode, under the prefix where Nerode is installed.\n";
}

std::string completion_script(std::span<const CommandGroup> groups, std::string_view shell) {
  if (shell == "bash") return bash_completion(groups);
  if (shell == "zsh") return "autoload -U +X bashcompinit && bashcompinit\n" + bash_completion(groups);
  if (shell == "fish") return fish_completion(groups);
  throw InputError("--completion takes bash, zsh or fish, not " + quote(shell));
}

}  // namespace nerode::cli
