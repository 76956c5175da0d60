// The commands that answer yes or no.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/system_commands.hpp"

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

std::vector<Matcher> matchers_for(std::span<const Language> inputs, const Context& context) {
  std::vector<Matcher> matchers;
  for (const Language& input : inputs) matchers.emplace_back(input, context);
  return matchers;
}

// A text of the word to which `accepts` gives the word's own answer, with each of the inputs.
std::string witness_text(const Word& word, std::span<Matcher> inputs) {
  const auto serves_all = [&](const std::string& text) {
    return std::ranges::all_of(inputs, [&](Matcher& input) {
      const auto answer = [&](const Word& reading) { return input.run(reading); };
      try {
        return answer(WordNotation(input.alphabet()).read(text, answer)) == answer(word);
      } catch (const InputError&) {
        return false;
      }
    });
  };
  Alphabet all;
  for (const Matcher& input : inputs) all = all.united(input.alphabet());
  const WordNotation notation(all);
  if (all.long_names().empty()) return notation.text(word);
  std::vector texts{notation.text(word), notation.sure_text(word)};
  // An input whose symbols are all characters takes no commas.
  if (const Alphabet own = Alphabet::of_names(word); own.long_names().empty())
    texts.push_back(WordNotation(own).sure_text(word));
  const auto text = std::ranges::find_if(texts, serves_all);
  return text != texts.end() ? *text : texts[1];
}

// find(inputs) looks for a word, and `what` says what that word is to the inputs.
template <class Find>
ExitStatus decide(Session& session, const std::vector<std::string>& operands, const Find& find,
                  const char* what) {
  const std::vector<Language> inputs = session.read_languages(operands);
  const std::optional<Word> word = session.computing([&] { return find(inputs); });
  if (!word) return answer(session, "", std::nullopt);
  std::vector<Matcher> matchers = matchers_for(inputs, session.context());
  return answer(session, fmt::format("{} {}", shown(witness_text(*word, matchers)), what), word);
}

// `find` looks for a word on which the two inputs differ. `only_in_first` words it if the second rejects it.
ExitStatus compare_languages(Session& session, decltype(find_excess)& find, std::string_view only_in_first) {
  const std::vector<Language> inputs = session.read_languages(both_operands(session));
  const std::optional<Word> word =
      session.computing([&] { return find(inputs[0], inputs[1], session.context()); });
  if (!word) return answer(session, "", std::nullopt);
  std::vector<Matcher> matchers = matchers_for(inputs, session.context());
  const std::string text = shown(witness_text(*word, matchers));
  const std::optional<Tag> first = matchers[0].run(*word);
  const std::optional<Tag> second = matchers[1].run(*word);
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
  return decide(
      session, session.arguments().all("IN"),
      [&](const auto& one) { return find_accepted(one[0], session.context()); }, "is accepted");
}

ExitStatus run_universal(Session& session) {
  return decide(
      session, session.arguments().all("IN"),
      [&](const auto& one) { return find_rejected(one[0], session.context()); }, "is rejected");
}

ExitStatus run_included(Session& session) {
  if (compares_systems(session.arguments()))
    return compare_systems(session, both_operands(session), Question::inclusion);
  return compare_languages(session, find_excess, "is in the first but not in the second");
}

ExitStatus run_disjoint(Session& session) {
  return decide(
      session, both_operands(session),
      [&](const auto& two) { return find_common(two[0], two[1], session.context()); }, "is in both");
}

ExitStatus run_equal(Session& session) {
  session.heed_semiring();
  if (compares_systems(session.arguments()))
    return compare_systems(session, both_operands(session), Question::equivalence);
  return compare_languages(session, find_difference, "is only in the first");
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
  session.heed_semiring();
  const std::vector<Nfa> two =
      session.read_with_result(session.arguments().all("IN")[0], session.arguments().all("RESULT")[0]);
  const std::optional<Flaw> flaw =
      session.computing([&] { return find_flaw(two[0], two[1], session.context()); });
  if (!flaw) return answer(session, "", std::nullopt);
  std::vector<std::string> names;
  for (const State state : flaw->states) names.push_back(two[1].state_name(state));
  session.report()["flaw"] = choices::name_of(flaw->kind, choices::kFlaws);
  if (!names.empty()) session.report()["flawed_states"] = names;
  const Word word = flaw->word.value_or(Word());
  std::vector<Matcher> matchers = matchers_for(std::array<Language, 2>{two[0], two[1]}, session.context());
  const std::string text = shown(witness_text(word, matchers));
  const auto doubt = [&]() -> std::string {
    switch (flaw->kind) {
      case Flaw::Kind::different_language:
        return fmt::format("{} is accepted only by the {}", text, matchers[0].run(word) ? "input" : "result");
      case Flaw::Kind::different_tag:
        return text + " is accepted with different tags";
      case Flaw::Kind::not_deterministic:
        return "the result is no DFA, since " + why_not_deterministic(two[1]);
      case Flaw::Kind::unreachable_state:
        return fmt::format("the result is not minimal, since its state {} is unreachable", quote(names[0]));
      case Flaw::Kind::dead_state:
        return fmt::format("the result is neither complete nor trim, since its state {} is dead",
                           quote(names[0]));
      default:
        return fmt::format("the result is not minimal, since its states {} and {} are equivalent",
                           quote(names[0]), quote(names[1]));
    }
  };
  return answer(session, doubt(), flaw->word);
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
           two + comparison_options(Question::equivalence), run_equal},
          {"included", "Is the first language within the second?", "nerode included re:ab 're:a.*'",
           two + comparison_options(Question::inclusion), run_included},
          {"disjoint", "Have the languages no word in common?", "nerode disjoint 're:a.*' 're:b.*'", two,
           run_disjoint},
          {"verify", "Is RESULT a minimal DFA for IN?", "nerode verify rules.mata minimal.nrd",
           Parameters{input_operand(), input_operand("RESULT")} + input_options(), run_verify},
      }};
}

}  // namespace nerode::cli
