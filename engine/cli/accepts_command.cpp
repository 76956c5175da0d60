// accepts: runs an input on words.
#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include "cli/session.hpp"

namespace nerode::cli {
namespace {

// Prints a line for each word, and keeps the answers for the report.
class Verdicts {
 public:
  Verdicts(Session& session, const Alphabet& alphabet)
      : session_(session),
        shows_tags_(session.arguments().has("--tags")),
        empty_text_(WordNotation(alphabet).empty_word_sign()) {}

  void add(std::string_view text, const Word& word, TwoWayDfa::Outcome outcome, Tag tag = 0) {
    const bool accepted = outcome == TwoWayDfa::Outcome::accepts;
    const bool loops = outcome == TwoWayDfa::Outcome::loops;
    if (!accepted && !rejected_) {
      rejected_ = word;
      if (loops) session_.report()["loops"] = true;
    }
    if (session_.json()) answers_.push_back(accepted);
    if (session_.json() && shows_tags_) tags_.push_back(accepted ? nlohmann::json(tag) : nlohmann::json());
    std::string ending = loops ? "\t(it loops)" : "";
    if (accepted && shows_tags_) ending = fmt::format("\t{}", tag);
    session_.print(
        fmt::format("{}\t{}{}\n", accepted ? "yes" : "no", text.empty() ? empty_text_ : text, ending));
  }

  ExitStatus finish() {
    session_.report()["answer"] = !rejected_;
    if (rejected_) session_.report()["witness"] = *rejected_;
    session_.report()["answers"] = answers_;
    if (shows_tags_) session_.report()["tags"] = tags_;
    return rejected_ ? kNo : kDone;
  }

 private:
  Session& session_;
  bool shows_tags_;
  std::string_view empty_text_;
  std::optional<Word> rejected_;
  std::vector<bool> answers_;
  std::vector<nlohmann::json> tags_;
};

// Calls visit(text, word) for each word of the command line, and then for each line of --words.
//
// The blanks around the words of a word list are no part of them, and its blank lines are no words. So those
// blanks are dropped if either file is such a list, and those lines are passed over if --words is one.
void for_read_words(Session& session, const Alphabet& alphabet, const WordNotation::Answer& answer,
                    const std::function<void(std::string_view, const Word&)>& visit) {
  const Arguments& arguments = session.arguments();
  const std::string path = arguments.text("--words").value_or("");
  std::error_code no_such_file;
  const bool reads_list = format_of_path(path) == Format::words ||
                          (session.has_read_minimal_words() &&
                           std::filesystem::equivalent(path, arguments.all("IN")[0], no_such_file));
  const bool drops_blanks = reads_list || session.has_read_minimal_words();
  const WordNotation notation(alphabet);
  std::size_t arguments_left = arguments.all("WORD").size();
  session.for_given_words([&](std::string_view text) {
    if (arguments_left != 0) {
      --arguments_left;
      return visit(text, notation.read(text, answer));
    }
    const std::string_view line = drops_blanks ? wording::trim(text) : text;
    if (!line.empty() || !reads_list) visit(text, notation.read(line, answer, WordNotation::Source::line));
  });
}

ExitStatus run_two_way(Session& session, const TwoWayDfa& machine) {
  const auto run = [&](const Word& word) {
    return session.computing([&] { return machine.run(word, session.context()); });
  };
  const auto answer = [&](const Word& word) {
    return run(word) == TwoWayDfa::Outcome::accepts ? std::optional<Tag>(0) : std::nullopt;
  };
  Verdicts verdicts(session, machine.definition().alphabet);
  for_read_words(session, machine.definition().alphabet, answer,
                 [&](std::string_view text, const Word& word) { verdicts.add(text, word, run(word)); });
  return verdicts.finish();
}

}  // namespace

ExitStatus run_accepts(Session& session) {
  session.check_words_given();
  session.minimize_words();
  const Contents input = session.reading([&] { return session.load(session.arguments().all("IN")[0]); });
  session.check_search();
  if (const TwoWayDfa* machine = input.two_way_dfa()) return run_two_way(session, *machine);

  // The symbols of words over formulas are assignments, which take part in choosing the alphabet.
  std::vector<std::string> texts;
  std::vector<Word> words;
  if (input.has_formulas()) session.for_given_words([&](std::string_view text) { texts.emplace_back(text); });
  std::ranges::transform(texts, std::back_inserter(words), WordNotation::read_assignments);
  Matcher matcher(session.languages({&input, 1}, words)[0], session.context());
  Verdicts verdicts(session, matcher.alphabet());
  const auto answer = [&](const Word& word) { return session.computing([&] { return matcher.run(word); }); };
  const auto judge = [&](std::string_view text, const Word& word) {
    const std::optional<Tag> tag = answer(word);
    verdicts.add(text, word, tag ? TwoWayDfa::Outcome::accepts : TwoWayDfa::Outcome::rejects,
                 tag.value_or(0));
  };
  for (std::size_t at = 0; at < words.size(); ++at) judge(texts[at], words[at]);
  if (!input.has_formulas()) for_read_words(session, matcher.alphabet(), answer, judge);
  return verdicts.finish();
}

}  // namespace nerode::cli
