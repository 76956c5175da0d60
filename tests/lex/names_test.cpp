// A scanner has no name that flex's lacks, unless it has the private prefix. So none can meet the user's.
#include <set>

#include "lexer/read/flex_text.hpp"
#include "tests/support/lexers.hpp"

namespace nerode::test {
namespace {

using Names = std::set<std::string, std::less<>>;

Names names_in(const std::string& code) {
  Names names;
  detail::for_identifiers(code, [&](std::string_view name) { names.emplace(name); });
  return names;
}

// The language and its library have these, so no user may define them.
constexpr const char* kStandardNames =
    "break case char const continue default defined do elif else extern for goto if inline int long return "
    "signed "
    "sizeof static struct switch typedef undef unsigned void while private stddef stdio stdlib string "
    "inttypes h INT32_MAX "
    "ptrdiff_t "
    "uint64_t memchr memcpy memmove memset strlen fprintf stderr stdin stdout errno EINTR _POSIX_C_SOURCE";

// With keywords, loops, conditions and trailing context, so that every kind of code is written.
constexpr const char* kRules = R"l(%x A
%%
if|else|while|for |
[0-9]+ return 1;
[a-z]+ return 2;
^"#"[^\n]* ;
[ \n]+ ;
<A>"<"[^>]*">" return 3;
<A>x/y+ |
<A><<EOF>> return 0;
)l";

// Each is an option, or else a further rule.
constexpr const char* kFeatures[] = {"array",         "stack",
                                     "yylineno",      "debug",
                                     "noyywrap",      "main",
                                     "stdinit",       "nounput",
                                     "noinput",       "nodefault",
                                     "read",          "nounistd",
                                     "batch",         "always-interactive",
                                     "noyyalloc",     "never-interactive",
                                     "prefix=\"zz\"", "extra-type=\"int\"",
                                     "bison-bridge",  "bison-locations",
                                     "! yymore();",   "@ REJECT;",
                                     "~+/=+ ;"};

class LexNames : public testing::TestWithParam<std::string> {};

TEST_P(LexNames, AreThoseOfFlexOrPrivate) {
  const Scratch scratch;
  if (!scratch.has_tool("flex")) GTEST_SKIP() << "flex is not installed";
  const bool is_class = GetParam() == "c++";
  const std::string flex_class = is_class ? scratch
                                                .run(
                                                    "echo '#include <FlexLexer.h>' | c++ -x c++ -M - | "
                                                    "grep -o '[^ ]*FlexLexer.h' | xargs cat")
                                                .out
                                          : "";
  const Names standard = names_in(kStandardNames);
  Random random(GetParam().size());
  // No feature, each alone, and then random sets.
  constexpr int kCount = std::size(kFeatures);
  for (int round = -1; round < kCount + scaled(12) && !HasFailure(); ++round) {
    std::string options = "%option " + GetParam();
    std::string rules = kRules;
    for (int at = 0; at < kCount; ++at) {
      const std::string feature = kFeatures[at];
      if ((round < kCount ? at != round : below(random, 3) != 0) ||
          (is_class && feature.starts_with("bison")))
        continue;
      feature.ends_with(';') ? rules += feature + '\n' : options += ' ' + feature;
    }
    scratch.write("s.l", options.append("\n").append(rules));
    const Outcome outcome = scratch.run(
        "flex -w -L --header-file=peer.h -o peer.c s.l && nerode-lex -w -L --header-file=own.h -o own.c s.l");
    ASSERT_EQ(outcome.status, 0) << outcome.err << options;
    for (const std::string extension : {".c", ".h"}) {
      const Names peer = names_in(scratch.read("peer" + extension).append(flex_class));
      std::string strays;
      for (const std::string& name : names_in(scratch.read("own" + extension))) {
        const bool is_private = name.starts_with("yy_nerode_") || name.starts_with("YY_NERODE_") ||
                                name.starts_with("__") || std::isdigit(name[0]) != 0;
        if (!is_private && !peer.contains(name) && !standard.contains(name)) strays += name + ' ';
      }
      EXPECT_EQ(strays, "") << "in own" << extension << " for\n" << options;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Kinds, LexNames, testing::Values("8bit", "reentrant", "c++"), [](const auto& given) {
  return given.param == "8bit" ? "Plain" : given.param == "c++" ? "Class" : "Reentrant";
});

}  // namespace
}  // namespace nerode::test
