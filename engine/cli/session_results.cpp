// The members of Session that deliver an automaton or a transducer, with the files that go with it.
#include <fmt/core.h>

#include <unistd.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "cli/output_names.hpp"
#include "cli/session.hpp"

namespace nerode::cli {
namespace {

std::pair<std::uint64_t, std::uint64_t> states_and_arcs(std::span<const Transducer> sections) {
  std::pair<std::uint64_t, std::uint64_t> size;
  for (const Transducer& section : sections) {
    size.first += section.state_count();
    size.second += section.arc_count();
  }
  return size;
}

// Runs a step that writes to `path`, and names that in a FormatError.
void naming(const std::string& path, const std::function<void()>& step) {
  try {
    step();
  } catch (const FormatError& error) {
    throw FormatError(path + ": " + error.message());
  }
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
  const Format text =
      dialect_ == Format::att_foma || dialect_ == Format::att_openfst ? dialect_ : Format::att;
  if (arguments_.text("--to").value_or("auto") != "auto") return output_.format;
  if (output_.format != Format::automatic) return output_.format == Format::att ? text : output_.format;
  return is_for_terminal() || !info_of(dialect_).holds_transducers ? text : dialect_;
}

void Session::add_symbol_table(const std::string& key, const SymbolTable& table) {
  const std::string path = arguments_.all(key).at(0);
  for (const auto& [source, old] :
       {std::pair("--symbols-from", &input_.symbols), {"--output-symbols-from", &input_.output_symbols}}) {
    if (*old && replaces_input(path, arguments_.all(source).at(0)) && !std::ranges::includes(table, **old))
      refuse_to_replace(key, path);
  }
  naming(path, [&] { files_.add(path, to_string(table)); });
}

void Session::write_result(Format format, const std::function<void(Output&)>& write) {
  if (!output_path_) {
    if (is_for_terminal() && is_binary(format))
      throw InputError("this format is binary; write it to a file with -o");
    progress_.erase();
    if (is_for_terminal()) context_.progress = nullptr;
    return writing([&] { write(*stream_output(std::cout)); });
  }
  naming(*output_path_, [&] { writing([&] { write(*files_.add(*output_path_)); }); });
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
  report()["semiring"] = choices::name_of(sections[0].semiring(), choices::kSemirings);
  for (const Transducer& section : sections)
    report()["sections"].push_back({{"states", section.state_count()}, {"transitions", section.arc_count()}});
}

ExitStatus Session::deliver(const Automaton& result, const std::optional<StateMap>& map) {
  WriteOptions options{automaton_format(), output_.lossy};
  if (options.format == Format::att && !arguments_.has("--to")) options.format = att_dialect_of(result);
  if (options.format == Format::fst || arguments_.has("--symbols-to")) options.symbols = input_.symbols;
  if (arguments_.has("--symbols-to"))
    add_symbol_table("--symbols-to", set_symbols_apart(result.alphabet(), options));
  if (map) {
    const std::string path = arguments_.all("--map").at(0);
    writing([&] { write_map(map->input, map->images, result, options.format, *files_.add(path), context_); });
  }
  const bool is_shown = is_result_shown();
  std::string size;
  if (is_shown || context_.progress)
    size = fmt::format("{}, {}, {}", counted(result.state_count(), "state"),
                       counted(result.transition_count(), "transition"),
                       counted(result.alphabet().size(), "symbol"));
  if (is_shown) {
    print(to_table_text(result).value_or(
        size + "\nThis is too large to show. Save it with -o FILE, or print it with --to mata.\n"));
  } else if (output_path_ || !json()) {
    write_result(options.format, [&](Output& output) { write(result, output, options, context_); });
  }
  commit_result(size);
  if (json()) report_size(result);
  return kDone;
}

ExitStatus Session::deliver(std::vector<Transducer> sections) {
  WriteOptions options{transducer_format(), output_.lossy, {}, input_.flag_diacritics};
  const bool is_shown = is_result_shown();
  const bool is_written = output_path_ || !json();
  options.lossy = options.lossy || is_shown;
  if (is_written && output_.format == Format::automatic && info_of(options.format).holds_flags &&
      !is_binary(options.format) && sections[0].semiring() == Semiring::log && !options.lossy) {
    options.format = Format::json;
    remark("AT&T text cannot say that its semiring is log, so this is JSON; for the text, add --lossy");
  }
  const auto [states, arcs] = states_and_arcs(sections);
  const std::string size = counted(states, "state") + ", " + counted(arcs, "transition");
  constexpr std::uint64_t kMostArcsShown = 200;

  const auto key_for = [](Side side) { return side == Side::input ? "--symbols-to" : "--output-symbols-to"; };
  std::vector sides{Side::input, Side::output};
  std::erase_if(sides, [&](Side side) { return !arguments_.has(key_for(side)); });
  const std::vector<SymbolTable> tables = set_symbols_apart(sections, sides, options.format, context_);
  for (std::size_t at = 0; at < sides.size(); ++at) add_symbol_table(key_for(sides[at]), tables[at]);
  if (is_shown && arcs > kMostArcsShown) {
    print(size + "\nThis is too large to show. Save it with -o FILE, or print it with --to att.\n");
  } else if (is_written) {
    write_result(options.format,
                 [&](Output& output) { write_sections(sections, output, options, context_); });
  }
  commit_result(size);
  if (json()) report_size(sections);
  return kDone;
}

}  // namespace nerode::cli
