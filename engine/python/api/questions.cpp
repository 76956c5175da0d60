// Questions about languages. Each comes as one that says yes or no, and one that finds the word behind a no.
#include <deque>

#include "python/api/api.hpp"
#include "python/arrays.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

WordSpelling spelling_for(const Call& call, bool has_other) {
  const Alphabet own = call["self"].language().alphabet();
  return WordSpelling(has_other ? own.united(call["other"].language().alphabet()) : own);
}

// The body of a method that returns the word which another body finds.
template <class Body>
auto witness(Body body, bool has_other = true) {
  return [=](const Call& call) {
    const std::optional<Word> word = body(call);
    return word ? spelling_for(call, has_other)(*word) : py::none();
  };
}

bool is_around(const Language& left, const Language& right, const Context& context) {
  return is_included(right, left, context);
}

bool is_strictly_within(const Language& left, const Language& right, const Context& context) {
  return is_included(left, right, context) && !is_around(left, right, context);
}

bool is_strictly_around(const Language& left, const Language& right, const Context& context) {
  return is_strictly_within(right, left, context);
}

// A word that is ready to be run without the GIL. A text stays where it is.
class GivenWord {
 public:
  GivenWord(Argument given, const Alphabet& alphabet) : given_(std::move(given)) {
    if (is_plain_text(given_, alphabet)) {
      text_ = given_.content();
    } else if (given_.is_str()) {
      text_ = given_.content();
      notation_.emplace(alphabet);
    } else {
      symbols_ = word_in(given_, alphabet);
    }
  }

  std::optional<Tag> run(Matcher& matcher) const {
    if (!text_) return matcher.run(symbols_);
    if (!notation_) return matcher.run_text(*text_);
    const auto answer = [&](const Word& word) { return matcher.run(word); };
    return answer(notation_->read(*text_, answer, WordNotation::Source::string));
  }

 private:
  Argument given_;
  std::optional<std::string_view> text_;
  std::optional<WordNotation> notation_;  // if the text may have names
  Word symbols_;
};

std::optional<Tag> tag_of_word(const Call& call) {
  const Language self = call["self"].language();
  const GivenWord word(call["word"], self.alphabet());
  return call.run([&](const Context& context) {
    Matcher matcher(self, context);
    return word.run(matcher);
  });
}

py::array tags_of_words(const Call& call) {
  const Language self = call["self"].language();
  std::deque<GivenWord> words;
  call["words"].for_items([&](const Argument& word) { words.emplace_back(word, self.alphabet()); });
  return array_of(call.run([&](const Context& context) {
    Matcher matcher(self, context);
    std::vector<std::int64_t> tags;
    tags.reserve(words.size());
    for (const GivenWord& word : words) {
      const std::optional<Tag> tag = word.run(matcher);
      tags.push_back(tag ? std::int64_t{*tag} : -1);
    }
    return tags;
  }));
}

void define_matching(const Scope& nfa) {
  for (const char* signature :
       {"accepts(self, word: _Word, *, LIMITS) -> bool", "__contains__(self, word: _Word, /) -> bool"}) {
    nfa.define(signature, R"(Whether the word is accepted: 'ab' in a. An NFA is not determinized for that.

               A word is a str, of which each character is a symbol; a bytes; or a list of names, in which 7 stands
               for '7'. A symbol that the alphabet lacks rejects. A str may have longer names too, as in 'go,stop',
               but raises InputError where it could be two words and the wrong one might be taken.)",
               [](const Call& call) { return tag_of_word(call).has_value(); });
  }
  nfa.define("tag_of(self, word: _Word, *, LIMITS) -> int | None",
             "The smallest tag with which the word is accepted, or None. A tag may be 0.", tag_of_word);
  nfa.define("tags_of(self, words: Iterable[_Word], *, LIMITS) -> NDArray[np.int64]",
             "An array with the tag of each word, or -1 if it is rejected.", tags_of_words);
  nfa.define("states_after(self, word: _Word, *, LIMITS) -> set[int]",
             "The set of states that the word leads to.", [](const Call& call) {
               const Nfa& self = call.self();
               const GivenWord word(call["word"], self.alphabet());
               return py::set(tuple_of(call.run([&](const Context& context) {
                 Matcher matcher(self, context);
                 word.run(matcher);
                 return matcher.states();
               })));
             });
}

void define_witnesses(const Scope& module) {
  const Scope nfa = module["Nfa"];
  nfa.define("find_accepted(self, *, LIMITS) -> _Found | None",
             "A word of the language, or None. For a DFA it is a shortest one, which may be ''.",
             witness(unary(find_accepted), /*has_other=*/false));
  nfa.define("find_rejected(self, *, LIMITS) -> _Found | None",
             "A word over the alphabet that is rejected, or None.",
             witness(unary(find_rejected), /*has_other=*/false));
  nfa.define("find_common(self, other: Nfa, *, LIMITS) -> _Found | None", "A word of both, or None.",
             witness(binary(find_common)));
  nfa.define("find_excess(self, other: Nfa, *, LIMITS) -> _Found | None",
             "A word of this that the other lacks, or tags differently if both have tags; or None.",
             witness(binary(find_excess)));
  nfa.define("find_difference(self, other: Nfa, *, LIMITS) -> _Found | None",
             R"(A word of just one, or one that they tag differently if both have tags; or None.

             For DFAs it is a shortest one, which may be ''. retag(0) drops the tags.)",
             witness(binary(find_difference)));
  nfa.define("find_tag_difference(self, other: Nfa, *, LIMITS) -> _Found | None",
             "As find_difference(), but tags count even if only one has them.",
             witness(binary(find_tag_difference)));
  nfa.define("find_pumping(self, *, LIMITS) -> Pumping | None",
             "Three words such that x y* z is accepted, or None if the language is finite.",
             [](const Call& call) -> py::object {
               const std::optional<Pumping> split = unary(find_pumping)(call);
               const WordSpelling spelled(call.self().alphabet());
               return split ? record("Pumping", spelled(split->x), spelled(split->y), spelled(split->z))
                            : py::none();
             });
  module.define(
      "find_common_to_all(automata: Iterable[Nfa], *, LIMITS) -> _Found | None",
      "A word of all, or None. It builds their product only if that is the quicker way.",
      [](const Call& call) {
        std::vector<Language> languages;
        call["automata"].for_items([&](const Argument& item) { languages.push_back(item.language()); });
        const Language all = call.invoke(Language::all_of, languages);
        return WordSpelling(all.alphabet())(call.invoke(find_accepted, all));
      });
}

}  // namespace

void define_questions(const Scope& module) {
  const Scope nfa = module["Nfa"];
  define_matching(nfa);
  define_witnesses(module);
  nfa.define("is_empty(self, *, LIMITS) -> bool", "Whether no word is accepted. See find_accepted().",
             unary(is_empty));
  nfa.define("__bool__(self) -> bool", "As for a set: whether some word is accepted.",
             [](const Call& call) { return unary(find_accepted)(call).has_value(); });
  nfa.define("is_universal(self, *, LIMITS) -> bool",
             "Whether every word over the alphabet is accepted. See find_rejected().", unary(is_universal));
  nfa.define("is_finite(self, *, LIMITS) -> bool", "Whether the words are finitely many. See find_pumping().",
             unary(is_finite));
  nfa.define("isdisjoint(self, other: Nfa, *, LIMITS) -> bool",
             "Whether no word is in both. See find_common().", binary(are_disjoint));
  nfa.define("issuperset(self, other: Nfa, *, LIMITS) -> bool",
             "Whether it has all the other's words: a >= b.", binary(is_around));
  nfa.define("__le__(self, other: Nfa, /) -> bool", "Whether the other has all its words. See find_excess().",
             as_operator(binary(is_included)));
  nfa.define("__ge__(self, other: Nfa, /) -> bool", "Whether it has all the other's words.",
             as_operator(binary(is_around)));
  nfa.define("__lt__(self, other: Nfa, /) -> bool", "Whether the other has all its words, and more.",
             as_operator(binary(is_strictly_within)));
  nfa.define("__gt__(self, other: Nfa, /) -> bool", "Whether it has all the other's words, and more.",
             as_operator(binary(is_strictly_around)));
}

}  // namespace nerode::python
