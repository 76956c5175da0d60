// What `import nerode` offers, with a file for each subject. nerode/_core.pyi has the types of all of it.
#pragma once

#include "python/scope.hpp"

namespace nerode::python {

// The body of a method that is just a function of the library, on `self` or on `self` and `other`.
template <class Result>
auto unary(Result (*function)(const Automaton&, const Context&)) {
  return [function](const Call& call) {
    return call.run([&, &self = call.self()](const Context& context) { return function(self, context); });
  };
}

template <class Result>
auto binary(Result (*function)(const Automaton&, const Automaton&, const Context&)) {
  return [function](const Call& call) {
    const Nfa& other = call["other"].automaton();
    return call.run(
        [&, &self = call.self()](const Context& context) { return function(self, other, context); });
  };
}

// The same body for an operator, which leaves it to Python to refuse an `other` that is no automaton.
template <class Body>
auto as_operator(Body body) {
  return [body](const Call& call) {
    return call["other"].if_instance<Nfa>() == nullptr ? not_implemented() : to_python(body(call));
  };
}

inline std::vector<Transducer> transducers_in(const Argument& given) {
  std::vector<Transducer> sections;
  given.for_items(
      [&](const Argument& section) { sections.push_back(section.instance<CachedTransducer>().value); });
  if (sections.empty()) given.refuse_value("at least one transducer");
  return sections;
}

// The classes Nfa and Dfa, to which the later ones add methods.
void define_automata(const Scope& module);
void define_alphabets(const Scope& module);
void define_tables(const Scope& module);
void define_builders(const Scope& module);
void define_sources(const Scope& module);
void define_minimization(const Scope& module);
void define_operations(const Scope& module);
void define_questions(const Scope& module);
void define_words(const Scope& module);
void define_systems(const Scope& module);
void define_two_way_dfas(const Scope& module);
void define_transducers(const Scope& module);
void define_lookups(const Scope& module);
void define_files(const Scope& module);
void define_lex_rules(const Scope& module);
void define_lexers(const Scope& module);

}  // namespace nerode::python
