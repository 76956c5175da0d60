#include "cli/session.hpp"

#include <fmt/core.h>

#include <unistd.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "automata/flag_diacritics.hpp"
#include "cli/output_names.hpp"
#include "cli/wording.hpp"
#include "formats/formats.hpp"
#include "formats/plain/minimal_words.hpp"
#include "io/text_reader.hpp"
#include "nerode/operations.hpp"
#include "regex/compile.hpp"
#include "runtime/process_memory.hpp"
#include "runtime/text.hpp"

namespace nerode::cli {
namespace {

Format format_option(const Arguments& arguments, const std::string& key, bool written) {
  const std::string name = arguments.text(key).value_or("auto");
  if (name == "auto") return Format::automatic;
  const std::optional<Format> format = format_named(name.starts_with('.') ? name.substr(1) : name);
  if (!format ||
      (written ? detail::entry_of(*format).write == nullptr : detail::entry_of(*format).read == nullptr)) {
    arguments.refuse(key, detail::format_list(written));
  }
  return *format;
}

Alphabet parse_alphabet(std::string_view text) {
  if (text.size() == 1 || text.find(',') == std::string_view::npos) return Alphabet::of_characters(text);
  std::vector<std::string> names;
  for (std::size_t end = 0; end != std::string_view::npos;
       text.remove_prefix(std::min(end + 1, text.size()))) {
    end = text.find(',');
    if (const std::string_view name = detail::trim(text.substr(0, end)); !name.empty())
      names.emplace_back(name);
  }
  return Alphabet::of_names(std::move(names));
}

}  // namespace

Session::Session(const Command& command, const Arguments& arguments, Role role)
    : command_(command),
      arguments_(arguments),
      role_(role),
      output_path_(arguments.text("--output")),
      report_(std::make_unique<nlohmann::ordered_json>()) {
  if (const auto count = arguments.count("--threads")) {
    constexpr std::uint64_t kMostThreads = 4096;
    if (*count == 0 || *count > kMostThreads) arguments.refuse("--threads", "a number from 1 to 4096");
    context_.threads = static_cast<unsigned>(*count);
  }
  context_.max_memory = arguments.bytes("--max-memory").value_or(0);
  if (const auto seconds = arguments.real("--timeout")) {
    constexpr double kForEver = 1e9;
    context_.deadline = Clock::now() + std::chrono::duration_cast<Clock::duration>(
                                           std::chrono::duration<double>(std::min(*seconds, kForEver)));
  }
  if (!arguments.has("--quiet") && isatty(STDERR_FILENO) != 0) {
    context_.progress = [this](const Progress& progress) { progress_.show(progress); };
  }
  context_.statistics = &statistics_;
  context_.remark = [this](std::string_view text) { remark(std::string(text)); };

  input_.format = format_option(arguments, "--from", false);
  input_.encoding = arguments.text("--encoding").value_or("");
  if (const auto symbols = arguments.text("--alphabet")) input_.alphabet = parse_alphabet(*symbols);

  input_.syntax = arguments.choice("--syntax", choices::kSyntaxes);
  input_.search = arguments.has("--search");
  input_.tag_patterns = !arguments.has("--untagged");

  if (const auto path = arguments.text("--symbols-from")) input_.symbols = read_symbols(*path, context_);
  if (const auto path = arguments.text("--output-symbols-from"))
    input_.output_symbols = read_symbols(*path, context_);
  input_.acceptor = arguments.has("--acceptor");
  if (arguments.has("--semiring")) input_.semiring = arguments.choice("--semiring", choices::kSemirings);
  input_.epsilon = arguments.text("--epsilon").value_or("");
  input_.flag_diacritics = arguments.choice("--flag-diacritics", choices::kFlagTreatments);

  if (command.writes_automaton())
    output_ = {format_option(arguments, "--to", true), arguments.has("--lossy")};
  if (output_path_ == "-") {
    if (json()) throw InputError("--json and -o - would both write to standard output; name a file");
    output_path_.reset();
  }
  if (role != kOtherRank) check_output_names(command, arguments);
  const auto is_replaced = [&](const std::string& operand) { return replaces_input(*output_path_, operand); };
  if (output_path_ && command.writes_automaton() && std::filesystem::path(*output_path_).has_extension() &&
      (format_of_path(*output_path_) || std::ranges::none_of(arguments.all("IN"), is_replaced)))
    output_.format = detail::output_format(*output_path_, output_.format);
  if (output_path_ && !command.writes_automaton()) {
    text_ = detail::file_output(*output_path_);
  } else if (!json()) {
    text_ = detail::stream_output(std::cout);
  }
}

Session::~Session() { progress_.erase(); }

detail::Input Session::open(detail::Operation& operation, const std::string& path) {
  if (path != "-") return detail::Input::of_file(operation, path);
  if (std::exchange(read_standard_input_, true))
    throw InputError("only one input can come from standard input");
  return detail::Input::of_stream(std::cin, "<stdin>");
}

// Notes an operand's format, and settles the options that depend on it.
void Session::on_format(const std::string& operand, detail::Wanted wanted, ReadOptions& options) {
  last_format_ = options.format;
  if (first_format_ == Format::automatic) first_format_ = options.format;
  if (output_path_ && command_.writes_automaton() && replaces_input(*output_path_, operand)) {
    replaced_format_ = options.format;
    if (detail::entry_of(options.format).write == nullptr ||
        detail::entry_of(automaton_format()).read == nullptr)
      refuse_to_replace("--output", *output_path_);
  }
  // foma and HFST know flags. To OpenFst they are symbols, so only its own files go back with them.
  const Format output = automaton_format();
  const bool goes_back = output == Format::att || output == Format::att_foma ||
                         (output == Format::fst && options.format == Format::fst);
  if (options.flag_diacritics == FlagDiacritics::automatic && detail::holds_flags(options.format) &&
      (command_.flags == Command::kShowsFlags || (command_.flags == Command::kPassesFlagsOn && goes_back)))
    options.flag_diacritics = FlagDiacritics::keep;
  // Whether a word has a path does not depend on the semiring.
  if (wanted == detail::Wanted::automaton && !command_.writes_automaton() && command_.name != "equal" &&
      command_.name != "verify")
    options.semiring = Semiring::tropical;
}

detail::ParsedInput Session::parse(detail::Operation& operation, const std::string& operand,
                                   detail::Wanted wanted) {
  const bool is_pattern = operand.starts_with("re:");
  if (is_pattern && first_format_ == Format::automatic) first_format_ = Format::regex;
  detail::ParsedInput parsed =
      is_pattern ? parse_given_pattern(operation, operand)
                 : parse_input(operation, open(operation, operand), input_, wanted,
                               [&](ReadOptions& options) { on_format(operand, wanted, options); });
  if (const auto* conditions = std::get_if<detail::Conditions>(&parsed)) {
    has_read_pattern_ = true;
    pattern_ = conditions->pattern;
  }
  return parsed;
}

detail::ParsedInput Session::parse_given_pattern(detail::Operation& operation, const std::string& operand) {
  try {
    return compile_patterns(operation, std::array{operand.substr(3)}, pattern_options());
  } catch (const RegexError& error) {
    throw ParseError(detail::quote(operand), 0, error.what());
  }
}

void Session::check_search() const {
  if (input_.search && !has_read_pattern_)
    throw InputError(
        "--search is for patterns, and no input is one; give re:PATTERN or a .re file, or add --from re");
}

std::vector<detail::ParsedInput> Session::parse_all(detail::Operation& operation,
                                                    const std::vector<std::string>& operands) {
  std::vector<detail::ParsedInput> inputs;
  inputs.reserve(operands.size());
  for (const std::string& operand : operands) inputs.push_back(parse(operation, operand));
  check_search();
  return inputs;
}

std::vector<Nfa> Session::settled(detail::Operation& operation, std::span<detail::ParsedInput> inputs,
                                  const std::vector<std::string*>& assignments) {
  std::vector<Nfa> automata = make_nfas(settle(operation, inputs, assignments));
  for (Nfa& automaton : automata) {
    if (arguments_.has("--untagged") && automaton.is_tagged()) automaton = retag(automaton, 0, context_);
  }
  return automata;
}

std::vector<Nfa> Session::read_all(const std::vector<std::string>& operands) {
  return reading([&] {
    detail::Operation operation(context_);
    std::vector<detail::ParsedInput> inputs = parse_all(operation, operands);
    return settled(operation, inputs);
  });
}

Nfa Session::read() {
  if (unclaimed_) return *std::exchange(unclaimed_, std::nullopt);
  return read_all({arguments_.all("IN").at(0)})[0];
}

void Session::check_words_given() const {
  if (!arguments_.has("WORD") && !arguments_.has("--words"))
    throw InputError("give some words, '' for the empty one, or --words FILE");
}

void Session::for_given_words(const std::function<void(std::string_view)>& visit) {
  for (const std::string& text : arguments_.all("WORD")) visit(text);
  const std::optional<std::string> path = arguments_.text("--words");
  if (!path) return;
  detail::Operation operation(context_);
  detail::Input input = decoded(inflated(open(operation, *path)), input_.encoding);
  detail::TextReader(operation, input).for_lines(visit);
}

std::vector<Nfa> Session::read_with_result(const std::string& input, const std::string& result) {
  if (input_.flag_diacritics != FlagDiacritics::automatic) return read_all({input, result});
  return reading([&] {
    detail::Operation operation(context_);
    input_.flag_diacritics = FlagDiacritics::keep;
    detail::ParsedInput second = parse(operation, result);
    const auto* automaton = std::get_if<detail::AutomatonData>(&second);
    if (automaton == nullptr || detail::flag_diacritics_in(automaton->alphabet).size() == 0)
      input_.flag_diacritics = FlagDiacritics::automatic;
    std::array both{parse(operation, input), std::move(second)};
    check_search();
    return settled(operation, both);
  });
}

void Session::print(std::string_view text) {
  constexpr std::size_t kBlock = 1 << 16;
  if (!text_ || unwritten_.append(text).size() < kBlock) return;
  progress_.erase();
  text_->write(std::exchange(unwritten_, {}));
}

void Session::note(const std::string& text) {
  progress_.erase();
  if (!arguments_.has("--quiet")) std::cerr << "nerode: " << text << '\n';
}

void Session::remark(const std::string& given) {
  const std::string text = in_command_terms(given);
  if (std::ranges::count(remarks_, text) != 0) return;
  remarks_.push_back(text);
  note(text);
}

void Session::report_input(const Automaton& input) {
  if (json() && has_read_minimal_words()) {  // a word list stands for its trie, built or not
    detail::Operation operation(context_);
    report()["input_states"] = trie_states(operation, detail::data_of(input));
  } else {
    report()["input_states"] = input.state_count();
  }
}

std::vector<std::vector<std::string>> Session::report_rows() const {
  std::vector<std::vector<std::string>> rows;
  for (const auto& [key, value] : report_->items()) {
    if (value.is_boolean()) rows.push_back({key, value.get<bool>() ? "yes" : "no"});
    if (value.is_number()) rows.push_back({key, detail::with_commas(value.get<std::uint64_t>())});
    if (value.is_string()) rows.push_back({key, value.get<std::string>()});
  }
  return rows;
}

void Session::finish() {
  progress_.erase();
  if (text_) {
    text_->write(unwritten_);
    text_->commit();
  }
  const auto output = detail::stream_output(std::cout);
  if (json()) {
    report()["seconds"] = {{"read", read_seconds_}, {"compute", compute_seconds_}, {"write", write_seconds_}};
    report()["peak_bytes"] =
        std::max(report().value("peak_bytes", std::uint64_t{0}), detail::peak_resident_bytes());
    for (const auto& [strategy, subsets, seconds, won] : statistics_.routes) {
      if (won) report()["strategy"] = strategy;
      report()["routes"].push_back({{"strategy", strategy}, {"subsets", subsets}, {"seconds", seconds}});
    }
    if (!remarks_.empty()) report()["remarks"] = remarks_;
    if (statistics_.work != 0) report()["work"] = statistics_.work;
    output->write(report().dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + "\n");
  }
  output->commit();
}

}  // namespace nerode::cli
