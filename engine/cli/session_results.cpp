// The members of Session that deliver an automaton or a transducer, with the files that go with it.
#include <fmt/core.h>

#include <unistd.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "cli/output_names.hpp"
#include "cli/session.hpp"
#include "formats/openfst/fst_binary.hpp"
#include "formats/pictures/table_view.hpp"
#include "formats/transducer_formats.hpp"
#include "runtime/text.hpp"
#include "transducers/sections.hpp"

namespace nerode::cli {
namespace {

using detail::counted;

std::pair<std::uint64_t, std::uint64_t> states_and_arcs(std::span<const Transducer> sections) {
  std::pair<std::uint64_t, std::uint64_t> size;
  for (const Transducer& section : sections) {
    size.first += section.state_count();
    size.second += section.arc_count();
  }
  return size;
}

// Gives made-up labels the numbers of table_keeping_numbers(), so that no label is the name of another.
void renumber_made_up(detail::Operation& operation, std::span<detail::TransducerData> sections) {
  const auto renumbered = [](detail::Tape tape) {
    if (tape.is_made_up())
      tape.table = std::make_shared<const SymbolTable>(
          detail::table_keeping_numbers(detail::alphabet_of(*tape.table)));
    return tape;
  };
  const detail::Tape input = renumbered(sections[0].input);
  const detail::Tape output = renumbered(sections[0].output);
  if (input.has_names_of(sections[0].input) && output.has_names_of(sections[0].output)) return;
  for (detail::TransducerData& section : sections) section = on_tapes(operation, section, input, output);
}

// Bare numbers are their own names.
SymbolTable table_of_side(detail::Operation& operation, std::span<const detail::TransducerData> sections,
                          Side side) {
  if (const auto& table = sections[0].tape(side).table) return covering({}, *table);
  SymbolTable table;
  for (const detail::TransducerData& section : sections) table.merge(names_on(operation, section, side));
  return covering({}, table);
}

}  // namespace

bool Session::is_for_terminal() const {
  return role_ == kAlone && !output_path_ && isatty(STDOUT_FILENO) != 0;
}

// Whether a result is only for someone to look at, and need not read back.
bool Session::is_result_shown() const {
  return !json() && is_for_terminal() && output_.format == Format::automatic && !arguments_.has("--output");
}

// A file that is replaced keeps its format, and what came as .fst goes on as .fst.
Format Session::automaton_format() const {
  if (output_.format != Format::automatic) return output_.format;
  if (replaced_format_ != Format::automatic) return replaced_format_;
  return first_format_ == Format::fst && !is_for_terminal() ? Format::fst : Format::mata;
}

// AT&T text goes back in the dialect that it came in.
Format Session::transducer_format() const {
  const Format text = detail::is_att(transducer_format_) ? transducer_format_ : Format::att;
  if (arguments_.text("--to").value_or("auto") != "auto") return output_.format;
  if (output_.format != Format::automatic) return output_.format == Format::att ? text : output_.format;
  return is_for_terminal() || detail::transducer_format(transducer_format_) == nullptr ? text
                                                                                       : transducer_format_;
}

void Session::add_symbol_table(const std::string& key, const SymbolTable& table) {
  const std::string path = arguments_.all(key).at(0);
  for (const auto& [source, old] :
       {std::pair("--symbols-from", &input_.symbols), {"--output-symbols-from", &input_.output_symbols}}) {
    if (*old && replaces_input(path, arguments_.all(source).at(0)) && !std::ranges::includes(table, **old))
      refuse_to_replace(key, path);
  }
  files_.add(path, detail::symbols_text(table, path));
}

void Session::write_result(Format format, const std::function<void(detail::Output&)>& write) {
  if (!output_path_) {
    if (is_for_terminal() && is_binary(format))
      throw InputError("this format is binary; write it to a file with -o");
    progress_.erase();
    if (is_for_terminal()) context_.progress = nullptr;
    return writing([&] { write(*detail::stream_output(std::cout)); });
  }
  try {
    writing([&] { write(*files_.add(*output_path_)); });
  } catch (const FormatError& error) {
    throw FormatError(*output_path_ + ": " + error.what());
  }
}

void Session::commit_result(const std::string& size) {
  writing([&] { files_.commit(); });
  if (!output_path_ || !context_.progress || json()) return;
  progress_.erase();
  std::cerr << fmt::format("{}: {} in {:.2f} s\n", *output_path_, size,
                           read_seconds_ + compute_seconds_ + write_seconds_);
}

void Session::report_size(const Automaton& automaton) {
  report()["states"] = automaton.state_count();
  report()["transitions"] = automaton.transition_count();
  report()["symbols"] = automaton.alphabet().size();
}

void Session::report_size(std::span<const Transducer> sections) {
  const auto [states, arcs] = states_and_arcs(sections);
  report()["states"] = states;
  report()["transitions"] = arcs;
  report()["semiring"] = sections[0].semiring() == Semiring::log ? "log" : "tropical";
  for (const Transducer& section : sections)
    report()["sections"].push_back({{"states", section.state_count()}, {"transitions", section.arc_count()}});
}

ExitStatus Session::deliver(const Automaton& result, const std::optional<detail::StateMap>& map) {
  WriteOptions options{automaton_format(), output_.lossy};
  if (options.format == Format::att && !arguments_.has("--to") &&
      detail::origin_or_none(result.alphabet()).has_one_label)
    options.format = Format::att_openfst;
  if (options.format == Format::fst) options.symbols = input_.symbols;
  if (arguments_.has("--symbols-to")) {
    const detail::Labelling labelling = detail::labelling_of(result.alphabet(), input_.symbols);
    const bool is_new = labelling.input.is_made_up();
    const SymbolTable table = is_new ? detail::table_keeping_numbers(result.alphabet()) : *labelling.names;
    add_symbol_table("--symbols-to", table);
    if (is_new || options.format != Format::fst) options.symbols = table;
  }
  if (map) {
    writing([&] {
      detail::Operation operation(context_);
      write_state_map(operation, *map, *detail::data_of(result).table, options.format,
                      *files_.add(arguments_.all("--map").at(0)));
    });
  }
  const bool is_shown = is_result_shown();
  std::string size;
  if (is_shown || context_.progress)
    size = fmt::format("{}, {}, {}", counted(result.state_count(), "state"),
                       counted(result.transition_count(), "transition"),
                       counted(result.alphabet().size(), "symbol"));
  if (is_shown) {
    print(detail::transition_table(result).value_or(
        size + "\nThis is too large to show. Save it with -o FILE, or print it with --to mata.\n"));
  } else if (output_path_ || !json()) {
    write_result(options.format, [&](detail::Output& output) {
      detail::Operation operation(context_);
      operation.hold(result);
      write_automaton(operation, detail::data_of(result), output, options);
    });
  }
  commit_result(size);
  if (json()) report_size(result);
  return kDone;
}

// Writes the tables of --symbols-to and --output-symbols-to. OpenFst's text then has labels on those sides.
void Session::add_symbol_tables(detail::Operation& operation, std::span<detail::TransducerData> sections,
                                Format format) {
  const bool has_input = arguments_.has("--symbols-to");
  const bool has_output = arguments_.has("--output-symbols-to");
  if (!has_input && !has_output) return;
  renumber_made_up(operation, sections);
  if (has_input) add_symbol_table("--symbols-to", table_of_side(operation, sections, Side::input));
  if (has_output) add_symbol_table("--output-symbols-to", table_of_side(operation, sections, Side::output));
  if (format != Format::att_openfst) return;
  const bool is_one_side =
      has_input && std::ranges::all_of(sections, [&](const detail::TransducerData& section) {
        return is_acceptor(operation, section);
      });
  if (has_input) drop_names(operation, sections, Side::input);
  if (has_output || is_one_side) drop_names(operation, sections, Side::output);
}

ExitStatus Session::deliver(std::span<const Transducer> sections) {
  WriteOptions options{transducer_format(), output_.lossy};
  const bool is_shown = is_result_shown();
  const bool is_written = output_path_ || !json();
  options.lossy = options.lossy || is_shown;
  if (is_written && output_.format == Format::automatic && detail::is_att(options.format) &&
      sections[0].semiring() == Semiring::log && !options.lossy) {
    options.format = Format::json;
    remark("AT&T text cannot say that its semiring is log, so this is JSON; for the text, add --lossy");
  }
  const auto [states, arcs] = states_and_arcs(sections);
  const std::string size = counted(states, "state") + ", " + counted(arcs, "transition");
  constexpr std::uint64_t kMostArcsShown = 200;

  detail::Operation operation(context_);
  std::vector<detail::TransducerData> parts;
  for (const Transducer& section : sections) parts.push_back(held(operation, section));
  parts = on_shared_tapes(operation, parts);
  add_symbol_tables(operation, parts, options.format);
  if (is_shown && arcs > kMostArcsShown) {
    print(size + "\nThis is too large to show. Save it with -o FILE, or print it with --to att.\n");
  } else if (is_written) {
    write_result(options.format, [&](detail::Output& output) {
      write_sections_to(operation, parts, output, options, input_.flag_diacritics);
    });
  }
  commit_result(size);
  if (json()) report_size(sections);
  return kDone;
}

}  // namespace nerode::cli
