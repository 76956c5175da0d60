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
  for (const std::string& path : line.files.empty() ? std::vector<std::string>{"-"} : line.files)
    sources.push_back({content_of(path), path == "-" ? "<stdin>" : path});
  std::vector<FlexOption> options = line.options;
  if (std::getenv("POSIXLY_CORRECT") != nullptr) options.insert(options.begin(), {"posix-compat"});
  return parse_flex_files(sources, std::move(options));
}

// Half a scanner would look up to date to make, so it is removed.
void write_file(const std::string& path, const std::string& text) {
  std::ofstream file(path, std::ios::binary);
  const bool has_opened = file.is_open();
  file << text;
  file.close();
  if (file) return;
  const std::string cause = std::strerror(errno);
  std::error_code ignored;
  if (has_opened && std::filesystem::is_regular_file(std::filesystem::symlink_status(path, ignored)))
    std::filesystem::remove(path, ignored);
  throw SystemError(fmt::format("cannot write {}: {}", path, cause));
}

void report(const FlexFile& file, const RuleCode& rules, const Settings& settings) {
  if (settings.is_on("warn")) {
    for (const std::string& warning : rules.warnings()) std::cerr << warning << '\n';
    if (settings.is_on("perf-report"))
      std::cerr << "nerode-lex: for a report on the rules, run nerode lex check\n";
  }
  if (settings.is_on("backup")) write_file("lex.backup", backup_report(rules.tables()));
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
  if (const std::optional<std::string> path = settings.header_path())
    write_file(*path, header_text(file, settings));
  if (!settings.is_on("stdout")) return write_file(settings.scanner_path(), scanner);
  if (!(std::cout << scanner << std::flush)) throw SystemError("cannot write to standard output");
}

void run(std::vector<std::string> words) {
  if (words.at(0).ends_with('+')) words.insert(words.begin() + 1, "--c++");  // as flex++
  const CommandLine line = parse_command_line(std::span(words).subspan(1));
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
    nerode::lex::run({argv, argv + argc});
    return 0;
  } catch (const nerode::ParseError& error) {
    std::cerr << error.what() << '\n';
  } catch (const std::exception& error) {
    std::cerr << "nerode-lex: " << error.what() << '\n';
  }
  return 1;
}
