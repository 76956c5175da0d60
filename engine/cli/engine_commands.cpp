// minimize, determinize, convert, info and generate.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include <bit>
#include "cli/session.hpp"
#include "cli/system_commands.hpp"
#include "cli/transducer_commands.hpp"

namespace nerode::cli {
namespace {

ExitStatus minimize_and_map(Session& session, const MinimizeOptions& options) {
  const Nfa input = session.read();
  const std::optional<Dfa> dfa = input.as_dfa();
  if (!dfa) {
    throw InputError(fmt::format("{}: --map needs a DFA, but {}; determinize it first",
                                 session.arguments().all("IN")[0], why_not_deterministic(input)));
  }
  const MappedDfa mapped =
      session.computing([&] { return minimize_with_map(*dfa, options, session.context()); });
  return session.deliver(mapped.dfa, Session::StateMap{input, mapped.map});
}

ExitStatus run_minimize(Session& session) {
  const Arguments& arguments = session.arguments();
  const auto options = arguments.options<MinimizeOptions>();
  const bool has_map = arguments.has("--map");
  // Whoever names an algorithm or a route wants to see it work on the trie.
  if (!has_map && options.algorithm == Algorithm::automatic && options.strategy == Strategy::automatic)
    session.minimize_words();
  if (const std::optional<ExitStatus> status =
          optimize_if_transducer(session, transducers::minimize_and_free))
    return *status;
  if (has_map) return minimize_and_map(session, options);
  return session.deliver(session.applied([&](Nfa&& input) {
    if (session.has_read_minimal_words() && !options.complete) return input.as_dfa().value();
    return minimize_and_free(std::move(input), options, session.context());
  }));
}

ExitStatus run_determinize(Session& session) {
  if (const std::optional<ExitStatus> status =
          optimize_if_transducer(session, transducers::determinize_and_free))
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
  const TableView table = input.table();
  const std::optional<Dfa> dfa = input.as_dfa();
  session.report_size(input);
  nlohmann::ordered_json& report = session.report();
  report["initial"] = table.initial.size();
  std::uint64_t accepting = 0;
  for (const std::uint64_t word : table.accepting) accepting += std::popcount(word);
  report["accepting"] = accepting;
  report["epsilon_moves"] = dfa ? 0 : std::ranges::count(table.edges, kEpsilonColumn, &TableEdge::column);
  report["deterministic"] = dfa.has_value();
  report["complete"] = dfa && dfa->is_complete();
  report["tagged"] = input.is_tagged();

  std::vector<std::vector<std::string>> rows = session.report_rows();
  if (input.alphabet().size() != 0) rows.push_back({"alphabet", to_text(input.alphabet())});
  session.print(aligned(rows));
  return kDone;
}

ExitStatus run_generate(Session& session) {
  const Arguments& arguments = session.arguments();
  const Family family = arguments.choice("FAMILY", choices::kFamilies);
  const auto options = arguments.options<GenerateOptions>();
  return session.deliver(session.computing([&] { return generate(family, options, session.context()); }));
}

}  // namespace

CommandGroup engine_commands() {
  const Parameters input = Parameters{input_operand()} + transducer_input_options();
  const Parameters output = transducer_output_options();
  const Parameters optimize = flags_of(typeid(transducers::Options));
  const Parameters minimize_options =
      flags_of(typeid(MinimizeOptions)) +
      Parameters{{"--map", "FILE", "Write which state of the input, a DFA, became which"}};
  const Parameters generate_options =
      Parameters{
          Parameter{"FAMILY", "", listed(names_of(choices::kFamilies))}.among(names_of(choices::kFamilies))} +
      flags_of(typeid(GenerateOptions));
  return {"Commands",
          {
              {"minimize", "Find the minimal DFA or transducer", "nerode minimize rules.mata -o minimal.nrd",
               input + minimize_options + optimize + output, run_minimize, Command::kPassesFlagsOn},
              {"determinize", "Build the DFA or transducer of reachable subsets",
               "nerode determinize rules.mata -o subsets.nrd", input + optimize + output, run_determinize,
               Command::kPassesFlagsOn},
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
