// Jobs with small answers that some natural way makes huge. Each must fit a budget that such a way would not.
// The routes take their turns by a count of steps, so nothing here is timed.
#include <fmt/format.h>

#include "tests/support/files.hpp"
#include "tests/support/languages.hpp"

namespace nerode::test {
namespace {

std::vector<std::string> random_words(int count) {
  Random random(count);
  std::vector<std::string> words(count);
  for (std::string& word : words) {
    for (int length = 5 + below(random, 5); length > 0; --length)
      word += static_cast<char>('a' + below(random, 26));
  }
  return words;
}

// Each word in place of the {}.
std::vector<std::string> filled_in(const std::string& form, std::vector<std::string> words) {
  for (std::string& word : words) word = fmt::format(fmt::runtime(form), word);
  return words;
}

std::string joined(const std::vector<std::string>& parts, const char* sign) {
  return fmt::format("{}", fmt::join(parts, sign));
}

std::vector<std::string> first_letters(int count) {
  std::vector<std::string> letters;
  for (char letter = 'A'; std::ssize(letters) < count;
       letter = letter == 'Z' ? 'a' : static_cast<char>(letter + 1))
    letters.emplace_back(1, letter);
  return letters;
}

const Context& small_budget() {
  static const Context context{.max_memory = 48 << 20};
  return context;
}

Dfa minimal_within_budget(const std::string& pattern, bool search = false) {
  return minimize(compile_regex(pattern, {.syntax = Syntax::extended, .search = search}, small_budget()), {},
                  small_budget());
}

TEST(Cliffs, RepeatsCostWhatTheirResultDoes) {
  const std::pair<const char*, std::size_t> jobs[] = {{"(a?){20000}", 20'001},
                                                      {"(a?){9000}a{9000}", 18'001},
                                                      {"(a?b?){5000}", 10'001},
                                                      {"(a|aa){9000}", 18'001},
                                                      {"(a*|b*){4000}", 8'001},
                                                      {"(.*a){3000}", 3'001},
                                                      {"([a-z]+_?){1,2000}", 4'001},
                                                      {"([a-z]{1,30}-?){1,100}", 3'101},
                                                      {"(?s).*a.{5000}.*", 5'002},
                                                      {".*a{30000}", 30'001},
                                                      {"(?s).*(ab){9000}.*", 18'001},
                                                      {"[^;]*coder[^;]{0,999}", 4'995},
                                                      {"(?s).*a.{200}.*|.*b.{300}.*", 302},
                                                      {"(ab|[ab]){1,2000}", 4'001},
                                                      {"(\\w|ab){2000,}", 2'001}};
  for (const auto& [pattern, states] : jobs)
    EXPECT_EQ(minimal_within_budget(pattern).state_count(), states) << pattern;
}

TEST(Cliffs, TheRouteByTailsMeetsFewMoreSubsetsThanItsResultHas) {
  const std::vector<std::string> words = random_words(scaled(2000));
  for (const std::string& pattern :
       {".*(" + joined(words, "|") + ").*", joined(filled_in(R"(.*\.{}\.com/.*)", words), "|"),
        ".*" + joined(words, "") + ".*", ".*" + joined(words, ".*") + ".*",
        R"(.*\b()" + joined(words, "|") + R"()\b.*)", joined(filled_in("({0:.1}x)?", words), "")}) {
    Statistics statistics;
    const Dfa dfa = minimize(re(pattern), {.strategy = Strategy::tails}, {.statistics = &statistics});
    EXPECT_LT(statistics.routes.at(0).subsets, 2 * dfa.state_count()) << pattern.substr(0, 40);
  }
  EXPECT_EQ(minimal_within_budget(joined(filled_in(".*{}.*", words), "|")),
            minimize(re(".*(" + joined(words, "|") + ").*"), {.strategy = Strategy::forward}));
}

TEST(Cliffs, RulesDoNotMultiply) {
  const std::vector<std::string> words = random_words(24);
  std::vector<Nfa> rules;
  rules.reserve(words.size());
  for (const std::string& word : words)
    rules.push_back(retag(re(".*" + word + ".*"), static_cast<Tag>(rules.size())));
  const Dfa dfa = minimize(unite_all(rules), {}, small_budget());
  EXPECT_EQ(Matcher(dfa).run_text(words[20] + words[7] + words[12]), 7);
  EXPECT_EQ(minimize(compile_regexes(filled_in(".*{}.*", words)), {}, small_budget()), dfa);
  for (const Strategy strategy : {Strategy::tails, Strategy::parts, Strategy::simulation})
    EXPECT_EQ(minimize(unite_all(rules), {.strategy = strategy}, small_budget()), dfa)
        << static_cast<int>(strategy);
}

TEST(Cliffs, RulesShareTheirLookAround) {
  const std::vector<std::string> words = random_words(scaled(1000));
  for (const std::string form : {"{}(?!.*bot)", "^(?!.*bot).*{}"}) {
    const Nfa rules =
        compile_regexes(filled_in(form, words), {.search = true, .tagged = false}, small_budget());
    EXPECT_EQ(minimize(rules, {}, small_budget()),
              minimal_within_budget(filled_in(form, {"(" + joined(words, "|") + ")"})[0], true));
  }
}

TEST(Cliffs, ProductsAreReducedAndOrdered) {
  const std::vector<std::string> conditions = filled_in(".*{}.*", first_letters(30));
  std::vector<Nfa> automata;
  automata.reserve(conditions.size() + 1);
  for (const std::string& condition : conditions) automata.push_back(re(condition));
  EXPECT_EQ(minimize(intersect_all({automata.begin(), automata.begin() + 10}, small_budget())).state_count(),
            1024);
  EXPECT_EQ(find_common_to_all(automata, small_budget()).value_or(Word()).size(), 30);
  // The last condition leaves one word, and goes against the first.
  automata.push_back(re(joined(first_letters(30), "")));
  EXPECT_EQ(count_words(intersect_all(automata, small_budget())), "1");
  automata.back() = re("[^A]*");
  EXPECT_EQ(count_words(intersect_all(automata, small_budget())), "0");
  EXPECT_EQ(find_common_to_all(automata, small_budget()), std::nullopt);

  const Dfa one = *generate(Family::redundant, {.states = 20'000, .seed = 1, .classes = 10}).as_dfa();
  const Dfa other = *generate(Family::redundant, {.states = 20'000, .seed = 2, .classes = 10}).as_dfa();
  EXPECT_LE(intersect(one, other, small_budget()).state_count(), 100);
  EXPECT_LE(unite(one, other, small_budget()).state_count(), 121);
  EXPECT_EQ(count_words(subtract(re("[ab]{0,5}"), re("[ab]*a[ab]{40}"), small_budget())), "63");
  EXPECT_EQ(minimal_within_budget("a.{40}(?<=a.{40})").state_count(), 42);
  EXPECT_EQ(minimal_within_budget(
                R"(.*[A-Z].*[A-Z].*&.*[a-z].*[a-z].*&.*\d.*\d.*&.*[!@#].*&~(.* .*)&~(.*pass.*)&.{12,64})")
                .state_count(),
            7146);
}

TEST(Cliffs, QuestionsBuildNoProduct) {
  const Scratch scratch;
  const std::string all = joined(first_letters(40), "");
  scratch.write("and.re", joined(filled_in(".*{}.*", first_letters(40)), "&") + "&~(.*0.{50})");
  scratch.write("ahead.re", "^" + joined(filled_in("(?=.*{})", first_letters(40)), "") + "(?!.*0.{50}$).*$");
  const auto ask = [&](const std::string& question) {
    return scratch.run("nerode " + question + " --syntax extended --max-memory 100M").out;
  };
  for (const std::string file : {"and.re", "ahead.re"}) {
    EXPECT_THAT(ask("empty " + file), testing::MatchesRegex("no: '.{40}' is accepted\n"));
    EXPECT_EQ(ask(fmt::format("accepts {} {} {}", file, all, all.substr(1))),
              fmt::format("yes\t{}\nno\t{}\n", all, all.substr(1)));
    EXPECT_EQ(ask("included " + file + " 're:.*Q.*&~(.{0,1})'"), "yes\n");
    EXPECT_THAT(ask("included " + file + " 're:.*1.*'"), StartsWith("no: "));
    EXPECT_THAT(ask("included 're:.{60}' " + file), StartsWith("no: "));
    EXPECT_EQ(ask("disjoint 're:[^m]*' " + file), "yes\n");
    EXPECT_THAT(ask("universal " + file), StartsWith("no: "));
    EXPECT_THAT(ask(fmt::format("intersect --json {} re:{}", file, all)), HasSubstr(R"("states":41,)"));
  }
}

}  // namespace
}  // namespace nerode::test
