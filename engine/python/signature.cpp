#include "python/signature.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "nerode/wording.hpp"

namespace nerode::python {
namespace {

// The value of a default as a declaration spells it.
py::object literal(std::string_view text) {
  if (text == "None") return py::none();
  if (text == "()") return py::tuple();
  if (text == "True" || text == "False") return py::bool_(text == "True");
  if (text.starts_with('\'')) return py::str(text.data() + 1, text.size() - 2);
  return py::int_(py::str(text.data(), text.size()));
}

// The default of an option, as a declaration spells it. Where the library has 0 or "" for "not given", Python
// has None.
std::string default_of(const Option& option) {
  if (option.is_of<Context>()) return "None";
  if (const auto* flag = std::get_if<bool>(&option.initial)) return *flag ? "True" : "False";
  if (const auto* count = std::get_if<std::uint64_t>(&option.initial)) return std::to_string(*count);
  if (const auto* text = std::get_if<std::string>(&option.initial); text != nullptr && !text->empty())
    return "'" + *text + "'";
  return option.kind == Option::Kind::list ? "()" : "None";
}

// By Option::Kind. write_stubs.py defines these names.
constexpr const char* kAnnotations[] = {
    "", "bool", "_Count", "_Size", "float", "str", "str | Iterable[str]", "str", "_Alphabet", "_Symbols"};

}  // namespace

Signature::Signature(std::string_view declaration) : name(declaration.substr(0, declaration.find('('))) {
  const std::size_t end = declaration.rfind(')');
  stub = name + '(';
  for (const std::string_view part :
       wording::split_outside_brackets(declaration.substr(stub.size(), end - stub.size()), ',')) {
    const std::string_view parameter = wording::trim(part);
    if (parameter == "LIMITS") {
      has_limits = true;
      add_options("Context");
      add("progress: _Progress = None");
      add("statistics: Statistics | None = None");
    } else if (parameter.starts_with("**")) {
      add_options(parameter.substr(2));
    } else if (!parameter.empty()) {
      add(parameter);
    }
  }
  stub += declaration.substr(end);
}

void Signature::add(std::string_view parameter) {
  stub.append(stub.ends_with('(') ? "" : ", ").append(parameter);
  if (parameter == "*") {
    next_kind_ = kKeywordOnly;
  } else if (parameter == "/") {
    for (Parameter& earlier : parameters) earlier.kind = kPositionalOnly;
  } else {
    const std::size_t equals = parameter.find(" = ");
    parameters.push_back(
        {std::string(parameter.substr(0, parameter.find(':'))), next_kind_,
         equals == std::string_view::npos ? py::object() : literal(parameter.substr(equals + 3))});
  }
}

void Signature::add_options(std::string_view owner_and_exceptions) {
  const std::vector<std::string_view> words = wording::split_outside_brackets(owner_and_exceptions, '-');
  for (const Option& option : all_options()) {
    if (option.name.substr(0, option.name.find(':')) != words[0] || option.keyword.empty() ||
        std::ranges::count(words, option.keyword) != 0)
      continue;
    auto parameter = std::ranges::find(parameters, option.keyword, &Parameter::name);
    if (parameter == parameters.end()) {
      const std::string fallback = default_of(option);
      add(fmt::format("{}: {}{} = {}", option.keyword, kAnnotations[static_cast<int>(option.kind)],
                      fallback == "None" ? " | None" : "", fallback));
      parameter = parameters.end() - 1;
      parameter->is_derived = true;
    }
    parameter->option = &option;
  }
}

}  // namespace nerode::python
