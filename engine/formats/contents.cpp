// read(), and the readers that are short for it.
#include "formats/formats.hpp"
#include "language/language.hpp"
#include "runtime/text.hpp"

namespace nerode {

using detail::Operation;

struct Contents::Data {
  detail::ParsedInput parsed;
  Format format;
  std::string name = {};
  std::optional<Semiring> semiring = {};  // of the transducer that an automaton becomes
};

Contents::Contents(Data data) : data_(std::make_shared<const Data>(std::move(data))) {}

Contents::Contents(const Language& language)
    : Contents(Data{detail::LanguageAccess::conditions(language), Format::regex}) {}

Format Contents::format() const { return data_->format; }

Format Contents::dialect() const {
  const auto* sections = std::get_if<detail::Sections>(&data_->parsed);
  return sections != nullptr && sections->dialect != Format::automatic ? sections->dialect : format();
}

Format att_dialect_of(const Automaton& automaton) {
  return detail::origin_or_none(automaton.alphabet()).has_one_label ? Format::att_openfst : Format::att;
}

bool Contents::has_transducers() const { return std::holds_alternative<detail::Sections>(data_->parsed); }

bool Contents::has_formulas() const { return std::holds_alternative<detail::OverFormulas>(data_->parsed); }

const TwoWayDfa* Contents::two_way_dfa() const { return std::get_if<TwoWayDfa>(&data_->parsed); }

Language Contents::language(const Context& context) const { return languages_of({this, 1}, context)[0]; }

Nfa Contents::automaton(const Context& context) const { return language(context).automaton(context); }

std::vector<Transducer> Contents::sections(const Context& context) const {
  std::vector<Transducer> transducers;
  if (const auto* own = std::get_if<detail::Sections>(&data_->parsed)) {
    std::ranges::transform(own->parts, std::back_inserter(transducers), detail::make_transducer);
    return transducers;
  }
  const Transducer one = Transducer::from_automaton(automaton(context), context);
  return {data_->semiring ? one.in_semiring(*data_->semiring, context) : one};
}

Contents read(const Source& source, const ReadOptions& options, const Context& context) {
  Operation operation(context);
  ReadOptions settled = options;
  detail::ParsedInput parsed = parse_input(operation, detail::Input::of(operation, source), settled);
  return Contents({std::move(parsed), settled.format, source.name, settled.semiring});
}

std::vector<Language> languages_of(std::span<const Contents> operands, const Context& context,
                                   std::span<Word> words) {
  Operation operation(context);
  const auto pattern_in = [](const Contents& own) {
    return std::get_if<detail::Conditions>(&own.data_->parsed);
  };
  std::vector<detail::ParsedInput> others;
  for (const Contents& operand : operands) {
    if (const auto* sections = std::get_if<detail::Sections>(&operand.data_->parsed))
      throw ParseError(operand.data_->name, 0,
                       why_no_automaton(operation, sections->parts) + detail::advice_for_transducer());
    if (pattern_in(operand) == nullptr) others.push_back(operand.data_->parsed);
  }
  std::vector<std::string*> assignments;
  for (Word& word : words) {
    for (std::string& symbol : word) assignments.push_back(&symbol);
  }
  const std::vector<detail::AutomatonData> automata = settle(operation, others, assignments);
  std::vector<Language> languages;
  for (auto next = automata.begin(); const Contents& operand : operands) {
    const detail::Conditions* pattern = pattern_in(operand);
    languages.push_back(pattern != nullptr ? make_language(*pattern) : Language(make_nfa(*next++)));
  }
  return languages;
}

namespace {

Contents read_as(Wanted wanted, const Source& source, ReadOptions options, const Context& context) {
  options.wanted = wanted;
  return read(source, options, context);
}

}  // namespace

Nfa read_nfa(const std::filesystem::path& path, const ReadOptions& options, const Context& context) {
  return read_as(Wanted::automaton, Source::of_file(path), options, context).automaton(context);
}

Nfa read_nfa(std::istream& stream, const std::string& name, const ReadOptions& options,
             const Context& context) {
  return read_as(Wanted::automaton, Source::of_stream(stream, name), options, context).automaton(context);
}

Nfa parse_nfa(std::string_view content, const ReadOptions& options, const Context& context) {
  return read_as(Wanted::automaton, Source::of_text(content), options, context).automaton(context);
}

std::vector<Nfa> read_nfas(const std::vector<std::filesystem::path>& paths, const ReadOptions& options,
                           const Context& context) {
  std::vector<Contents> operands;
  operands.reserve(paths.size());
  for (const std::filesystem::path& path : paths)
    operands.push_back(read_as(Wanted::automaton, Source::of_file(path), options, context));
  std::vector<Nfa> automata;
  for (const Language& language : languages_of(operands, context))
    automata.push_back(language.automaton(context));
  return automata;
}

Dfa read_dfa(const std::filesystem::path& path, const ReadOptions& options, const Context& context) {
  const Nfa nfa = read_nfa(path, options, context);
  if (const std::optional<Dfa> dfa = nfa.as_dfa()) return *dfa;
  throw ParseError(path.string(), 0, "this is no DFA, since " + why_not_deterministic(nfa));
}

TwoWayDfa read_two_way_dfa(const std::filesystem::path& path, const Context& context) {
  return *read(Source::of_file(path), {Format::two_way}, context).two_way_dfa();
}

Transducer read_transducer(const Source& source, const ReadOptions& options, const Context& context) {
  const std::vector<Transducer> all =
      read_as(Wanted::transducers, source, options, context).sections(context);
  if (all.size() == 1) return all[0];
  throw ParseError(source.name, 0,
                   fmt::format("this has {} sections; read it with read_sections()", all.size()));
}

Transducer read_transducer(const std::filesystem::path& path, const ReadOptions& options,
                           const Context& context) {
  return read_transducer(Source::of_file(path), options, context);
}

Transducer read_transducer(std::istream& stream, const std::string& name, const ReadOptions& options,
                           const Context& context) {
  return read_transducer(Source::of_stream(stream, name), options, context);
}

Transducer parse_transducer(std::string_view content, const ReadOptions& options, const Context& context) {
  return read_transducer(Source::of_text(content), options, context);
}

std::vector<Transducer> read_sections(const std::filesystem::path& path, const ReadOptions& options,
                                      const Context& context) {
  return read_as(Wanted::transducers, Source::of_file(path), options, context).sections(context);
}

std::vector<Transducer> read_sections(std::istream& stream, const std::string& name,
                                      const ReadOptions& options, const Context& context) {
  return read_as(Wanted::transducers, Source::of_stream(stream, name), options, context).sections(context);
}

}  // namespace nerode
