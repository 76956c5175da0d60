// Patterns that were written for other engines.
#include <re2/re2.h>

#include "tests/support/readings.hpp"

namespace nerode::test {
namespace {

const ReadOptions as_pattern{Format::regex};

TEST(Dialects, OverBytesANumberedEscapeIsAByte) {
  const auto over_bytes = [](const char* pattern) {
    return compile_regex(pattern, {.alphabet = Alphabet::bytes()});
  };
  EXPECT_TRUE(over_bytes(R"(\xff\377\x{80}\x41)")
                  .accepts_text("\xff\xff\x80"
                                "A"));
  for (const auto& [pattern, count] : {std::pair(R"([\x80-\xff])", "128"),
                                       {R"([\x00-\xff])", "256"},
                                       {R"([^\x81-\xff])", "129"},
                                       {R"((?i)[\x7f-\xe9])", "107"}}) {
    EXPECT_EQ(count_words(over_bytes(pattern)), count) << pattern;
    EXPECT_EQ(find_difference(over_bytes(to_regex(over_bytes(pattern)).c_str()), over_bytes(pattern)),
              std::nullopt);
  }
  EXPECT_TRUE(compile_regex(R"(\xff)").accepts_text("ÿ"));
}

TEST(Dialects, AnEscapedAngleIsRe2sUnlessItOpensAName) {
  for (const std::string pattern : {R"(\<b\>x\</b>)",
                                    R"(\<[^>]+>)",
                                    R"(\</?\w+>)",
                                    R"(\<h[1-6]>)",
                                    R"(\<(b|i)>)",
                                    R"(\<a.*>)",
                                    R"(\<br\s*/?\>)",
                                    R"([\<\>]+)",
                                    R"([\<=>])",
                                    R"([^\<]*>)",
                                    R"(a\<b)",
                                    R"(\<\<=?)",
                                    R"(\<a href="x">)",
                                    R"(\<\?xml\?>)",
                                    R"(\<b\>x</b>)",
                                    R"(\<title>(.*?)<\/title>)",
                                    R"(\==|\<=|>=|!=|>|<)",
                                    R"(\<title>[^\<]*)",
                                    R"(\<br/>)",
                                    R"(\<br />)",
                                    R"(\<!DOCTYPE html>)",
                                    R"([\<a-zA-Z0-9>]+)",
                                    R"(\<title>(.*)\</title>)",
                                    R"((\<|>)=?)",
                                    R"(\<p> ?\<)",
                                    R"(\<h[123]>x<br>)"}) {
    const Nfa nfa = re(pattern);
    EXPECT_TRUE(nfa.alphabet().long_names().empty()) << pattern;
    int words = 0;
    list_words(nfa, [&](const Word& word) {
      EXPECT_TRUE(RE2::FullMatch(text_of(word), pattern)) << pattern << " on " << text_of(word);
      return ++words < 200;
    });
    EXPECT_GT(words, 0) << pattern;
  }
  for (const std::string name :
       {"go", "+Pl", "+N+Sg", "[Noun]", "send(1, 2)", "!a1&a2...", "SEND !1", "a.b", "a|b", "=="})
    EXPECT_EQ(find_accepted(re("\\<" + name + ">")), Word{name});
  EXPECT_EQ(find_accepted(re(R"(\<<n\>>[\<a-\>b>])")), (Word{"<n>", "a->b"}));
  EXPECT_EQ(find_accepted(compile_regex("\\<a*>", {.alphabet = Alphabet::of_names({"a*"})})), Word{"a*"});
  EXPECT_EQ(find_accepted(re(R"((?P<n>\<go>)\Q\<\E(?#\<)>)")), (Word{"go", "\\", "<", ">"}));
  expect_readings({{"é\\<go>\\<", "é<go><", "1: column 2: \\< is the character <"},
                   {"\\<a*>", "\\<a\\u{2a}>", "is read as one symbol"},
                   {"\\<h[123]>", "\\<h\\u{5b}123\\u{5d}>", "write <h[123]>"},
                   {"\\<b>", "b", "is read as one symbol"},
                   {"\\<word\\>", "<word>", "as in grep"}},
                  as_pattern);
}

// Release 0.1.0 printed a name with no escape but for > and the backslash.
TEST(Dialects, NamesWithSignsKeepTheirMeaning) {
  for (const std::string name : {"in?x", "req+", "C++", "++", "||", "<=", "a{1}", "f(x|y)", "/=", "out!1"}) {
    EXPECT_EQ(find_accepted(re("\\<" + name + ">")), Word{name});
    EXPECT_TRUE(accepts(re("[\\<" + name + ">\\<==>\\<id>]"), {name})) << name;
  }
}

TEST(Dialects, EveryNameIsPrintedSoThatItReadsBack) {
  Random random(60);
  const std::string signs = "ab1 <>\\/*+?|()[]{}^-=\".ux";
  for (int round = 0; round < scaled(2000); ++round) {
    std::vector<std::string> names(1 + round % 2);
    for (std::string& name : names) {
      for (int length = 2 + below(random, 4); length > 0; --length)
        name += signs[below(random, std::ssize(signs))];
    }
    DfaBuilder builder(Alphabet::of_names(names).united(Alphabet::of_characters("xyz")));
    builder.add_states(2);
    builder.set_accepting(State{1});
    for (const std::string& name : names) builder.add_move(State{0}, builder.alphabet().at(name), State{1});
    const std::string pattern = to_regex(builder.build());
    const auto read = [&](const Context& context) {
      ASSERT_EQ(find_difference(compile_regex(pattern, {}, context), builder.build()), std::nullopt)
          << pattern;
    };
    ASSERT_EQ(remarks_of(read), "") << pattern;
  }
}

TEST(Dialects, SurrogatePairs) {
  expect_readings({{R"(\uD83D\uDE00+)", "😀+"},
                   {R"([\uD83D\uDE00-\uD83D\uDE02x])", "[😀-😂x]"},
                   {R"(\uD83D[\uDE00-\uDE02])", "[😀-😂]"},
                   {R"([\uD800-\uDBFF][\uDC00-\uDFFF])", R"([\x{10000}-\x{10ffff}])"},
                   {R"(\ud83c[\ud000-\udfff])", R"([\x{1f000}-\x{1f3ff}])"},
                   {R"(a\uD83D(?:\uDE00x|([\uDE01\uDE02]|\uDE03)y+)z)", "a(😀x|[😁-😃]y+)z"},
                   {R"((\uD83D(\uDE00))+)", "😀+"},
                   {R"(a|[\x{D800}-\x{DBFF}])", "a", "matches nothing"},
                   {R"([^\uD800-\uDFFF])", "(?s)."},
                   {R"([\u00e9-\uFFFF])", R"([é-\x{ffff}])"},
                   {R"([a\uD800-\uDBFF\uDC00-\uDFFF])", "a", "matches nothing"}},
                  as_pattern);
  expect_refusals({{R"(a\uD83D)", "column 2: this is half"},
                   {R"(\uD83D(\uDE00|))", "half"},
                   {R"(\uD83D(\uDE00|a))", "half"},
                   {R"(\uD83D(\uDE00)*)", "half"},
                   {R"(\uDE00)", "half"}},
                  as_pattern);
}

TEST(Dialects, PropertiesOfStrings) {
  const Nfa flags = re(R"(\p{RGI_Emoji_Flag_Sequence}{2})");
  EXPECT_TRUE(accepts(flags, {"🇨", "🇿", "🇫", "🇷"}));
  EXPECT_FALSE(accepts(flags, {"🇨", "🇿", "🇦", "🇦"}));
  expect_readings({{R"((?i)[x\p{Emoji_Keycap_Sequence}])", R"([xX]|[#*0-9]\x{fe0f}\x{20e3})"}}, as_pattern);
  expect_refusals({{R"(\P{RGI_Emoji})", "cannot be negated"},
                   {R"([^\p{Basic_Emoji}])", "column 3: a property of strings"}},
                  as_pattern);
}

TEST(Dialects, WhatIsProbablyAnotherEnginesGetsARemark) {
  expect_readings({{"[a-c&&[^b]]", "[a-c&^\\[]\\]", "column 5: && in a class"},
                   {"[a&&b]", "[ab&]", "column 3: &&"},
                   {"[a-c-[b]]", "[-a-c\\[]\\]", "-[ in a class"},
                   {"[:digit:]", "[:digt]", "write [[:digit:]]"},
                   {"/ab+/is", "[/]ab+[/]is", "begin with (?is)"},
                   {"/a[/]\\/+/", "[/]a/{3,}", "the slashes are read"},
                   {"/usr/", "[/]usr/"},
                   {"/usr/lib/.*/s", "[/]usr/lib/.*/s"},
                   {"/\\*.*\\*/", "[/][*].*[*]/"},
                   {"a&&b[&]", "a&{2}b&"}},
                  as_pattern);
  expect_refusals({{"/a)/im", "leave them out and begin with (?im)"}}, as_pattern);
  EXPECT_THAT(remarks_of([](const Context& context) { Lexer(parse_lex_rules("A a\nB [b&&c]\n"), context); }),
              says("<text>:2: rule 2 (B): column 3: &&"));
}

}  // namespace
}  // namespace nerode::test
