#include "cli/output_names.hpp"

#include <fmt/core.h>

namespace nerode::cli {
namespace {

enum class FileKind { result, symbols, other };

struct FileParameter {
  const char* key;
  FileKind kind;
};

constexpr FileParameter kOutputFiles[] = {{"--output", FileKind::result},
                                          {"--symbols-to", FileKind::symbols},
                                          {"--output-symbols-to", FileKind::symbols},
                                          {"--map", FileKind::other}};
constexpr FileParameter kInputFiles[] = {{"IN", FileKind::result},
                                         {"--symbols-from", FileKind::symbols},
                                         {"--output-symbols-from", FileKind::symbols},
                                         {"FIRST", FileKind::other},
                                         {"SECOND", FileKind::other},
                                         {"RESULT", FileKind::other},
                                         {"RULES", FileKind::other},
                                         {"FILE", FileKind::other},
                                         {"--words", FileKind::other}};

}  // namespace

bool replaces_input(const std::string& output, const std::string& input) {
  return !input.starts_with("re:") && would_replace(output, input == "-" ? "/dev/stdin" : input);
}

void refuse_to_replace(const std::string& key, const std::string& path) {
  throw InputError(fmt::format("{} would replace the input {} with something else; name another file",
                               key == "--output" ? "-o" : key, quote(path)));
}

void check_output_names(const Command& command, const Arguments& arguments) {
  std::vector<std::pair<std::string, std::string>> earlier;  // each output's name in a message, and its path
  if (arguments.has("--json") || arguments.text("--output").value_or("-") == "-")
    earlier.emplace_back("standard output", "/dev/stdout");
  for (const auto [key, kind] : kOutputFiles) {
    const std::optional<std::string> path = arguments.text(key);
    if (path == "-" && kind != FileKind::result)
      throw InputError(fmt::format("{} cannot write to standard output; name a file", key));
    if (!path || path == "-") continue;
    check_writable(*path);
    for (const auto& [other_key, other] : earlier) {
      if (would_replace(*path, other))
        throw InputError(
            fmt::format("{} and {} both name {}; give each a file of its own", other_key, key, quote(*path)));
    }
    earlier.emplace_back(kind == FileKind::result ? "-o" : key, *path);
    for (const FileParameter& input : kInputFiles) {
      if (input.kind == kind && kind != FileKind::other && command.writes_automaton()) continue;
      for (const std::string& source : arguments.all(input.key)) {
        if (replaces_input(*path, source)) refuse_to_replace(key, *path);
      }
    }
  }
}

}  // namespace nerode::cli
