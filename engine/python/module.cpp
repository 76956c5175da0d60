#include "python/api/api.hpp"
#include "python/errors.hpp"

PYBIND11_MODULE(_core, handle) {   // NOLINT(readability-identifier-naming): the macro's names
  using namespace nerode::python;  // NOLINT(google-build-using-namespace)
  handle.doc() = "The compiled part of nerode. Use it through that package.";
  handle.attr("__version__") = to_python(nerode::version());
  translate_errors();
  watch_process();
  const Scope module(handle);
  for (const auto define : {define_automata, define_alphabets, define_tables, define_builders, define_sources,
                            define_minimization, define_operations, define_questions, define_words,
                            define_systems, define_two_way_dfas, define_transducers, define_lookups,
                            define_files, define_lex_rules, define_lexers})
    define(module);
  module.seal_classes();
}
