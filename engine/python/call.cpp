#include "python/call.hpp"

#include "python/errors.hpp"
#include "python/results.hpp"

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

Call::Call(const Parameters& parameters, const py::tuple& values) : parameters_(parameters), values_(values) {
  if (values.size() != parameters.names.size())
    throw py::type_error("call this through its function in nerode");
  if (parameters.has_limits) read_limits();
}

Argument Call::operator[](std::string_view name) const {
  const auto found = std::ranges::find(parameters_.names, name);
  if (found == parameters_.names.end()) throw std::logic_error("the signature has no " + std::string(name));
  return at(found - parameters_.names.begin());
}

void Call::read_limits() {
  enum FromTheEnd { kStatistics = 1, kProgress, kTimeout, kMaxMemory, kThreads };  // as in kLimits
  const auto limit = [&](FromTheEnd which) { return at(parameters_.names.size() - which); };

  constexpr unsigned kMostThreads = 4096;
  if (const Argument threads = limit(kThreads); !threads.is_none())
    threads_ = static_cast<unsigned>(threads.count_up_to(kMostThreads));
  if (const Argument memory = limit(kMaxMemory); !memory.is_none()) {
    const Argument bytes(memory.is_str() ? helper("_sizes", "bytes_in")(memory.object()) : memory.object(),
                         memory.name());
    meter_.max_memory = bytes.is_none() ? 0 : bytes.count();
    if (meter_.max_memory == 0) memory.refuse_value("a number of bytes, or a size such as '512M' or '4G'");
  }
  if (const Argument timeout = limit(kTimeout); !timeout.is_none()) {
    constexpr double kForEver = 1e9;  // more seconds could overflow the clock
    const double seconds = timeout.real();
    if (seconds < 0) timeout.refuse_value("a number of seconds");
    if (seconds < kForEver)
      meter_.deadline =
          std::chrono::steady_clock::now() +
          std::chrono::duration_cast<std::chrono::nanoseconds>(std::chrono::duration<double>(seconds));
  }
  if (const Argument progress = limit(kProgress);
      !progress.is_none() && progress.object().ptr() != Py_False) {
    if (progress.object().ptr() != Py_True && PyCallable_Check(progress.object().ptr()) == 0)
      progress.refuse_type("True or a function");
    progress_ = progress.object();
  }
  if (const Argument statistics = limit(kStatistics); !statistics.is_none()) {
    if (!py::isinstance(statistics.object(), helper("_records", "Statistics")))
      statistics.refuse_type("a nerode.Statistics to add to");
    statistics_ = statistics.object();
  }
}

void Call::run_in_context(const std::function<void(const Context&)>& work) const {
  const bool shows_bar = progress_.ptr() == Py_True;
  const py::object report = shows_bar ? helper("_progress", "ProgressBar")() : progress_;
  Statistics statistics;
  std::vector<std::string> remarks;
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
                        .remark = [&remarks](std::string_view remark) { remarks.emplace_back(remark); }};

  // A call that fails has its figures and its remarks too, which may say why.
  std::exception_ptr failure;
  try {
    without_gil([&] { work(context); });
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  if (shows_bar) report.attr("close")();
  if (statistics_) add_statistics(statistics_, statistics);
  for (const std::string& remark : remarks) warn(remark);
  if (failure) std::rethrow_exception(failure);
}

void warn(std::string_view remark) {
  constexpr int kCallersFrame = 2;  // the first is the function that Scope made
  py::module_::import("warnings").attr("warn")(worded(remark), helper("_errors", "Remark"), kCallersFrame);
}

}  // namespace nerode::python
