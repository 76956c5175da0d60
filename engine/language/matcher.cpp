// Matcher: steps a set of states for each condition of a language.
#include "automata/state_set.hpp"
#include "language/language.hpp"
#include "language/operands.hpp"
#include "nerode/decide.hpp"
#include "runtime/text.hpp"

namespace nerode {

struct Matcher::Parts {
  struct Condition {
    detail::SharedTable table;
    bool must_accept;  // or else it must reject
    detail::StateSet set;
  };

  Parts(const Language& language, Context own_context)
      : context(std::move(own_context)),
        operation(context),
        pacer(operation),
        symbols(language.if_built() != nullptr
                    ? detail::data_of(*language.if_built())
                    : detail::LanguageAccess::conditions(language).over_columns(nullptr)) {
    if (symbols.table) {
      add(symbols.table, true);
      return;
    }
    const detail::Conditions list = detail::LanguageAccess::conditions(language);
    for (const detail::SharedTable& table : list.tables.all) add(table, true);
    for (const detail::SharedTable& table : list.tables.none) add(table, false);
  }

  void add(const detail::SharedTable& table, bool must_accept) {
    operation.hold(table->bytes());
    conditions.push_back({table, must_accept, {operation, *table}});
  }

  // The tag of a word. run_one(set) must step a set through it, and return false if some symbol is unknown.
  template <class Run>
  std::optional<Tag> run_all(const Run& run_one) {
    detail::Label least = conditions[0].must_accept ? kMaxTag + 1 : 1;
    for (auto& [table, must_accept, set] : conditions) {
      set.start(table->initial);
      // A word with an unknown symbol is in no language, and so not in a complement either.
      if (!run_one(set)) return std::nullopt;
      const detail::Label label = set.label();
      if ((label != 0) != must_accept) return std::nullopt;
      if (must_accept) least = std::min(least, label);
    }
    return least - 1;
  }

  bool step(detail::StateSet& set, ColumnId column) {
    set.step(column);
    pacer.advance(1 + set.members().size());
    return column != detail::kNoColumn;
  }

  // Removes the next symbol from a text, and returns its column.
  ColumnId take_column(std::string_view& text) const {
    std::string_view rest = text;
    const std::optional<char32_t> character = detail::take_character(rest);
    std::optional<Symbol> symbol = character ? symbols.alphabet.find(*character) : std::nullopt;
    if (!symbol) {
      symbol = symbols.alphabet.find(byte_character(text[0]));
      rest = text.substr(1);
    }
    text = rest;
    return symbol ? symbols.columns->column_of(*symbol) : detail::kNoColumn;
  }

  Context context;
  detail::Operation operation;
  kernels::Pacer pacer;
  detail::AutomatonData symbols;                // has a table only if the language is an automaton
  kernels::ShortList<Condition, 1> conditions;  // those that must accept come first
};

Matcher::Matcher(const Language& language, const Context& context)
    : parts_(std::make_unique<Parts>(language, context)) {}
Matcher::Matcher(Matcher&& other) noexcept = default;
Matcher& Matcher::operator=(Matcher&& other) noexcept = default;
Matcher::~Matcher() = default;

const Alphabet& Matcher::alphabet() const { return parts_->symbols.alphabet; }

std::optional<Tag> Matcher::run(const Word& word) {
  return parts_->run_all([&](detail::StateSet& set) {
    return std::ranges::all_of(word, [&](const std::string& name) {
      return parts_->step(set, column_named(parts_->symbols, name));
    });
  });
}

std::optional<Tag> Matcher::run_text(std::string_view text) {
  // Without a condition that must accept, nothing else would notice an unknown symbol after a set has died.
  const bool reads_to_the_end = !parts_->conditions[0].must_accept;
  return parts_->run_all([&](detail::StateSet& set) {
    for (std::string_view rest = text; !rest.empty() && (reads_to_the_end || !set.members().empty());) {
      if (!parts_->step(set, parts_->take_column(rest))) return false;
    }
    return true;
  });
}

bool Automaton::accepts_text(std::string_view text) const { return Matcher(*this).accepts_text(text); }

std::vector<State> Matcher::states() const {
  if (!parts_->symbols.table)
    throw InputError("a list of conditions has no states; match with its automaton()");
  std::vector<State> states;
  for (const std::uint32_t state : parts_->conditions[0].set.members()) states.push_back(State{state});
  return states;
}

}  // namespace nerode
