// The module or one of its classes, as a place to define functions in.
#pragma once

#include "python/call.hpp"
#include "python/results.hpp"

namespace nerode::python {

class Scope {
 public:
  explicit Scope(const py::module_& module);

  enum Inheritance { kFinal, kBase };
  template <class Native>
  Scope add_class(const char* name, const char* doc, Inheritance inheritance = kFinal) const {
    return add_class(name, doc, inheritance, nullptr, class_of<Native>);
  }
  // The same for a class that may have a base, and that is stored in `type`.
  Scope add_class(const char* name, const char* doc, Inheritance inheritance, PyTypeObject* base,
                  PyTypeObject*& type) const;
  Scope operator[](const char* name) const;

  // signature.hpp says what a declaration is like. One without a result type is left out of the stubs. In a
  // class, a function without `self` is static, and "__new__(cls, ...)" is the constructor. body(const Call&)
  // returns something for to_python(), or nothing. The help on the options is added to `doc`.
  template <class Body>
  void define(std::string_view declaration, const char* doc, Body body) const {
    add_function(declaration, doc, erased(std::move(body)));
  }
  // A property that is only read, declared as in "state_count: int".
  template <class Body>
  void property(std::string_view declaration, const char* doc, Body body) const {
    add_property(declaration, doc, erased(std::move(body)));
  }
  // Adds to the stubs alone, for a function whose result type depends on its arguments.
  void declare_overloads(std::initializer_list<std::string> declarations) const;

  // Gives a class whose values never change its copy.copy() and copy.deepcopy(), which cost nothing.
  void share_when_copied() const;
  // Every class has either this or a __reduce__() of its own.
  void refuse_pickles() const;
  // Gives a class its repr() and its looks in a notebook, from nerode/_display.py. `kind` is how the
  // names of its functions there begin.
  void show_with(const std::string& kind) const;
  // Once the module is whole. No one can then give an object another class, and so another C++ type.
  void seal_classes() const;

 private:
  using ErasedBody = std::function<py::object(const Call&)>;

  template <class Body>
  static ErasedBody erased(Body body) {
    return [body](const Call& call) -> py::object {
      if constexpr (std::is_void_v<decltype(body(call))>) {
        body(call);
        return py::none();
      } else {
        return to_python(body(call));
      }
    };
  }

  void add_stub(const std::string& text) const;
  py::object function_for(const Signature& signature, const char* doc, ErasedBody body) const;
  void add_function(std::string_view declaration, const char* doc, ErasedBody body) const;
  void add_property(std::string_view declaration, const char* doc, ErasedBody body) const;

  py::object module_;
  py::object owner_;
  std::string class_name_;  // empty for the module
};

inline py::object not_implemented() { return py::reinterpret_borrow<py::object>(Py_NotImplemented); }

// For __reduce__(): a call of something in the package, with these arguments, gives the object back. Pickles
// are stored, so what is named here has to keep taking them.
template <class... Values>
py::object remade_by(const char* name, Values&&... values) {
  const py::object maker =
      py::module_::import("operator").attr("attrgetter")(name)(py::module_::import("nerode"));
  return py::make_tuple(maker, tuple_with(std::forward<Values>(values)...));
}

}  // namespace nerode::python
