// The table of options. A new option is a field of its struct and a row here.
#include "nerode/options.hpp"

#include <algorithm>
#include <chrono>

#include "nerode/choices.hpp"
#include "nerode/wording.hpp"
#include "nerode/words.hpp"

namespace nerode {
namespace {

using Kind = Option::Kind;

// The type of a field that is set, whether or not it may be empty.
template <class Field>
struct Unwrapped {
  using Type = Field;
};
template <class Field>
struct Unwrapped<std::optional<Field>> {
  using Type = Field;
};

// The kind of a field of that type, and an empty value of the alternative that it takes.
template <class Field>
auto kind_and_alternative() {
  if constexpr (std::is_same_v<Field, bool>)
    return std::pair(Kind::flag, bool{});
  else if constexpr (std::is_integral_v<Field>)
    return std::pair(Kind::count, std::uint64_t{});
  else if constexpr (std::is_floating_point_v<Field>)
    return std::pair(Kind::real, double{});
  else if constexpr (std::is_same_v<Field, std::string>)
    return std::pair(Kind::text, Field());
  else if constexpr (std::is_same_v<Field, Alphabet>)
    return std::pair(Kind::alphabet, Field());
  else if constexpr (std::is_same_v<Field, SymbolTable>)
    return std::pair(Kind::symbols, Field());
  else
    return std::pair(Kind::list, std::vector<std::string>());
}

template <class Owner, class Field>
Owner owner_of(Field Owner::*member);

// Completes a row for a field that is no enum.
template <auto Member>
Option field(Option option) {
  using Owner = decltype(owner_of(Member));
  using Field = typename Unwrapped<std::remove_cvref_t<decltype(Owner().*Member)>>::Type;
  using Alternative = decltype(kind_and_alternative<Field>().second);
  option.owner = &typeid(Owner);
  if (option.kind == Kind::none) option.kind = kind_and_alternative<Field>().first;
  if (const std::optional<Field> initial = Owner().*Member) option.initial = Alternative(*initial);
  option.store = [](void* options, Option::Value value) {
    static_cast<Owner*>(options)->*Member = static_cast<Field>(std::get<Alternative>(std::move(value)));
    return true;
  };
  return option;
}

// Completes a row for an enum. Named(name) gives the value of that name, if there is one. The
// names take the place of {} in the help.
template <auto Member, auto Named>
Option choice(const std::vector<std::string_view>& names, Option option) {
  using Owner = decltype(owner_of(Member));
  option.owner = &typeid(Owner);
  option.kind = Kind::choice;
  option.choices = names;
  option.help.replace(option.help.find("{}"), 2, wording::listed(names).append(option.further_choices));
  for (const std::string_view name : names) {
    if (Named(name) == Owner().*Member) option.initial = std::string(name);
  }
  option.store = [](void* options, Option::Value value) {
    const auto named = Named(std::get<std::string>(value));
    if (named) static_cast<Owner*>(options)->*Member = *named;
    return named.has_value();
  };
  return option;
}

template <const auto& Known>
auto named_among(std::string_view name) {
  return choices::value_named(name, Known);
}

template <auto Member, const auto& Known>
Option one_of(Option option) {
  return choice<Member, named_among<Known>>(choices::names_of(Known), std::move(option));
}

// A format may also be named by its extension, with the dot.
template <bool FormatInfo::*IsUsable>
std::optional<Format> usable_format(std::string_view name) {
  if (name == "auto") return Format::automatic;
  const std::optional<Format> format = format_named(name.substr(name.starts_with('.') ? 1 : 0));
  return format && info_of(*format).*IsUsable ? format : std::nullopt;
}

std::vector<std::string_view> after_auto(std::vector<std::string_view> names) {
  names.insert(names.begin(), "auto");
  return names;
}

Option at_most(std::uint64_t most, Option option) {
  option.most = most;
  return option;
}

// Users give the time that is left, and a Context has the moment at which it ends.
bool store_timeout(void* context, Option::Value value) {  // NOLINT(performance-unnecessary-value-param)
  using Clock = std::chrono::steady_clock;
  constexpr double kForEver = 1e9;  // more seconds could overflow the clock
  const std::chrono::duration<double> seconds(std::min(std::get<double>(value), kForEver));
  static_cast<Context*>(context)->deadline = Clock::now() + duration_cast<Clock::duration>(seconds);
  return true;
}

constexpr const char* kSyntaxHelp = "The syntax of regular expressions: {}; extended adds & and ~";
constexpr const char* kSearchHelp = "A pattern stands for the texts that contain a match, as in grep";
constexpr const char* kTaggedHelp =
    "Whether the words of the i-th pattern get the tag i; the first to match wins";

std::vector<Option> make_options() {
  using namespace choices;  // NOLINT(google-build-using-namespace)
  using transducers::Options;
  // A row has the name in C++, the flag, the keyword, the placeholder and the help.
  // clang-format off
  return {
      at_most(4096, field<&Context::threads>({"Context::threads", "--threads", "threads", "N",
          "Use at most this many threads; by default, one for each core"})),
      field<&Context::max_memory>({"Context::max_memory", "--max-memory", "max_memory", "SIZE",
          "Stop rather than use more memory, as in 4G; by default, 90% of the machine's", Kind::bytes}),
      {.name = "Context::deadline", .flag = "--timeout", .keyword = "timeout", .placeholder = "SECONDS",
       .help = "Stop after this many seconds", .kind = Kind::real,
       .owner = &typeid(Context), .store = store_timeout},

      choice<&ReadOptions::format, usable_format<&FormatInfo::is_read>>(after_auto(readable_format_names()),
          {"ReadOptions::format", "--from", "format", "FORMAT",
          "The input's format: {}; by default, told from its content"}),
      field<&ReadOptions::encoding>({"ReadOptions::encoding", "--encoding", "encoding", "NAME",
          "The encoding of a text that is not UTF-8 and has no byte-order mark, as in ISO-8859-2"}),
      field<&ReadOptions::alphabet>({"ReadOptions::alphabet", "--alphabet", "alphabet", "SYMBOLS",
          "The alphabet, which has every symbol that a move uses; by default, the file's"}),
      one_of<&ReadOptions::syntax, kSyntaxes>({"ReadOptions::syntax", "--syntax", "syntax", "NAME",
          kSyntaxHelp}),
      field<&ReadOptions::search>({"ReadOptions::search", "--search", "search", "", kSearchHelp}),
      field<&ReadOptions::symbols>({"ReadOptions::symbols", "--symbols-from", "symbols", "FILE",
          "An OpenFst symbol table, for the names of AT&T text or the labels of .fst"}),
      field<&ReadOptions::acceptor>({"ReadOptions::acceptor", "--acceptor", "acceptor", "",
          "Each move of AT&T text has one label, so a fourth field is a weight"}),
      field<&ReadOptions::epsilon>({"ReadOptions::epsilon", "--epsilon", "epsilon", "NAME",
          "How AT&T text spells the empty word, where it leaves a doubt"}),
      one_of<&ReadOptions::flag_diacritics, kFlagTreatments>(
          {"ReadOptions::flag_diacritics", "--flag-diacritics", "flag_diacritics", "WHAT",
          "The flag diacritics of AT&T text and .fst: {}; those that are kept become symbols"}),
      field<&ReadOptions::tag_patterns>({"ReadOptions::tag_patterns", "--untagged", "tagged", "", kTaggedHelp}),
      field<&ReadOptions::minimize_words>({"ReadOptions::minimize_words", "", "minimize_words", "",
          "A word list gives its minimal DFA in place of its trie, which is far quicker"}),
      field<&ReadOptions::output_symbols>(
          {"ReadOptions::output_symbols", "--output-symbols-from", "output_symbols", "FILE",
          "The symbol table of a transducer's output side"}),
      one_of<&ReadOptions::semiring, kSemirings>({"ReadOptions::semiring", "--semiring", "semiring", "NAME",
          "The semiring: {}; by default the file's, and tropical for AT&T text"}),

      choice<&WriteOptions::format, usable_format<&FormatInfo::is_written>>(after_auto(writable_format_names()),
          {"WriteOptions::format", "--to", "format", "FORMAT",
          "The output's format: {}; by default, told from its extension"}),
      field<&WriteOptions::lossy>({"WriteOptions::lossy", "--lossy", "lossy", "",
          "Keep only the language where the output's format cannot hold more"}),
      field<&WriteOptions::symbols>({"WriteOptions::symbols", "--symbols-to", "symbols", "FILE",
          "An OpenFst symbol table, which has the labels to write"}),

      one_of<&MinimizeOptions::algorithm, kAlgorithms>(
          {"MinimizeOptions::algorithm", "--algorithm", "algorithm", "NAME",
          "The algorithm: {}; all give the same result"}),
      choice<&MinimizeOptions::strategy, strategy_named>(plain_strategy_names(),
          {.name = "MinimizeOptions::strategy", .flag = "--strategy", .keyword = "strategy", .placeholder = "NAME",
           .help = "The route from an NFA: {}", .further_choices = "; or a combination such as reverse+simulation"}),
      field<&MinimizeOptions::complete>({"MinimizeOptions::complete", "--complete", "complete", "",
          "Give every state a move on every symbol, adding a sink if one is needed"}),

      field<&Options::sequential>({"Options::sequential", "--sequential", "sequential", "",
          "Make a transducer deterministic on its input side; by default, a pair of labels is one symbol"}),
      field<&Options::encode_weights>({"Options::encode_weights", "--encode-weights", "encode_weights", "",
          "Make each weight a part of its symbol, so that none is moved, nor rounded by default"}),
      field<&Options::delta>({"Options::delta", "--delta", "delta", "D",
          "Round weights to multiples of this; by default 1/1024, and 1e-6 after pushing"}),

      field<&RelationOptions::tau>({"RelationOptions::tau", "--tau", "tau", "LABELS",
          "Labels or action names that are silent beside tau and ε. The i of an .aut file without tau is "
          "silent unless tau is listed"}),
      field<&RelationOptions::hide>({"RelationOptions::hide", "--hide", "hide", "PATTERN",
          "The labels that this regular expression matches whole are silent too"}),
      field<&RelationOptions::gives_reason>({"RelationOptions::gives_reason", "--no-reason", "", "",
          "Do not look for a formula that tells the systems apart"}),

      one_of<&RegexOptions::syntax, kSyntaxes>({"RegexOptions::syntax", "--syntax", "syntax", "NAME",
          kSyntaxHelp}),
      field<&RegexOptions::alphabet>({"RegexOptions::alphabet", "--alphabet", "alphabet", "SYMBOLS",
          "The alphabet; by default all of Unicode, or for the textbook syntax the symbols that occur"}),
      field<&RegexOptions::search>({"RegexOptions::search", "--search", "search", "", kSearchHelp}),
      field<&RegexOptions::tagged>({"RegexOptions::tagged", "--untagged", "tagged", "", kTaggedHelp}),

      one_of<&ToRegexOptions::method, kRegexMethods>({"ToRegexOptions::method", "--method", "method", "NAME",
          "How the expression is found: {}"}),
      one_of<&ToRegexOptions::syntax, kSyntaxes>({"ToRegexOptions::syntax", "--syntax", "syntax", "NAME",
          kSyntaxHelp}),
      field<&ToRegexOptions::max_size>({"ToRegexOptions::max_size", "--max-size", "max_size", "BYTES",
          "Give up if the expression is longer than this; by default, a million bytes"}),
      at_most(ToRegexOptions().max_count, field<&ToRegexOptions::max_count>(
          {"ToRegexOptions::max_count", "--max-count", "max_count", "N",
          "Write a longer repeat in pieces; RE2 takes no more than 1000"})),

      field<&GenerateOptions::states>({"GenerateOptions::states", "--states", "states", "N",
          "How many states; by default 1000, and 11 for nth-from-end"}),
      field<&GenerateOptions::symbols>({"GenerateOptions::symbols", "--symbols", "symbols", "K",
          "How many symbols"}),
      field<&GenerateOptions::seed>({"GenerateOptions::seed", "--seed", "seed", "S",
          "The same seed gives the same automaton everywhere; by default, 1"}),
      field<&GenerateOptions::classes>({"GenerateOptions::classes", "--classes", "classes", "N",
          "redundant: the size of the DFA that is inflated"}),
      field<&GenerateOptions::density>({"GenerateOptions::density", "--density", "density", "R",
          "random-nfa: moves for each state and symbol; by default, 1.25"}),
      field<&GenerateOptions::accepting>({"GenerateOptions::accepting", "--accepting", "accepting", "F",
          "The random families: the share of states that accept; by default, 0.5"}),
      field<&GenerateOptions::alphabet>({"GenerateOptions::alphabet", "--alphabet", "alphabet", "SYMBOLS",
          "The symbols, in place of their number"}),
      field<&GenerateOptions::processes>({"GenerateOptions::processes", "--processes", "processes", "K",
          "scheduler and philosophers: how many, in place of the number of states"}),
      field<&GenerateOptions::shuffled>({"GenerateOptions::shuffled", "--shuffled", "shuffled", "",
          "Number the states in a random order"}),

      field<&ListOptions::min_length>({"ListOptions::min_length", "", "min_length", "N",
          "Only the words of at least this length"}),
      field<&ListOptions::max_length>({"ListOptions::max_length", "--max-length", "max_length", "N",
          "Only the words of at most this length"}),

      field<&SampleOptions::count>({"SampleOptions::count", "--count", "count", "N",
          "How many to draw; by default, 1"}),
      field<&SampleOptions::length>({"SampleOptions::length", "--length", "length", "N",
          "Draw from the words of this length; without it, the language must be finite"}),
      field<&SampleOptions::seed>({"SampleOptions::seed", "--seed", "seed", "S",
          "The same seed draws the same words everywhere"}),

      one_of<&LexWriteOptions::format, kLexFormats>({"LexWriteOptions::format", "--to", "format", "FORMAT",
          "What to write: {}; by default, told from the extension"}),
      one_of<&LexWriteOptions::style, kLexStyles>({"LexWriteOptions::style", "--style", "style", "NAME",
          "How the DFA is held: {}; direct is a label for each state, and auto has labels for the likeliest "
          "states and tables for the rest"}),
      field<&LexWriteOptions::prefix>({"LexWriteOptions::prefix", "--prefix", "prefix", "NAME",
          "What the names in C begin with; by default, lex"}),

      field<&MatcherOptions::prefix>({"MatcherOptions::prefix", "", "prefix", "NAME",
          "What the names in C begin with"}),
      field<&MatcherOptions::terminated>({"MatcherOptions::terminated", "", "terminated", "",
          "A byte 0 follows the text, which spares the code most tests for its end"}),
      at_most(kMaxStates, field<&MatcherOptions::more_branches>(
          {"MatcherOptions::more_branches", "", "more_branches", "N",
          "How many further branches of the DFA become code"})),

      // What else messages mention.
      {"the given alphabet", "--alphabet", "the given alphabet"},
      {"LexEncoding::bytes", "--bytes", "LexRules(encoding='bytes')"},
      {"LexEncoding::utf8", "--utf8", "LexRules(encoding='utf8')"},
      {"LexStyle::dense", "table", "'table'"},
      {"LexStyle::compressed", "compressed", "'compressed'"},
      {"Lookup::apply()", "--limit N", "limit="},
      {"nerode::image()", "nerode map", "image()"},
      {"nerode::minimize()", "nerode minimize", "minimize()"},
      {"nerode::minimize_with_map()", "minimize --map", "minimize_with_map()"},
      {"nerode::retag()", "--untagged", "retag()"},
      {"nerode::with_alphabet()", "--alphabet", "with_alphabet()"},
      {"transducers::project()", "nerode project --side input|output", "read_transducer().project()"},
      {"transducers::remove_weights()", "its --unweighted", "remove_weights()"},
  };
  // clang-format on
}

}  // namespace

std::span<const Option> all_options() {
  static const std::vector<Option> options = make_options();
  return options;
}

}  // namespace nerode
