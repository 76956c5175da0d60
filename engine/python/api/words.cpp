// A language from its words; and counting, listing and drawing them.
#include <deque>

#include "python/api/api.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

// Holds a copy of the texts, since an iterable may make each one only to drop it.
class Texts {
 public:
  void add(std::string_view text) {
    bytes_ += text;
    ends_.push_back(bytes_.size());
  }
  std::vector<std::string_view> views() const {
    std::vector<std::string_view> views;
    views.reserve(ends_.size());
    std::size_t begin = 0;
    for (const std::size_t end : ends_) {
      views.emplace_back(bytes_.data() + begin, end - begin);
      begin = end;
    }
    return views;
  }

 private:
  std::string bytes_;
  std::vector<std::size_t> ends_;
};

Nfa dfa_of_given_words(const Call& call) {
  std::optional<Alphabet> alphabet = call["alphabet"].optional(alphabet_in);
  enum class Kind { str, bytes, names };
  std::optional<Kind> kind;
  Texts texts;
  std::vector<Word> words;
  call["words"].for_items([&](const Argument& word) {
    Kind own = Kind::names;
    if (word.is_str()) own = Kind::str;
    if (word.is_bytes() && (!alphabet || alphabet->long_names().empty())) own = Kind::bytes;
    if (own != kind.value_or(own)) word.refuse_type("the same kind of word as those before it");
    kind = own;
    if (own == Kind::names) {
      words.push_back(alphabet ? word_in(word, *alphabet) : names_in(word));
    } else {
      texts.add(word.content());
    }
  });
  if (kind == Kind::bytes && !alphabet) alphabet = Alphabet::bytes();
  const TextUnit unit =
      kind == Kind::bytes || (alphabet && alphabet->is_of_bytes()) ? TextUnit::byte : TextUnit::character;
  return call.run([&](const Context& context) {
    const Dfa dfa =
        kind == Kind::names ? dfa_of_words(words, context) : dfa_of_texts(texts.views(), unit, context);
    return alphabet ? with_alphabet(dfa, *alphabet, context) : Nfa(dfa);
  });
}

// int() refuses a text of more than 4,300 digits, and takes quadratic time. So this goes by halves.
py::object integer_of(std::string_view digits) {
  constexpr std::size_t kMostAtOnce = 600;  // no setting of Python's refuses these
  if (digits.size() <= kMostAtOnce) return owned(PyLong_FromString(std::string(digits).c_str(), nullptr, 10));
  const std::size_t low = digits.size() / 2;
  const py::object scale = owned(PyNumber_Power(py::int_(10).ptr(), py::int_(low).ptr(), Py_None));
  return integer_of(digits.substr(0, digits.size() - low)) * scale +
         integer_of(digits.substr(digits.size() - low));
}

py::object count_of(const Call& call) {
  const Nfa& self = call.self();
  const std::optional<std::uint64_t> length = call["length"].optional(&Argument::count);
  const std::optional<std::string> digits = call.run([&](const Context& context) {
    return length ? count_words_of_length(self, *length, context) : count_words(self, context);
  });
  return digits ? integer_of(*digits) : py::float_(std::numeric_limits<double>::infinity());
}

// It lists some words ahead, so that it need not give up the GIL for each.
struct WordIterator {
  WordLister lister;
  WordSpelling spelled;
  std::deque<Word> ahead = {};
  std::size_t batch = 1;  // in symbols
  bool has_more = true;
};

Exclusive<WordIterator> words_of(const Call& call, const ListOptions& options) {
  const Nfa& self = call.self();
  WordLister lister = call.run([&](const Context& context) { return WordLister(self, options, context); });
  return Exclusive(WordIterator{std::move(lister), WordSpelling(self.alphabet())});
}

py::object next_word(const Call& call) {
  const auto self = call.self<Exclusive<WordIterator>>().use();
  if (self->ahead.empty() && self->has_more) {
    constexpr std::size_t kLargestBatch = 1 << 14;
    self->batch = std::min(2 * self->batch, kLargestBatch);
    std::size_t symbols = 0;
    const auto keep = [&](const Word& word) {
      self->ahead.push_back(word);
      symbols += word.size() + 1;
      return symbols < self->batch;
    };
    self->has_more = call.run([&](const Context& context) { return self->lister.resume(keep, context); });
  }
  if (self->ahead.empty()) throw py::stop_iteration();
  py::object word = self->spelled(self->ahead.front());
  self->ahead.pop_front();
  return word;
}

py::list sample_of(const Call& call) {
  const Nfa& self = call.self();
  auto options = call.options<SampleOptions>();
  if (call["seed"].is_none())
    options.seed = py::module_::import("random").attr("getrandbits")(64).cast<std::uint64_t>();
  const WordSpelling spelled(self.alphabet());
  py::list words;
  std::vector<Word> batch;
  const auto hand_over = [&] {
    for (const Word& word : std::exchange(batch, {})) words.append(spelled(word));
  };
  const auto keep = [&](const Word& word) {
    constexpr std::size_t kWordsInABatch = 4096;
    call.meter().count(word.size());
    batch.push_back(word);
    if (batch.size() == kWordsInABatch) with_gil(hand_over);
  };
  if (!call.run([&](const Context& context) { return sample_words(self, keep, options, context); }))
    throw InputError("there is no word to draw");
  hand_over();
  return words;
}

}  // namespace

void define_words(const Scope& module) {
  module.define("words(words: Iterable[_Word], *, alphabet: _Alphabet | None = None, LIMITS) -> Dfa",
                R"(The minimal DFA of just these words, in any order.

                They are all str, all bytes, or all lists of names. Each is taken as it is, so strip the lines of a
                file, or read() it with format='words'. By default the alphabet has the symbols that occur, or all
                256 for bytes.)",
                dfa_of_given_words);
  const Scope nfa = module["Nfa"];
  nfa.define("count(self, length: _Int | None = None, *, LIMITS)",
             "The exact number of words, or of those of one length. It is math.inf if they never end.",
             count_of);
  nfa.declare_overloads({"count(self, length: _Int, *, LIMITS) -> int",
                         "count(self, length: None = None, *, LIMITS) -> int | float"});
  nfa.define(
      "words(self, *, length: _Int | None = None, **ListOptions, LIMITS) -> WordIterator",
      R"(An iterator over the words, shorter ones first and then in the alphabet's order. It may never end.

             A word is a str; a bytes over Alphabet.of_bytes(); or a tuple of names if some symbol is longer than
             one character. `timeout`, `progress` and `statistics` cover the minimization that comes first.)",
      [](const Call& call) {
        auto options = call.options<ListOptions>();
        if (const auto length = call["length"].optional(&Argument::count))
          options = {std::max(*length, options.min_length),
                     std::min(*length, options.max_length.value_or(*length))};
        return words_of(call, options);
      });
  nfa.define("__iter__(self) -> WordIterator", "As words().",
             [](const Call& call) { return words_of(call, {}); });
  nfa.define(
      "sample(self, count: _Int = 1, *, seed: _Int | None = None, **SampleOptions, LIMITS) -> list[_Found]",
      R"(A list of independent, exactly uniform draws. A seed draws the same words everywhere.

             They are drawn from the words of one length, or from all if the language is finite. By default the seed
             comes from the module random.)",
      sample_of);

  const Scope iterator = module.add_class<Exclusive<WordIterator>>(
      "WordIterator", "The words of an automaton, from Nfa.words().");
  iterator.define("__iter__(self) -> WordIterator", "Itself.",
                  [](const Call& call) { return call["self"].object(); });
  iterator.define("__next__(self) -> _Found", "The next word.", next_word);
  iterator.refuse_pickles();
}

}  // namespace nerode::python
