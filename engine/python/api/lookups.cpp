// Applying transducers to words.
#include "python/api/api.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

using transducers::Lookup;

struct LookupWithSections {
  std::vector<Transducer> sections;
  Lookup lookup;
};

py::list translations(const Call& call, const Lookup& lookup) {
  const Argument given = call["word"];
  const Word word = given.is_str() || given.is_bytes() ? lookup.split(given.content()) : names_in(given);
  const std::optional<std::uint64_t> limit = call["limit"].optional(&Argument::count);
  const auto found = call.invoke(&Lookup::usual_outputs, lookup, word, limit);
  py::list list;
  for (const auto& [output, weight] : found)
    list.append(record("Translation", lookup.join(output), weight, tuple_of(output)));
  return list;
}

}  // namespace

void define_lookups(const Scope& module) {
  constexpr const char* kSignature =
      "apply(self, word: _Word, *, limit: _Int | None = None, LIMITS) -> list[Translation]";
  constexpr const char* kDoc =
      R"(The outputs for a word, lightest first: the best `limit`, or all, or 100 of infinitely many.

      A str is cut into the longest symbols that arcs read. Where some are longer than a character, blanks or
      commas may separate them.
      A list is the symbols themselves. Flag diacritics and foma's wildcards are obeyed.)";
  module["Transducer"].define(kSignature, kDoc, [](const Call& call) {
    auto& self = call.self<CachedTransducer>();
    if (!self.lookup)
      self.lookup = call.run([&](const Context& context) { return Lookup(self.value, context); });
    // A copy, since another thread may be making one too.
    return translations(call, Lookup(*self.lookup));
  });

  const Scope scope = module.add_class<LookupWithSections>(
      "Lookup", "Applies the union of several transducers, such as those of read_sections().");
  scope.define("__new__(cls, sections: Iterable[Transducer], *, LIMITS) -> Lookup",
               "From a list of transducers.", [](const Call& call) {
                 const std::vector<Transducer> sections = transducers_in(call["sections"]);
                 return LookupWithSections{
                     sections, call.run([&](const Context& context) { return Lookup(sections, context); })};
               });
  scope.define(kSignature, kDoc,
               [](const Call& call) { return translations(call, call.self<LookupWithSections>().lookup); });
  scope.define("__reduce__(self)", "A pickle holds the transducers.", [](const Call& call) {
    return remade_by("Lookup", call.self<LookupWithSections>().sections);
  });
  scope.share_when_copied();
}

}  // namespace nerode::python
