#include "python/arrays.hpp"

#include <fmt/core.h>

#include "python/threads.hpp"

namespace nerode::python {
namespace {

template <class Value>
py::array in_plain_form(const py::array& array) {
  return numpy().attr("require")(array, py::dtype::of<Value>(), "CA");  // contiguous and aligned
}

// Checks the entries, and copies them if they are wider than the library's.
template <class Wide>
Borrowed<std::uint32_t> narrowed(const py::array& given, std::string_view name, IndexRange range) {
  constexpr bool kCopies = sizeof(Wide) != sizeof(std::uint32_t);
  using Bits = std::make_unsigned_t<Wide>;
  const Borrowed<Wide> wide{in_plain_form<Wide>(given)};
  const std::span<const Wide> values = wide.values();
  py::array narrow =
      kCopies ? py::array_t<std::uint32_t>(static_cast<py::ssize_t>(values.size())) : wide.owner;
  std::uint32_t* const out = kCopies ? static_cast<std::uint32_t*>(narrow.mutable_data()) : nullptr;

  // Adding one turns -1 into 0, so one comparison checks both ends.
  const Bits shift = range.may_be_none ? 1 : 0;
  const auto limit =
      static_cast<Bits>(std::min<std::uint64_t>(range.bound, std::numeric_limits<Wide>::max() - 1) + shift);
  const auto is_wrong = [shift, limit](Wide value) {
    return static_cast<Bits>(static_cast<Bits>(value) + shift) >= limit;
  };
  constexpr std::size_t kEntriesBetweenSignals = 1 << 24;
  for (std::size_t begin = 0; begin < values.size(); begin += kEntriesBetweenSignals) {
    const std::size_t end = std::min(values.size(), begin + kEntriesBetweenSignals);
    Bits wrong = 0;
    without_gil([=, &wrong] {
      Bits any = 0;
      for (std::size_t at = begin; at < end; ++at) {
        any |= is_wrong(values[at]) ? 1 : 0;
        if constexpr (kCopies) out[at] = static_cast<std::uint32_t>(values[at]);
      }
      wrong = any;
    });
    for (std::size_t at = begin; wrong != 0 && at < end; ++at) {
      if (is_wrong(values[at]))
        throw InputError(fmt::format("{}[{}] is {}, but must be at least 0 and less than {}{}", name, at,
                                     values[at], range.bound,
                                     range.may_be_none ? ", or else -1 for none" : ""));
    }
    check_signals();
  }
  return {narrow};
}

Borrowed<std::uint8_t> flags_of_set(const Argument& given, std::size_t states) {
  py::array flags = numpy().attr("zeros")(states, "bool");
  given.for_items([&](const Argument& state) {
    if (state.count() >= states) state.refuse_value(fmt::format("one of the {} states", states));
    *static_cast<bool*>(flags.mutable_data(std::min(state.count(), states - 1))) = true;
  });
  return {flags};
}

}  // namespace

py::module_ numpy() {
  py::module_ module = py::module_::import("numpy");
#if PYBIND11_VERSION_HEX < 0x020c0000
  // It would take the size of an entry from the wrong place, and so misread every array.
  if (!module.attr("__version__").cast<std::string>().starts_with("1."))
    throw py::import_error(
        "nerode was built with a pybind11 that knows only NumPy 1; build it with 2.12 or later");
#endif
  return module;
}

py::array array_in(const Argument& given, int dimensions, std::string_view kinds) {
  const char* const entries = kinds.starts_with('b')   ? "flags"
                              : kinds.starts_with('f') ? "numbers"
                                                       : "integers";
  const auto expected = [&] { return fmt::format("a {}-dimensional array of {}", dimensions, entries); };
  if (PySequence_Check(given.object().ptr()) == 0 && !py::hasattr(given.object(), "__array__"))
    given.refuse_type(expected());
  // The hidden entries of a masked array would count as they are.
  if (py::hasattr(given.object(), "filled")) given.refuse_type(expected() + ", such as its .filled(-1)");
  py::array array = numpy().attr("asarray")(given.object());
  // NumPy takes an empty list for one of floats.
  if (array.size() == 0 && array.dtype().kind() == 'f') array = array.attr("astype")("int32");
  if (kinds.find(array.dtype().kind()) == std::string_view::npos)
    throw py::type_error(fmt::format("`{}` takes {}, not one of {}", given.name(), expected(),
                                     std::string(py::str(array.dtype()))));
  if (array.ndim() != dimensions)
    throw InputError(fmt::format("`{}` takes {}, not one of the shape {}", given.name(), expected(),
                                 std::string(py::str(array.attr("shape")))));
  return array;
}

Borrowed<std::uint32_t> indexes_in(const py::array& array, std::string_view name, IndexRange range) {
  const bool is_signed = array.dtype().kind() == 'i';
  if (array.itemsize() > 4)
    return is_signed ? narrowed<std::int64_t>(array, name, range)
                     : narrowed<std::uint64_t>(array, name, range);
  return is_signed ? narrowed<std::int32_t>(array, name, range) : narrowed<std::uint32_t>(array, name, range);
}

py::array signed_targets(const py::array& table) {
  constexpr std::int32_t kMostNarrow = std::numeric_limits<std::int32_t>::max();
  bool is_narrow = table.itemsize() <= 4;
  if (table.dtype().kind() == 'u' && table.size() != 0) {
    const auto greatest = table.attr("max")().cast<std::uint64_t>();
    if (greatest > std::numeric_limits<std::int64_t>::max())
      throw InputError(
          fmt::format("`table` has the entry {}, which is no state; a missing move is -1", greatest));
    is_narrow = greatest <= kMostNarrow;
  }
  return is_narrow && table.shape(0) <= kMostNarrow ? in_plain_form<std::int32_t>(table)
                                                    : in_plain_form<std::int64_t>(table);
}

Borrowed<float> weights_in(const Argument& given) {
  const py::array array = array_in(given, 1, "fiu");
  // Past the greatest float, a weight would quietly become infinite, which means no path.
  const py::object overflows =
      numpy().attr("isfinite")(array) &
      numpy().attr("greater")(numpy().attr("abs")(array), std::numeric_limits<float>::max());
  if (py::bool_(overflows.attr("any")()))
    throw InputError(fmt::format("{}[{}] is too large for a weight, which is a 32-bit float", given.name(),
                                 overflows.attr("argmax")().cast<std::size_t>()));
  return {in_plain_form<float>(array)};
}

Borrowed<std::uint8_t> accepting_in(const Argument& given, std::optional<std::size_t> states) {
  if (PyAnySet_Check(given.object().ptr())) {
    if (!states)
      throw InputError(
          "a set of accepting states does not tell how many states there are; give `states` too");
    return flags_of_set(given, *states);
  }
  const py::array array = array_in(given, 1, "biu");
  const bool is_bool = array.dtype().kind() == 'b';
  const bool has_other_length = states && static_cast<std::size_t>(array.size()) != *states;
  if (has_other_length || (!is_bool && array.size() != 0 &&
                           (array.attr("min")() < py::int_(0) || array.attr("max")() > py::int_(1)))) {
    throw InputError(fmt::format(
        "`{}` takes a flag for each {}, or the accepting states as a set, but {}", given.name(),
        states ? fmt::format("of the {} states", *states) : "state",
        has_other_length ? fmt::format("has {} entries", array.size()) : "has entries other than 0 and 1"));
  }
  return {in_plain_form<bool>(array)};
}

py::array view_of(const py::dtype& type, const std::vector<std::size_t>& shape, const void* data,
                  py::handle owner) {
  numpy();
  return {type, shape, data, owner};
}

py::array read_only(py::array view) {
  view.attr("setflags")(false);
  return view;
}

py::array view_of_indexes(std::span<const std::uint32_t> values, const std::vector<std::size_t>& shape,
                          std::uint64_t bound, py::handle owner) {
  if (bound <= std::uint64_t{1} << 31)
    return view_of(py::dtype::of<std::int32_t>(), shape, values.data(), owner);
  const auto wide = std::make_shared<std::vector<std::int64_t>>();
  without_gil([&] {
    wide->reserve(values.size());
    for (const std::uint32_t value : values) wide->push_back(value == kNoMove ? -1 : std::int64_t{value});
  });
  return view_of(py::dtype::of<std::int64_t>(), shape, wide->data(), keeper_of(wide));
}

py::array array_of_indexes(std::vector<std::uint32_t> values, const std::vector<std::size_t>& shape,
                           std::uint64_t bound) {
  const auto kept = std::make_shared<std::vector<std::uint32_t>>(std::move(values));
  return view_of_indexes(*kept, shape, bound, keeper_of(kept));
}

py::array array_of_states(const std::vector<std::optional<State>>& states, std::uint64_t bound) {
  std::vector<std::uint32_t> numbers;
  numbers.reserve(states.size());
  for (const std::optional<State> state : states) numbers.push_back(state ? index_of(*state) : kNoMove);
  return array_of_indexes(std::move(numbers), {states.size()}, bound);
}

}  // namespace nerode::python
