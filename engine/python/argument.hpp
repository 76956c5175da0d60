// One value that Python passed in, with its name for messages. The getters throw TypeError if it is of
// another kind, and InputError if it is out of range. All need the GIL.
#pragma once

#include <pybind11/pybind11.h>

#include <filesystem>
#include <functional>
#include <limits>

#include "nerode/nerode.hpp"
#include "python/meter.hpp"

namespace nerode::python {

namespace py = pybind11;

class Argument {
 public:
  // `name` and `meter` must outlive it. The meter counts the items that are taken from an iterable.
  Argument(py::handle value, std::string_view name, Meter* meter = nullptr)
      : value_(py::reinterpret_borrow<py::object>(value)), name_(name), meter_(meter) {}

  const py::object& object() const { return value_; }
  std::string_view name() const { return name_; }
  bool is_none() const { return value_.is_none(); }
  bool is_str() const { return PyUnicode_Check(value_.ptr()) != 0; }
  bool is_bytes() const { return PyBytes_Check(value_.ptr()) != 0 || PyByteArray_Check(value_.ptr()) != 0; }
  bool is_integer() const;

  // An instance of a class of the module.
  template <class Native>
  Native* if_instance() const {
    // py::cast() would look the class up by its name each time, which is a tenth of a small call.
    static const py::detail::type_info* const known = py::detail::get_type_info(typeid(Native), true);
    py::detail::type_caster_generic caster(known);
    const bool is_one = PyObject_TypeCheck(value_.ptr(), known->type) != 0 && caster.load(value_, false);
    return is_one ? static_cast<Native*>(caster.value) : nullptr;
  }
  template <class Native>
  Native& instance() const {
    Native* native = if_instance<Native>();
    if (native == nullptr)
      refuse_type("a " + py::type::of<Native>().attr("__name__").template cast<std::string>());
    return *native;
  }
  const Nfa& automaton() const;
  std::vector<Nfa> automata() const;

  bool flag() const;
  // A float that is whole will do, as in states=1e6.
  std::uint64_t count_up_to(std::uint64_t most) const;
  std::uint64_t count() const { return count_up_to(std::numeric_limits<std::uint64_t>::max()); }
  State state() const { return State{static_cast<std::uint32_t>(count_up_to(kMaxStates - 1))}; }
  Tag tag() const { return static_cast<Tag>(count_up_to(kMaxTag)); }
  double real() const;
  // A str as UTF-8. The lone surrogates by which Python stands for stray bytes become those bytes.
  std::string text() const;
  // The same with no copy, or the bytes of a bytes or a bytearray. It is valid as long as this Argument is.
  std::string_view content() const;
  // Any number of strings, or one.
  std::vector<std::string> texts() const;
  std::filesystem::path path() const;
  // Throws unless it can be called.
  const py::object& function() const;

  // As the command spells it, but that _ may stand for -.
  std::string choice_name() const;
  template <class Value, std::size_t Count>
  Value choice(const choices::Choice<Value> (&known)[Count]) const {
    const std::string given = choice_name();
    for (const auto& [name, value] : known) {
      if (name == given) return value;
    }
    std::vector<std::string_view> names;
    for (const auto& [name, value] : known) names.push_back(name);
    refuse_choice(names);
  }

  // Empty for None, and otherwise what the getter gives.
  template <class Getter>
  auto optional(const Getter& getter) const {
    using Value = std::decay_t<std::invoke_result_t<Getter, Argument>>;
    return is_none() ? std::nullopt : std::optional<Value>(std::invoke(getter, *this));
  }

  // These name the parts that they hand out after the whole. A str is no iterable to them.
  void for_items(const std::function<void(const Argument&)>& visit) const;
  void for_entries(const std::function<void(const Argument& key, const Argument& value)>& visit) const;
  // Of a tuple or a list that has from `least` to `most` of them.
  std::vector<Argument> parts(std::size_t least, std::size_t most) const;
  Argument attribute(const char* name) const { return {value_.attr(name), name, meter_}; }

  [[noreturn]] void refuse_type(std::string_view expected) const;
  [[noreturn]] void refuse_value(std::string_view expected) const;
  [[noreturn]] void refuse_choice(const std::vector<std::string_view>& names,
                                  std::string_view more = {}) const;

 private:
  Argument part(py::handle value, std::size_t index) const;
  std::string place() const;

  py::object value_;
  mutable py::object
      encoded_;  // the bytes of a str with lone surrogates, or of a bytearray, which may change
  std::string_view name_;
  Meter* meter_;
  std::optional<std::size_t> item_;  // which one of the named iterable this is, or is a part of
};

// Takes over what a function of Python's C interface returned, or throws its error.
inline py::object owned(PyObject* result) {
  if (result == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

}  // namespace nerode::python
