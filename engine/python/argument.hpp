// One value that Python passed in, with its name for messages. The getters throw TypeError if it is of
// another kind, and InputError if it is out of range. All need the GIL.
#pragma once

#include <pybind11/pybind11.h>

#include <filesystem>
#include <functional>
#include <limits>

#include "nerode/nerode.hpp"
#include "python/box.hpp"

namespace nerode::python {

class Call;

inline std::string name_of_class(PyTypeObject* type) {
  return py::handle(reinterpret_cast<PyObject*>(type)).attr("__name__").cast<std::string>();
}

class Argument {
 public:
  // `name` and `call` must outlive it. The limits of the call hold while items are taken from an iterable,
  // and while an automaton is built.
  Argument(py::handle value, std::string_view name, const Call* call = nullptr)
      : value_(py::reinterpret_borrow<py::object>(value)), name_(name), call_(call) {}

  const py::object& object() const { return value_; }
  std::string_view name() const { return name_; }
  bool is_none() const { return value_.is_none(); }
  bool is_str() const { return PyUnicode_Check(value_.ptr()) != 0; }
  bool is_bytes() const { return PyBytes_Check(value_.ptr()) != 0 || PyByteArray_Check(value_.ptr()) != 0; }
  bool is_integer() const;

  // An instance of a class of the module.
  template <class Native>
  Native* if_instance() const {
    return unboxed<Native>(value_);
  }
  template <class Native>
  Native& instance() const {
    Native* native = if_instance<Native>();
    if (native == nullptr) refuse_type("a " + name_of_class(class_of<Native>));
    return *native;
  }
  bool is_automaton() const;
  // These two take an Nfa. The second builds its automaton if that has been put off; see HeldLanguage.
  Language language() const;
  const Nfa& automaton() const;
  Dfa dfa() const;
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
    const std::optional<Value> value = choices::value_named(choice_name(), known);
    if (!value) refuse_choice(choices::names_of(known));
    return *value;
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
  Argument attribute(const char* name) const { return {value_.attr(name), name, call_}; }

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
  const Call* call_;
  std::optional<std::size_t> item_;  // which one of the named iterable this is, or is a part of
};

}  // namespace nerode::python
