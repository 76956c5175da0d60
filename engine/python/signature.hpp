// The parameters of one of the module's functions, from the one text that declares it.
//
// That text is the function's stub, such as "power(self, exponent: _Int, *, LIMITS) -> Nfa", with two short
// forms.
// `**ReadOptions-semiring` stands for the keywords of that struct in the library's table of options, here but
// for `semiring`, and but for any that the text has listed before. LIMITS stands for the keywords of every
// long call.
#pragma once

#include "nerode/options.hpp"
#include "python/box.hpp"

namespace nerode::python {

struct Signature {
  explicit Signature(std::string_view declaration);

  // These are the numbers of Python's inspect.Parameter.kind.
  enum Kind { kPositionalOnly = 0, kEither = 1, kKeywordOnly = 3 };
  struct Parameter {
    std::string name;
    Kind kind;
    py::object fallback;             // the default, or null if there is none
    const Option* option = nullptr;  // the field that the argument sets, if any
    bool is_derived = false;         // it comes from the table, so its default is the field's own
  };

  std::string name;
  std::vector<Parameter> parameters;
  bool has_limits = false;
  std::string stub;  // the declaration with its short forms written out

 private:
  void add(std::string_view parameter);
  void add_options(std::string_view owner_and_exceptions);

  Kind next_kind_ = kEither;
};

}  // namespace nerode::python
