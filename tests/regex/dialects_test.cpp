// Patterns that were written for other engines.
#include <fmt/core.h>
#include <re2/re2.h>

#include "runtime/text.hpp"
#include "tests/support/files.hpp"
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
                                       {R"((?i)[\x7f-\xe9])", "107"},
                                       {R"([\s\S])", "256"},
                                       {R"([^\s\S])", "0"},
                                       {R"([\D])", "246"},
                                       {R"([^\W_])", "62"},
                                       {R"([[:^ascii:]])", "128"},
                                       {R"([\x80-\xff--[\xf0-\xff]])", "112"},
                                       {R"(\h)", "3"},
                                       {R"(\R)", "6"}}) {
    EXPECT_EQ(count_words(over_bytes(pattern)), count) << pattern;
    EXPECT_EQ(find_difference(over_bytes(to_regex(over_bytes(pattern)).c_str()), over_bytes(pattern)),
              std::nullopt);
  }
  EXPECT_TRUE(compile_regex(R"(\xff)").accepts_text("ÿ"));
}

TEST(Dialects, OverBytesNothingStandsForACharacterBeyondAscii) {
  for (const char* pattern :
       {"[α-ω]+", "caf[eé]", "[^é]", "(?i)é", R"(\Qé\E)", R"([\u00e9])", R"([a-\x{100}])", R"(\pL)",
        R"([\P{Greek}])", R"((?u)\w)", R"((?u)\b)", "(?u)[[:alpha:]]", R"(\X)"}) {
    EXPECT_THAT(thrown<RegexError>([&] { compile_regex(pattern, {.alphabet = Alphabet::bytes()}); }),
                HasSubstr("goes beyond ASCII"))
        << pattern;
  }
}

TEST(Dialects, AnEscapedAngleIsRe2s) {
  for (const std::string pattern : {R"(\<b\>x\</b>)",
                                    R"(\<[^>]+>)",
                                    R"(\</?\w+>)",
                                    R"(\<h[1-6]>)",
                                    R"(\<h[123]>)",
                                    R"(\<(b|i)>)",
                                    R"(\<a.*>)",
                                    R"(\<a+>)",
                                    R"(\<br\s*/?\>)",
                                    R"([\<\>]+)",
                                    R"([\<=>])",
                                    R"([^\<]*>)",
                                    R"(a\<b)",
                                    R"(\<\<=?)",
                                    R"(\<a href="x">)",
                                    R"(\<\?xml\?>)",
                                    R"(\==|\<=|>=|!=|>|<)",
                                    R"(\<br/>)",
                                    R"(\<br />)",
                                    R"(\<!DOCTYPE html>)",
                                    R"([\<a-zA-Z0-9>]+)",
                                    R"((\<|>)=?)"}) {
    const Nfa nfa = re(pattern);
    EXPECT_TRUE(nfa.alphabet().long_names().empty()) << pattern;
    int words = 0;
    list_words(nfa, [&](const Word& word) {
      EXPECT_TRUE(RE2::FullMatch(text_of(word), pattern)) << pattern << " on " << text_of(word);
      return ++words < 200;
    });
    EXPECT_GT(words, 0) << pattern;
  }
  EXPECT_THAT(thrown<RegexError>([] { compile_regex(R"(\<cat\>)", {.search = true}); }),
              HasSubstr(R"(write \bcat\b or <cat>)"));
}

TEST(Dialects, WhatOpensANameDoesNotDependOnTheRestOfThePattern) {
  for (const std::string name : {"go", "é1", "+N+Sg", "send(1, 2)", "SEND !1", "a.b"}) {
    const std::string angled = "\\<" + name + ">";
    const Alphabet alphabet = Alphabet::of_names({name}).united(Alphabet::unicode());
    for (const std::string rest : {"", "|</b>", "|\\Q\\<\\E"}) {
      EXPECT_THAT(thrown<RegexError>([&] { re(angled + rest); }),
                  HasSubstr(fmt::format("write <{0}> for the characters, and \\N{{<{0}>}}", name)));
      EXPECT_TRUE(accepts(re(angled + rest, Syntax::extended), {name}));
      EXPECT_TRUE(accepts(compile_regex(angled + rest, {.alphabet = alphabet}), {name}));
      EXPECT_TRUE(accepts(re(fmt::format("\\N{{<{}>}}{}", name, rest)), {name}));
    }
  }
  const RegexOptions names{.alphabet = Alphabet::of_names({"a*", "b", "<", ">", "/"})};
  EXPECT_EQ(find_accepted(compile_regex(R"(\<a*>\</b>)", names)), (Word{"a*", "<", "/", "b", ">"}));
  EXPECT_THROW(compile_regex(R"(\<b>)", names), RegexError);
  EXPECT_EQ(find_accepted(compile_regex(R"(\<b>)", {.alphabet = Alphabet::of_characters("b")})), Word{"b"});
  EXPECT_EQ(find_accepted(re(R"(\<<n\>>[\<a-\>b>])", Syntax::extended)), (Word{"<n>", "a->b"}));
  EXPECT_NO_THROW(Lexer(parse_lex_rules("TAG \\<b>\n")));
}

TEST(Dialects, ANegatedClassWithinAClassHasTheNames) {
  const RegexOptions names{.alphabet = Alphabet::of_names({"1", " ", "go", "stop"})};
  for (const auto& [pattern, count] : {std::pair(R"([\s\S])", "4"),
                                       {R"([^\s\S])", "0"},
                                       {R"([\D])", "3"},
                                       {R"([\S--[\<go>]])", "2"},
                                       {R"([^\D\<go>])", "1"}})
    EXPECT_EQ(count_words(compile_regex(pattern, names)), count) << pattern;
  EXPECT_TRUE(accepts(re(R"([\S\N{<go>}])"), {"go"}));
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
    for (const Syntax syntax : {Syntax::standard, Syntax::extended, Syntax::textbook}) {
      const std::string pattern = to_regex(builder.build(), {.syntax = syntax});
      ASSERT_EQ(find_difference(re(pattern, syntax), builder.build()), std::nullopt) << pattern;
    }
  }
}

TEST(Dialects, WhatIsPrintedIsNeverTakenForAnotherEngines) {
  for (const std::string text :
       {"/a+/i", "[:alpha:]", "a{,3}", "a{ 1 }", "\\<go>", "[a&&b]", "(?x)a ", "λΣ⁺"}) {
    const Nfa word = re("\\Q" + text + "\\E");
    for (const Syntax syntax : {Syntax::standard, Syntax::extended, Syntax::textbook}) {
      const std::string pattern = to_regex(word, {.syntax = syntax});
      EXPECT_EQ(find_difference(parse_nfa(pattern, {.format = Format::regex, .syntax = syntax}), word),
                std::nullopt)
          << pattern;
    }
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
                   {R"(a|[\x{D800}-\x{DBFF}])", "a"},
                   {R"([^\x{D800}-\x{DFFF}])", "(?s)."},
                   {R"([\u00e9-\uFFFF])", R"([é-\x{ffff}])"}},
                  as_pattern);
  expect_refusals({{R"(a\uD83D)", "column 2: this is half"},
                   {R"(\uD83D(\uDE00|))", "half"},
                   {R"(\uD83D(\uDE00|a))", "half"},
                   {R"(\uD83D(\uDE00)*)", "half"},
                   {R"([a\uD800-\uDBFF\uDC00-\uDFFF])", "half"},
                   {R"([^\uD800-\uDFFF])", "half"},
                   {R"(\uDE00)", "half"}},
                  as_pattern);
}

TEST(Dialects, PropertiesOfStrings) {
  const Nfa flags = re(R"(\p{RGI_Emoji_Flag_Sequence}{2})");
  EXPECT_TRUE(accepts(flags, {"🇨", "🇿", "🇫", "🇷"}));
  EXPECT_FALSE(accepts(flags, {"🇨", "🇿", "🇦", "🇦"}));
  expect_readings({{R"((?i)[x\p{Emoji_Keycap_Sequence}])", R"([xX]|[#*0-9]\x{fe0f}\x{20e3})"}}, as_pattern);
  expect_refusals({{R"(\P{RGI_Emoji})", "cannot be negated"},
                   {R"([^\p{Basic_Emoji}])", "column 1: a property of strings"}},
                  as_pattern);
}

TEST(Dialects, WhatOnlyOneEngineCanMeanIsReadAsItDoes) {
  expect_readings({{"a{,2}b{,1}?", "a{0,2}b?"},
                   {"[:digit:]+[^:alpha:][:^digit:]", "[0-9]+[^A-Za-z][^0-9]"},
                   {"[a-c&&[^b]]", "[ac]"},
                   {"[^a-c&&[^b]]", "[^ac]"},
                   {R"([[a-f]--[be]--[a]][\w--\d--[_]])", "[cdf][A-Za-z]"},
                   {"[[^a-z]--[0-9]]", "[^a-z0-9]"},
                   {R"([\v\t][\h])", R"([\x0b\t]\h)"},
                   {"(?i)a(?^s:b.)(?|c|d)", R"([aA]b[\s\S][cCdD])"},
                   {R"(\p{Xwd})", R"([\pL\pN\p{Mn}\p{Pc}])"},
                   {"[a-f~~[d-h]]", "[a-cgh]"},
                   {"(?i)[a-c&&[^B]]", "[acAC]"},
                   {"[[.-.]a]", "[-a]"},
                   {"[a ]+[[:<:]]a[[:>:]][a ]", "[a ]*[ ]a[ ]"},
                   {R"([a ]\b[a ]\b{end}[a ])", "[ ]a[ ]"},
                   {R"([a ]\b{start}[a ]|b\b{end-half}[a ]|[c-]\b{start-half}-)", "[ ]a|b[ ]|--"},
                   {"(?ai)ék[é-êa]", "é[kK][éêaA]"},
                   {"(?i-u)ék", "é[kK]"},
                   {"(?aai)ék", "[éÉ][kK]"},
                   {"(?i)k(?a)k(?u)k", R"([kK\x{212a}][kK][kK\x{212a}])"},
                   {R"((?a)\s)", R"([\t-\r\x20])"},
                   {"(?xx)[a - c d](?x)[ ]", "[a-d][ ]"},
                   {"(?x)a+ ?\fb+ # lazy", "a+b+"},
                   {"a+(?#lazy)?", "a+"},
                   {R"(\p{L&}|\p{L_})", R"([\p{Lu}\p{Ll}\p{Lt}])"},
                   {R"(\p{Xan}\p{IsAlphabetic}\p{sc:Ogham})", R"([\pL\pN]\p{Alphabetic}\p{Ogham})"},
                   {R"(\p{InGreek}\p{IsBasicLatin})", R"([\x{370}-\x{3ff}][\x00-\x7f])"},
                   {R"((?u)[[:digit:]]\p{Upper})", R"(\p{Nd}\p{Uppercase})"},
                   {R"((?s:a)\Z|b\Z)", "a|b"},
                   {R"(a\x2m[\1\12])", R"(a\x02m[\x01\n])"}},
                  {.format = Format::regex});
}

TEST(Dialects, SignsThatOnlyLookLikeAnOperatorAreRe2s) {
  for (const std::string pattern :
       {"[&&]",   "[a&&]", "[&&a]",       "[+--]",         "[--/]",       "[^[]*]",   R"(\[[^[\]]*])",
        "[][()]", "[^][]", "[[({]a[])}]", "[:a-c:]",       "{ 1 }",       "{,1}",     "a{1 2}",
        "a{}",    "a&&b",  "/usr/",       "/usr/lib/.*/s", R"(/\*.*\*/)", R"(\/a+/i)"}) {
    const Nfa nfa = re(pattern);
    const RE2 peer(pattern);
    for (const std::string first :
         {"", "a", "&", ",", "[", "]", "(", ":", "[a", "(a", "{ 1 ", "{,1", "a{1 2", "/aa/"}) {
      for (const std::string last : {"", "]", ")", "}", "i", "-"}) {
        EXPECT_EQ(nfa.accepts_text(first + last), RE2::FullMatch(first + last, peer))
            << pattern << " on " << first << last;
      }
    }
  }
}

// Each row has a pattern, and the spellings that its refusal advises.
TEST(Dialects, WhatEnginesDisagreeOnIsRefusedWithSpellingsThatWork) {
  const std::vector<std::vector<std::string>> rows = {
      {"a{,}", "{0,}", R"(\{,})"},
      {"a{1, 2}", "{1,2}", R"(\{1, 2})"},
      {R"(\0101)", R"(\o{101})", R"(\o{010}1)"},
      {R"(a\Z\s*)", R"(\z)", R"((?=\n?\z))"},
      {R"((?=a\Z).*)", R"(\z)"},
      {R"(\h{8})", "[[:xdigit:]]", R"([\h])"},
      {R"((?U)\w)", "(?u)", "(?aU)"},
      {R"((?U)a\b)", "(?u)"},
      {R"(\p{Punct})", "[[:punct:]]", R"((?u:\p{Punct}))"},
      {R"((?a)\p{Alpha})", "[[:alpha:]]", R"((?u:\p{Alpha}))"},
      {R"([\h\v])", R"(\x0b)", R"(\n-\r\x85\x{2028}\x{2029})"},
      {R"([^\v\V])", R"(\x0b)"},
      {R"(\p{IsGreek})", R"(\p{InGreek})", R"(\p{Greek})"},
      {"[:Greek:]", R"(\p{Greek})"},
      {"[_:alnum:]", "[_[:alnum:]]"},
      {"[^]*a[bc]", R"([\s\S])"},
      {R"(\b{wb})", R"(\b{start})"},
      {"/ab+/is", "(?is)", R"(\/)"}};
  for (const std::vector<std::string>& row : rows) {
    const std::string message = thrown<RegexError>([&] { re(row[0]); });
    for (const std::string& spelling : std::span(row).subspan(1)) {
      EXPECT_THAT(message, HasSubstr(spelling)) << row[0];
      EXPECT_NO_THROW(re("a" + spelling)) << spelling;
    }
  }
  expect_refusals({{"[a&&b]", "column 3: && in a class"},
                   {"[0-9--4]", "write --[...]"},
                   {R"([\d+--\s])", "write --[...]"},
                   {R"([|&&\s])", "write &&[...]"},
                   {"[a-c&&[b]x]", "one class after it"},
                   {"[a-c-[b]]", "column 6: this ["},
                   {"[a-d[m-p]]", "inner class"},
                   {"[^a-z-[0-9]]", "write [[^...]--[...]] for a difference"},
                   {"(?i|a)", "no flag '|'"},
                   {"(?i^)a", "no flag '^'"},
                   {"(?i-s-m)a", "no flag '-'"},
                   {"[[(]x|[[(]x]]", "inner class"},
                   {"[[=a=]]", "locale"},
                   {"[[.space.]]", "inner class"},
                   {"(?<a-b>x)", "balancing"},
                   {R"(\c*)", "takes a letter"}},
                  as_pattern);
  EXPECT_THROW(compile_regex(R"(a\Z)", {.search = true}), RegexError);
  EXPECT_THAT(thrown<RegexError>([] { re("a+λ", Syntax::textbook); }), HasSubstr("write \\λ"));
  EXPECT_THAT(thrown<ParseError>([] { Lexer(parse_lex_rules("A a\nB #.*$\n")); }),
              AllOf(HasSubstr("<text>:2: rule 2 (B): column 4: "), HasSubstr("(?m:$)")));
}

TEST(Dialects, ClassesNestOnlySoDeep) {
  std::string pattern;
  for (int level = 0; level < 10'000; ++level) pattern += "[a-z&&";
  EXPECT_THAT(thrown<RegexError>([&] { re(pattern + "[a]" + std::string(10'000, ']')); }),
              HasSubstr("at most 32"));
}

TEST(Dialects, ClassOperatorsAgreeWithSets) {
  Random random(61);
  for (int round = 0; round < scaled(500); ++round) {
    std::string pattern;
    unsigned members = 0;  // of the letters from a to h, and of all other symbols as a ninth
    for (int operand = 0; operand < 2 + round % 3; ++operand) {
      const int first = below(random, 8);
      const int last = first + below(random, 8 - first);
      const bool negated = below(random, 3) == 0;
      const unsigned own = ((2U << last) - (1U << first)) ^ (negated ? 0x1ffU : 0U);
      const int sign = below(random, 3);
      members = operand == 0 ? own : std::array{members & own, members & ~own, members ^ own}[sign];
      if (operand != 0) pattern += std::array{"&&", "--", "~~"}[sign];
      pattern += {'[',
                  negated ? '^' : static_cast<char>('a' + first),
                  static_cast<char>('a' + first),
                  '-',
                  static_cast<char>('a' + last),
                  ']'};
    }
    const Nfa nfa = re("[" + pattern + "]");
    for (int letter = 0; letter < 9; ++letter)
      ASSERT_EQ(nfa.accepts_text(std::string(1, static_cast<char>('a' + letter))),
                (members >> letter & 1) != 0)
          << pattern;
  }
}

TEST(Dialects, NamedClassesAndFlagsAgreeWithPerl) {
  const Scratch scratch;
  if (!scratch.has_tool("perl")) GTEST_SKIP() << "Perl is not installed";
  std::vector<std::string> patterns = {R"((?a)\s)",   "(?aai)[ké]", R"(\p{L&})", R"(\p{InGreek})",
                                       R"(\p{Word})", R"(\h)",      R"(\V)"};
  for (const char* name : {"Alnum", "Alpha", "Blank", "Cntrl", "Digit", "Graph", "Lower", "Print", "Punct",
                           "Space", "Upper", "XDigit"})
    patterns.push_back(fmt::format(R"((?u)\p{{{}}})", name));
  for (const char* name : {"alnum", "alpha", "blank", "cntrl", "digit", "graph", "lower", "print", "punct",
                           "space", "upper", "word", "xdigit"}) {
    for (const char* flag : {"(?a)", "(?u)"}) patterns.push_back(std::string(flag) + "[[:" + name + ":]]");
  }
  // These characters have had their properties since long before any Perl in use.
  constexpr char32_t kEnd = 0x250;
  std::string lines;
  for (const std::string& pattern : patterns) lines += pattern + "\n";
  scratch.write("patterns", lines);
  scratch.write("peer.pl",
                "chomp, $p = $_, print map({ chr =~ /^$p\\z/u ? 1 : 0 } 0 .. 0x24f), qq(\\n) for <STDIN>;");
  std::istringstream peer(scratch.run("perl -CI peer.pl < patterns").out);
  for (const std::string& pattern : patterns) {
    const Nfa nfa = re(pattern);
    std::string own;
    for (char32_t character = 0; character < kEnd; ++character)
      own += accepts(nfa, {detail::character_name(character)}) ? '1' : '0';
    std::string expected;
    peer >> expected;
    EXPECT_EQ(own, expected) << pattern;
  }
}

}  // namespace
}  // namespace nerode::test
