#include "python/api/api.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

char32_t character_in(const Argument& given) {
  if (given.is_integer()) return static_cast<char32_t>(given.count_up_to(byte_character(0xff)));
  if (!given.is_str() || py::len(given.object()) != 1) given.refuse_type("one character, or its code point");
  return PyUnicode_ReadChar(given.object().ptr(), 0);
}

Alphabet alphabet_of_ranges(const Call& call) {
  std::vector<CharacterRange> ranges;
  call["ranges"].for_items([&](const Argument& range) {
    const std::vector<Argument> ends = range.parts(2, 2);
    ranges.push_back({character_in(ends[0]), character_in(ends[1])});
  });
  return Alphabet::of_ranges(std::move(ranges)).united(Alphabet::of_names(names_in(call["names"])));
}

py::list ranges_of(const Alphabet& alphabet) {
  py::list ranges;
  for (const auto [first, last] : alphabet.character_ranges())
    ranges.append(py::make_tuple(std::uint32_t{first}, std::uint32_t{last}));
  return ranges;
}

void define_sequence(const Scope& alphabet) {
  alphabet.define("__len__(self) -> int", "How many symbols there are.",
                  [](const Call& call) { return call.self<Alphabet>().size(); });
  alphabet.define(
      "__getitem__(self, position: _Int, /) -> str", "The name of a symbol.", [](const Call& call) {
        const auto& self = call.self<Alphabet>();
        if (!call["position"].is_integer()) call["position"].refuse_type("a whole number");
        const auto size = static_cast<double>(self.size());
        const double position = py::float_(py::int_(call["position"].object()));
        if (position < -size || position >= size)
          throw py::index_error("the alphabet has " + std::to_string(self.size()) + " symbols");
        return self.name(Symbol{static_cast<std::uint32_t>(position < 0 ? position + size : position)});
      });
  alphabet.define("__iter__(self) -> Iterator[str]", "The names, in order.", [](const Call& call) {
    const py::object builtins = py::module_::import("builtins");
    return builtins.attr("map")(call["self"].object().attr("__getitem__"),
                                builtins.attr("range")(call.self<Alphabet>().size()));
  });
  alphabet.define(
      "__contains__(self, name: _Symbol, /) -> bool", "Whether there is such a symbol.",
      [](const Call& call) {
        return call.self<Alphabet>().find(name_in(call["name"], call.self<Alphabet>())).has_value();
      });
  alphabet.define("index(self, name: _Symbol) -> int",
                  "The position of a symbol, and so its column in a table.",
                  [](const Call& call) { return symbol_in(call["name"], call.self<Alphabet>()); });
}

}  // namespace

void define_alphabets(const Scope& module) {
  const Scope alphabet =
      module.add_class<Alphabet>("Alphabet", R"(An ordered set of symbols, each a character or a longer name.

      Characters come first, by code point, and then names, shorter before longer. So '0', '1', ..., '255' are in
      numeric order. Wherever an alphabet is wanted, what this constructor takes will do.)");
  alphabet.define("__new__(cls, symbols: _Alphabet = ()) -> Alphabet",
                  "From a str of characters, an iterable of names, or a number k for '0' to k - 1.",
                  [](const Call& call) { return alphabet_in(call["symbols"]); });
  alphabet.define("unicode() -> Alphabet", "Every character.",
                  [](const Call&) { return Alphabet::unicode(); });
  alphabet.define("of_bytes() -> Alphabet", "The 256 bytes. Words over them are bytes.",
                  [](const Call&) { return Alphabet::bytes(); });
  alphabet.define(
      "from_ranges(ranges: Iterable[tuple[str | int, str | int]], names: Iterable[_Symbol] = ()) -> Alphabet",
      "From pairs such as ('a', 'z') or (0, 127), which include both ends, and further names.",
      alphabet_of_ranges);
  alphabet.property("ranges: list[tuple[int, int]]",
                    "The characters, as pairs of code points. The bytes from 0x80 on follow the last one.",
                    [](const Call& call) { return ranges_of(call.self<Alphabet>()); });
  alphabet.property("long_names: tuple[str, ...]", "The symbols that are no single character.",
                    [](const Call& call) { return tuple_of(call.self<Alphabet>().long_names()); });
  define_sequence(alphabet);
  alphabet.define(
      "__or__(self, other: Alphabet, /) -> Alphabet", "The symbols of both.", [](const Call& call) {
        const Alphabet* other = call["other"].if_instance<Alphabet>();
        return other == nullptr ? not_implemented() : to_python(call.self<Alphabet>().united(*other));
      });
  alphabet.define("__eq__(self, other: object, /) -> bool", "Whether the symbols are the same.",
                  [](const Call& call) {
                    const Alphabet* other = call["other"].if_instance<Alphabet>();
                    return other == nullptr ? not_implemented() : to_python(call.self<Alphabet>() == *other);
                  });
  alphabet.define("__hash__(self) -> int", "It may change with a release.",
                  [](const Call& call) { return call.self<Alphabet>().hash(); });
  alphabet.define("__reduce__(self)", "A pickle holds the ranges and the names.", [](const Call& call) {
    const auto& self = call.self<Alphabet>();
    return remade_by("Alphabet.from_ranges", ranges_of(self), tuple_of(self.long_names()));
  });
  alphabet.define("__repr__(self)", "A few symbols in full, and many by their ranges.", [](const Call& call) {
    return helper("_display", "alphabet_text")(call["self"].object());
  });
  alphabet.share_when_copied();
}

}  // namespace nerode::python
