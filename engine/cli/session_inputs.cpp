// The members of Session that read its inputs.
#include <iostream>

#include "cli/output_names.hpp"
#include "cli/session.hpp"

namespace nerode::cli {

Source Session::source(const std::string& path) {
  if (path != "-") return Source::of_file(path);
  if (std::exchange(read_standard_input_, true))
    throw InputError("only one input can come from standard input");
  return Source::of_stream(std::cin, "<stdin>");
}

// Notes an operand's format before its content is read, and settles the options that depend on it.
void Session::on_format(const std::string& operand, ReadOptions& options) {
  if (first_format_ == Format::automatic) first_format_ = options.format;
  if (output_path_ && command_.writes_automaton() && replaces_input(*output_path_, operand)) {
    replaced_format_ = options.format;
    if (!info_of(options.format).is_written || !info_of(automaton_format()).is_read)
      refuse_to_replace("--output", *output_path_);
  }
  // foma and HFST know flags. To OpenFst they are symbols, so only its own files go back with them.
  const Format output = automaton_format();
  const bool goes_back = output == Format::att || output == Format::att_foma ||
                         (output == Format::fst && options.format == Format::fst);
  if (options.flag_diacritics == FlagDiacritics::automatic && info_of(options.format).holds_flags &&
      (command_.flags == Command::kShowsFlags || (command_.flags == Command::kPassesFlagsOn && goes_back)))
    options.flag_diacritics = FlagDiacritics::keep;
}

Contents Session::load(const std::string& operand, Wanted wanted) {
  if (operand.starts_with("re:")) {
    if (first_format_ == Format::automatic) first_format_ = Format::regex;
    try {
      return noted(Contents(compile_language(operand.substr(3), pattern_options(), context_)));
    } catch (const RegexError& error) {
      throw ParseError(quote(operand), 0, error.message());
    }
  }
  ReadOptions options = input_;
  options.wanted = wanted;
  options.on_format = [&](ReadOptions& settled) { on_format(operand, settled); };
  // Whether a word has a path does not depend on the semiring.
  if (wanted == Wanted::automaton && !heeds_semiring_) options.semiring = Semiring::tropical;
  return noted(nerode::read(source(operand), options, context_));
}

Contents Session::noted(Contents contents) {
  last_format_ = contents.format();
  if (dialect_ == Format::automatic && last_format_ != Format::regex) dialect_ = contents.dialect();
  if (last_format_ == Format::regex) {
    has_read_pattern_ = true;
    pattern_ = contents.language(context_).pattern();
  }
  return contents;
}

void Session::check_search() const {
  if (input_.search && !has_read_pattern_)
    throw InputError(
        "--search is for patterns, and no input is one; give re:PATTERN or a .re file, or add --from re");
}

std::vector<Language> Session::languages(std::span<const Contents> inputs, std::span<Word> words) {
  check_search();
  std::vector<Language> languages = languages_of(inputs, context_, words);
  for (Language& language : languages) {
    const Nfa* automaton = language.if_built();
    if (arguments_.has("--untagged") && automaton != nullptr && automaton->is_tagged())
      language = retag(*automaton, 0, context_);
  }
  return languages;
}

std::vector<Nfa> Session::built(const std::vector<Language>& languages) {
  std::vector<Nfa> automata;
  automata.reserve(languages.size());
  reading([&] {
    for (const Language& language : languages) automata.push_back(language.automaton(context_));
  });
  return automata;
}

std::vector<Language> Session::read_languages(const std::vector<std::string>& operands) {
  return reading([&] {
    std::vector<Contents> inputs;
    inputs.reserve(operands.size());
    for (const std::string& operand : operands) inputs.push_back(load(operand));
    return languages(inputs);
  });
}

Nfa Session::read() {
  if (unclaimed_) return *std::exchange(unclaimed_, std::nullopt);
  return read_all({arguments_.all("IN").at(0)})[0];
}

std::vector<Nfa> Session::read_with_result(const std::string& input, const std::string& result) {
  if (input_.flag_diacritics != FlagDiacritics::automatic) return read_all({input, result});
  return built(reading([&] {
    input_.flag_diacritics = FlagDiacritics::keep;
    const Contents second = load(result);
    // Only a plain automaton has flags, and the other kinds would be converted just to ask.
    if (second.has_formulas() || second.two_way_dfa() != nullptr ||
        !has_flag_diacritics(second.language(context_).alphabet()))
      input_.flag_diacritics = FlagDiacritics::automatic;
    return languages(std::array{load(input), second});
  }));
}

std::vector<Transducer> Session::read_sections(const std::string& operand) {
  return reading([&] {
    std::vector<Transducer> sections = load(operand, Wanted::transducers).sections(context_);
    // read() has given the semiring to every other operand.
    if (operand.starts_with("re:") && input_.semiring)
      sections = {sections[0].in_semiring(*input_.semiring, context_)};
    return sections;
  });
}

std::optional<std::vector<Transducer>> Session::read_if_transducer() {
  const std::string operand = arguments_.all("IN").at(0);
  for (const char* key : {"--sequential", "--encode-weights", "--delta", "--semiring",
                          "--output-symbols-from", "--output-symbols-to"}) {
    if (arguments_.has(key)) return read_sections(operand);
  }
  const Contents contents = reading([&] { return load(operand, Wanted::either); });
  check_search();
  if (contents.has_transducers()) return contents.sections(context_);
  unclaimed_ = built(reading([&] { return languages({&contents, 1}); }))[0];
  return std::nullopt;
}

void Session::check_words_given() const {
  if (!arguments_.has("WORD") && !arguments_.has("--words"))
    throw InputError("give some words, '' for the empty one, or --words FILE");
}

void Session::for_given_words(const std::function<void(std::string_view)>& visit) {
  for (const std::string& text : arguments_.all("WORD")) visit(text);
  if (const auto path = arguments_.text("--words"))
    for_lines(source(*path), visit, input_.encoding, context_);
}

}  // namespace nerode::cli
