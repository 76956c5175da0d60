#include "python/argument.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "python/call.hpp"
#include "python/results.hpp"

namespace nerode::python {

std::string Argument::place() const {
  return item_ ? fmt::format("item {} of `{}`", *item_, name_) : fmt::format("`{}`", name_);
}

void Argument::refuse_type(std::string_view expected) const {
  throw py::type_error(fmt::format("{} takes {}, not {}", place(), expected,
                                   is_none() ? "None" : Py_TYPE(value_.ptr())->tp_name));
}

void Argument::refuse_value(std::string_view expected) const {
  const py::object shown = py::module_::import("reprlib").attr("repr")(value_);
  throw InputError(fmt::format("{} takes {}, not {}", place(), expected, Argument(shown, name_).content()));
}

void Argument::refuse_choice(const std::vector<std::string_view>& names, std::string_view more) const {
  std::string list;
  for (const std::string_view name : names) list += fmt::format("{}'{}'", list.empty() ? "" : ", ", name);
  refuse_value("one of " + list.append(more));
}

// An array has __index__() too.
bool Argument::is_integer() const {
  return PyIndex_Check(value_.ptr()) != 0 && PySequence_Check(value_.ptr()) == 0 &&
         !PyBool_Check(value_.ptr());
}

bool Argument::is_automaton() const { return if_instance<HeldLanguage>() != nullptr; }

Language Argument::language() const {
  if (!is_automaton()) refuse_type(is_str() ? "an automaton, such as nerode.regex() makes" : "an automaton");
  const HeldLanguage& held = instance<HeldLanguage>();
  return held.automaton ? Language(*held.automaton) : held.language;
}

const Nfa& Argument::automaton() const {
  HeldLanguage* held = if_instance<HeldLanguage>();
  if (held != nullptr && held->automaton) return *held->automaton;
  const Language own = language();
  return settle_automaton(value_, call_->run([&](const Context& context) {
    return own.automaton(held->within_limits(context));
  }));
}

Dfa Argument::dfa() const {
  const std::optional<Dfa> dfa = automaton().as_dfa();
  if (!dfa) refuse_type("a Dfa");
  return *dfa;
}

std::vector<Nfa> Argument::automata() const {
  std::vector<Nfa> automata;
  for_items([&](const Argument& item) { automata.push_back(item.automaton()); });
  return automata;
}

bool Argument::flag() const {
  const bool is_of_numpy = std::string_view(Py_TYPE(value_.ptr())->tp_name).starts_with("numpy.bool");
  if (PyBool_Check(value_.ptr()) || is_of_numpy) return py::bool_(value_);
  if (!is_integer()) refuse_type("True or False");
  return count_up_to(1) != 0;
}

std::uint64_t Argument::count_up_to(std::uint64_t most) const {
  std::optional<std::uint64_t> number;
  if (PyFloat_Check(value_.ptr())) {
    const double value = real();
    if (value >= 0 && value < 0x1p64 && value == std::floor(value))
      number = static_cast<std::uint64_t>(value);
  } else {
    if (!is_integer()) refuse_type("a whole number");
    const std::uint64_t value = PyLong_AsUnsignedLongLong(owned(PyNumber_Index(value_.ptr())).ptr());
    if (PyErr_Occurred() == nullptr) number = value;
    PyErr_Clear();
  }
  if (!number || *number > most) refuse_value(fmt::format("a whole number from 0 to {}", most));
  return *number;
}

double Argument::real() const {
  if (PyNumber_Check(value_.ptr()) == 0 || PyBool_Check(value_.ptr())) refuse_type("a number");
  const double value = PyFloat_AsDouble(value_.ptr());
  if (PyErr_Occurred() != nullptr) throw py::error_already_set();
  if (std::isnan(value)) refuse_value("a number");
  return value;
}

std::string_view Argument::content() const {
  PyObject* bytes = value_.ptr();
  if (is_str()) {
    Py_ssize_t size = 0;
    if (const char* utf8 = PyUnicode_AsUTF8AndSize(value_.ptr(), &size))
      return {utf8, static_cast<std::size_t>(size)};
    PyErr_Clear();
    if (!encoded_) encoded_ = owned(PyUnicode_AsEncodedString(value_.ptr(), "utf-8", "surrogateescape"));
    bytes = encoded_.ptr();
  } else if (!is_bytes()) {
    refuse_type("a str or bytes");
  } else if (PyBytes_Check(bytes) == 0) {
    if (!encoded_) encoded_ = owned(PyBytes_FromObject(bytes));
    bytes = encoded_.ptr();
  }
  return {PyBytes_AS_STRING(bytes), static_cast<std::size_t>(PyBytes_GET_SIZE(bytes))};
}

std::string Argument::text() const {
  if (!is_str()) refuse_type("a str");
  return std::string(content());
}

std::vector<std::string> Argument::texts() const {
  if (is_str()) return {text()};
  if (PyTuple_CheckExact(value_.ptr()) && PyTuple_GET_SIZE(value_.ptr()) == 0)
    return {};  // the usual default
  std::vector<std::string> texts;
  for_items([&](const Argument& item) { texts.push_back(item.text()); });
  return texts;
}

std::filesystem::path Argument::path() const {
  if (!is_str() && PyBytes_Check(value_.ptr()) == 0 && !py::hasattr(value_, "__fspath__"))
    refuse_type("a path");
  PyObject* encoded = nullptr;
  if (PyUnicode_FSConverter(value_.ptr(), static_cast<void*>(&encoded)) == 0) throw py::error_already_set();
  return Argument(owned(encoded), name_).content();
}

const py::object& Argument::function() const {
  if (PyCallable_Check(value_.ptr()) == 0) refuse_type("a function");
  return value_;
}

std::string Argument::choice_name() const {
  std::string name = text();
  std::ranges::replace(name, '_', '-');
  return name;
}

Argument Argument::part(py::handle value, std::size_t index) const {
  Argument part(value, name_, call_);
  part.item_ = item_.value_or(index);
  return part;
}

void Argument::for_items(const std::function<void(const Argument&)>& visit) const {
  // An automaton does iterate, but over words that may never end.
  if (is_automaton()) refuse_type("a list, such as [a] or list(a.words(max_length=9))");
  if (is_str() || is_bytes() || !py::isinstance<py::iterable>(value_))
    refuse_type("a list or another iterable");
  std::size_t index = 0;
  for (const py::handle item : value_) {
    const Argument own = part(item, index++);
    if (call_ != nullptr) call_->meter().count(own.is_str() || own.is_bytes() ? own.content().size() : 0);
    visit(own);
    constexpr std::size_t kItemsInATurn = 1024;
    if (index % kItemsInATurn == 0) let_others_run();
  }
}

void Argument::for_entries(const std::function<void(const Argument&, const Argument&)>& visit) const {
  if (!py::hasattr(value_, "items")) refuse_type("a dict");
  Argument entries = *this;
  entries.value_ = value_.attr("items")();
  entries.for_items([&](const Argument& entry) {
    const std::vector<Argument> pair = entry.parts(2, 2);
    visit(pair[0], pair[1]);
  });
}

std::vector<Argument> Argument::parts(std::size_t least, std::size_t most) const {
  const auto expected = [&] {
    return least == most ? fmt::format("a tuple of {}", least)
                         : fmt::format("a tuple of {} to {}", least, most);
  };
  if (!PyTuple_Check(value_.ptr()) && !PyList_Check(value_.ptr())) refuse_type(expected());
  const auto size = static_cast<std::size_t>(PySequence_Fast_GET_SIZE(value_.ptr()));
  if (size < least || size > most) refuse_value(expected());
  std::vector<Argument> parts;
  parts.reserve(size);
  for (std::size_t at = 0; at < size; ++at)
    parts.push_back(part(PySequence_Fast_GET_ITEM(value_.ptr(), at), at));
  return parts;
}

}  // namespace nerode::python
