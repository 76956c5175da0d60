#include <re2/re2.h>

#include "tests/support/files.hpp"
#include "tests/support/languages.hpp"

namespace nerode::test {
namespace {

template <class T>
T one_of(Random& random, std::initializer_list<T> choices) {
  return choices.begin()[random() % choices.size()];
}

std::string random_pattern(Random& random, int depth) {
  if (depth == 0) {
    return one_of(random, {"a",
                           "b",
                           "k",
                           "é",
                           "Ж",
                           ".",
                           "\\n",
                           "[a-c]",
                           "[^b]",
                           "[^\\n1]",
                           "\\d",
                           "\\W",
                           "\\s",
                           "[\\w-]",
                           "\\pL",
                           "\\p{Lu}",
                           "\\P{Greek}",
                           "[[:upper:]é]",
                           "[[:^alpha:]]",
                           "\\x41",
                           "\\x{436}",
                           "\\.",
                           "()",
                           "[]a]",
                           "\\Qa.\\E",
                           "\\061"});
  }
  const std::string one = random_pattern(random, below(random, depth));
  switch (below(random, 6)) {
    case 0:
      return one + "|" + random_pattern(random, depth - 1);
    case 1:
      return one_of<std::string>(random, {"(", "(?:", "(?i:", "(?s:", "((?i)", "(?-i:"}) +
             random_pattern(random, depth - 1) + ")";
    case 2:
    case 3:
      return std::string("(").append(one).append(
          one_of(random, {")*", ")+", ")?", "){2}", "){0,2}", "){1,}", "){0}", ")*?", "){2,3}?"}));
    default:
      return one + random_pattern(random, depth - 1);
  }
}

TEST(Regex, AgreesWithRe2) {
  Random random(32);
  int matches = 0;
  for (int round = 0; round < scaled(1500); ++round) {
    const std::string pattern = random_pattern(random, 4);
    const RE2 peer(pattern);
    ASSERT_TRUE(peer.ok()) << pattern;
    const Nfa nfa = re(pattern);
    Matcher direct(nfa);
    Matcher minimal(minimize(nfa));
    for (int trial = 0; trial < 100; ++trial) {
      Word word(below(random, 5));
      for (std::string& name : word)
        name = one_of(random, {"a", "a", "b", "A", "K", "\u212a", "é", "É", "ж", "Ж", "λ", "1", ".", "\n",
                               " ", "-", "]", "😀"});
      if (trial == 0) word = find_accepted(nfa).value_or(word);
      const bool expected = RE2::FullMatch(text_of(word), peer);
      ASSERT_EQ(direct.accepts(word), expected) << pattern << " on " << text_of(word);
      ASSERT_EQ(minimal.accepts(word), expected) << pattern << " on " << text_of(word);
      matches += expected ? 1 : 0;
    }
  }
  EXPECT_GT(matches, scaled(1500) * 5);
}

TEST(Regex, RepeatsAndClassesHaveTheRightSizes) {
  EXPECT_EQ(minimize(re("[a-z]{0,1000}")).state_count(), 1001);
  EXPECT_EQ(minimize(re(kSanitized ? "a{10000}" : "a{1000000}")).state_count(),
            kSanitized ? 10'001 : 1'000'001);
  const Nfa wide = re("(?u)\\w{100}");
  EXPECT_LT(wide.memory_bytes(), 50'000);  // mostly the ranges of its classes
  EXPECT_EQ(minimize(wide).state_count(), 101);
  EXPECT_TRUE(accepts(re("(?u)\\w"), {"ż"}));
  EXPECT_TRUE(accepts(concatenate(re("[^x]"), re(".")), word_of("yx")));
  EXPECT_TRUE(accepts(re("[^x]."), word_of("yx")));
  EXPECT_THROW(compile_regex("(a{30000}){30000}", {}, {.max_memory = 1 << 30}), BudgetError);
}

TEST(Regex, DeepNestingNeedsNoRecursion) {
  const std::size_t depth = scaled(200'000);
  std::string pattern(depth, '(');
  pattern += 'a';
  for (std::size_t level = 0; level < depth; ++level) pattern += "|b)";
  EXPECT_EQ(count_words(re(pattern)), "2");
}

bool same(std::string_view left, std::string_view right, Syntax syntax = Syntax::standard) {
  return !find_difference(re(left, syntax), re(right, syntax));
}

TEST(Regex, TheOtherSyntaxes) {
  EXPECT_TRUE(same("[a-c]+&~(.*b.*)", "[ac]+", Syntax::extended));
  EXPECT_TRUE(same("a|b&c", "a", Syntax::extended));
  EXPECT_TRUE(same("x(~a*&[ab]{0,2})y", "x(b|ab|ba|bb)y", Syntax::extended));
  EXPECT_TRUE(same("(~~a){2}", "aa", Syntax::extended));
  EXPECT_TRUE(same("a&~", "a\\&\\~"));
  EXPECT_TRUE(same("(L+M)*", "(L*M*)*", Syntax::textbook));
  EXPECT_FALSE(same("(L+M)*", "L*+M*", Syntax::textbook));
  EXPECT_TRUE(same("∅* + a∅", "ε", Syntax::textbook));
  EXPECT_EQ(re("(a + \\<go>)*\\+", Syntax::textbook).alphabet(), Alphabet::of_names({"+", "a", "go"}));
  EXPECT_TRUE(same("^(a|b)$|\\Ac\\z", "[abc]"));
  EXPECT_TRUE(same("(?x) a b # why\n (?P<name>c) {x}", "abc\\{x\\}"));
  EXPECT_EQ(count_words(compile_regex(".[^a]", {.alphabet = Alphabet::of_names({"a", "b", "go"})})), "6");
}

TEST(Regex, RefusalsNameTheColumnAndTheCause) {
  const std::tuple<const char*, int, const char*> refusals[] = {{"(é)\\1", 4, "back-reference"},
                                                                {"a(?1)", 2, "recursion"},
                                                                {"(?(1)a)", 1, "back-reference"},
                                                                {"(?(?=a)b|c|d)", 1, "two branches"},
                                                                {"(*UTF8)a", 1, "verbs"},
                                                                {"[\\Qa]", 2, "within a class"},
                                                                {"a(?y)", 2, "no flag"},
                                                                {"\\N{NOPE}", 4, "the name"},
                                                                {"(?P=x)", 1, "back-reference"},
                                                                {"a(b", 2, "no ')'"},
                                                                {"ab)", 3, "no '('"},
                                                                {"a[b", 2, "no ']'"},
                                                                {"[z-a]", 2, "range"},
                                                                {"*a", 1, "nothing"},
                                                                {"a{3,2}", 2, "wrong order"},

                                                                {"\\p{Nope}", 3, "property"},
                                                                {"\\y", 1, "no escape"},
                                                                {"a\\", 2, "backslash"},
                                                                {"\\x{110000}", 3, "not the number"},
                                                                {"a{99999999999}", 2, "at most"},
                                                                {"a\xff", 2, "UTF-8"}};
  for (const auto& [pattern, column, cause] : refusals) {
    EXPECT_THAT(thrown<RegexError>([text = pattern] { re(text); }),
                AllOf(StartsWith("column " + std::to_string(column) + ": "), HasSubstr(cause)))
        << pattern;
  }
  EXPECT_THAT(thrown<RegexError>([] { re("a+", Syntax::textbook); }), HasSubstr("missing"));
  EXPECT_THAT(thrown<RegexError>([] { re("a&", Syntax::extended); }), HasSubstr("operand"));
  EXPECT_THAT(thrown<RegexError>([] { compile_regex("ac", {.alphabet = Alphabet::of_characters("ab")}); }),
              StartsWith("column 2: the symbol 'c'"));
}

TEST(ToRegex, ReadsBackAsTheSameLanguage) {
  Random random(33);
  const Alphabet awkward[] = {Alphabet::of_characters("abc"), Alphabet::of_characters("*-]"),
                              Alphabet::of_characters("\n&ε"), Alphabet::of_names({" ", "\xff", "a>b"})};
  for (int round = 0; round < scaled(2000); ++round) {
    Plain plain = random_automaton(random, 6, 3);
    plain.symbols = 3;
    detail::AutomatonData automaton = detail::data_of(build(plain));
    automaton.alphabet = awkward[round % 4];
    const Nfa nfa = round % 5 == 0 ? re(random_pattern(random, 3)) : make_nfa(automaton);
    for (const RegexMethod method : {RegexMethod::elimination, RegexMethod::kleene}) {
      for (const Syntax syntax : {Syntax::standard, Syntax::extended, Syntax::textbook}) {
        if (syntax == Syntax::textbook && round % 5 == 0) continue;
        const std::string pattern = to_regex(nfa, {method, syntax});
        ASSERT_EQ(find_difference(re(pattern, syntax), nfa), std::nullopt) << nfa << pattern;
      }
    }
  }
}

TEST(ToRegex, AppliesTheLaws) {
  for (const auto& [pattern, simpler] : {std::pair("a|b|c|d", "[a-d]"),
                                         {"(a*)*", "a*"},
                                         {"(a*b*)*", "[ab]*"},
                                         {"aa*", "a+"},
                                         {"|aa*", "a*"},
                                         {"ab|ac", "a[bc]"},
                                         {"a*a?a*", "a*"},
                                         {"a|", "a?"},
                                         {"", "()"},
                                         {"[^\\s\\S]", "[^\\s\\S]"},
                                         {".*", ".*"},
                                         {"a{5000}", "a{5000}"},
                                         {"[a-z]{1,500}", "[a-z]{1,500}"},
                                         {"a{0,300}b", "a{0,300}b"},
                                         {"(ab){3,300}", "(ab){3,300}"},
                                         {"(abc){300}", "(abc){300}"},
                                         {"(a|bc){0,99}", "(a|bc){0,99}"},

                                         {"(a{1,5}b){7}", "(a{1,5}b){7}"}}) {
    EXPECT_EQ(to_regex(re(pattern)), simpler) << pattern;
  }
  EXPECT_EQ(to_regex(minimize(re("(a|b)*")), {RegexMethod::kleene, Syntax::textbook}), "(a+b)*");
}

TEST(ToRegex, OtherEnginesTakeItsPatterns) {
  Random random(34);
  std::string prefixes;  // of a word without a period
  std::string brackets;  // balanced, to a depth
  for (int length = 0; length < 600; ++length)
    prefixes += std::string("(") + static_cast<char>('a' + below(random, 26));
  for (int length = 0; length < 600; ++length) prefixes += ")?";
  for (int depth = 0; depth < 300; ++depth) brackets.insert(0, "(a").append("b)*");
  std::string lines;
  for (const std::string pattern :
       {prefixes.c_str(), brackets.c_str(), "a{2500,4000}", "(a{1,60}b){1,60}", R"(\p{Mn}\x01|\x{feff})"}) {
    const std::string written = to_regex(re(pattern), {.max_count = 1000});
    EXPECT_EQ(minimize(re(written)), minimize(re(pattern))) << pattern;
    EXPECT_TRUE(RE2(written).ok()) << pattern;
    int depth = 0;
    for (const char byte : written) ASSERT_LE(depth += (byte == '(') - (byte == ')'), 100) << pattern;
    lines += written + "\n";
  }
  const Scratch scratch;
  scratch.write("patterns", lines);
  if (!scratch.has_tool("python3")) GTEST_SKIP() << "Python is not installed";
  EXPECT_EQ(
      scratch
          .run(R"(python3 -c 'import re; [re.compile(line) for line in open("patterns", encoding="utf-8")]')")
          .err,
      "");
}

TEST(Regex, NestedRepeatsAreRefusedBeforeAnyIsBuilt) {
  for (const char* pattern :
       {"((a{9999}){9999}){9999}", "x|(((ab|c){1,999})+y{999}){999}z{2}&((a{999}){999}){999}"}) {
    Statistics statistics;
    EXPECT_THAT(thrown<BudgetError>([&] {
                  compile_regex(pattern, {Syntax::extended},
                                {.max_memory = 1 << 30, .statistics = &statistics});
                }),
                HasSubstr("this repeat needs"));
    EXPECT_LT(statistics.peak_bytes, 1 << 20) << pattern;
  }
  // What an intersection or a complement leaves may be small.
  EXPECT_EQ(count_words(compile_regex("((a{999}&b)?){999}", {Syntax::extended}, {.max_memory = 1 << 20})),
            "1");
}

// Unreduced, each condition would multiply the product by all of its states, and not by two.
TEST(Regex, ManyConditionsCostWhatTheirResultDoes) {
  std::string pattern = ".{0,20}";
  for (const char letter : std::string("abcdefghij")) pattern += std::string("&.*") + letter + ".*";
  const Context small{.max_memory = 64 << 20};
  const Dfa dfa = minimize(compile_regex(pattern, {Syntax::extended}, small), {}, small);
  EXPECT_EQ(count_words_of_length(dfa, 10), "3628800");
  EXPECT_TRUE(dfa.accepts_text("jihgfedcba0123456789"));
  EXPECT_FALSE(dfa.accepts_text("jihgfedcba0123456789a"));
  EXPECT_FALSE(dfa.accepts_text("jihgfedcb0123456789"));
}

TEST(ToRegex, StopsAtItsSizeLimit) {
  for (const RegexMethod method : {RegexMethod::elimination, RegexMethod::kleene}) {
    EXPECT_THAT(thrown<BudgetError>([&] { to_regex(generate(Family::random, {.states = 300}), {method}); }),
                HasSubstr("ToRegexOptions::max_size"));
    EXPECT_THROW(to_regex(re("abcdef"), {method, Syntax::standard, 5}), BudgetError);
  }
}

}  // namespace
}  // namespace nerode::test
