#include "cli/transducer_commands.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

namespace nerode::cli {
namespace {

// Runs a step, and says in its errors which input they are about. A witness goes into the report too.
template <class Step>
auto about(const std::string& place, const Step& step) {
  try {
    return step();
  } catch (const transducers::NotFunctionalError& error) {
    throw transducers::NotFunctionalError(place + ": " + error.message(), error.witness());
  } catch (const transducers::DriftError& error) {
    throw transducers::DriftError(place + ": " + error.message(), error.witness());
  } catch (const InputError& error) {
    throw InputError(place + ": " + error.message());
  }
}

std::string place_of(const std::string& operand) { return operand == "-" ? "<stdin>" : operand; }

// Section by section. An operand with one section serves each of the other's.
std::vector<Transducer> composed_sections(std::span<const Transducer> first,
                                          std::span<const Transducer> second, const Context& context) {
  if (first.size() > 1 && second.size() > 1 && first.size() != second.size())
    throw InputError(
        fmt::format("the one has {} sections and the other {}, so they cannot be paired; unite those "
                    "of one, with nerode convert --to fst --lossy",
                    first.size(), second.size()));
  std::vector<Transducer> result;
  for (std::size_t at = 0; at < std::max(first.size(), second.size()); ++at)
    result.push_back(transducers::compose(first[at % first.size()], second[at % second.size()], context));
  return result;
}

ExitStatus run_compose(Session& session) {
  const std::vector<std::string> operands = session.arguments().all("IN");
  std::vector<Transducer> result = session.read_sections(operands[0]);
  for (std::size_t at = 1; at < operands.size(); ++at) {
    const std::vector<Transducer> next = session.read_sections(operands[at]);
    result = about(fmt::format("{} and {}", place_of(operands[at - 1]), place_of(operands[at])), [&] {
      return session.computing([&] { return composed_sections(result, next, session.context()); });
    });
  }
  return session.deliver(result);
}

ExitStatus run_invert(Session& session) {
  return deliver_each(
      session, session.read_sections(session.arguments().all("IN")[0]),
      [&](const Transducer& section) { return transducers::invert(section, session.context()); });
}

ExitStatus run_project(Session& session) {
  const Arguments& arguments = session.arguments();
  if (!arguments.has("--side")) throw InputError("name the side to keep, with --side input or --side output");
  const Side side = arguments.choice("--side", choices::kSides);
  return deliver_each(session, session.read_sections(arguments.all("IN")[0]), [&](const Transducer& section) {
    const Transducer acceptor = transducers::project(section, side, session.context());
    return arguments.has("--unweighted") ? transducers::remove_weights(acceptor, session.context())
                                         : acceptor;
  });
}

// Prints the outputs of words, and keeps them for the report.
class Translator {
 public:
  Translator(Session& session, std::span<const Transducer> sections, std::optional<std::uint64_t> limit)
      : session_(session), lookup_(sections, session.context()), limit_(limit) {
    for (const Transducer& section : sections) {
      for (const Side side : {Side::input, Side::output}) {
        const SymbolTable* table = section.symbols(side);
        has_letter_epsilon_ |=
            table != nullptr && std::ranges::count(table->upper_bound(0), table->end(), "ε",
                                                   &SymbolTable::value_type::second) != 0;
      }
    }
  }

  // Returns whether the word has an output.
  bool translate(std::string_view text) {
    const std::vector<transducers::Translation> translations = about(quote(text), [&] {
      return session_.computing(
          [&] { return lookup_.usual_outputs(lookup_.split(text), limit_, session_.context()); });
    });
    const bool copies_letter = text == "ε" && !lookup_.split(text).empty();  // by a wildcard
    const std::string_view nothing = has_letter_epsilon_ || copies_letter ? "" : "ε";
    const std::string_view input = text.empty() ? nothing : text;
    nlohmann::ordered_json outputs = nlohmann::ordered_json::array();
    for (const auto& [output, weight] : translations) {
      const std::string joined = lookup_.join(output);
      const std::string digits = fmt::format("{}", static_cast<float>(weight) + 0.0F);
      session_.print(fmt::format("{}\t{}\t{}\n", input, joined.empty() ? nothing : joined, digits));
      if (session_.json())
        outputs.push_back({{"output", joined}, {"symbols", output}, {"weight", std::stod(digits)}});
    }
    if (translations.empty()) session_.print(fmt::format("{}\t+?\tinf\n", input));
    if (session_.json()) session_.report()["results"].push_back({{"input", text}, {"outputs", outputs}});
    return !translations.empty();
  }

 private:
  Session& session_;
  transducers::Lookup lookup_;
  std::optional<std::uint64_t> limit_;
  bool has_letter_epsilon_ = false;
};

ExitStatus run_apply(Session& session) {
  const std::optional<std::uint64_t> limit = session.arguments().count("--limit");
  if (limit == 0) session.arguments().refuse("--limit", "a number from 1");
  if (session.arguments().text("--flag-diacritics") == "keep")
    throw InputError("apply always obeys flag diacritics; leave out --flag-diacritics");
  session.check_words_given();
  Translator translator(session, session.read_sections(session.arguments().all("IN")[0]), limit);
  bool all_have_outputs = true;
  session.report()["results"] = nlohmann::ordered_json::array();
  session.for_given_words(
      [&](std::string_view text) { all_have_outputs = translator.translate(text) && all_have_outputs; });
  session.report()["answer"] = all_have_outputs;
  return all_have_outputs ? kDone : kNo;
}

}  // namespace

ExitStatus deliver_each(Session& session, std::vector<Transducer> sections,
                        const std::function<Transducer(Transducer&)>& function) {
  std::uint64_t input_states = 0;
  for (std::size_t at = 0; at < sections.size(); ++at) {
    input_states += sections[at].state_count();
    std::string place = place_of(session.arguments().all("IN")[0]);
    if (sections.size() > 1) place += fmt::format(", section {}", at + 1);
    sections[at] = about(place, [&] { return session.computing([&] { return function(sections[at]); }); });
  }
  session.report()["input_states"] = input_states;
  return session.deliver(std::move(sections));
}

std::optional<ExitStatus> optimize_if_transducer(Session& session, Optimizer* optimize) {
  const Arguments& arguments = session.arguments();
  const auto options = arguments.options<transducers::Options>();
  if (options.delta && !std::isnormal(*options.delta))
    arguments.refuse("--delta", "a positive number, such as 0.001");
  std::optional<std::vector<Transducer>> sections = session.read_if_transducer();
  if (!sections) return std::nullopt;
  for (const char* key : {"--algorithm", "--strategy", "--complete", "--map"}) {
    if (arguments.has(key) && !(arguments.text(key) == "auto"))
      throw InputError(fmt::format("{} is for automata; leave it out for a transducer or for weights", key));
  }
  return deliver_each(session, *std::move(sections), [&](Transducer& section) {
    return optimize(std::move(section), options, session.context());
  });
}

ExitStatus describe_transducer(Session& session, std::span<const Transducer> sections) {
  const transducers::Summary facts = transducers::summarize(sections, session.context());
  session.report_size(sections);
  session.report().update({{"input_symbols", facts.input_symbols},
                           {"output_symbols", facts.output_symbols},
                           {"initial", facts.initial_states},
                           {"accepting", facts.final_states},
                           {"epsilon_moves", facts.epsilon_arcs},
                           {"acceptor", facts.is_acceptor},
                           {"weighted", facts.is_weighted},
                           {"deterministic", facts.is_deterministic},
                           {"sequential", facts.is_sequential}});
  std::vector<std::vector<std::string>> rows = session.report_rows();
  for (std::size_t at = 0; sections.size() > 1 && at < sections.size(); ++at) {
    rows.push_back({fmt::format("section {}", at + 1), counted(sections[at].state_count(), "state") + ", " +
                                                           counted(sections[at].arc_count(), "transition")});
  }
  session.print(aligned(rows));
  return kDone;
}

CommandGroup transducer_commands() {
  const Parameters reading = transducer_input_options();
  const Parameters both = reading + transducer_output_options();
  const Parameters one{input_operand()};
  const Parameters project = {
      Parameter{"--side", "SIDE", "The side to keep: input or output"}.among(names_of(choices::kSides)),
      {"--unweighted", "", "Drop the weights too, which leaves an automaton for any other command"}};
  const Parameters apply = {
      {"WORD", "", "Such as cats, or 'K AE T' where symbols are words", Parameter::kAny},
      {"--words", "FILE", "A file with a word on each line, or - for standard input"},
      {"-n,--limit", "N", "At most N outputs for each word; by default all, or 100 of infinitely many"},
      text_output_option()};
  return {
      "Transducers",
      {
          {"compose", "Feed the output of each input to the next", "nerode compose plural.att spelling.att",
           Parameters{input_operand("IN", Parameter::kTwoOrMore)} + both, run_compose, Command::kShowsFlags},
          {"invert", "Exchange the input and the output", "nerode invert plural.att", one + both, run_invert,
           Command::kShowsFlags},
          {"project", "Keep one side", "nerode project plural.att --side output", one + project + both,
           run_project, Command::kShowsFlags},
          {"apply", "Print the outputs for some words, best first", "nerode apply plural.att cat+Pl",
           one + apply + reading, run_apply, Command::kShowsFlags},
      }};
}

}  // namespace nerode::cli
