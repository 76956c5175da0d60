#include "cli/system_commands.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>

#include "nerode/words.hpp"
#include "runtime/action_labels.hpp"
#include "runtime/text.hpp"

namespace nerode::cli {
namespace {

using detail::Question;
using detail::SilentLabels;

Parameters silence_options() {
  return {
      {"--tau", "LABELS",
       "Labels or action names that are silent beside tau and ε, as in send,receive. The i of an .aut file "
       "without tau is silent unless tau is listed"},
      {"--hide", "PATTERN", "The labels that this regular expression matches whole are silent too"},
  };
}

RelationOptions relation_options(const Arguments& arguments, Relation by) {
  RelationOptions options{by, {}, arguments.text("--hide"), !arguments.has("--no-reason")};
  if (const std::optional<std::string> list = arguments.text("--tau")) {
    for (const std::string_view label : detail::split_outside_brackets(*list, ',')) {
      if (!detail::trim(label).empty()) options.tau.emplace_back(detail::trim(label));
    }
    if (options.tau.empty()) options.tau.emplace_back("tau");  // which leaves i visible
  }
  return options;
}

// Puts the silent label and the hidden ones in the report, or else in a summary for a terminal. That `i` is
// not seen is said everywhere, since mCRL2 would see it.
void report_silence(Session& session, std::string_view verb, Relation by,
                    std::span<const SilentLabels> operands) {
  std::set<std::string> hidden;
  for (const SilentLabels& labels : operands) {
    for (const auto& [label, rest] : labels.hidden) hidden.insert(label);
  }
  std::optional<std::string> name = operands[0].name;
  if (name == SilentLabels::kEpsilonName) name = "ε";
  const auto* relation = std::ranges::find(choices::kEquivalences, by, &Choice<Relation>::value);
  session.report()["by"] = relation->name;
  session.report()["silent"] = name ? nlohmann::ordered_json(*name) : nullptr;
  session.report()["hidden"] = hidden;
  std::string text = name ? fmt::format("the silent label is {}", *name) : "no label is silent";
  if (hidden.size() == 1) text += fmt::format(", and {} is hidden", detail::quote(*hidden.begin()));
  if (hidden.size() > 1) text += fmt::format(", and {} are hidden", detail::counted(hidden.size(), "label"));
  const bool sees_silent_moves =
      by == Relation::strong || by == Relation::simulation || by == Relation::trace;
  if (!session.json() && (session.context().progress || (name == "i" && !sees_silent_moves)))
    session.note(fmt::format("{} by {}; {}", verb, relation->name, text));
}

ExitStatus run_reduce(Session& session) {
  check_reduce_arguments(session.arguments());
  return reduce_and_deliver(session, session.read());
}

}  // namespace

void check_reduce_arguments(const Arguments& arguments) {
  if (arguments.text("--by").value_or("").ends_with("trace"))
    throw InputError("traces are compared, and not reduced by; nerode minimize gives their minimal DFA");
  arguments.choice("--by", choices::kReductions);
}

ExitStatus reduce_and_deliver(Session& session, Nfa&& input, const detail::TableReducer& reducer) {
  const Arguments& arguments = session.arguments();
  const RelationOptions options = relation_options(arguments, arguments.choice("--by", choices::kReductions));
  session.report()["input_states"] = input.state_count();
  if (session.json()) session.report()["input_transitions"] = input.transition_count();
  const detail::StateNames names = detail::data_of(input).names;
  detail::ReducedSystem reduced = session.computing([&] {
    detail::Operation operation(session.context());
    detail::ReducedSystem result =
        reduce_system(operation, take_operand(operation, std::move(input)), options, reducer);
    if (!detail::holds_silent_i(session.output_format()))
      result.automaton = with_tau_for_silent_i(operation, std::move(result.automaton));
    return result;
  });
  std::optional<detail::StateMap> map;
  if (arguments.has("--map")) {
    map = {names, reduced.class_of.size(), [&](std::size_t state) { return reduced.class_of[state]; }};
  } else {
    reduced.class_of.release();
  }
  report_silence(session, "reduced", options.by, {&reduced.silent, 1});
  return session.deliver(make_nfa(reduced.automaton), map);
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
          Parameters{input_operand()} + own + silence_options() + input_options() + output_options(),
          run_reduce,
          Command::kPassesFlagsOn};
}

Parameters comparison_options(Question question) {
  const std::vector<std::string_view> names =
      question == Question::equivalence ? names_of(choices::kEquivalences) : names_of(choices::kPreorders);
  return Parameters{
             Parameter{"--by", "RELATION", "Compare as transition systems: " + listed(names)}.among(names)} +
         silence_options() +
         Parameters{{"--no-reason", "", "With --by, do not look for a formula that tells them apart"}};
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
  const RelationOptions options = relation_options(
      arguments, question == Question::equivalence ? arguments.choice("--by", choices::kEquivalences)
                                                   : arguments.choice("--by", choices::kPreorders));
  const std::vector<Nfa> inputs = session.read_all(operands);
  const detail::Verdict verdict = session.computing([&] {
    detail::Operation operation(session.context());
    return compare_systems(operation, inputs[0], inputs[1], question, options);
  });
  session.report()["answer"] = !verdict.distinction;
  report_silence(session, "compared", options.by, verdict.silent);
  if (!verdict.distinction) {
    session.print("yes\n");
    return kDone;
  }

  const auto& [is_of_left, trace, formula] = *verdict.distinction;
  const char* side = is_of_left ? "first" : "second";
  if (trace) {
    session.report()["accepted_by"] = verdict.differs_in_tag ? "both" : side;
    session.report()["witness"] = *trace;
    const WordNotation notation(inputs[0].alphabet().united(inputs[1].alphabet()));
    const std::string shown =
        trace->empty() ? "the empty trace" : fmt::format("the trace '{}'", notation.text(*trace));
    const std::string fault =
        verdict.differs_in_tag ? "has another tag in each" : fmt::format("is only in the {}", side);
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
