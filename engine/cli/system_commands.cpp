#include "cli/system_commands.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>

namespace nerode::cli {
namespace {

// The options of the line, which leave a report on the silent labels in `silence`.
RelationOptions relation_options(const Arguments& arguments, Relation by, SilenceReport& silence) {
  auto options = arguments.options<RelationOptions>({.by = by, .silence = &silence});
  if (arguments.has("--tau") && options.tau.empty()) options.tau = {"tau"};  // which leaves i visible
  return options;
}

// Puts the silent label and the hidden ones in the report, or else in a summary for a terminal. That `i` is
// not seen is said everywhere, since mCRL2 would see it.
void report_silence(Session& session, std::string_view verb, Relation by, const SilenceReport& silence) {
  const auto& [name, hidden] = silence;
  const std::string_view relation = choices::name_of(by, choices::kEquivalences);
  session.report()["by"] = relation;
  session.report()["silent"] = name ? nlohmann::ordered_json(*name) : nullptr;
  session.report()["hidden"] = hidden;
  std::string text = name ? fmt::format("the silent label is {}", *name) : "no label is silent";
  if (hidden.size() == 1) text += fmt::format(", and {} is hidden", quote(*hidden.begin()));
  if (hidden.size() > 1) text += fmt::format(", and {} are hidden", counted(hidden.size(), "label"));
  const bool sees_silent_moves =
      by == Relation::strong || by == Relation::simulation || by == Relation::trace;
  if (!session.json() && (session.context().progress || (name == "i" && !sees_silent_moves)))
    session.note(fmt::format("{} by {}; {}", verb, relation, text));
}

ExitStatus run_reduce(Session& session) {
  check_reduce_arguments(session.arguments());
  return reduce_and_deliver(session, session.read(), [&](Nfa& system, const RelationOptions& options) {
    if (session.arguments().has("--map")) return reduce_with_map(system, options, session.context());
    return MappedNfa{reduce_and_free(std::move(system), options, session.context()), {}};
  });
}

}  // namespace

void check_reduce_arguments(const Arguments& arguments) {
  if (arguments.text("--by").value_or("").ends_with("trace"))
    throw InputError("traces are compared, and not reduced by; nerode minimize gives their minimal DFA");
  arguments.choice("--by", choices::kReductions);
}

ExitStatus reduce_and_deliver(Session& session, Nfa&& input, const Reducer& reducer) {
  const Arguments& arguments = session.arguments();
  SilenceReport silence;
  const RelationOptions options =
      relation_options(arguments, arguments.choice("--by", choices::kReductions), silence);
  session.report()["input_states"] = input.state_count();
  if (session.json()) session.report()["input_transitions"] = input.transition_count();
  MappedNfa reduced = session.computing([&] { return reducer(input, options); });
  if (!info_of(session.output_format()).holds_silent_i)
    reduced.nfa = rename_silent_i(reduced.nfa, session.context());
  report_silence(session, "reduced", options.by, silence);
  if (!arguments.has("--map")) return session.deliver(reduced.nfa);
  return session.deliver(reduced.nfa, Session::StateMap{input, reduced.map});
}

Command reduce_command() {
  const Parameters own = {
      Parameter{"--by", "RELATION", listed(names_of(choices::kReductions)) + "; by default, strong"}.among(
          names_of(choices::kReductions)),
      {"--map", "FILE", "Write which state of the input became which"},
  };
  return {"reduce",
          "Merge equivalent states, without determinizing",
          "nerode reduce protocol.aut --by branching -o small.aut",
          Parameters{input_operand()} + own + flags_of(typeid(RelationOptions), {"--no-reason"}) +
              input_options() + output_options(),
          run_reduce,
          Command::kPassesFlagsOn};
}

Parameters comparison_options(Question question) {
  const std::vector<std::string_view> names =
      question == Question::equivalence ? names_of(choices::kEquivalences) : names_of(choices::kPreorders);
  return Parameters{
             Parameter{"--by", "RELATION", "Compare as transition systems: " + listed(names)}.among(names)} +
         flags_of(typeid(RelationOptions));
}

bool compares_systems(const Arguments& arguments) {
  for (const char* key : {"--tau", "--hide", "--no-reason"}) {
    if (arguments.has(key) && !arguments.has("--by"))
      throw InputError(fmt::format("{} is for transition systems; add --by, such as --by weak-trace", key));
  }
  return arguments.has("--by");
}

ExitStatus compare_systems(Session& session, const std::vector<std::string>& operands, Question question) {
  const Arguments& arguments = session.arguments();
  const bool is_equivalence = question == Question::equivalence;
  const Relation by = is_equivalence ? arguments.choice("--by", choices::kEquivalences)
                                     : arguments.choice("--by", choices::kPreorders);
  SilenceReport silence;
  const RelationOptions options = relation_options(arguments, by, silence);
  const std::vector<Nfa> inputs = session.read_all(operands);
  const std::optional<Distinction> distinction = session.computing([&] {
    return (is_equivalence ? find_distinction : find_unmatched)(inputs[0], inputs[1], options,
                                                                session.context());
  });
  session.report()["answer"] = !distinction;
  report_silence(session, "compared", by, silence);
  if (!distinction) {
    session.print("yes\n");
    return kDone;
  }
  const auto& [is_of_left, trace, formula, differs_in_tag] = *distinction;
  const char* side = is_of_left ? "first" : "second";
  if (trace) {
    session.report()["accepted_by"] = differs_in_tag ? "both" : side;
    session.report()["witness"] = *trace;
    const WordNotation notation(inputs[0].alphabet().united(inputs[1].alphabet()));
    const std::string shown =
        trace->empty() ? "the empty trace" : fmt::format("the trace '{}'", notation.text(*trace));
    const std::string fault =
        differs_in_tag ? "has another tag in each" : fmt::format("is only in the {}", side);
    session.print(fmt::format("no: {} {}\n", shown, fault));
  } else if (!formula) {
    session.print("no\n");
  } else {
    const std::string text = to_string(*formula);
    session.report()["holds_in"] = side;
    session.report()["formula"] = text;
    session.print(fmt::format("no: only the {} satisfies {}\n", side, text));
  }
  return kNo;
}

}  // namespace nerode::cli
