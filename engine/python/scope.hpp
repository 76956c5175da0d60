// The module or one of its classes, as a place to define functions in.
//
// Each function is a one-line Python function, made from the signature that is given here, which hands all
// its arguments to the C++ body. So Python itself sorts out keywords and defaults, and words the mistakes;
// help(), editors and stubtest see the true signature; and the function can be pickled, as multiprocessing
// needs. pybind11's own functions have none of that.
#pragma once

#include "python/call.hpp"
#include "python/results.hpp"

namespace nerode::python {

class Scope {
 public:
  explicit Scope(py::object owner) : owner_(std::move(owner)) {}

  enum Inheritance { kFinal, kBase };
  template <class Native, class... Bases>
  Scope add_class(const char* name, const char* doc, Inheritance inheritance = kFinal) const {
    using Class = py::class_<Native, Bases...>;
    const py::metaclass plain(reinterpret_cast<PyObject*>(&PyType_Type));
    return adopt(inheritance == kFinal ? Class(owner_, name, doc, plain, py::is_final())
                                       : Class(owner_, name, doc, plain));
  }
  Scope operator[](const char* name) const { return Scope(owner_.attr(name)); }

  // The signature is Python's, such as "power(self, exponent, *, LIMITS)"; see kLimits. In a class, a
  // function without `self` is static, and "__new__(cls, ...)" is the constructor. body(const Call&) returns
  // something for to_python(), or nothing.
  template <class Body>
  void define(std::string_view signature, const char* doc, Body body) const {
    add_function(signature, doc, erased(std::move(body)));
  }
  // One that is only read.
  template <class Body>
  void property(const char* name, const char* doc, Body body) const {
    add_property(name, doc, erased(std::move(body)));
  }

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

  Scope adopt(const py::object& type) const;
  py::object function_for(std::string_view signature, const char* doc, ErasedBody body) const;
  void add_function(std::string_view signature, const char* doc, ErasedBody body) const;
  void add_property(const char* name, const char* doc, ErasedBody body) const;

  py::object owner_;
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
