// count, words, sample and explain.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/session.hpp"

namespace nerode::cli {
namespace {

using nlohmann::ordered_json;

ExitStatus run_count(Session& session) {
  const std::optional<std::uint64_t> length = session.arguments().count("--length");
  const std::string count = session.applied([&](const Nfa& input) {
    return length ? count_words_of_length(input, *length, session.context())
                  : count_words(input, session.context()).value_or("infinite");
  });
  session.report()["count"] = count;
  session.print(count + "\n");
  return kDone;
}

// The empty word is an empty line, so that the list can be given to `accepts --words`.
void put_word(Session& session, const Nfa& input, const Word& word) {
  if (session.json()) session.report()["words"].push_back(word);
  session.print(WordNotation(input.alphabet()).text(word) + "\n");
}

ExitStatus run_words(Session& session) {
  const Arguments& arguments = session.arguments();
  const std::optional<std::uint64_t> length = arguments.count("--length");
  auto options = arguments.options<ListOptions>({length.value_or(0)});
  if (length) options.max_length = std::min(*length, options.max_length.value_or(*length));
  std::optional<std::uint64_t> limit = arguments.count("--limit");
  const Nfa input = session.read();
  session.report()["words"] = ordered_json::array();
  session.computing([&] {
    constexpr std::uint64_t kUsualLimit = 100;
    if (!limit && !options.max_length && find_pumping(input, session.context())) {
      limit = kUsualLimit;
      session.note(
          fmt::format("the language is infinite, so these are its first {} words; see --limit", kUsualLimit));
    }
    std::uint64_t count = 0;
    if (limit == 0) return;
    list_words(
        input, [&](const Word& word) { return put_word(session, input, word), ++count != limit; }, options,
        session.context());
  });
  return kDone;
}

ExitStatus run_sample(Session& session) {
  const auto options = session.arguments().options<SampleOptions>();
  session.report()["words"] = ordered_json::array();
  const bool drawn = session.applied([&](const Nfa& input) {
    return sample_words(
        input, [&](const Word& word) { put_word(session, input, word); }, options, session.context());
  });
  if (!drawn) session.note("there is no word to draw");
  return drawn ? kDone : kNo;
}

ordered_json json_of(const Explanation& explanation) {
  const auto names = [&](const std::vector<State>& states) {
    ordered_json list = ordered_json::array();
    for (const State state : states) list.push_back(explanation.dfa.state_name(state));
    return list;
  };
  ordered_json json = {{"unreachable", names(explanation.unreachable)}, {"pairs", ordered_json::array()}};
  for (const auto& [first, second, word] : explanation.pairs) {
    json["pairs"].push_back({{"states", names({first, second})},
                             {"round", word ? ordered_json(word->size()) : ordered_json()},
                             {"word", word ? ordered_json(*word) : ordered_json()}});
  }
  const Dfa& quotient = explanation.quotient;
  for (const auto& [states, word, image] : explanation.classes) {
    json["classes"].push_back({{"states", names(states)},
                               {"word", word},
                               {"name", image ? ordered_json(quotient.state_name(*image)) : ordered_json()}});
  }
  ordered_json& result = json["quotient"] = {{"initial", quotient.state_name(State{0})},
                                             {"accepting", ordered_json::array()},
                                             {"moves", ordered_json::array()}};
  for (std::uint32_t index = 0; index < quotient.state_count(); ++index) {
    if (quotient.is_accepting(State{index})) result["accepting"].push_back(quotient.state_name(State{index}));
    for (const auto [symbols, target] : quotient.moves(State{index})) {
      result["moves"].push_back({{"source", quotient.state_name(State{index})},
                                 {"first", quotient.alphabet().name(symbols.first)},
                                 {"last", quotient.alphabet().name(symbols.last)},
                                 {"target", quotient.state_name(target)}});
    }
  }
  return json;
}

ExitStatus run_explain(Session& session) {
  enum View { kText, kJson, kHtml };
  constexpr Choice<View> kViews[] = {{"text", kText}, {"json", kJson}, {"html", kHtml}};
  const Arguments& arguments = session.arguments();
  const std::string extension = std::filesystem::path(arguments.text("--output").value_or("")).extension();
  View view = kText;
  if (extension == ".json") view = kJson;
  if (extension.starts_with(".htm")) view = kHtml;
  if (arguments.has("--to")) view = arguments.choice("--to", kViews);

  const Explanation explanation =
      session.applied([&](const Nfa& input) { return explain(input, session.context()); });
  session.report_size(explanation.quotient);
  if (session.json()) session.report().update(json_of(explanation));
  if (view == kJson)
    session.print(json_of(explanation).dump(1, ' ', false, ordered_json::error_handler_t::replace) + "\n");
  if (view == kText) session.print(to_text(explanation));
  const std::string operand = arguments.all("IN").at(0);
  if (view == kHtml)
    session.print(to_html(explanation, operand.starts_with("re:")
                                           ? operand
                                           : std::filesystem::path(operand).filename().string()));
  return kDone;
}

}  // namespace

CommandGroup word_commands() {
  const Parameters one = Parameters{input_operand()} + input_options();
  const Parameter length = {"--length", "N", "Only the words of this length"};
  const Parameters words =
      Parameters{length} + flags_of(typeid(ListOptions)) +
      Parameters{{"-n,--limit", "N", "At most N words; by default all, or 100 of an infinite language"},
                 text_output_option()};
  const Parameters sample = Parameters{{"-n,--count", "N", "How many to draw; by default, 1"}} +
                            flags_of(typeid(SampleOptions)) + Parameters{text_output_option()};
  const Parameters views = {
      {"--to", "VIEW", "text, json or html; by default, told from the output's extension"},
      text_output_option()};
  return {"Looking inside",
          {
              {"count", "How many words there are, exactly", "nerode count 're:[a-z]*' --length 100",
               one + Parameters{length}, run_count},
              {"words", "List the words, shortest first", "nerode words 're:(a|bb)*' --limit 10", one + words,
               run_words},
              {"sample", "Draw words uniformly", "nerode sample 're:[a-z]*' --length 8 --count 3",
               one + sample, run_sample},
              {"explain", "Show how a small automaton is minimized",
               "nerode explain rules.mata -o rules.html", one + views, run_explain},
          }};
}

}  // namespace nerode::cli
