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
    {"cli", {"nerode"}},
    {"distributed", {"cli", "formats", "bisimulation"}}};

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
  parts.erase("engine/include/nerode");  // users include these by name, so they cannot be sorted into folders
  for (const auto& [folder, names] : parts) EXPECT_LE(names.size(), 25) << folder;
}

TEST(Layout, AFrontEndUsesNothingOfDetail) {
  for (const char* folder : {"engine/cli", "engine/lex", "engine/python"}) {
    for (const auto& [path, text] : sources_in(folder))
      EXPECT_THAT(text, testing::Not(HasSubstr("detail::"))) << path;
  }
}

// An option is spelled for each front end only if it stands in braces, in the format of a say().
TEST(Layout, TheLibraryNamesOptionsOnlyAsMentions) {
  const RE2 literals(R"re(((?:say\(\s*)?(?:"(?:\\.|[^"\\\n])*"\s*)+))re");
  const RE2 mention(R"re(\{(\w+::[^{}]+)\})re");
  const RE2 field_or_flag(R"re(\w+::\w+|[ "]--[a-z-]+[^=a-z_-])re");  // other tools' flags are written with =
  std::size_t mentions = 0;
  for (const auto& [path, text] : product_sources()) {
    if (may_include(folder_of(path), "cli") || folder_of(path) == "lex" || folder_of(path) == "python" ||
        path.starts_with("kernels") || path == "engine/runtime/options.cpp")
      continue;
    std::string code = text;
    RE2::GlobalReplace(&code, R"re((?m)(^| )// .*$|'\\?"')re", "");
    for (std::string message : matches_in(code, literals)) {
      for (const std::string& name : matches_in(message, mention)) {
        EXPECT_THAT(message, StartsWith("say(")) << path;
        const Message::Mention found = Message::mentioning(name).mentions().at(0);
        EXPECT_TRUE(found.value.empty() || std::ranges::count(found.option->choices, found.value) == 1)
            << name;
        EXPECT_FALSE(found.option->flag.empty() || found.option->keyword.empty()) << name;
        ++mentions;
      }
      RE2::GlobalReplace(&message, mention, "");
      EXPECT_FALSE(RE2::PartialMatch(message, field_or_flag)) << path << ": " << message;
    }
  }
  EXPECT_GT(mentions, 50);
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
