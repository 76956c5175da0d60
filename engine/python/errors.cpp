#include "python/errors.hpp"

#include "python/results.hpp"
#include "python/threads.hpp"

namespace nerode::python {
namespace {

using Attributes = std::initializer_list<std::pair<const char*, py::object>>;

void raise_as(const char* kind, const Error& error, Attributes attributes = {}) {
  const py::object type = helper("_errors", kind);
  const py::object exception = type(worded(error.message()));
  for (const auto& [name, value] : attributes) exception.attr(name) = value;
  PyErr_SetObject(type.ptr(), exception.ptr());
}

void raise_budget_error(const BudgetError& error) {
  switch (error.reason()) {
    case BudgetError::Reason::memory:
      return raise_as("OutOfMemory", error);
    case BudgetError::Reason::deadline:
      return raise_as("OutOfTime", error);
    default:
      return raise_as("BudgetError", error);
  }
}

void translate(std::exception_ptr failure) {
  const Visit visit;
  try {
    std::rethrow_exception(std::move(failure));
  } catch (const PathError& error) {
    const py::object path = owned(PyUnicode_DecodeFSDefault(error.path().c_str()));
    errno = error.code();
    PyErr_SetFromErrnoWithFilenameObject(PyExc_OSError, path.ptr());
  } catch (const ParseError& error) {
    const std::optional<std::uint64_t> line = error.line() == 0 ? std::nullopt : std::optional(error.line());
    raise_as("ParseError", error, {{"file", to_python(error.file())}, {"line", to_python(line)}});
  } catch (const RegexError& error) {
    raise_as("RegexError", error,
             {{"column", to_python(error.column())}, {"pattern", to_python(error.pattern())}});
  } catch (const transducers::NotFunctionalError& error) {
    const auto& [input, outputs] = error.witness();
    raise_as("NotFunctionalError", error,
             {{"input", tuple_of(input)},
              {"outputs", py::make_tuple(tuple_of(outputs[0]), tuple_of(outputs[1]))}});
  } catch (const transducers::DriftError& error) {
    const auto& [word, cycle, states, in_outputs] = error.witness();
    raise_as("DriftError", error,
             {{"word", tuple_of(word)},
              {"cycle", tuple_of(cycle)},
              {"states", tuple_of(states)},
              {"in_outputs", to_python(in_outputs)}});
  } catch (const FormatError& error) {
    raise_as("FormatError", error);
  } catch (const InputError& error) {
    raise_as("InputError", error);
  } catch (const BudgetError& error) {
    raise_budget_error(error);
  } catch (const SystemError& error) {
    raise_as("SystemFailure", error);
  } catch (const Error& error) {
    raise_as("Error", error);
  }
}

}  // namespace

py::object worded(const Message& message) {
  const std::string text = message.spelled([](const Message::Mention& mention) {
    const std::string keyword =
        std::string(mention.option->keyword) + (mention.option->owner != nullptr ? "=" : "");
    return mention.value.empty() ? keyword : keyword + "'" + mention.value + "'";
  });
  return owned(PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "backslashreplace"));
}

void translate_errors() { py::register_local_exception_translator(translate); }

}  // namespace nerode::python
