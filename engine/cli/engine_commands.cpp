// minimize, determinize, convert, info and generate.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/session.hpp"
#include "cli/system_commands.hpp"
#include "cli/transducer_commands.hpp"
#include "io/ranges_text.hpp"
#include "nerode/nerode.hpp"
#include "routes/minimize.hpp"
#include "runtime/text.hpp"

namespace nerode::cli {
namespace {

constexpr const char* kStrategies =
    "auto, forward, reverse, simulation, on-the-fly, guess, tails, parts, or a combination such as "
    "reverse+on-the-fly+simulation";

Strategy strategy_of(const Arguments& arguments) {
  const std::optional<Strategy> strategy =
      choices::strategy_named(arguments.text("--strategy").value_or("auto"));
  if (!strategy) arguments.refuse("--strategy", kStrategies);
  return *strategy;
}

ExitStatus minimize_and_map(Session& session, const MinimizeOptions& options) {
  const Nfa input = session.read();
  const std::optional<Dfa> dfa = input.as_dfa();
  if (!dfa) {
    throw InputError(fmt::format("{}: --map needs a DFA, but {}; determinize it first",
                                 session.arguments().all("IN")[0],
                                 why_not_deterministic(detail::data_of(input))));
  }
  const MappedDfa mapped =
      session.computing([&] { return minimize_with_map(*dfa, options, session.context()); });
  const auto image_of = [&](std::size_t state) {
    return mapped.map[state] ? index_of(*mapped.map[state]) : detail::kNone;
  };
  return session.deliver(mapped.dfa,
                         detail::StateMap{detail::data_of(*dfa).names, mapped.map.size(), image_of});
}

ExitStatus run_minimize(Session& session) {
  const Arguments& arguments = session.arguments();
  const MinimizeOptions options{arguments.choice("--algorithm", choices::kAlgorithms), strategy_of(arguments),
                                arguments.has("--complete")};
  const bool has_map = arguments.has("--map");
  // Whoever names an algorithm or a route wants to see it work on the trie.
  if (!has_map && options.algorithm == Algorithm::automatic && options.strategy == Strategy::automatic)
    session.minimize_words();
  if (const std::optional<ExitStatus> status = optimize_if_transducer(session, detail::Goal::minimal))
    return *status;
  if (has_map) return minimize_and_map(session, options);
  return session.deliver(session.applied([&](Nfa&& input) {
    if (session.has_read_minimal_words() && !options.complete) return input.as_dfa().value();
    return detail::minimize_and_free(std::move(input), options, session.context());
  }));
}

ExitStatus run_determinize(Session& session) {
  if (const std::optional<ExitStatus> status = optimize_if_transducer(session, detail::Goal::deterministic))
    return *status;
  return session.deliver(
      session.applied([&](const Nfa& input) { return determinize(input, session.context()); }));
}

ExitStatus run_convert(Session& session) {
  if (const auto sections = session.read_if_transducer()) return session.deliver(*sections);
  return session.deliver(session.read());
}

ExitStatus run_info(Session& session) {
  if (const auto sections = session.read_if_transducer()) return describe_transducer(session, *sections);
  const Nfa input = session.read();
  const detail::TransitionTable& table = *detail::data_of(input).table;
  const std::optional<Dfa> dfa = input.as_dfa();
  session.report_size(input);
  nlohmann::ordered_json& report = session.report();
  report["initial"] = table.initial.size();
  report["accepting"] = table.acceptance.accepting.count();
  report["epsilon_moves"] =
      dfa ? 0 : std::ranges::count(table.edges, detail::kEpsilon, &detail::Edge::column);
  report["deterministic"] = dfa.has_value();
  report["complete"] = dfa && dfa->is_complete();
  report["tagged"] = input.is_tagged();

  std::vector<std::vector<std::string>> rows = session.report_rows();
  if (const auto size = static_cast<std::uint32_t>(input.alphabet().size()); size != 0) {
    constexpr std::size_t kLongest = 60;
    rows.push_back(
        {"alphabet", detail::ranges_text(input.alphabet(),
                                         std::array{SymbolRange{Symbol{0}, Symbol{size - 1}}}, kLongest)});
  }
  session.print(detail::aligned(rows));
  return kDone;
}

ExitStatus run_generate(Session& session) {
  const Arguments& arguments = session.arguments();
  const Family family = arguments.choice("FAMILY", choices::kFamilies);
  GenerateOptions options{
      arguments.count("--states"),  arguments.count("--symbols"),  arguments.count("--seed").value_or(1),
      arguments.count("--classes"), arguments.real("--density"),   arguments.real("--accepting"),
      session.alphabet(),           arguments.count("--processes")};
  return session.deliver(session.computing([&] { return generate(family, options, session.context()); }));
}

}  // namespace

CommandGroup engine_commands() {
  const Parameters input = Parameters{input_operand()} + input_options() + transducer_input_options();
  const Parameters output = output_options() + transducer_output_options();
  const Parameters minimize_options = {
      Parameter{"--algorithm", "NAME", listed(names_of(choices::kAlgorithms)) + "; all give the same result"}
          .among(names_of(choices::kAlgorithms)),
      Parameter{"--strategy", "NAME", std::string("The route from an NFA: ") + kStrategies}.among(
          choices::plain_strategy_names()),
      {"--complete", "", "Give every state a move on every symbol, adding a sink if one is needed"},
      {"--map", "FILE", "Write which state of the input, a DFA, became which"},
  };
  const Parameters generate_options = {
      Parameter{"FAMILY", "", listed(names_of(choices::kFamilies))}.among(names_of(choices::kFamilies)),
      {"--states", "N", "How many states, as in 1000 or 4M"},
      {"--symbols", "K", "How many symbols"},
      {"--seed", "S", "The same seed gives the same automaton everywhere; by default, 1"},
      {"--processes", "K", "scheduler and philosophers: how many, in place of --states"},
      {"--classes", "N", "redundant: the size of the DFA that is inflated"},
      {"--density", "R", "random-nfa: moves for each state and symbol; by default, 1.25"},
      {"--accepting", "F", "The random families: the share of states that accept; by default, 0.5"},
  };
  return {"Commands",
          {
              {"minimize", "Find the minimal DFA or transducer", "nerode minimize rules.mata -o minimal.nrd",
               input + minimize_options + optimize_options() + output, run_minimize, Command::kPassesFlagsOn},
              {"determinize", "Build the DFA or transducer of reachable subsets",
               "nerode determinize rules.mata -o subsets.nrd", input + optimize_options() + output,
               run_determinize, Command::kPassesFlagsOn},
              reduce_command(),
              {"convert", "Write an automaton in another format", "nerode convert rules.mata -o rules.dot",
               input + output, run_convert, Command::kPassesFlagsOn},
              {"info", "Describe an automaton or a transducer", "nerode info rules.mata", input, run_info,
               Command::kShowsFlags},
              {"generate", "Make an automaton of a seeded family",
               "nerode generate random --states 4M -o random.nrd", generate_options + output_options(),
               run_generate},
          }};
}

}  // namespace nerode::cli
