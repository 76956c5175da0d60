#include "regex/compile.hpp"

#include <fmt/core.h>

#include "language/language.hpp"
#include "regex/compiler.hpp"
#include "regex/framing.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace detail {

Alphabet alphabet_for(const PostfixPattern& program, const RegexOptions& options) {
  if (options.alphabet) return *options.alphabet;
  std::vector<std::string> names;
  std::vector<CharacterRange> ranges;
  if (options.syntax != Syntax::textbook) ranges.push_back({0, kLastCodePoint});
  for (const auto& [set, number] : program.sets) {
    names.insert(names.end(), set.names.begin(), set.names.end());
    for (const auto& [first, last] : set.ranges) ranges.push_back({first, last});
  }
  return Alphabet::of_ranges(std::move(ranges)).united(Alphabet::of_names(std::move(names)));
}

SetColumns resolve_sets(Operation& operation, const PostfixPattern& program, const Alphabet& alphabet) {
  std::vector<SymbolSet> sets(program.sets.size());
  for (const auto& [set, number] : program.sets) {
    SymbolSet& own = sets[number];
    for (const auto& [first, last] : set.ranges) {
      if (const auto range = alphabet.find(CharacterRange{first, last})) own.push_back(*range);
    }
    for (const std::string& name : set.names) {
      if (const auto symbol = alphabet.find(name)) own.push_back({*symbol, *symbol});
    }
    if (set.negated) own = complemented(std::move(own), alphabet.size());
  }
  return columns_for(operation, alphabet.size(), sets);
}

Conditions compile_patterns(Operation& operation, std::span<const std::string> patterns,
                            const RegexOptions& options) {
  operation.begin_phase("compile");
  PostfixPattern program(operation);
  std::vector<std::size_t> ends;  // by pattern, where its steps end
  ends.reserve(operation.checked_states(patterns.size()));
  for (const std::string& pattern : patterns) {
    try {
      parse_pattern(operation, pattern, options, program);
    } catch (const RegexError& error) {
      throw RegexError(error.column(), error.cause(), ends.size());
    }
    ends.push_back(program.steps.size());
    operation.poll();
  }
  const Alphabet alphabet = alphabet_for(program, options);
  const SetColumns sets = resolve_sets(operation, program, alphabet);

  Expressions expressions(operation, sets);
  ExpressionList texts;
  for (std::size_t begin = 0; const std::size_t end : ends) {
    const Expression pattern = expressions.add({program.steps.data() + begin, end - begin});
    texts.push_back(framed(expressions, pattern, options.search, ends.size()));
    begin = end;
  }
  program.steps.release();

  if (!options.tagged && texts.size() > 1) texts = {expressions.choice(std::move(texts))};
  Compiler compiler(operation, expressions);
  if (texts.size() != 1) return {alphabet, sets.columns, {{compiler.nfa(texts)}}};
  return {alphabet, sets.columns, compiler.conditions(texts[0]),
          patterns.size() == 1 ? std::optional(patterns[0]) : std::nullopt};
}

}  // namespace detail

Nfa compile_regex(std::string_view pattern, const RegexOptions& options, const Context& context) {
  detail::Operation operation(context);
  return make_nfa(
      automaton_of(operation, compile_patterns(operation, std::array{std::string(pattern)}, options)));
}

Language compile_language(std::string_view pattern, const RegexOptions& options, const Context& context) {
  detail::Operation operation(context);
  return make_language(compile_patterns(operation, std::array{std::string(pattern)}, options));
}

Nfa compile_regexes(const std::vector<std::string>& patterns, const RegexOptions& options,
                    const Context& context) {
  detail::Operation operation(context);
  try {
    return make_nfa(automaton_of(operation, compile_patterns(operation, patterns, options)));
  } catch (const RegexError& error) {
    throw RegexError(error.column(), detail::say("in patterns[{}], {}", error.pattern(), error.cause()),
                     error.pattern());
  }
}

}  // namespace nerode
