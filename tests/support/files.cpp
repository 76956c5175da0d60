#include "tests/support/files.hpp"

#include <fmt/core.h>
#include <sys/wait.h>

#include <algorithm>
#include <fstream>
#include <sstream>

namespace nerode::test {

std::string read_file(const fs::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot open " + path.string());
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

std::vector<std::map<std::string, std::string>> read_table(const fs::path& path) {
  std::istringstream lines(read_file(path));
  std::vector<std::string> header;
  std::vector<std::map<std::string, std::string>> rows;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream fields(line);
    std::vector<std::string> cells;
    for (std::string cell; std::getline(fields, cell, '\t');) cells.push_back(cell);
    if (header.empty()) {
      header = cells;
      continue;
    }
    rows.emplace_back();
    for (std::size_t at = 0; at < cells.size(); ++at) rows.back()[header.at(at)] = cells[at];
  }
  return rows;
}

Scratch::Scratch() {
  std::string name = fs::temp_directory_path() / "nerode-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  path_ = fs::path(name) / "work";
  fs::create_directory(path_);
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(path_.parent_path(), ignored);
}

fs::path Scratch::write(const std::string& name, const std::string& content) const {
  std::ofstream(path_ / name, std::ios::binary) << content;
  return path_ / name;
}

std::vector<std::string> Scratch::names() const {
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(path_))
    names.push_back(entry.path().filename());
  std::ranges::sort(names);
  return names;
}

Outcome Scratch::run(const std::string& script) const {
  write("../script", fmt::format("set -o pipefail\nPATH='{}':$PATH\ncases='{}'\n{}\n",
                                 fs::path(NERODE_COMMAND).parent_path().string(),
                                 source_path("datasets/cases").string(), script));
  const int status = std::system(
      fmt::format("cd '{}' && bash ../script </dev/null >../out 2>../err", path_.string()).c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("../out"), read("../err")};
}

}  // namespace nerode::test
