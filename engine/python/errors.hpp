// The library's exceptions become those of nerode/_errors.py.
#pragma once

#include <pybind11/pybind11.h>
#include "nerode/message.hpp"

namespace nerode::python {

// A message of the library, with Python's names for the options that it mentions.
pybind11::object worded(const Message& message);

void translate_errors();

}  // namespace nerode::python
