#include "nerode/builder.hpp"

#include <fmt/core.h>

#include "automata/assemble.hpp"
#include "automata/checks.hpp"
#include "automata/columns.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode {

using detail::Arc;
using detail::Buffer;

namespace {

void check_state_count(std::size_t more, std::size_t present = 0) {
  if (more > kMaxStates - present)
    throw InputError(fmt::format("an automaton has at most {} states", detail::with_commas(kMaxStates)));
}

detail::AutomatonData checked_dfa(detail::AutomatonData automaton) {
  if (!automaton.table->deterministic)
    throw InputError(why_not_deterministic(make_nfa(automaton)) + "; use an NfaBuilder");
  return automaton;
}

template <class T>
void grow_with(Buffer<T>& values, std::size_t size, T value) {
  const std::size_t more = size - std::min(size, values.size());
  std::fill_n(values.extend(more), more, value);
}

}  // namespace

// Nothing here is charged to a budget until an automaton is built.
struct Builder::Parts {
  Alphabet alphabet;
  std::size_t symbols = alphabet.size();
  std::uint32_t states = 0;
  Buffer<Arc> arcs = {};  // with a symbol in place of the column
  Buffer<detail::RangeArc> range_arcs = {};
  Buffer<std::uint32_t> initial = {};
  Buffer<detail::Accepting> accepting = {};  // these override the bits

  // After DfaBuilder::reserve(), the first states have dense rows, by symbol. What does not fit there, such
  // as a range or a second target, still goes to the lists above.
  std::uint32_t dense_states = 0;
  Buffer<std::uint32_t> cells = {};
  Buffer<std::uint64_t> accepting_bits = {};

  std::uint32_t checked(State state) const {
    if (index_of(state) >= states) [[unlikely]]
      refuse(state);
    return index_of(state);
  }
  // The rare ways out are not inline, so that adding to a dense row needs no stack frame.
  [[noreturn, gnu::noinline]] void refuse(State state) const {
    throw InputError(fmt::format("there is no state {} in a builder with {}; add it first", index_of(state),
                                 detail::counted(states, "state")));
  }

  std::uint32_t checked(Symbol symbol) const { return detail::checked_index(symbol, symbols); }
  [[gnu::noinline]] void add_to_list(Arc arc) { arcs.push_back(arc); }

  std::size_t bytes() const {
    return arcs.bytes() + range_arcs.bytes() + initial.bytes() + accepting.bytes() + cells.bytes() +
           accepting_bits.bytes();
  }

  Parts copy(detail::Operation& operation) const {
    const auto copied = [&]<class T>(const Buffer<T>& values) {
      return values.empty() ? Buffer<T>() : Buffer<T>::copy_of(operation, values);
    };
    return {alphabet,        symbols,           states,       copied(arcs),  copied(range_arcs),
            copied(initial), copied(accepting), dense_states, copied(cells), copied(accepting_bits)};
  }

  // Leaves the builder empty.
  Parts take(detail::Operation& operation) {
    Parts taken = std::exchange(*this, Parts{alphabet});
    operation.hold(taken.bytes());
    return taken;
  }

  // As DfaBuilder has it.
  Parts with_default_initial() && {
    if (states == 0) throw InputError("a DFA needs at least one state");
    if (initial.empty()) initial.push_back(0);
    return std::move(*this);
  }

  detail::AutomatonData build(detail::Operation& operation) && {
    operation.begin_phase("build");
    const bool only_rows = dense_states != 0 && states <= dense_states && arcs.empty() && range_arcs.empty();
    return only_rows ? from_rows(operation) : from_lists(operation);
  }

 private:
  detail::Acceptance acceptance(detail::Operation& operation) {
    const std::size_t words = detail::Bitset::words_for(states);
    grow_with<std::uint64_t>(accepting_bits, words, 0);
    accepting_bits.resize(words);
    accepting_bits.shrink();
    return gather_acceptance(operation, {std::move(accepting_bits), states}, accepting);
  }

  detail::AutomatonData from_rows(detail::Operation& operation) {
    operation.hold(detail::ColumnMap::bytes_for(symbols));
    detail::TransitionTable table =
        blank_dfa(operation, states, static_cast<std::uint32_t>(symbols), Layout::dense);
    table.initial[0] = initial[0];
    table.acceptance = acceptance(operation);
    cells.resize(states * symbols);
    cells.shrink();
    table.cells = std::move(cells);
    return {alphabet, share(detail::ColumnMap::identity(symbols)), share(std::move(table))};
  }

  detail::AutomatonData from_lists(detail::Operation& operation) {
    detail::DraftTable draft(operation);
    draft.states = states;
    draft.initial = std::move(initial);
    // assign_columns() and the rows add arcs, and those must be charged.
    const bool grows = !range_arcs.empty() || !cells.empty();
    draft.arcs = grows ? Buffer<Arc>::copy_of(operation, arcs) : std::move(arcs);
    arcs.release();
    for (std::uint32_t state = 0; state < std::min(states, dense_states); ++state) {
      for (ColumnId symbol{0}; symbol < symbols; ++symbol) {
        if (const std::uint32_t target = cells[state * symbols + symbol]; target != kNoMove)
          draft.arcs.push_back({state, symbol, target});
      }
    }
    cells.release();
    detail::ColumnMap columns = assign_columns(operation, symbols, range_arcs, draft);
    detail::TransitionTable table = assemble(operation, std::move(draft));
    table.acceptance = acceptance(operation);
    return {alphabet, share(std::move(columns)), share(std::move(table))};
  }
};

Builder::Builder(Alphabet alphabet) : parts_(std::make_unique<Parts>(Parts{std::move(alphabet)})) {}
Builder::Builder(Builder&& other) noexcept = default;
Builder& Builder::operator=(Builder&& other) noexcept = default;
Builder::~Builder() = default;

const Alphabet& Builder::alphabet() const { return parts_->alphabet; }

std::size_t Builder::state_count() const { return parts_->states; }

State Builder::add_states(std::size_t count) {
  check_state_count(count, parts_->states);
  return State{std::exchange(parts_->states, parts_->states + static_cast<std::uint32_t>(count))};
}

void Builder::set_accepting(State state, Tag tag) {
  detail::checked_tag(tag);
  const std::uint32_t index = parts_->checked(state);
  if (index < parts_->dense_states && tag == 0 && parts_->accepting.empty()) {
    parts_->accepting_bits[index / 64] |= std::uint64_t{1} << index % 64;
  } else {
    parts_->accepting.push_back({index, tag});
  }
}

void Builder::add_move(State source, Symbol symbol, State target) {
  Parts& own = *parts_;
  const Arc arc{own.checked(source), ColumnId{own.checked(symbol)}, own.checked(target)};
  if (arc.source < own.dense_states) {
    std::uint32_t& cell = own.cells[arc.source * own.symbols + arc.column];
    if (cell == kNoMove) cell = arc.target;
    if (cell == arc.target) return;
  }
  own.add_to_list(arc);
}

void Builder::add_move(State source, SymbolRange symbols, State target) {
  if (parts_->checked(symbols.first) > parts_->checked(symbols.last)) {
    throw InputError(fmt::format("the range of symbols from {} to {} is backwards", index_of(symbols.first),
                                 index_of(symbols.last)));
  }
  parts_->range_arcs.push_back({parts_->checked(source), symbols, parts_->checked(target)});
}

void DfaBuilder::set_initial(State state) {
  const std::uint32_t index = parts().checked(state);
  parts().initial.resize(1);
  parts().initial[0] = index;
}

void DfaBuilder::reserve(std::size_t states, std::size_t moves) {
  check_state_count(states);
  Parts& own = parts();
  moves = std::min(moves, states * own.symbols);
  if (detail::smaller_layout(states, own.symbols, moves) == Layout::compressed)
    return own.arcs.reserve(moves);
  if (states <= own.dense_states) return;
  grow_with(own.cells, states * own.symbols, kNoMove);
  grow_with<std::uint64_t>(own.accepting_bits, detail::Bitset::words_for(states), 0);
  own.dense_states = static_cast<std::uint32_t>(states);
}

Dfa DfaBuilder::build(const Context& context) const {
  detail::Operation operation(context);
  return make_dfa(checked_dfa(parts().copy(operation).with_default_initial().build(operation)));
}

Dfa DfaBuilder::build_and_clear(const Context& context) {
  detail::Operation operation(context);
  return make_dfa(checked_dfa(parts().take(operation).with_default_initial().build(operation)));
}

void NfaBuilder::add_initial(State state) { parts().initial.push_back(parts().checked(state)); }

void NfaBuilder::add_epsilon_move(State source, State target) {
  parts().arcs.push_back({parts().checked(source), detail::kEpsilon, parts().checked(target)});
}

void NfaBuilder::reserve(std::size_t states, std::size_t moves) {
  check_state_count(states);
  parts().arcs.reserve(moves);
}

Nfa NfaBuilder::build(const Context& context) const {
  detail::Operation operation(context);
  return make_nfa(parts().copy(operation).build(operation));
}

Nfa NfaBuilder::build_and_clear(const Context& context) {
  detail::Operation operation(context);
  return make_nfa(parts().take(operation).build(operation));
}

Nfa with_alphabet(const Automaton& automaton, const Alphabet& alphabet, const Context& context) {
  detail::Operation operation(context);
  operation.hold(automaton);
  return make_nfa(detail::over_alphabet(operation, detail::data_of(automaton), alphabet));
}

}  // namespace nerode
