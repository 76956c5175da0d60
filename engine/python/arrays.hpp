// NumPy arrays, in and out. In Python, -1 stands where the library has kNoMove or kNoSymbol.
#pragma once

#include <pybind11/numpy.h>

#include "python/argument.hpp"

namespace nerode::python {

// Imports it. Whatever makes or reads an array begins with this.
py::module_ numpy();

// An array in the library's form: the caller's own if it has that form, and otherwise a copy.
template <class Value>
struct Borrowed {
  py::array owner;

  std::span<const Value> values() const {
    return {static_cast<const Value*>(owner.data()), static_cast<std::size_t>(owner.size())};
  }
};

// Anything that NumPy makes an array of, if that has these dimensions and one of these kinds, such as "iu".
py::array array_in(const Argument& given, int dimensions, std::string_view kinds);

struct IndexRange {
  std::uint64_t bound;       // every entry is below it,
  bool may_be_none = false;  // or else -1
};

// From an array of integers, of any width, order and strides.
Borrowed<std::uint32_t> indexes_in(const py::array& array, std::string_view name, IndexRange range);
inline Borrowed<std::uint32_t> indexes_in(const Argument& given, IndexRange range) {
  return indexes_in(array_in(given, 1, "iu"), given.name(), range);
}
// A table of integers as int32 or int64, row after row: the same one if it has that form. It is not checked.
py::array signed_targets(const py::array& table);
Borrowed<float> weights_in(const Argument& given);
// A flag for each state, or a set of states. The second needs their number.
Borrowed<std::uint8_t> accepting_in(const Argument& given, std::optional<std::size_t> states);

// For good: NumPy lets no one lift that from a view of what it does not own.
py::array read_only(py::array view);
// No copy. It keeps `owner` alive.
py::array view_of(const py::dtype& type, const std::vector<std::size_t>& shape, const void* data,
                  py::handle owner);
// The same, with signed entries. That takes a copy only if `bound` is past 2³¹.
py::array view_of_indexes(std::span<const std::uint32_t> values, const std::vector<std::size_t>& shape,
                          std::uint64_t bound, py::handle owner);

// A Python object that holds the value, as the owner of views into it.
template <class Value>
py::capsule keeper_of(std::shared_ptr<Value> value) {
  return py::capsule(new std::shared_ptr<Value>(std::move(value)),
                     [](void* kept) { delete static_cast<std::shared_ptr<Value>*>(kept); });
}

// These take the vector's memory.
template <class Value>
py::array array_of(std::vector<Value> values) {
  const auto kept = std::make_shared<std::vector<Value>>(std::move(values));
  return view_of(py::dtype::of<Value>(), {kept->size()}, kept->data(), keeper_of(kept));
}
py::array array_of_indexes(std::vector<std::uint32_t> values, const std::vector<std::size_t>& shape,
                           std::uint64_t bound);
// With -1 for no state.
py::array array_of_states(const std::vector<std::optional<State>>& states, std::uint64_t bound);

}  // namespace nerode::python
