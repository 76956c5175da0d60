// The commands that answer yes or no.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/languages.hpp"
#include "cli/system_commands.hpp"

#include "nerode/nerode.hpp"
#include "runtime/text.hpp"

namespace nerode::cli {
namespace {

// `doubt` says why the answer is no. It is empty for yes.
ExitStatus answer(Session& session, const std::string& doubt, const std::optional<Word>& witness) {
  session.report()["answer"] = doubt.empty();
  if (witness) session.report()["witness"] = *witness;
  session.print(doubt.empty() ? "yes\n" : fmt::format("no: {}\n", doubt));
  return doubt.empty() ? kDone : kNo;
}

std::string shown(const std::string& text) {
  return text.empty() ? "the empty word" : fmt::format("'{}'", text);
}

std::vector<std::string> both_operands(const Session& session) {
  return {session.arguments().all("FIRST").at(0), session.arguments().all("SECOND").at(0)};
}

// `find` looks for a word, and `what` says what it is to the inputs.
ExitStatus decide(Session& session, const std::vector<std::string>& operands,
                  std::optional<Word> (Languages::*find)(), const char* what) {
  Languages inputs(session, operands);
  const std::optional<Word> word = session.computing([&] { return (inputs.*find)(); });
  if (!word) return answer(session, "", std::nullopt);
  std::vector<Judge> judges = inputs.judges();
  return answer(session, fmt::format("{} {}", shown(witness_text(*word, judges)), what), word);
}

// `find` looks for a word on which the two inputs differ. `only_in_first` words it if the second rejects it.
ExitStatus compare_languages(Session& session, std::optional<Word> (Languages::*find)(),
                             std::string_view only_in_first) {
  Languages inputs(session, both_operands(session));
  const std::optional<Word> word = session.computing([&] { return (inputs.*find)(); });
  if (!word) return answer(session, "", std::nullopt);
  std::vector<Judge> judges = inputs.judges();
  const std::string text = shown(witness_text(*word, judges));
  const std::optional<Tag> first = judges[0].run(*word);
  const std::optional<Tag> second = judges[1].run(*word);
  if (first && second) {
    session.report()["accepted_by"] = "both";
    session.report()["tags"] = {*first, *second};
    return answer(
        session,
        fmt::format("{} has the tag {} in the first and {} in the second; --untagged compares only the words",
                    text, *first, *second),
        word);
  }
  session.report()["accepted_by"] = first ? "first" : "second";
  return answer(session, fmt::format("{} {}", text, first ? only_in_first : "is only in the second"), word);
}

ExitStatus run_empty(Session& session) {
  return decide(session, session.arguments().all("IN"), &Languages::find_accepted, "is accepted");
}

ExitStatus run_universal(Session& session) {
  return decide(session, session.arguments().all("IN"), &Languages::find_rejected, "is rejected");
}

ExitStatus run_included(Session& session) {
  if (compares_systems(session.arguments()))
    return compare_systems(session, both_operands(session), detail::Question::inclusion);
  return compare_languages(session, &Languages::find_excess, "is in the first but not in the second");
}

ExitStatus run_disjoint(Session& session) {
  return decide(session, both_operands(session), &Languages::find_common, "is in both");
}

ExitStatus run_equal(Session& session) {
  if (compares_systems(session.arguments()))
    return compare_systems(session, both_operands(session), detail::Question::equivalence);
  return compare_languages(session, &Languages::find_difference, "is only in the first");
}

ExitStatus run_finite(Session& session) {
  const Nfa input = session.read();
  const std::optional<Pumping> split =
      session.computing([&] { return find_pumping(input, session.context()); });
  if (!split) return answer(session, "", std::nullopt);
  const auto& [x, y, z] = *split;
  session.report()["pumping"] = {{"x", x}, {"y", y}, {"z", z}};
  const WordNotation notation(input.alphabet());
  Word whole = x;
  for (const Word* part : {&y, &z}) whole.insert(whole.end(), part->begin(), part->end());
  return answer(session,
                fmt::format("x y* z is accepted, where x is {}, y is {} and z is {}", shown(notation.text(x)),
                            shown(notation.text(y)), shown(notation.text(z))),
                whole);
}

ExitStatus run_verify(Session& session) {
  const std::vector<Nfa> two =
      session.read_with_result(session.arguments().all("IN")[0], session.arguments().all("RESULT")[0]);
  const std::optional<Flaw> flaw =
      session.computing([&] { return find_flaw(two[0], two[1], session.context()); });
  if (!flaw) return answer(session, "", std::nullopt);
  std::vector<std::string> names;
  for (const State state : flaw->states) names.push_back(two[1].state_name(state));
  const auto doubt = [&](const char* kind, const std::string& cause) {
    session.report()["flaw"] = kind;
    if (!names.empty()) session.report()["flawed_states"] = names;
    return answer(session, cause, flaw->word);
  };
  const Word word = flaw->word.value_or(Word());
  std::vector<Judge> judges;
  judges.reserve(two.size());
  for (const Nfa& input : two)
    judges.emplace_back(detail::Conditions::of(detail::data_of(input)), session.context());
  const std::string text = shown(witness_text(word, judges));
  using detail::quote;
  switch (flaw->kind) {
    case Flaw::Kind::different_language:
      return doubt("language", fmt::format("{} is accepted only by the {}", text,
                                           judges[0].run(word) ? "input" : "result"));
    case Flaw::Kind::different_tag:
      return doubt("tag", text + " is accepted with different tags");
    case Flaw::Kind::not_deterministic:
      return doubt("nondeterministic",
                   "the result is no DFA, since " + why_not_deterministic(detail::data_of(two[1])));
    case Flaw::Kind::unreachable_state:
      return doubt("unreachable", fmt::format("the result is not minimal, since its state {} is unreachable",
                                              quote(names[0])));
    case Flaw::Kind::dead_state:
      return doubt("dead", fmt::format("the result is neither complete nor trim, since its state {} is dead",
                                       quote(names[0])));
    default:
      return doubt("equivalent",
                   fmt::format("the result is not minimal, since its states {} and {} are equivalent",
                               quote(names[0]), quote(names[1])));
  }
}

}  // namespace

CommandGroup question_commands() {
  const Parameters one = Parameters{input_operand()} + input_options();
  const Parameters two = Parameters{input_operand("FIRST"), input_operand("SECOND")} + input_options();
  const Parameters words = {
      {"WORD", "", "A word, as in abc, or go,stop where symbols have longer names; '' is the empty word",
       Parameter::kAny},
      {"--words", "FILE", "Also each line of this file"},
      {"--tags", "",
       "Print the tag of each accepted word too: for a file of patterns, the first that matches, from 0"}};
  return {
      "Questions, which exit with 1 and a witness for no",
      {
          {"accepts", "Are these words accepted?", "nerode accepts 're:(ab)*' abab ''", one + words,
           run_accepts},
          {"empty", "Is the language empty?", "nerode empty --syntax extended 're:a+&b+'", one, run_empty},
          {"universal", "Is every word over the alphabet accepted?",
           "nerode universal 're:(a*b*)*' --alphabet ab", one, run_universal},
          {"finite", "Is the language finite?", "nerode finite 're:a{1,9}'", one, run_finite},
          {"equal", "Are the languages equal, and the tags if both have some?",
           "nerode equal --syntax textbook 're:(L+M)*' 're:(L*M*)*'",
           two + comparison_options(detail::Question::equivalence), run_equal},
          {"included", "Is the first language within the second?", "nerode included re:ab 're:a.*'",
           two + comparison_options(detail::Question::inclusion), run_included},
          {"disjoint", "Have the languages no word in common?", "nerode disjoint 're:a.*' 're:b.*'", two,
           run_disjoint},
          {"verify", "Is RESULT a minimal DFA for IN?", "nerode verify rules.mata minimal.nrd",
           Parameters{input_operand(), input_operand("RESULT")} + input_options(), run_verify},
      }};
}

}  // namespace nerode::cli
