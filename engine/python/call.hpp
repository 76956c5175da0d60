// One call from Python: its arguments by name, and the way from them into the library.
//
//   return call.invoke(power, call.self(), call["exponent"].count());
#pragma once

#include <boost/container/small_vector.hpp>
#include "python/argument.hpp"
#include "python/meter.hpp"
#include "python/signature.hpp"
#include "python/threads.hpp"

namespace nerode::python {

class Call {
 public:
  // Sorts the arguments by parameter. Throws TypeError if they do not fit the signature.
  Call(const Signature& signature, const py::tuple& arguments, const py::dict& named);

  Argument operator[](std::string_view name) const;
  // The object of a method.
  const Nfa& self() const { return at(0).automaton(); }
  template <class Native>
  Native& self() const {
    return at(0).instance<Native>();
  }

  // One of the library's option structs, with the fields set that the signature has keywords for.
  template <class Options>
  Options options(Options defaults = {}) const {
    store_options(typeid(Options), &defaults);
    return defaults;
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

  // Runs function(arguments..., context), which is how most of the library is called.
  template <class Function, class... Arguments>
  auto invoke(const Function& function, const Arguments&... arguments) const {
    return run([&](const Context& context) { return std::invoke(function, arguments..., context); });
  }

  Meter& meter() const { return meter_; }

 private:
  Argument at(std::size_t index) const {
    const Signature::Parameter& parameter = signature_.parameters[index];
    return {given_[index] ? given_[index] : parameter.fallback, parameter.name, this};
  }
  [[noreturn]] void refuse(const std::string& cause) const;
  Option::Value value_for(const Option& option, const Argument& given) const;
  void store_options(const std::type_info& owner, void* options) const;
  void read_limits();
  void run_in_context(const std::function<void(const Context&)>& work) const;

  const Signature& signature_;
  boost::container::small_vector<py::handle, 20> given_;  // by parameter; null where the default holds
  unsigned threads_ = 0;
  mutable Meter meter_;  // which has the budget and the deadline
  // These two are null unless they are wanted.
  py::object progress_;  // a function, or True for the bar
  py::object statistics_;
};

// As a nerode.Remark, from the line that made the call.
void warn(const Message& remark);

}  // namespace nerode::python
