#include "language/two_way.hpp"

#include "determinize/explorer.hpp"
#include "nerode/error.hpp"

namespace nerode {
namespace {

using namespace detail;  // NOLINT(google-build-using-namespace)
using Direction = TwoWayDfa::Direction;
using Marker = TwoWayDfa::Marker;

constexpr std::uint32_t kAccept = kNone - 1;  // and kNone rejects, or loops

// The moves as a flat table, by cell and state. The cells are the symbols, and then the two markers.
class StepTable {
 public:
  struct Step {
    std::uint32_t target;
    bool left;
  };

  StepTable(Operation& operation, const TwoWayDfa::Definition& machine)
      : states(machine.states),
        left_marker(static_cast<std::uint32_t>(machine.alphabet.size())),
        right_marker(left_marker + 1),
        steps_(Buffer<Step>::filled(operation, std::size_t{states} * (left_marker + 2), {kNone, false})) {
    const auto code = [&](State state) {
      return machine.accepting.contains(state) ? kAccept : index_of(state);
    };
    initial = code(machine.initial);
    for (const auto& [place, step] : machine.moves) {
      const Symbol* symbol = std::get_if<Symbol>(&place.second);
      const std::size_t marker = place.second == TwoWayDfa::Cell(Marker::left) ? left_marker : right_marker;
      const std::size_t cell = symbol != nullptr ? index_of(*symbol) : marker;
      steps_[cell * states + index_of(place.first)] = {code(step.target), step.direction == Direction::left};
    }
  }

  Step step(std::size_t cell, std::uint32_t state) const { return steps_[cell * states + state]; }

  std::uint32_t states;
  std::uint32_t left_marker;
  std::uint32_t right_marker;
  std::uint32_t initial;

 private:
  Buffer<Step> steps_;
};

// All that matters of a prefix is how the head leaves it to the right: in which state for each state in which
// it enters from the right, and last in which state the first time. A key lists those.
class CrossingExpander final : public Expander {
 public:
  explicit CrossingExpander(const StepTable& table) : table_(table) {}

  // The key of the empty prefix, which is the left marker alone.
  Buffer<std::uint32_t> initial_key(Operation& operation) const {
    std::vector<std::uint32_t> nothing(table_.states + 1, kNone);
    nothing.back() = table_.initial;
    Buffer<std::uint32_t> key(operation);
    extend(nothing, table_.left_marker, key);
    return key;
  }

  void expand(const Interner& states, Chunk chunk, KeyBatch& keys, Expansion& out) override {
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
      const Key prefix = states.key(state);
      out.labels.push_back(exit_from(prefix, table_.right_marker, prefix.back()) == kAccept ? 1 : 0);
      for (std::uint32_t symbol = 0; symbol < table_.left_marker; ++symbol) {
        if (exit_from(prefix, symbol, prefix.back()) == kNone) continue;
        extend(prefix, symbol, keys.words);
        keys.end_key();
        out.columns.push_back(ColumnId{symbol});
      }
      out.end_row();
    }
  }

 private:
  // The state in which the head leaves a cell after the prefix to the right. More visits than states are a
  // loop.
  std::uint32_t exit_from(Key prefix, std::uint32_t cell, std::uint32_t state) const {
    for (std::uint32_t visits = 0; state < kAccept; ++visits) {
      if (visits == table_.states) return kNone;
      const auto [target, left] = table_.step(cell, state);
      if (!left || target >= kAccept) return target;
      state = prefix[target];
    }
    return state;
  }

  void extend(Key prefix, std::uint32_t cell, Buffer<std::uint32_t>& key) const {
    const std::uint32_t first = exit_from(prefix, cell, prefix.back());
    for (std::uint32_t state = 0; first < kAccept && state < table_.states; ++state)
      key.push_back(exit_from(prefix, cell, state));
    key.push_back(first);
  }

  const StepTable& table_;
};

}  // namespace

AutomatonData detail::one_way(Operation& operation, const TwoWayDfa& automaton) {
  operation.begin_phase("convert");
  const StepTable table(operation, automaton.definition());
  CrossingExpander crossings(table);
  Explorer explorer(operation, crossings, Interner::kVaryingWidth, {table.left_marker});
  explorer.add_initial(crossings.initial_key(operation));
  return {automaton.definition().alphabet, share(ColumnMap::identity(table.left_marker)),
          share(explorer.finish())};
}

TwoWayDfa::TwoWayDfa(Definition definition) : definition_(std::move(definition)) {
  const auto check = [&](State state) {
    if (index_of(state) >= definition_.states || definition_.states > kMaxStates)
      throw InputError("a state of the two-way DFA is out of range");
  };
  check(definition_.initial);
  for (const State state : definition_.accepting) check(state);
  for (const auto& [place, step] : definition_.moves) {
    check(place.first);
    check(step.target);
    if (const Symbol* symbol = std::get_if<Symbol>(&place.second))
      definition_.alphabet.name(*symbol);  // throws
    if (place.second == Cell(step.direction == Direction::left ? Marker::left : Marker::right) &&
        !definition_.accepting.contains(step.target)) {
      throw InputError("a move of the two-way DFA passes an end marker");
    }
  }
}

// A run that comes to a state and a place twice never ends, and Brent's method notices that in constant
// space.
TwoWayDfa::Outcome TwoWayDfa::run(const Word& word, const Context& context) const {
  Operation operation(context);
  const StepTable table(operation, definition_);
  std::vector<std::uint32_t> tape{table.left_marker};
  for (const std::string& name : word) {
    const std::optional<Symbol> symbol = definition_.alphabet.find(name);
    if (!symbol) return Outcome::rejects;
    tape.push_back(index_of(*symbol));
  }
  tape.push_back(table.right_marker);

  std::pair<std::uint32_t, std::size_t> now{table.initial, 0};
  auto landmark = now;
  for (kernels::Pacer pacer(operation); now.first < kAccept;) {
    const auto [target, left] = table.step(tape[now.second], now.first);
    now = {target, left ? now.second - 1 : now.second + 1};
    if (now == landmark) return Outcome::loops;
    pacer.advance();
    if (std::has_single_bit(pacer.done())) landmark = now;
  }
  return now.first == kAccept ? Outcome::accepts : Outcome::rejects;
}

Dfa TwoWayDfa::to_dfa(const Context& context) const {
  Operation operation(context);
  return make_dfa(one_way(operation, *this));
}

}  // namespace nerode
