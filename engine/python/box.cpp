#include "python/box.hpp"

#include <structmember.h>

#include <array>
#include <cstring>
#include <forward_list>

namespace nerode::python {
namespace {

void free_box(PyObject* object) {
  const Box& box = *reinterpret_cast<Box*>(object);
  PyTypeObject* const type = Py_TYPE(object);
  if (box.weak_references != nullptr) PyObject_ClearWeakRefs(object);
  if (box.value != nullptr) box.destroy(box.value);
  type->tp_free(object);
  Py_DECREF(type);
}

PyObject* refuse_construction(PyTypeObject* type, PyObject* /*arguments*/, PyObject* /*keywords*/) {
  const char* const dot = std::strrchr(type->tp_name, '.');
  const char* const name = dot == nullptr ? type->tp_name : dot + 1;
  return PyErr_Format(PyExc_TypeError, "%s has no constructor; help(nerode.%s) says where one comes from",
                      name, name);
}

}  // namespace

PyTypeObject* make_class(const std::string& name, PyTypeObject* base, bool is_final) {
  static std::forward_list<std::string> names;  // Python 3.10 keeps a pointer to each
  static std::array<PyMemberDef, 2> members{
      {{"__weaklistoffset__", T_PYSSIZET, offsetof(Box, weak_references), READONLY, nullptr}, {}}};
  std::array<PyType_Slot, 4> slots{{{Py_tp_dealloc, reinterpret_cast<void*>(free_box)},
                                    {Py_tp_new, reinterpret_cast<void*>(refuse_construction)},
                                    {Py_tp_members, members.data()},
                                    {}}};
  const auto flags = static_cast<unsigned>(Py_TPFLAGS_DEFAULT | (is_final ? 0 : Py_TPFLAGS_BASETYPE));
  PyType_Spec spec{names.emplace_front("nerode." + name).c_str(), sizeof(Box), 0, flags, slots.data()};
  return reinterpret_cast<PyTypeObject*>(
      owned(PyType_FromSpecWithBases(&spec, reinterpret_cast<PyObject*>(base))).release().ptr());
}

}  // namespace nerode::python
