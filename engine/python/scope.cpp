#include "python/scope.hpp"

#include <fmt/core.h>

#include <cstring>

namespace nerode::python {
namespace {

constexpr const char* kPackage = "nerode";

// From such as "self, *, by='strong', tau=()". No default has a comma.
std::vector<std::string> parameter_names(std::string_view parameters) {
  std::vector<std::string> names;
  while (!parameters.empty()) {
    const std::string_view parameter = parameters.substr(0, parameters.find(", "));
    parameters.remove_prefix(std::min(parameters.size(), parameter.size() + 2));
    if (parameter != "*" && parameter != "/") names.emplace_back(parameter.substr(0, parameter.find('=')));
  }
  return names;
}

std::string function_name(std::string_view signature) {
  return std::string(signature.substr(0, signature.find('(')));
}

// A docstring is indented as the C++ around it is.
py::object unindented(const char* doc) { return py::module_::import("inspect").attr("cleandoc")(doc); }

PyObject* refuse_construction(PyTypeObject* type, PyObject* /*arguments*/, PyObject* /*keywords*/) {
  const char* const dot = std::strrchr(type->tp_name, '.');
  const char* const name = dot == nullptr ? type->tp_name : dot + 1;
  return PyErr_Format(PyExc_TypeError, "%s has no constructor; help(nerode.%s) says where one comes from",
                      name, name);
}

}  // namespace

py::object Scope::function_for(std::string_view signature, const char* doc, ErasedBody body) const {
  const std::string name = function_name(signature);
  std::string list(signature.substr(name.size() + 1, signature.size() - name.size() - 2));
  constexpr std::string_view kMark = "LIMITS";
  const bool has_limits = list.ends_with(kMark);
  if (has_limits) list.replace(list.size() - kMark.size(), kMark.size(), kLimits);
  const Parameters parameters{parameter_names(list), has_limits};

  std::string source = fmt::format("def {}({}): return _body(", name, list);
  for (const std::string& parameter : parameters.names) source += parameter + ", ";
  py::dict globals;
  globals["__name__"] = kPackage;
  globals["__builtins__"] = PyEval_GetBuiltins();
  globals["_body"] = py::cpp_function([parameters, body = std::move(body)](const py::args& values) {
    const Visit visit;
    return body(Call(parameters, values));
  });
  const py::object code = owned(Py_CompileString((source + ")").c_str(), "<nerode>", Py_file_input));
  owned(PyEval_EvalCode(code.ptr(), globals.ptr(), globals.ptr()));

  py::object function = globals[name.c_str()];
  function.attr("__doc__") = unindented(doc);
  if (PyType_Check(owner_.ptr()))
    function.attr("__qualname__") = owner_.attr("__name__").cast<std::string>() + "." + name;
  return function;
}

void Scope::add_function(std::string_view signature, const char* doc, ErasedBody body) const {
  const std::string name = function_name(signature);
  py::object function = function_for(signature, doc, std::move(body));
  if (!PyType_Check(owner_.ptr())) {
    owner_.attr("__all__").attr("append")(name);
  } else if (!signature.starts_with(name + "(self")) {
    function = owned(PyStaticMethod_New(function.ptr()));
  }
  owner_.attr(name.c_str()) = function;
}

void Scope::add_property(const char* name, const char* doc, ErasedBody body) const {
  const py::object getter = function_for(fmt::format("{}(self)", name), doc, std::move(body));
  owner_.attr(name) = py::module_::import("builtins").attr("property")(getter);
}

// Every instance comes whole from to_python(). pybind11 would let Python make one without its C++ value, and
// would then hand out unwritten memory in its place.
Scope Scope::adopt(const py::object& type) const {
  const auto name = type.attr("__name__").cast<std::string>();
  owner_.attr("__all__").attr("append")(name);
  type.attr("__module__") = kPackage;
  type.attr("__doc__") = unindented(type.attr("__doc__").cast<std::string>().c_str());
  py::delattr(type, "__init__");
  auto* const slots = reinterpret_cast<PyTypeObject*>(type.ptr());
  slots->tp_init = PyBaseObject_Type.tp_init;
  slots->tp_new = refuse_construction;
  py::detail::get_type_info(slots)->operator_new = [](std::size_t) -> void* {
    throw py::type_error("this object was not made by nerode, and has no value");
  };
  return Scope(type);
}

void Scope::share_when_copied() const {
  const auto itself = [](const Call& call) { return call["self"].object(); };
  define("__copy__(self)", "It never changes, so it is its own copy.", itself);
  define("__deepcopy__(self, memo)", "It never changes, so it is its own copy.", itself);
}

// Left to itself, pickle would try pybind11's base class, which aborts.
void Scope::refuse_pickles() const {
  const auto name = owner_.attr("__name__").cast<std::string>();
  define("__reduce__(self)", "It cannot be pickled.",
         [name](const Call&) { throw py::type_error("cannot pickle or copy a " + name); });
}

void Scope::show_with(const std::string& kind) const {
  const py::object display = py::module_::import("nerode._display");
  owner_.attr("__repr__") = display.attr((kind + "_text").c_str());
  owner_.attr("_repr_svg_") = display.attr("picture");
  owner_.attr("_repr_html_") = display.attr((kind + "_html").c_str());
}

void Scope::seal_classes() const {
  for (const py::handle name : owner_.attr("__all__")) {
    const py::object member = owner_.attr(name);
    if (PyType_Check(member.ptr()))
      reinterpret_cast<PyTypeObject*>(member.ptr())->tp_flags |= Py_TPFLAGS_IMMUTABLETYPE;
  }
}

}  // namespace nerode::python
