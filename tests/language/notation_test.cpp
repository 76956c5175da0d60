// Words as text: WordNotation, and the commands that read and print words.
#include "tests/support/files.hpp"
#include "tests/support/languages.hpp"

namespace nerode::test {
namespace {

using Source = WordNotation::Source;

WordNotation::Answer only(const Word& accepted) {
  return [accepted](const Word& word) { return word == accepted ? std::optional<Tag>(0) : std::nullopt; };
}

TEST(WordNotation, EveryWordReadsBackAsItself) {
  const Word characters{"a", "b",  ",", " ", "\\",   "u",    "{",    "}",    "9",
                        "1", "\t", "ε", "é", "\xc3", "\xa9", "\xce", "\xb5", "\xc2\x85"};
  const Word names{"ab", "a,b", "a b", "19", "r(1, 9)", ",a", " a", "b,", "\\u{9}", "ε,", "\t\t"};
  Random random(170);
  const auto pick = [&](const Word& from) { return from[random() % from.size()]; };
  for (int round = 0; round < scaled(1500) && !HasFailure(); ++round) {
    Word symbols;
    for (int count = 0; count < 2 + round % 9; ++count)
      symbols.push_back(pick(round % 2 == 0 || count % 3 != 0 ? characters : names));
    const Alphabet wider[] = {Alphabet(), Alphabet(), Alphabet(), Alphabet::unicode(), Alphabet::bytes()};
    const WordNotation notation(Alphabet::of_names(symbols).united(wider[round % 5]));
    for (int length = 0; length < 20; ++length) {
      Word word;
      while (std::ssize(word) < length % 5) word.push_back(pick(symbols));
      SCOPED_TRACE(testing::PrintToString(symbols) + testing::PrintToString(word) + notation.text(word));
      for (const Source source : {Source::argument, Source::line}) {
        EXPECT_EQ(notation.read(notation.text(word), only(word), source), word);
        EXPECT_EQ(notation.read(notation.sure_text(word), {}, source), word);
      }
    }
  }
}

TEST(WordNotation, OnlyWhatWouldBeWrittenIsAnEscape) {
  const WordNotation notation(Alphabet::unicode());
  EXPECT_EQ(notation.read("\\u{a}"), Word{"\n"});
  EXPECT_EQ(notation.read("\\u{41}").size(), 6);
  EXPECT_EQ(notation.read("\\u{d800}").size(), 8);
  EXPECT_EQ(notation.text(notation.read("C:\\users\\u{41}")), "C:\\users\\u{41}");
  const Word literal = notation.read("\\u{a}", {}, Source::string);
  EXPECT_EQ(notation.text(literal), "\\u{5c}u{a}");
  EXPECT_EQ(notation.read("\\u{5c}u{a}"), literal);
}

TEST(WordNotation, TwoReadingsAreRefusedWhereTheyMatter) {
  const WordNotation notation(Alphabet::of_names({"a", "b", "c", "ab", "1", "2", "21"}));
  EXPECT_EQ(notation.read("ab", only({"ab"})), Word{"ab"});
  EXPECT_THAT(thrown<InputError>([&] {
                notation.read("ab", only({"a", "b"}));
              }),
              HasSubstr("write 'ab,' or 'a,b'"));
  EXPECT_THAT(thrown<InputError>([&] {
                notation.read("abc", only({"ab", "c"}));
              }),
              HasSubstr("'ab,c' or 'a,b,c'"));
  EXPECT_NO_THROW(notation.read("abc", only({"c"})));
  for (const char* text : {"ba", "b,a", "b a", "b, a", "b,a,", ",b,a,"})
    EXPECT_EQ(notation.read(text), (Word{"b", "a"}));
  EXPECT_EQ(notation.read("21", only({"2", "1"})), Word{"21"});
  EXPECT_EQ(notation.read(" ba\t", {}, Source::line), (Word{"b", "a"}));
  EXPECT_THROW(notation.read("12", only({"1", "2"})), InputError);
}

class WordCommands : public testing::Test {
 protected:
  std::string out(const std::string& script) const { return scratch.run(script).out; }
  std::string refusal(const std::string& script) const {
    const Outcome outcome = scratch.run(script);
    EXPECT_EQ(outcome.status, 2) << script;
    return outcome.err;
  }

  Scratch scratch;
};

TEST_F(WordCommands, CharactersHaveNoSeparators) {
  scratch.write("small.words", "a\nab\n");
  EXPECT_EQ(out("nerode accepts small.words ab a,b 'a b' a, ' a'"),
            "yes\tab\nno\ta,b\nno\ta b\nno\ta,\nno\t a\n");
  EXPECT_EQ(out("nerode accepts 're:a,b' a,b"), "yes\ta,b\n");
}

TEST_F(WordCommands, TheLetterEpsilonIsNotTheEmptyWord) {
  scratch.write("greek.words", "ε\nδ\n");
  EXPECT_EQ(out("nerode accepts greek.words ε ''"), "yes\tε\nno\t\n");
  EXPECT_EQ(out("nerode accepts --syntax textbook 're:a*' ε"), "yes\tε\n");
  EXPECT_THAT(refusal("nerode accepts 're:a*' ε"), HasSubstr(R"(write '\u{3b5}' or '')"));
  EXPECT_EQ(out("echo ε | nerode accepts re:. --words -"), "yes\tε\n");
  EXPECT_EQ(out(R"(echo '\u{1b}' | nerode accepts 're:.{6}' --words - | cut -f1)"), "yes\n");
  EXPECT_THAT(out(R"(nerode accepts 're:[0-9]+\N{<eof>}?' 1,5 2>&1)"),
              HasSubstr("may be a word of 2 symbols or one of 3"));
  EXPECT_EQ(out(R"(nerode words 're:15\N{<eof>}?')"), "15\n1,5,eof\n");
  EXPECT_EQ(out("printf '0\\t1\\ta\\tε\\n0\\t1\\ta\\t@0@\\n1\\n' | nerode apply --from att-foma - a"),
            "a\t\t0\na\tε\t0\n");
}

TEST_F(WordCommands, AListAcceptsItsOwnLines) {
  scratch.write("plain.words", "cat \n\n\tdog\n");
  scratch.write("inner.txt", " ice cream \n\na,b\t\n");
  EXPECT_EQ(scratch
                .run(R"sh(set -e; nerode accepts plain.words --words plain.words
    nerode accepts --from words inner.txt --words inner.txt
    nerode minimize plain.words -o plain.nrd; grep . plain.words | nerode accepts plain.nrd --words -
    cp inner.txt inner.words; nerode minimize inner.words | nerode accepts - --words inner.words)sh")
                .status,
            0);
  EXPECT_EQ(out("printf 'a \\na\\n' | nerode accepts re:a --words -"), "no\ta \nyes\ta\n");
}

TEST_F(WordCommands, WhatIsPrintedReadsBack) {
  scratch.write("labels.aut", "des (0,4,2)\n(0,\"r(1, 2)\",0)\n(0,\"a,b\",0)\n(0,a,0)\n(0,b,1)\n");
  for (const char* input : {"labels.aut", R"('re:[\n\\ ,ε]*')"}) {
    EXPECT_EQ(out(fmt::format(
                  "nerode words {0} -n 40 | sort -u | nerode accepts {0} --words - | grep -c ^yes", input)),
              "40\n");
  }
  scratch.write("two.mata", "@NFA\n%Initial p\n%Final r\np a q\nq b r\n");
  scratch.write("one.mata", "@NFA\n%Initial p\n%Final r\np ab r\n");
  scratch.write("go.mata", "@NFA\n%Initial p\n%Final r\np go r\n");
  EXPECT_THAT(out("nerode included two.mata go.mata"), HasSubstr("'ab' is in"));
  EXPECT_THAT(out("nerode included one.mata two.mata"), HasSubstr("'ab,' is in"));
}

TEST_F(WordCommands, MapKeepsNamesWhole) {
  scratch.write("p.aut", "des (0,3,4)\n(0,send,1)\n(1,\"r(1,2)\",2)\n(2,\"x=1\",3)\n");
  const auto longest = [&](const std::string& rules) {
    return out("nerode map p.aut " + rules + " | nerode words - | tail -1");
  };
  EXPECT_EQ(longest("'send=r(1,2)' x=1=send"), "r(1,2),r(1,2),send\n");
  EXPECT_EQ(longest("send=,put, 'r(1,2)=go,stop' x=1="), "put,go,stop\n");
  EXPECT_THAT(refusal("nerode map p.aut send=put"), HasSubstr("write ',put,' or ',p,u,t,'"));
  EXPECT_THAT(refusal("nerode map p.aut 'send=s(1,2)'"), HasSubstr(R"(',s(1\u{2c}2),')"));
  EXPECT_EQ(out("nerode map re:ab a=xy b=go,stop | nerode words -"), "x,y,go,stop\n");
}

TEST_F(WordCommands, ADifferenceOfTagsIsNamed) {
  scratch.write("one.re", "if\n[a-z]+\n");
  scratch.write("other.re", "[a-z]+\nif\n");
  for (const char* command : {"equal", "included"}) {
    EXPECT_THAT(out(fmt::format("nerode {} one.re other.re", command)),
                HasSubstr("has the tag 1 in the first and 0 in the second"));
    EXPECT_EQ(out(fmt::format("nerode {} one.re other.re --untagged", command)), "yes\n");
    EXPECT_EQ(out(fmt::format("nerode {} one.re 're:[a-z]+'", command)), "yes\n");
  }
  EXPECT_EQ(out("nerode intersect --syntax extended one.re 're:..&~a.' | nerode accepts - --tags of"),
            "yes\tof\t1\n");
}

TEST_F(WordCommands, BothLimitsOnTheLengthHold) {
  EXPECT_EQ(out("nerode words 're:a*' --length 3 --max-length 2"), "");
  EXPECT_EQ(out("nerode words 're:a*' --length 2 --max-length 3"), "aa\n");
}

}  // namespace
}  // namespace nerode::test
