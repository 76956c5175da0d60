// nerode-lex: flex's command line and files, on Nerode's public headers alone. docs/nerode-lex.md is its
// manual.
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <iostream>
#include <sstream>

#include "lex/backup_report.hpp"
#include "lex/scanner_files.hpp"
#include "nerode/nerode.hpp"

namespace nerode::lex {
namespace {

std::string content_of(const std::string& path) {
  std::ifstream file;
  if (path != "-") file.open(path, std::ios::binary);
  std::istream& stream = path == "-" ? std::cin : file;
  if (!stream || std::filesystem::is_directory(path))
    throw InputError(fmt::format("cannot read {}: {}", path, std::strerror(stream ? EISDIR : errno)));
  std::ostringstream content;
  content << stream.rdbuf();
  return std::move(content).str();
}

FlexFile read_files(const CommandLine& line) {
  std::vector<FlexSource> sources;
  for (const std::string& path : line.files)
    sources.push_back({content_of(path), path == "-" ? "<stdin>" : path});
  std::vector<FlexOption> options = line.options;
  if (std::getenv("POSIXLY_CORRECT") != nullptr) options.insert(options.begin(), {"posix-compat"});
  return parse_flex_files(sources, std::move(options));
}

void report(const FlexFile& file, const RuleCode& rules, const Settings& settings) {
  if (settings.is_on("warn")) {
    for (const std::string& warning : rules.warnings()) std::cerr << warning << '\n';
    if (settings.is_on("perf-report"))
      std::cerr << "nerode-lex: for a report on the rules, run nerode lex check\n";
  }
  if (settings.is_on("verbose"))
    std::cerr << fmt::format("{}: {} rules, {} conditions, {} states, {} classes of bytes\n", file.rules.file,
                             file.rules.rules.size(), rules.tables().conditions.size(),
                             rules.tables().accepts.size() - 1, rules.tables().class_count);
}

void generate_scanner(const CommandLine& line) {
  const FlexFile file = read_files(line);
  Settings settings(line, file);
  const RuleCode rules(file, settings);
  report(file, rules, settings);
  const std::string scanner = scanner_text(file, rules, settings, line.macros);
  std::vector<FileContent> outputs;
  if (!settings.is_on("stdout")) outputs.push_back({settings.scanner_path(), scanner});
  if (const std::optional<std::string> path = settings.header_path())
    outputs.push_back({*path, header_text(file, settings)});
  if (settings.is_on("backup")) outputs.push_back({"lex.backup", backup_report(rules.tables())});
  std::vector<std::filesystem::path> sources;
  for (const std::string& path : line.files) sources.emplace_back(path == "-" ? "/dev/stdin" : path);
  if (settings.is_on("stdout") && !(std::cout << scanner << std::flush))
    throw SystemError("cannot write to standard output");
  write_files(outputs, sources);
}

void run(int count, char** words) {
  const CommandLine line = parse_command_line(count, words);
  if (line.request == CommandLine::Request::help) {
    std::cout << kHelp << "It is a part of Nerode " << version() << ".\n";
  } else if (line.request == CommandLine::Request::version) {
    // Build systems ask for a least version of flex, and some are confused by any further word or number.
    std::cout << std::filesystem::path(words[0]).filename().string() << " 2.6.4\n";
  } else {
    generate_scanner(line);
  }
}

}  // namespace
}  // namespace nerode::lex

// NOLINTNEXTLINE(bugprone-exception-escape): only if even the message cannot be made
int main(int argc, char** argv) {
  try {
    nerode::lex::run(argc, argv);
    return 0;
  } catch (const nerode::ParseError& error) {
    std::cerr << error.what() << '\n';
  } catch (const std::exception& error) {
    std::cerr << "nerode-lex: " << error.what() << '\n';
  }
  return 1;
}
