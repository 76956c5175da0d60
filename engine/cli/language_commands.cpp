// The closure operations, and regex.
#include <nlohmann/json.hpp>

#include "cli/transducer_commands.hpp"

namespace nerode::cli {
namespace {

template <auto Apply>
ExitStatus run_many(Session& session) {
  std::vector<Nfa> operands = session.read_all(session.arguments().all("IN"));
  const Nfa result = session.computing([&] { return Apply(operands, session.context()); });
  operands.clear();
  return session.deliver(result);
}

// The conditions of a pattern join the other operands, since the best order of products may mix them.
ExitStatus run_intersect(Session& session) {
  std::vector<Language> operands = session.read_languages(session.arguments().all("IN"));
  const Nfa result = session.computing([&] {
    if (std::ranges::all_of(operands, &Language::if_built))
      return intersect_all(session.built(operands), session.context());
    return Language::all_of(operands, session.context()).automaton(session.context());
  });
  operands.clear();
  return session.deliver(result);
}

bool counts_paths(const Nfa& input) { return semiring_of(input) == Semiring::log; }

// A pattern's automaton may happen to be a DFA, but no one has asked for the product of those.
ExitStatus run_union(Session& session) {
  std::vector<Nfa> operands = session.read_all(session.arguments().all("IN"));
  const auto determinism = session.has_read_pattern() ? Determinism::kept_if_cheap : Determinism::kept;
  const Nfa result = session.computing([&] {
    return std::ranges::any_of(operands, counts_paths)
               ? unite_all(operands, session.context())
               : unite_in_kind(operands, determinism, session.context());
  });
  operands.clear();
  return session.deliver(result);
}

template <auto Apply>
ExitStatus run_unary(Session& session) {
  return session.deliver(session.applied([&](const Nfa& input) { return Apply(input, session.context()); }));
}

ExitStatus run_remove_epsilon(Session& session) {
  std::optional<std::vector<Transducer>> sections = session.read_if_transducer();
  if (!sections) return run_unary<remove_epsilon>(session);
  return deliver_each(session, *std::move(sections), [&](const Transducer& section) {
    return transducers::remove_epsilon(section, session.context());
  });
}

ExitStatus run_power(Session& session) {
  const std::uint64_t exponent = session.arguments().count("N").value_or(0);
  return session.deliver(
      session.applied([&](const Nfa& input) { return power(input, exponent, session.context()); }));
}

// The place of the = after the rule's symbol. A name may have one too, as in x=1.
std::size_t end_of_symbol(const std::string& rule, const Alphabet& alphabet) {
  const std::size_t first = rule.find('=', 1);
  if (first == std::string::npos) throw InputError(quote(rule) + " is not like a=xy, a=go,stop or a=");
  for (std::size_t at = first; at != std::string::npos; at = rule.find('=', at + 1)) {
    if (alphabet.find(std::string_view(rule).substr(0, at))) return at;
  }
  return first;
}

ExitStatus run_map(Session& session) {
  const bool inverse = session.arguments().has("--inverse");
  return session.deliver(session.applied([&](const Nfa& input) {
    Homomorphism map;
    for (const std::string& rule : session.arguments().all("SYMBOL=WORD")) {
      const std::size_t equals = end_of_symbol(rule, inverse ? Alphabet() : input.alphabet());
      const Word word = WordNotation(input.alphabet()).read_replacement(rule.substr(equals + 1));
      if (map.try_emplace(rule.substr(0, equals), word).first->second != word)
        throw InputError("the symbol " + quote(rule.substr(0, equals)) + " has two words");
    }
    if (inverse) return Nfa(preimage(input, map, session.context()));
    Nfa result = image(input, map, session.context());
    if (counts_paths(input) && result.transition_count() < input.transition_count())
      throw InputError(
          "this joins moves, whose weights add up in the log semiring; for the words alone, first use nerode "
          "project --side input --unweighted");
    return result;
  }));
}

ExitStatus run_regex(Session& session) {
  constexpr std::uint32_t kMostCountOfRe2 = 1000;
  const auto options = session.arguments().options<ToRegexOptions>({.max_count = kMostCountOfRe2});
  const std::string pattern =
      session.applied([&](const Nfa& input) { return to_regex(input, options, session.context()); });
  session.report()["regex"] = pattern;
  session.print(pattern + "\n");
  return kDone;
}

}  // namespace

CommandGroup language_commands() {
  const Parameters common = input_options() + output_options();
  const Parameters one = Parameters{input_operand()} + common;
  const Parameters many = Parameters{input_operand("IN", Parameter::kTwoOrMore)} + common;
  const Parameters map = {
      {"SYMBOL=WORD", "", "A symbol and its word, as in a=xy, a=go,stop or a=", Parameter::kOneOrMore},
      {"--inverse", "", "Find the words over the listed symbols whose images are accepted"}};
  const Parameters regex = flags_of(typeid(ToRegexOptions)) + Parameters{text_output_option()};
  return {
      "Operations",
      {
          {"union", "The words in any input", "nerode union 're:a+' 're:b+'", many, run_union,
           Command::kPassesFlagsOn},
          {"intersect", "The words in every input", "nerode intersect 're:.*a.*' 're:.*b.*'", many,
           run_intersect},
          {"difference", "The words in the first input and in no other",
           "nerode difference 're:[a-z]+' 're:if|else'", many, run_many<subtract_all>},
          {"xor", "The words in an odd number of inputs", "nerode xor 're:a*' 're:(aa)*'", many,
           run_many<symmetric_difference_all>},
          {"concat", "A word of each input, one after another", "nerode concat 're:a+' 're:b+'", many,
           run_many<concatenate_all>},
          {"complement", "The other words over the alphabet", "nerode complement re:a --alphabet ab", one,
           run_unary<complement>},
          {"star", "Any number of words, one after another", "nerode star 're:ab|c'", one, run_unary<star>},
          {"plus", "One or more words, one after another", "nerode plus 're:ab|c'", one, run_unary<plus>},
          {"power", "N words, one after another", "nerode power 're:ab|c' 3",
           one + Parameters{{"N", "", "How many"}}, run_power},
          {"reverse", "The words backwards", "nerode reverse 're:ab*'", one, run_unary<reverse>},
          {"map", "Replace symbols by words", "nerode map 're:(ab)*' a=01 b=", one + map, run_map},
          {"remove-epsilon", "The same language without ε-moves", "nerode remove-epsilon 're:a*b?'",
           one + transducer_input_options() + transducer_output_options(), run_remove_epsilon,
           Command::kPassesFlagsOn},
          {"regex", "A regular expression for the language", "nerode regex rules.mata",
           Parameters{input_operand()} + input_options() + regex, run_regex},
      }};
}

}  // namespace nerode::cli
