// From the library's values to Python's. All of this needs the GIL.
#pragma once

#include "python/argument.hpp"

namespace nerode::python {

// The value of Python's classes Nfa and Dfa. Whatever is deterministic is a Dfa, which there is a kind of
// Nfa.
//
// The automaton of a pattern with a large product is not built until something needs it, since the questions
// about its language do not. Till then the object is an Nfa.
struct HeldLanguage {
  // The context of the call that builds the automaton, with the limits of the pattern's own call where it has
  // none.
  Context within_limits(Context context) const;

  Language language;
  std::optional<Nfa> automaton = {};  // once it is set, it stays, so a call may use it without the GIL
  std::uint64_t max_memory = 0;
  std::optional<std::chrono::steady_clock::duration> time_allowed = {};
};

inline PyTypeObject* class_of_dfas = nullptr;

// A transducer, and what applies it to words once that has been needed.
struct CachedTransducer {
  Transducer value;
  std::optional<transducers::Lookup> lookup = {};
};

// A name from one of the package's Python files, such as helper("_records", "Token"). Both are literals.
py::object helper(const char* file, const char* name);

// A stray byte becomes a lone surrogate, which Argument::text() turns back.
py::object str_of(std::string_view text);
py::object automaton_object(const Automaton& automaton);
// An Nfa whose automaton is built now only if that is small.
py::object language_object(const Call& call, const Language& language);
// Gives such an object its automaton, unless another thread has done so meanwhile, and returns the one that
// it has.
const Nfa& settle_automaton(py::handle object, const Nfa& automaton);

template <class Value>
py::object to_python(Value&& value);

template <class Values>
py::tuple tuple_of(const Values& values) {
  py::tuple tuple(std::size(values));
  std::size_t at = 0;
  for (const auto& value : values) tuple[at++] = to_python(value);
  return tuple;
}

template <class Value, template <class...> class Template>
inline constexpr bool kIsA = false;
template <class... Parts, template <class...> class Template>
inline constexpr bool kIsA<Template<Parts...>, Template> = true;

template <class Value>
py::object to_python(Value&& value) {
  using Plain = std::remove_cvref_t<Value>;
  if constexpr (std::is_convertible_v<Value, py::object>) {
    return std::forward<Value>(value);
  } else if constexpr (std::is_convertible_v<Value, std::string_view>) {
    return str_of(value);
  } else if constexpr (std::is_base_of_v<Automaton, Plain>) {
    return automaton_object(value);
  } else if constexpr (std::is_same_v<Plain, Transducer>) {
    return boxed(CachedTransducer{value});
  } else if constexpr (std::is_same_v<Plain, State> || std::is_same_v<Plain, Symbol>) {
    return py::int_(index_of(value));
  } else if constexpr (kIsA<Plain, std::optional>) {
    return value ? to_python(*value) : py::none();
  } else if constexpr (kIsA<Plain, std::vector>) {
    return py::list(tuple_of(value));
  } else if constexpr (kIsA<Plain, std::map> || std::is_same_v<Plain, SymbolTable>) {
    py::dict entries;
    for (const auto& [key, entry] : value) entries[to_python(key)] = to_python(entry);
    return entries;
  } else if constexpr (std::is_arithmetic_v<Plain>) {
    return py::cast(value);
  } else {
    return boxed(std::forward<Value>(value));
  }
}

template <class... Values>
py::tuple tuple_with(Values&&... values) {
  return py::make_tuple(to_python(std::forward<Values>(values))...);
}

// One of the named tuples of nerode/_records.py.
template <class... Fields>
py::object record(const char* kind, Fields&&... fields) {
  return helper("_records", kind)(to_python(std::forward<Fields>(fields))...);
}

using choices::name_of;

}  // namespace nerode::python
