// Automata from patterns and from seeded families, and patterns from automata.
#include "python/api/api.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

py::object regex(const Call& call) {
  const auto options = call.options<RegexOptions>();
  const Argument pattern = call["pattern"];
  if (pattern.is_str()) {
    const std::string_view text = pattern.content();
    return language_object(call, call.invoke(compile_language, text, options));
  }
  if (pattern.is_bytes() || !py::isinstance<py::iterable>(pattern.object()))
    pattern.refuse_type("a str, or a list of them");
  const std::vector<std::string> patterns = pattern.texts();
  return to_python(call.invoke(compile_regexes, patterns, options));
}

std::string pattern_of(const Call& call) {
  return call.invoke(to_regex, call.self(), call.options<ToRegexOptions>());
}

Nfa generated(const Call& call) {
  return call.invoke(generate, call["family"].choice(choices::kFamilies), call.options<GenerateOptions>());
}

}  // namespace

void define_sources(const Scope& module) {
  module.define(
      "regex(pattern: str | Iterable[str], *, **RegexOptions, LIMITS) -> Nfa",
      R"(An automaton for a regular expression, which must match the whole word, as with re.fullmatch().

                `pattern` is one, or a list. The standard syntax is that of RE2, Perl and Python, as far as it is regular.
                \w, \d, \s and \b keep to ASCII, as with re.ASCII, unless the pattern begins with (?u).)",
      regex);
  module["Nfa"].define("to_regex(self, *, **ToRegexOptions, LIMITS) -> str",
                       R"(A pattern for the same language, which regex() reads back. Tags are dropped.)",
                       pattern_of);
  module.define("generate(family: str, states: _Count | None = None, *, **GenerateOptions, LIMITS) -> Nfa",
                R"(An automaton of a seeded family. The same arguments give the same one everywhere.

                The DFAs include 'random', 'fibonacci', 'counter' and 'grid', the NFAs 'nth-from-end' and
                'lattice', and the transition systems 'scheduler' and 'tandem'. The manual lists them all.)",
                generated);
}

}  // namespace nerode::python
