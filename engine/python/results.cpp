#include "python/results.hpp"
#include "python/call.hpp"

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
  return boxed(HeldLanguage{automaton, automaton},
               automaton.is_deterministic() ? class_of_dfas : class_of<HeldLanguage>);
}

py::object language_object(const Call& call, const Language& language) {
  if (const Nfa* automaton = language.if_built()) return automaton_object(*automaton);
  HeldLanguage held{language};
  call.run([&](Context context) {
    constexpr std::uint64_t kBytesForSmallProduct = 32 << 20;
    held.max_memory = context.max_memory;
    if (context.deadline) held.time_allowed = *context.deadline - std::chrono::steady_clock::now();
    if (context.max_memory == 0 || context.max_memory > kBytesForSmallProduct)
      context.max_memory = kBytesForSmallProduct;
    try {
      held.automaton = language.automaton(context);
    } catch (const BudgetError& error) {
      if (error.reason() != BudgetError::Reason::memory) throw;
    }
  });
  return held.automaton ? automaton_object(*held.automaton) : boxed(std::move(held));
}

Context HeldLanguage::within_limits(Context context) const {
  if (context.max_memory == 0) context.max_memory = max_memory;
  if (!context.deadline && time_allowed) context.deadline = std::chrono::steady_clock::now() + *time_allowed;
  return context;
}

const Nfa& settle_automaton(py::handle object, const Nfa& automaton) {
  HeldLanguage& held = *unboxed<HeldLanguage>(object);
  if (held.automaton) return *held.automaton;
  if (automaton.is_deterministic()) {
    Py_INCREF(class_of_dfas);
    Py_SET_TYPE(object.ptr(), class_of_dfas);
    Py_DECREF(class_of<HeldLanguage>);
  }
  return held.automaton.emplace(automaton);
}

}  // namespace nerode::python
