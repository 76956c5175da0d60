#include "cli/help.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <sstream>

namespace nerode::cli {
namespace {

// The column in which the description of a command or an option begins.
constexpr std::size_t kDescriptionColumn = 30;

std::size_t line_width() {
  constexpr std::size_t kNarrowest = 60;
  constexpr std::size_t kWidest = 120;
  constexpr std::size_t kWithoutTerminal = 100;
  winsize size{};
  if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) return kWithoutTerminal;
  return std::clamp<std::size_t>(size.ws_col, kNarrowest, kWidest);
}

// The words of `text`, in lines that are indented to `column`. `head` stands in the indent of the first line,
// or on a line of its own if it is too long for that.
std::string paragraph(const std::string& text, const std::string& head = "", std::size_t column = 0) {
  const std::size_t width = line_width();
  std::string lines;
  std::string line = head;
  if (!head.empty() && head.size() + 2 > column) lines = std::exchange(line, "") + '\n';
  line.resize(column, ' ');
  std::istringstream words(text);
  for (std::string word; words >> word; line += word) {
    if (line.size() == column) continue;
    if (line.size() + 1 + word.size() <= width) {
      line += ' ';
    } else {
      lines += std::exchange(line, std::string(column, ' ')) + '\n';
    }
  }
  return lines + line + '\n';
}

std::string section(const std::string& title, const Parameters& parameters) {
  std::string text = parameters.empty() ? "" : fmt::format("\n{}:\n", title);
  for (const Parameter& one : parameters) {
    text += paragraph(one.help, fmt::format("  {}{}{}", one.name, one.value.empty() ? "" : " ", one.value),
                      kDescriptionColumn);
  }
  return text;
}

bool has_name_of(const Parameters& parameters, const Parameter& parameter) {
  return std::ranges::count(parameters, parameter.name, &Parameter::name) != 0;
}

Parameters with_help_option(const Parameters& options) {
  return options + Parameters{{"-h,--help", "", "Print this help"}};
}

}  // namespace

std::string program_help(const std::string& program, std::span<const CommandGroup> groups,
                         const Parameters& options) {
  std::string text = paragraph("Determinizes, minimizes and compares finite automata, on all cores.") +
                     fmt::format("Usage: {} COMMAND [OPTIONS]\n", program);
  for (const CommandGroup& group : groups) {
    text += fmt::format("\n{}:\n", group.title);
    for (const Command& command : group.commands)
      text += paragraph(command.summary, "  " + command.name, kDescriptionColumn);
  }
  return text +
         section("Options", with_help_option(options + Parameters{{"--version", "", "Print the version"}})) +
         '\n' +
         paragraph(fmt::format("Run '{} COMMAND --help' for a command's options and an example.", program)) +
         paragraph(
             "Exit status: 0 done or yes, 1 no, 2 bad input or usage, 3 out of budget, 4 the system failed.");
}

std::string command_help(const std::string& program, const Command& command) {
  const Parameters about_input = transducer_input_options();
  const Parameters about_output = transducer_output_options();
  std::string usage = fmt::format("Usage: {} {} [OPTIONS]", program, command.name);
  Parameters operands;
  Parameters input;
  Parameters output;
  Parameters own;
  for (const Parameter& parameter : command.parameters) {
    if (parameter.is_operand()) {
      const std::string operand = parameter.name + (parameter.count == Parameter::kOne ? "" : "...");
      usage +=
          parameter.count == Parameter::kAny ? fmt::format(" [{}]", operand) : fmt::format(" {}", operand);
      operands.push_back(parameter);
    } else if (has_name_of(about_output, parameter)) {
      output.insert(parameter.key() == "--output" ? output.begin() : output.end(), parameter);
    } else {
      (has_name_of(about_input, parameter) ? input : own).push_back(parameter);
    }
  }
  // The example stays on one line, so that it can be pasted.
  return fmt::format("{}{}\n\nExample:\n  {}\n", paragraph(command.summary), usage, command.example) +
         section("Operands", operands) + section("Output", output) + section("Options", own) +
         section("Input", input) + section("Options of every command", with_help_option(common_options()));
}

}  // namespace nerode::cli
