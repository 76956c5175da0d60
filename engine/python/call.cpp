#include "python/call.hpp"

#include <fmt/core.h>
#include "python/errors.hpp"
#include "python/results.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

void add_statistics(const py::object& total, const Statistics& more) {
  py::list routes;
  for (const RouteReport& route : more.routes)
    routes.append(record("RouteReport", route.strategy, route.subsets, route.seconds, route.won));
  total.attr("_add")(
      record("Statistics", more.work, more.peak_bytes, more.seconds, more.serial_seconds, routes));
}

}  // namespace

Call::Call(const Signature& signature, const py::tuple& arguments, const py::dict& named)
    : signature_(signature), given_(signature.parameters.size()) {
  const std::vector<Signature::Parameter>& parameters = signature.parameters;
  for (std::size_t at = 0; at < arguments.size(); ++at) {
    if (at == parameters.size() || parameters[at].kind == Signature::kKeywordOnly)
      refuse(
          fmt::format("takes {}, but got {}", wording::counted(at, "positional argument"), arguments.size()));
    given_[at] = PyTuple_GET_ITEM(arguments.ptr(), at);
  }
  for (const auto& [keyword, value] : named) {
    const std::string name = Argument(keyword, "keyword").text();
    const auto found = std::ranges::find(parameters, name, &Signature::Parameter::name);
    if (found == parameters.end() || found->kind == Signature::kPositionalOnly)
      refuse("got an unexpected keyword argument " + wording::quote(name));
    if (std::exchange(given_[found - parameters.begin()], value))
      refuse("got multiple values for argument " + wording::quote(name));
  }
  for (std::size_t at = 0; at < parameters.size(); ++at) {
    if (!given_[at] && !parameters[at].fallback)
      refuse(fmt::format("is missing the argument '{}'", parameters[at].name));
  }
  if (signature.has_limits && !named.empty()) read_limits();
}

void Call::refuse(const std::string& cause) const { throw py::type_error(signature_.name + "() " + cause); }

Argument Call::operator[](std::string_view name) const {
  const auto found = std::ranges::find(signature_.parameters, name, &Signature::Parameter::name);
  if (found == signature_.parameters.end())
    throw std::logic_error("the signature has no " + std::string(name));
  return at(found - signature_.parameters.begin());
}

Option::Value Call::value_for(const Option& option, const Argument& given) const {
  switch (option.kind) {
    case Option::Kind::flag:
      return given.flag();
    case Option::Kind::count:
      return given.count_up_to(option.most);
    case Option::Kind::bytes: {
      const std::uint64_t bytes =
          given.is_str() ? wording::parse_bytes(given.content()).value_or(0) : given.count();
      if (bytes == 0) given.refuse_value("a number of bytes, or a size such as '512M' or '4G'");
      return bytes;
    }
    case Option::Kind::real:
      // The library checks the range of every other real number.
      if (option.is_of<Context>() && given.real() < 0) given.refuse_value("a number of seconds");
      return given.real();
    case Option::Kind::list:
      return given.texts();
    case Option::Kind::choice:
      return given.choice_name();
    case Option::Kind::alphabet:
      return alphabet_in(given);
    case Option::Kind::symbols:  // a dict, or the path of a table
      if (py::hasattr(given.object(), "items")) return symbol_table_in(given);
      return invoke(read_symbols, given.path());
    default:
      return given.text();
  }
}

void Call::store_options(const std::type_info& owner, void* options) const {
  for (std::size_t index = 0; index < given_.size(); ++index) {
    const Signature::Parameter& parameter = signature_.parameters[index];
    const Option* option = parameter.option;
    if (option == nullptr || (parameter.is_derived && !given_[index]) || *option->owner != owner) continue;
    const Argument given = at(index);
    if (given.is_none() && parameter.fallback.is_none()) continue;
    if (!option->store(options, value_for(*option, given)))
      given.refuse_choice(option->choices, option->further_choices);
  }
}

void Call::read_limits() {
  const auto limits = options<Context>();
  threads_ = limits.threads;
  meter_.max_memory = limits.max_memory;
  meter_.deadline = limits.deadline;
  if (const Argument progress = (*this)["progress"];
      !progress.is_none() && progress.object().ptr() != Py_False) {
    if (progress.object().ptr() != Py_True && PyCallable_Check(progress.object().ptr()) == 0)
      progress.refuse_type("True or a function");
    progress_ = progress.object();
  }
  if (const Argument statistics = (*this)["statistics"]; !statistics.is_none()) {
    if (!py::isinstance(statistics.object(), helper("_records", "Statistics")))
      statistics.refuse_type("a nerode.Statistics to add to");
    statistics_ = statistics.object();
  }
}

void Call::run_in_context(const std::function<void(const Context&)>& work) const {
  const bool shows_bar = progress_.ptr() == Py_True;
  const py::object report = shows_bar ? helper("_progress", "ProgressBar")() : progress_;
  Statistics statistics;
  std::vector<Message> remarks;
  const Context context{.threads = may_start_threads() ? threads_ : 1,
                        .max_memory = meter_.max_memory,
                        .deadline = meter_.deadline,
                        .progress =
                            [&report](const Progress& progress) {
                              with_gil([&] {
                                check_signals();
                                if (report)
                                  report(record("Progress", progress.phase, progress.states, progress.bytes));
                              });
                            },
                        .statistics = statistics_ ? &statistics : nullptr,
                        .remark = [&remarks](const Message& remark) { remarks.push_back(remark); }};

  // A call that fails has its figures and its remarks too, which may say why.
  std::exception_ptr failure;
  try {
    without_gil([&] { work(context); });
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  if (shows_bar) report.attr("close")();
  if (statistics_) add_statistics(statistics_, statistics);
  for (const Message& remark : remarks) warn(remark);
  if (failure) std::rethrow_exception(failure);
}

void warn(const Message& remark) {
  constexpr int kCallersFrame = 2;  // the first is the function that nerode/_binding.py made
  py::module_::import("warnings").attr("warn")(worded(remark), helper("_errors", "Remark"), kCallersFrame);
}

}  // namespace nerode::python
