// Arguments::parse(): the only user of CLI11.
#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <numeric>

#include "cli/arguments.hpp"
#include "cli/help.hpp"
#include "cli/manual.hpp"

namespace nerode::cli {
namespace {

// CLI11 forgets a "--" when it leaves a subcommand, so each word after one gets this mark and loses it again.
constexpr char kLiteralMark = '\1';

// Last first, as CLI11 takes them.
std::vector<std::string> marked_words(int argc, const char* const* argv,
                                      const std::vector<std::string>& names) {
  std::vector<std::string> words;
  bool literal = false;
  for (const std::string_view word : std::span(argv + 1, argv + argc)) {
    if (word == "--" && !std::exchange(literal, true)) continue;
    words.push_back(std::string(literal ? 1 : 0, kLiteralMark).append(word));
  }
  // To CLI11 a command of two words is one.
  const auto is_command = [&](const std::string& word) {
    return std::ranges::any_of(
        names, [&](const std::string& name) { return name == word || name.starts_with(word + ' '); });
  };
  const auto first = std::ranges::find_if(words, is_command);
  if (first != words.end() && std::ranges::count(names, *first) == 0 && first + 1 != words.end() &&
      !first[1].starts_with('-')) {
    first->append(" ").append(first[1]);
    words.erase(first + 1);
  }
  std::ranges::reverse(words);
  return words;
}

void declare(CLI::App& app, const Parameter& parameter) {
  if (!parameter.is_operand()) {
    CLI::Option* option = parameter.value.empty()
                              ? app.add_flag(parameter.name)->disable_flag_override()
                              : app.add_option(parameter.name)->type_name(parameter.value);
    option->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
    return;
  }
  CLI::Option* operand = app.add_option(parameter.name);
  if (parameter.count != Parameter::kAny) operand->required();
  // Not expected(1, many), which would make CLI11 read an operand in square brackets as a list.
  if (parameter.count != Parameter::kOne) app.allow_extras();
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t at = 1; at < row.size(); ++at) {
      diagonal = std::exchange(
          row[at], std::min({row[at] + 1, row[at - 1] + 1, diagonal + (letter == to[at - 1] ? 0 : 1)}));
    }
  }
  return row.back();
}

// Such as "; did you mean 'minimize'?", or `otherwise`.
std::string suggestion(std::string_view typed, const std::vector<std::string>& known,
                       const std::string& otherwise) {
  const auto distance = [&](const std::string& name) {
    return typed.size() > 2 && name.starts_with(typed) ? 1 : edit_distance(typed, name);
  };
  const auto best = std::ranges::min_element(known, {}, distance);
  return distance(*best) <= std::max<std::size_t>(2, typed.size() / 3)
             ? fmt::format("; did you mean '{}'?", *best)
             : otherwise;
}

[[noreturn]] void refuse_extra(const std::string& extra, const Command& command) {
  const std::string help = fmt::format("; see 'nerode {} --help'", command.name);
  if (!extra.starts_with('-') || extra == "-")
    throw InputError(fmt::format("{} is one operand too many{}{}", quote(extra),
                                 command.writes_automaton() ? "; an output goes after -o" : "", help));
  std::vector<std::string> options;
  for (const Parameter& parameter : command.parameters + common_options()) {
    if (!parameter.is_operand()) options.push_back(parameter.key());
  }
  throw InputError(
      fmt::format("{} has no option {}{}", command.name, quote(extra), suggestion(extra, options, help)));
}

}  // namespace

const Command* Arguments::parse(std::span<const CommandGroup> groups, int argc, const char* const* argv) {
  const Parameters before_command =
      common_options() +
      Parameters{{"--manual", "", "Print the manual page, as roff"},
                 {"--completion", "SHELL", "Print a script that completes commands in bash, zsh or fish"}};
  CLI::App app("", program_);
  app.set_version_flag("--version", fmt::format("{} {}", program_, version()));
  app.require_subcommand(0, 1)->allow_extras();
  for (const Parameter& parameter : before_command) declare(app, parameter);
  std::map<std::string, const Command*> commands;
  std::vector<std::string> names;
  for (const CommandGroup& group : groups) {
    for (const Command& command : group.commands) {
      app.add_subcommand()->name(command.name);
      commands[command.name] = &command;
      names.push_back(command.name);
    }
  }

  std::vector<std::string> words = marked_words(argc, argv, names);
  // Declaring the options of all commands would take longer than a small job.
  for (const auto& [name, command] : commands) {
    if (std::ranges::count(words, name) == 0) continue;
    CLI::App& sub = *app.get_subcommand(name);
    for (const Parameter& parameter : command->parameters + common_options()) declare(sub, parameter);
  }

  try {
    app.parse(std::move(words));
  } catch (const CLI::CallForHelp&) {
    std::cout << (app.get_subcommands().empty()
                      ? program_help(program_, groups, before_command)
                      : command_help(program_, *commands.at(app.get_subcommands()[0]->get_name())));
    return nullptr;
  } catch (const CLI::CallForVersion& request) {
    app.exit(request);
    return nullptr;
  } catch (const CLI::ParseError& error) {
    const std::string command =
        app.get_subcommands().empty() ? "" : app.get_subcommands()[0]->get_name() + " ";
    throw InputError(fmt::format("{}; see '{} {}--help'", error.what(), program_, command));
  }
  if (app.count("--manual") + app.count("--completion") != 0) {
    std::cout << (app.count("--manual") != 0
                      ? manual_page(groups)
                      : completion_script(groups, app.get_option("--completion")->results().back()));
    return nullptr;
  }
  if (app.get_subcommands().empty()) {
    if (app.remaining().empty())
      throw InputError("name a command\n\n" + program_help(program_, groups, before_command));
    const std::string typed = app.remaining()[0];
    std::vector<std::string_view> rests;
    for (const std::string_view name : names) {
      if (name.starts_with(typed + ' ')) rests.push_back(name.substr(typed.size() + 1));
    }
    if (!rests.empty())
      throw InputError(fmt::format("{} goes on with {}; see 'nerode --help'", typed, listed(rests)));
    throw InputError(fmt::format("there is no command {}{}", quote(typed),
                                 suggestion(typed, names, fmt::format("; see '{} --help'", program_))));
  }

  const CLI::App& sub = *app.get_subcommands()[0];
  const Command& command = *commands.at(sub.get_name());
  const auto collect = [&](const CLI::App& from, const Parameters& parameters) {
    for (const Parameter& parameter : parameters) {
      const CLI::Option& option = *from.get_option(parameter.key());
      if (option.count() != 0) values_[parameter.key()] = option.results();
    }
  };
  collect(app, common_options());
  collect(sub, command.parameters + common_options());

  const auto list = std::ranges::find_if(command.parameters,
                                         [](const Parameter& one) { return one.count != Parameter::kOne; });
  for (const std::string& extra : app.remaining(true)) {
    if (list == command.parameters.end() || (extra.size() > 1 && extra[0] == '-'))
      refuse_extra(extra, command);
    values_[list->key()].push_back(extra);
  }
  if (list != command.parameters.end() && list->count == Parameter::kTwoOrMore &&
      all(list->key()).size() < 2) {
    throw InputError(fmt::format("{0} takes two inputs or more; see 'nerode {0} --help'", command.name));
  }
  for (auto& [key, values] : values_) {
    for (std::string& value : values) value.erase(0, value.starts_with(kLiteralMark) ? 1 : 0);
  }
  return &command;
}

}  // namespace nerode::cli
