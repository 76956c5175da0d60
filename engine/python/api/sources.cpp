// Automata from patterns and from seeded families, and patterns from automata.
#include "python/api/api.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

Nfa regex(const Call& call) {
  const RegexOptions options{call["syntax"].choice(choices::kSyntaxes),
                             call["alphabet"].optional(alphabet_in), call["search"].flag(),
                             call["tagged"].flag()};
  const Argument pattern = call["pattern"];
  if (pattern.is_str()) {
    const std::string_view text = pattern.content();
    return call.run([&](const Context& context) { return compile_regex(text, options, context); });
  }
  if (pattern.is_bytes() || !py::isinstance<py::iterable>(pattern.object()))
    pattern.refuse_type("a str, or a list of them");
  const std::vector<std::string> patterns = pattern.texts();
  return call.run([&](const Context& context) { return compile_regexes(patterns, options, context); });
}

std::string pattern_of(const Call& call) {
  const ToRegexOptions options{
      call["method"].choice(choices::kRegexMethods), call["syntax"].choice(choices::kSyntaxes),
      call["max_size"].count(),
      static_cast<std::uint32_t>(call["max_count"].count_up_to(ToRegexOptions().max_count))};
  return call.run(
      [&, &self = call.self()](const Context& context) { return to_regex(self, options, context); });
}

Nfa generated(const Call& call) {
  const Family family = call["family"].choice(choices::kFamilies);
  const GenerateOptions options{.states = call["states"].optional(&Argument::count),
                                .symbols = call["symbols"].optional(&Argument::count),
                                .seed = call["seed"].count(),
                                .classes = call["classes"].optional(&Argument::count),
                                .density = call["density"].optional(&Argument::real),
                                .accepting = call["accepting"].optional(&Argument::real),
                                .alphabet = call["alphabet"].optional(alphabet_in),
                                .processes = call["processes"].optional(&Argument::count)};
  return call.run([&](const Context& context) { return generate(family, options, context); });
}

}  // namespace

void define_sources(const Scope& module) {
  module.define(
      "regex(pattern, *, syntax='standard', alphabet=None, search=False, tagged=True, LIMITS)",
      R"(An automaton for a regular expression, which must match the whole word, as with re.fullmatch().

                pattern   one, or a list. The words of pattern i then get the tag i, and the first to match wins.
                syntax    'standard', that of RE2, Perl and Python as far as it is regular; 'extended', which adds
                          & and ~; or 'textbook', with + for union
                alphabet  by default all of Unicode; for 'textbook', the symbols that occur
                search    accept the texts that contain a match
                tagged    if not, a list gives its plain union

                \w, \d, \s and \b keep to ASCII, as with re.ASCII, unless the pattern begins with (?u).)",
      regex);
  module["Nfa"].define(
      "to_regex(self, *, method='elimination', syntax='standard', max_size=1000000, max_count=1000000000, "
      "LIMITS)",
      R"(A pattern for the same language, which regex() reads back. Tags are dropped.

                       method     'elimination' or 'kleene'
                       max_size   in bytes; a longer pattern raises BudgetError
                       max_count  a longer repeat is written in pieces; RE2 takes 1000)",
      pattern_of);
  module.define(
      "generate(family, states=None, *, symbols=None, seed=1, classes=None, density=None, accepting=None, "
      "alphabet=None, processes=None, LIMITS)",
      R"(An automaton of a seeded family. The same arguments give the same one everywhere.

                family     DFAs: 'random', 'redundant', 'fibonacci', 'fibonacci-path', 'de-bruijn', 'chain' and
                           'bit-splitter'. NFAs: 'nth-from-end' and 'random-nfa'. Transition systems: 'scheduler',
                           'philosophers', 'fan', 'transitive', 'fibonacci-loops', 'silent-steps', 'silent-tree'
                           and 'silent-fan'.
                states     1000 by default, and 11 for 'nth-from-end'
                symbols    how many; or give `alphabet`
                classes    'redundant': the size of the DFA that is inflated
                density    'random-nfa': moves for each state and symbol, 1.25 by default
                accepting  the random families: the share of states that accept, 0.5 by default
                processes  'scheduler' and 'philosophers': how many, in place of `states`)",
      generated);
}

}  // namespace nerode::python
