// One call from Python: its arguments by name, and the way from them into the library.
//
//   const Nfa& self = call.self();
//   const Nfa& other = call["other"].automaton();
//   return call.run([&](const Context& context) { return unite(self, other, context); });
#pragma once

#include "python/argument.hpp"
#include "python/threads.hpp"

namespace nerode::python {

// The keywords of every long call. They stand last, where its signature says LIMITS.
inline constexpr std::string_view kLimits =
    "threads=None, max_memory=None, timeout=None, progress=None, statistics=None";

struct Parameters {
  std::vector<std::string> names;
  bool has_limits = false;
};

class Call {
 public:
  // There is a value for each name.
  Call(const Parameters& parameters, const py::tuple& values);

  Argument operator[](std::string_view name) const;
  // The object of a method.
  template <class Native = Nfa>
  Native& self() const {
    return at(0).instance<Native>();
  }

  // Returns work(context), under the call's limits and without the GIL, so `work` must touch no Python object
  // but within with_gil(). Ctrl-C ends it, and remarks become warnings.
  template <class Work>
  auto run(const Work& work) const {
    using Result = std::invoke_result_t<Work, const Context&>;
    if constexpr (std::is_void_v<Result>) {
      run_in_context(std::cref(work));
    } else {
      std::optional<Result> result;
      run_in_context([&](const Context& context) { result.emplace(work(context)); });
      return std::move(result).value();  // NOLINT(bugprone-unchecked-optional-access): or it threw
    }
  }

  Meter& meter() const { return meter_; }

 private:
  Argument at(std::size_t index) const {
    return {PyTuple_GET_ITEM(values_.ptr(), index), parameters_.names[index], &meter_};
  }
  void read_limits();
  void run_in_context(const std::function<void(const Context&)>& work) const;

  const Parameters& parameters_;
  const py::tuple& values_;
  unsigned threads_ = 0;
  mutable Meter meter_;  // which has the budget and the deadline
  // These two are null unless they are wanted.
  py::object progress_;  // a function, or True for the bar
  py::object statistics_;
};

// As a nerode.Remark, from the line that made the call.
void warn(std::string_view remark);

}  // namespace nerode::python
