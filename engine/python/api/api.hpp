// What `import nerode` offers, with a file for each subject. The stubs are made from the declarations there.
#pragma once

#include <functional>
#include "python/scope.hpp"

namespace nerode::python {

// The body of a method that is just a function of the library, on `self` or on `self` and `other`. A function
// of a Language does not make them build their automata.
template <class Result>
auto unary(Result (*function)(const Automaton&, const Context&)) {
  return [function](const Call& call) { return call.invoke(function, call.self()); };
}

template <class Result>
auto unary(Result (*function)(const Language&, const Context&)) {
  return [function](const Call& call) { return call.invoke(function, call["self"].language()); };
}

template <class Result>
auto binary(Result (*function)(const Automaton&, const Automaton&, const Context&)) {
  return
      [function](const Call& call) { return call.invoke(function, call.self(), call["other"].automaton()); };
}

template <class Result>
auto binary(Result (*function)(const Language&, const Language&, const Context&)) {
  return [function](const Call& call) {
    return call.invoke(function, call["self"].language(), call["other"].language());
  };
}

// The same body for an operator, which leaves it to Python to refuse an `other` that is no automaton.
template <class Body>
auto as_operator(Body body) {
  return [body](const Call& call) {
    return call["other"].is_automaton() ? to_python(body(call)) : not_implemented();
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
