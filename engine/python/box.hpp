// Python objects that hold one C++ value. Every class of the module has this layout.
//
// The classes are made with Python's own PyType_FromSpec(). A class of pybind11 would let Python make an
// object without its value, and finding it by its C++ type would cost a tenth of a small call.
#pragma once

#include <pybind11/pybind11.h>

#include <cassert>

namespace nerode::python {

namespace py = pybind11;

// Takes over what a function of Python's C interface returned, or throws its error.
inline py::object owned(PyObject* result) {
  if (result == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

struct Box {
  PyObject head;
  PyObject* weak_references;
  void* value;  // null if object.__new__() has made the box
  void (*destroy)(void* value);
};

// The class whose boxes hold a Native. Scope::add_class() sets it, and it lives for good.
template <class Native>
inline PyTypeObject* class_of = nullptr;

template <class Native>
py::object boxed(Native value, PyTypeObject* type = class_of<Native>) {
  assert(type != nullptr);
  py::object object = owned(type->tp_alloc(type, 0));
  Box& box = *reinterpret_cast<Box*>(object.ptr());
  box.destroy = [](void* own) { delete static_cast<Native*>(own); };
  box.value = new Native(std::move(value));
  return object;
}

// Null if the object is of another class.
template <class Native>
Native* unboxed(py::handle object) {
  if (PyObject_TypeCheck(object.ptr(), class_of<Native>) == 0) return nullptr;
  void* const value = reinterpret_cast<Box*>(object.ptr())->value;
  if (value == nullptr) throw py::type_error("this object was not made by nerode, and has no value");
  return static_cast<Native*>(value);
}

// A new class of boxes in the package nerode, which has no constructor yet. `base` may be null.
PyTypeObject* make_class(const std::string& name, PyTypeObject* base, bool is_final);

}  // namespace nerode::python
