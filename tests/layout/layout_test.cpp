// The rules of docs/architecture.md that the compiler does not check.
#include <re2/re2.h>

#include "tests/support/files.hpp"
#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

// The sources below a folder, by path.
std::map<std::string, std::string> sources_in(const std::string& folder) {
  std::map<std::string, std::string> sources;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(source_path(folder))) {
    if (entry.path().extension() == ".cpp" || entry.path().extension() == ".hpp")
      sources[entry.path().lexically_relative(source_path("")).string()] = read_file(entry.path());
  }
  return sources;
}

std::vector<std::string> matches_in(const std::string& text, const RE2& pattern) {
  std::vector<std::string> found;
  re2::StringPiece rest(text);
  for (std::string one; RE2::FindAndConsume(&rest, pattern, &one);) found.push_back(one);
  return found;
}

// Each folder, and those that it stands on.
const std::map<std::string, std::vector<std::string>> foundations{
    {"kernels", {}},
    {"nerode", {}},
    {"runtime", {"kernels", "nerode"}},
    {"automata", {"runtime"}},
    {"datasets", {"automata"}},
    {"io", {"automata"}},
    {"minimize", {"automata"}},
    {"determinize", {"minimize"}},
    {"tidy", {"automata"}},
    {"routes", {"determinize", "tidy"}},
    {"language", {"routes"}},
    {"regex", {"language"}},
    {"bisimulation", {"regex"}},
    {"transducers", {"routes"}},
    {"formats", {"regex", "io", "transducers"}},
    {"lexer", {"regex", "io"}},
    {"lex", {"nerode"}},
    {"python", {"nerode"}},
    {"cli", {"formats", "lexer", "bisimulation"}},
    {"distributed", {"cli"}}};

bool may_include(const std::string& folder, const std::string& other) {
  return folder == other || std::ranges::any_of(foundations.at(folder), [&](const std::string& below) {
           return may_include(below, other);
         });
}

std::map<std::string, std::string> product_sources() {
  std::map<std::string, std::string> sources = sources_in("engine");
  sources.merge(sources_in("kernels"));
  sources.merge(sources_in("datasets"));
  return sources;
}

std::string folder_of(const std::string& path) {
  std::string folder;
  RE2::PartialMatch(path, "^(?:engine/)?(?:include/)?([^/]+)/", &folder);
  return folder;
}

TEST(Layout, IncludesPointOneWay) {
  const RE2 include(R"re((?m)^#include "([^"/]+)/)re");
  std::size_t includes = 0;
  for (const auto& [path, text] : product_sources()) {
    ASSERT_TRUE(foundations.contains(folder_of(path)))
        << "give the folder of " << path << " a place in this test";
    for (const std::string& other : matches_in(text, include)) {
      EXPECT_TRUE(may_include(folder_of(path), other)) << path << " includes " << other;
      ++includes;
    }
  }
  EXPECT_GT(includes, 500);
  EXPECT_FALSE(may_include("determinize", "routes"));
}

TEST(Layout, NoFolderGrowsPastOneJob) {
  std::map<fs::path, std::set<fs::path>> parts;  // a header and its source are one
  for (const auto& [path, text] : product_sources())
    parts[fs::path(path).parent_path()].insert(fs::path(path).stem());
  for (const auto& [folder, names] : parts) EXPECT_LE(names.size(), 25) << folder;
}

TEST(Layout, TheLibraryNamesNoFlagAndTheCommandHasOneForEachField) {
  const RE2 literal(R"re(("(?:\\.|[^"\\\n])*"))re");
  const RE2 field(R"re((\w+::\w+))re");
  const RE2 flag(R"re([ "]--[a-z-]+[^=a-z_-])re");  // other tools' are written with =
  const std::string wording = read_file(source_path("engine/cli/wording.cpp"));
  std::size_t fields = 0;
  for (const auto& [path, text] : product_sources()) {
    if (may_include(folder_of(path), "cli") || folder_of(path) == "lex" || folder_of(path) == "python" ||
        path.starts_with("kernels"))
      continue;
    for (const std::string& message : matches_in(text, literal)) {
      EXPECT_FALSE(RE2::PartialMatch(message, flag)) << path << ": " << message;
      for (const std::string& name : matches_in(message, field)) {
        EXPECT_THAT(wording, HasSubstr(name.starts_with("GenerateOptions") ? "GenerateOptions::" : name))
            << path;
        ++fields;
      }
    }
  }
  EXPECT_GT(fields, 20);
}

TEST(Layout, OneFailureIsWordedForEachAudience) {
  EXPECT_THAT(thrown<BudgetError>([] {
                minimize(compile_regex("[ab]*a[ab]{30}"), {.strategy = Strategy::forward},
                         {.max_memory = 1 << 20});
              }),
              testing::EndsWith("; raise Context::max_memory"));
  const Scratch scratch;
  EXPECT_THAT(scratch.run("nerode determinize 're:[ab]*a[ab]{30}' --max-memory 1M").err,
              testing::EndsWith("; raise --max-memory\n"));
  EXPECT_THAT(scratch.run("nerode generate chain --density 2").err,
              StartsWith("nerode: --density is only for"));
  EXPECT_THAT(scratch.run("echo 'A a' | nerode lex build - --to json --style direct").err,
              HasSubstr("is table or compressed"));
}

}  // namespace
}  // namespace nerode::test
