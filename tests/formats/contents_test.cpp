// read(), which takes a file of any kind, and the rest of what a front end needs for its files.
#include <sstream>

#include "tests/support/files.hpp"
#include "tests/support/languages.hpp"

namespace nerode::test {
namespace {

constexpr std::string_view kTransducer = "0\t1\ta\tb\n1\n";
constexpr std::string_view kAcceptor = "0\t1\ta\ta\n1\n";

TEST(Contents, OneReaderTakesEitherKind) {
  const Contents automaton = read(Source::of_text(kAcceptor));
  EXPECT_FALSE(automaton.has_transducers());
  EXPECT_EQ(automaton.format(), Format::att);
  EXPECT_TRUE(automaton.automaton().accepts_text("a"));
  EXPECT_EQ(automaton.sections().at(0).arc_count(), 1);

  const Contents transducer = read(Source::of_text(kTransducer, "t.att"));
  ASSERT_TRUE(transducer.has_transducers());
  EXPECT_EQ(transducers::Lookup(transducer.sections()).usual_outputs({"a"}).at(0).output, Word{"b"});
  EXPECT_THAT(thrown<ParseError>([&] { transducer.automaton(); }),
              AllOf(StartsWith("t.att: "), HasSubstr("two labels")));
  EXPECT_THAT(
      thrown<ParseError>([] { read(Source::of_text(kTransducer, "t.att"), {.wanted = Wanted::automaton}); }),
      StartsWith("t.att:1: "));
  EXPECT_TRUE(read(Source::of_text(kAcceptor), {.wanted = Wanted::transducers}).has_transducers());
}

TEST(Contents, APatternFileStaysAListOfConditions) {
  const Language language =
      read(Source::of_text("a+&~(aa)\n", "p.re"), {.syntax = Syntax::extended}).language();
  EXPECT_EQ(language.if_built(), nullptr);
  EXPECT_TRUE(are_equivalent(language, re("a|aaa+")));
}

TEST(Contents, TheOptionsCanFollowTheFormat) {
  constexpr std::string_view kFlagged = "0\t1\t@P.A.B@\t@P.A.B@\n1\n";
  EXPECT_FALSE(has_flag_diacritics(parse_nfa(kFlagged).alphabet()));
  const auto keep_in_att = [](ReadOptions& options) {
    if (options.format == Format::att) options.flag_diacritics = FlagDiacritics::keep;
  };
  EXPECT_TRUE(has_flag_diacritics(parse_nfa(kFlagged, {.on_format = keep_in_att}).alphabet()));
}

TEST(Files, LinesComeDecodedAndWithoutTheirEnds) {
  std::istringstream stream("caf\xe9\r\n\r\nlast");
  std::vector<std::string> lines;
  for_lines(
      Source::of_stream(stream, "words"), [&](std::string_view line) { lines.emplace_back(line); },
      "ISO-8859-1");
  EXPECT_THAT(lines, testing::ElementsAre("café", "", "last"));
}

TEST(Files, AMapNamesStatesAsTheResultsFormatDoes) {
  const Dfa dfa =
      parse_nfa("@NFA-explicit\n%Initial p\n%Final q r\np a q\np b r\nlost a p\n").as_dfa().value();
  const MappedDfa mapped = minimize_with_map(dfa);
  const auto text_for = [&](Format format) {
    std::ostringstream stream;
    write_map(dfa, mapped.map, mapped.dfa, format, *stream_output(stream));
    return stream.str();
  };
  EXPECT_THAT(text_for(Format::mata),
              AllOf(HasSubstr("p\tq0\n"), HasSubstr("r\tq1\n"), HasSubstr("lost\t-\n")));
  EXPECT_THAT(text_for(Format::aut), HasSubstr("r\t1\n"));
  std::ostringstream stream;
  EXPECT_THROW(write_map(dfa, {}, mapped.dfa, Format::mata, *stream_output(stream)), InputError);
}

}  // namespace
}  // namespace nerode::test
