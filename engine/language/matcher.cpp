#include "automata/state_set.hpp"
#include "language/operands.hpp"
#include "nerode/decide.hpp"
#include "runtime/text.hpp"

namespace nerode {

struct Matcher::Parts {
  Parts(const Automaton& automaton, Context own_context)
      : context(std::move(own_context)),
        operation(context),
        data(operand(operation, automaton)),
        set(operation, *data.table),
        pacer(operation) {}

  void step(ColumnId column) {
    set.step(column);
    pacer.advance(1 + set.members().size());
  }
  std::optional<Tag> tag() const {
    const detail::Label label = set.label();
    return label == 0 ? std::nullopt : std::optional(label - 1);
  }

  Context context;
  detail::Operation operation;
  detail::AutomatonData data;
  detail::StateSet set;
  kernels::Pacer pacer;
};

Matcher::Matcher(const Automaton& automaton, const Context& context)
    : parts_(std::make_unique<Parts>(automaton, context)) {}
Matcher::Matcher(Matcher&& other) noexcept = default;
Matcher& Matcher::operator=(Matcher&& other) noexcept = default;
Matcher::~Matcher() = default;

std::optional<Tag> Matcher::run(const Word& word) {
  parts_->set.start(parts_->data.table->initial);
  for (const std::string& name : word) parts_->step(column_named(parts_->data, name));
  return parts_->tag();
}

std::optional<Tag> Matcher::run_text(std::string_view text) {
  const detail::AutomatonData& data = parts_->data;
  parts_->set.start(data.table->initial);
  while (!text.empty() && !parts_->set.members().empty()) {
    std::string_view rest = text;
    const std::optional<char32_t> character = detail::take_character(rest);
    std::optional<Symbol> symbol = character ? data.alphabet.find(*character) : std::nullopt;
    if (!symbol) {
      symbol = data.alphabet.find(byte_character(text[0]));
      rest = text.substr(1);
    }
    text = rest;
    parts_->step(symbol ? data.columns->column_of(*symbol) : detail::kNoColumn);
  }
  return parts_->tag();
}

bool Automaton::accepts_text(std::string_view text) const { return Matcher(*this).accepts_text(text); }

std::vector<State> Matcher::states() const {
  std::vector<State> states;
  for (const std::uint32_t state : parts_->set.members()) states.push_back(State{state});
  return states;
}

}  // namespace nerode
