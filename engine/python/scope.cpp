#include "python/scope.hpp"

#include <fmt/core.h>

namespace nerode::python {

Scope::Scope(const py::module_& module) : module_(module), owner_(module) {
  module.attr("__all__") = py::list();
  module.attr("_stubs") = py::dict();
  add_stub("");
}

Scope Scope::operator[](const char* name) const {
  Scope scope = *this;
  scope.owner_ = module_.attr(name);
  scope.class_name_ = name;
  return scope;
}

// `_stubs` has a list for the module and for each class: its heading, and then its members.
void Scope::add_stub(const std::string& text) const {
  module_.attr("_stubs").attr("setdefault")(class_name_, py::list()).attr("append")(text);
}

Scope Scope::add_class(const char* name, const char* doc, Inheritance inheritance, PyTypeObject* base,
                       PyTypeObject*& type) const {
  type = make_class(name, base, inheritance == kFinal);
  module_.attr(name) = py::handle(reinterpret_cast<PyObject*>(type));
  module_.attr("__all__").attr("append")(name);
  Scope scope = (*this)[name];
  scope.owner_.attr("__doc__") = py::module_::import("inspect").attr("cleandoc")(doc);
  scope.add_stub(fmt::format("{}class {}{}:", inheritance == kFinal ? "@final\n" : "", name,
                             base == nullptr ? "" : "(" + name_of_class(base) + ")"));
  return scope;
}

py::object Scope::function_for(const Signature& signature, const char* doc, ErasedBody body) const {
  py::list parameters;
  py::list keywords;
  for (const auto& [name, kind, fallback, option, is_derived] : signature.parameters) {
    parameters.append(fallback ? py::tuple(py::make_tuple(name, int{kind}, fallback))
                               : py::tuple(py::make_tuple(name, int{kind})));
    if (option != nullptr && !option->is_of<Context>()) keywords.append(py::make_tuple(name, option->help));
  }
  const py::cpp_function compiled(
      [signature, body = std::move(body)](const py::tuple& arguments, const py::dict& named) {
        const Visit visit;
        return body(Call(signature, arguments, named));
      });
  const std::string name = class_name_.empty() ? signature.name : class_name_ + "." + signature.name;
  return helper("_binding", "function_for")(name, parameters, doc, keywords, compiled);
}

void Scope::add_function(std::string_view declaration, const char* doc, ErasedBody body) const {
  const Signature signature(declaration);
  py::object function = function_for(signature, doc, std::move(body));
  const bool is_static = !class_name_.empty() && !declaration.starts_with(signature.name + "(self");
  if (is_static) function = owned(PyStaticMethod_New(function.ptr()));
  if (class_name_.empty()) module_.attr("__all__").attr("append")(signature.name);
  owner_.attr(signature.name.c_str()) = function;
  if (declaration.find(" -> ") != std::string_view::npos)
    add_stub(fmt::format("{}def {}: ...", is_static && signature.name != "__new__" ? "@staticmethod\n" : "",
                         signature.stub));
}

void Scope::add_property(std::string_view declaration, const char* doc, ErasedBody body) const {
  const std::size_t colon = declaration.find(':');
  const Signature getter(
      fmt::format("{}(self) ->{}", declaration.substr(0, colon), declaration.substr(colon + 1)));
  owner_.attr(getter.name.c_str()) =
      py::module_::import("builtins").attr("property")(function_for(getter, doc, std::move(body)));
  add_stub(fmt::format("@property\ndef {}: ...", getter.stub));
}

void Scope::declare_overloads(std::initializer_list<std::string> declarations) const {
  for (const std::string& declaration : declarations)
    add_stub(fmt::format("@overload\ndef {}: ...", Signature(declaration).stub));
}

void Scope::share_when_copied() const {
  const auto itself = [](const Call& call) { return call["self"].object(); };
  define("__copy__(self) -> " + class_name_, "It never changes, so it is its own copy.", itself);
  define("__deepcopy__(self, memo: object) -> " + class_name_, "It never changes, so it is its own copy.",
         itself);
}

// Left to itself, an old protocol of pickle would store an object without its value.
void Scope::refuse_pickles() const {
  define("__reduce__(self)", "It cannot be pickled.",
         [name = class_name_](const Call&) { throw py::type_error("cannot pickle or copy a " + name); });
}

void Scope::show_with(const std::string& kind) const {
  const py::object display = py::module_::import("nerode._display");
  owner_.attr("__repr__") = display.attr((kind + "_text").c_str());
  owner_.attr("_repr_svg_") = display.attr("picture");
  owner_.attr("_repr_html_") = display.attr((kind + "_html").c_str());
}

void Scope::seal_classes() const {
  for (const py::handle name : module_.attr("__all__")) {
    const py::object member = module_.attr(name);
    if (PyType_Check(member.ptr()))
      reinterpret_cast<PyTypeObject*>(member.ptr())->tp_flags |= Py_TPFLAGS_IMMUTABLETYPE;
  }
}

}  // namespace nerode::python
