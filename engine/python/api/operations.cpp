// The closure operations.
#include <algorithm>

#include "python/api/api.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

Nfa power_of(const Call& call) { return call.invoke(power, call.self(), call["exponent"].count()); }

Nfa retagged(const Call& call) {
  const Nfa& self = call.self();
  const Argument tags = call["tags"];
  if (tags.is_integer())
    return call.run([&, tag = tags.tag()](const Context& context) { return retag(self, tag, context); });
  const bool is_dict = py::hasattr(tags.object(), "get");
  if (!is_dict && PyCallable_Check(tags.object().ptr()) == 0) tags.refuse_type("a tag, a dict or a function");
  const TagMap map = [&](Tag old) {
    std::optional<Tag> tag;
    with_gil([&] {
      const py::object given = is_dict ? tags.object().attr("get")(old, old) : tags.object()(old);
      tag = Argument(given, "tags").optional(&Argument::tag);
    });
    return tag;
  };
  return call.run([&](const Context& context) { return retag(self, map, context); });
}

Homomorphism homomorphism_in(const Argument& given, const Alphabet& alphabet) {
  Homomorphism map;
  given.for_entries([&](const Argument& symbol, const Argument& word) {
    const Word& image = map[name_in(symbol, alphabet)] = word_in(word, alphabet);
    const auto is_new = [&](const std::string& name) { return !alphabet.find(name); };
    if (word.is_str() && !alphabet.long_names().empty() && image.size() > 1 &&
        std::ranges::any_of(image, is_new))
      word.refuse_value("a list of names, since this str may be one new symbol or several");
  });
  return map;
}

auto mapping(Nfa (*function)(const Automaton&, const Homomorphism&, const Context&)) {
  return [function](const Call& call) {
    const Nfa& self = call.self();
    return call.invoke(function, self, homomorphism_in(call["mapping"], self.alphabet()));
  };
}

auto many_way(Nfa (*function)(const std::vector<Nfa>&, const Context&)) {
  return [function](const Call& call) { return call.invoke(function, call["automata"].automata()); };
}

// A method, and the operator that does the same with no limits.
template <class Body>
void define_both(const Scope& nfa, const std::string& name, const std::string& operator_name, const char* doc,
                 Body body, const std::string& result = "Nfa") {
  nfa.define(name + "(self, other: Nfa, *, LIMITS) -> " + result, doc, body);
  nfa.define(operator_name + "(self, other: Nfa, /) -> " + result, doc, as_operator(body));
}

void define_boolean(const Scope& module) {
  const Scope nfa = module["Nfa"];
  define_both(nfa, "union", "__or__", "The words of either: a | b. A word of both takes the smaller tag.",
              binary(unite));
  define_both(nfa, "intersection", "__and__", "The words of both: a & b.", binary(intersect));
  define_both(nfa, "difference", "__sub__", "The words of this that are not in the other: a - b.",
              binary(subtract));
  define_both(nfa, "symmetric_difference", "__xor__", "The words of just one: a ^ b.",
              binary(symmetric_difference), "Dfa");
  for (const std::string name : {"__or__", "__and__", "__sub__"})
    module["Dfa"].declare_overloads(
        {name + "(self, other: Dfa, /) -> Dfa", name + "(self, other: Nfa, /) -> Nfa"});
  for (const char* signature : {"complement(self, *, LIMITS) -> Dfa", "__invert__(self) -> Dfa"})
    nfa.define(signature, "The other words over its alphabet, as a complete DFA: ~a.", unary(complement));
  module.define("union_all(automata: Iterable[Nfa], *, LIMITS) -> Nfa",
                "The union of any number, side by side, in linear time.", many_way(unite_all));
  module.define(
      "intersection_all(automata: Iterable[Nfa], *, LIMITS) -> Nfa",
      "The intersection of one or more. It chooses the order, so it may be far quicker than & in a loop.",
      many_way(intersect_all));
}

}  // namespace

void define_operations(const Scope& module) {
  define_boolean(module);
  const Scope nfa = module["Nfa"];
  define_both(nfa, "concatenate", "__add__", "A word of this, and then one of the other: a + b.",
              binary(concatenate));
  for (const char* signature :
       {"power(self, exponent: _Int, *, LIMITS) -> Nfa", "__pow__(self, exponent: _Int, /) -> Nfa"})
    nfa.define(signature, "That many of its words in a row: a ** 3.", power_of);
  nfa.define("star(self, *, LIMITS) -> Nfa", "Any number of its words in a row.", unary(star));
  nfa.define("plus(self, *, LIMITS) -> Nfa", "One or more of its words in a row.", unary(plus));
  nfa.define("reverse(self, *, LIMITS) -> Nfa", "Its words backwards, each with its tag.", unary(reverse));
  nfa.define("remove_epsilon(self, *, LIMITS) -> Nfa", "The same language without ε-moves.",
             unary(remove_epsilon));
  nfa.define("trim(self: _Same, *, LIMITS) -> _Same",
             "Only the states on some path from an initial state to an accepting one.",
             unary<Nfa>(nerode::trim));
  nfa.define(
      "retag(self: _Same, tags: _Int | Mapping[int, int | None] | Callable[[int], int | None], *, LIMITS) -> "
      "_Same",
      R"(The same states and moves, with other tags.

             `tags` is one tag for all, or a dict or a function from an old tag to a new one. With None, the states
             of that tag reject. A tag that a dict lacks stays.)",
      retagged);
  nfa.define("image(self, mapping: Mapping[Any, _Word], *, LIMITS) -> Nfa",
             "Replaces each symbol of the dict by its word, and keeps the others.", mapping(image));
  nfa.define("preimage(self, mapping: Mapping[Any, _Word], *, LIMITS) -> Nfa",
             "The words over the dict's symbols whose images it accepts.", mapping(preimage));
  nfa.define("with_alphabet(self: _Same, alphabet: _Alphabet, *, LIMITS) -> _Same",
             "The same over another alphabet, which has every symbol that a move uses.",
             [](const Call& call) {
               return call.invoke(with_alphabet, call.self(), alphabet_in(call["alphabet"]));
             });
}

}  // namespace nerode::python
