#include "python/results.hpp"

namespace nerode::python {

py::object helper(const char* file, const char* name) {
  // These keep their references for good, since Python is gone by the time that statics are destroyed.
  static std::map<std::string_view, py::handle> known;
  if (const auto found = known.find(name); found != known.end())
    return py::reinterpret_borrow<py::object>(found->second);
  py::object value = py::module_::import(("nerode." + std::string(file)).c_str()).attr(name);
  known[name] = value.inc_ref();
  return value;
}

py::object str_of(std::string_view text) {
  return owned(PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "surrogateescape"));
}

py::object automaton_object(const Automaton& automaton) {
  return automaton.is_deterministic() ? py::cast(DeterministicNfa(automaton)) : py::cast(Nfa(automaton));
}

}  // namespace nerode::python
